"""Trains the boundary scorer, and merges its features' weights into one vector a pattern."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.segmentation.cutting._boundaries import SCALE
from imesys.segmentation.cutting._text import Symbol
from imesys.training.segmentation import _matches
from imesys.training.segmentation._boundaries import BoundaryTrainer
from imesys.training.segmentation.patterns import PatternSet, gold_merit, variety
from imesys.training.segmentation.substitution import Substitutes
from imesys.training.segmentation.texts import Gold, Units
from imesys.training.segmentation.word_lists import WordLists

EPOCHS = 5
AVERAGED_EPOCHS = 2
RATE = 0.06
INERTIA = 0.5
DROPOUT = 0.3
GAP_SHARE = 0.5
FOLDS = 8
_SNAPSHOTS = 6  # in an epoch
_LENGTH_CLASSES = 5
# Most sets of lists are too rare to learn from, so these also count apart from the rest.
_LIST_GROUPS = (
    ("known_persons", "known_places", "known_organisations"),
    ("terms", "idioms", "words"),
    ("persons", "foreigners", "places", "proper_names"),
    ("measured_nouns",),
    ("modern_words", "mended"),
)

Column = NDArray[Any]


class Weights(NamedTuple):
    patterns: NDArray[np.int8]
    pairs: NDArray[np.int8]
    shapes: NDArray[np.int8]
    lengths: NDArray[np.int8]


def train(
    gold: Gold,
    substitutes: Substitutes,
    patterns: PatternSet,
    lexicon: WordLists,
    clusters: NDArray[np.uint8],
    segmented: bool,
) -> Weights:
    """`segmented` says that the patterns were counted in raw text that a model had cut."""
    units = gold.units + substitutes.gold.units
    symbols, gaps = units.symbols, units.gaps
    lengths = np.minimum(patterns.lengths, _LENGTH_CLASSES)
    identity = np.where(patterns.gold["count"] > 0, np.arange(len(lengths)) + 1, 0)
    described = _attributes(patterns, lexicon, clusters, segmented)
    attributes, first_held_out = _numbered([identity, *(_cross(lengths, c) for c in described)])

    starts, spans, found, held_out = _examples(units, substitutes.origins, patterns)
    held_out = np.where(held_out > 0, held_out + first_held_out, 0)
    first_pair = first_held_out + _HELD_OUT_FEATURES

    # A pair of clusters is trained as a pattern that matches at every unit.
    cluster_count = int(clusters.max()) + 1
    pairs = np.zeros((cluster_count**2, attributes.shape[1]), np.int32)
    pairs[:, 1] = first_pair + np.arange(len(pairs))
    everywhere = np.arange(len(symbols) - 1)
    pair_at = clusters[symbols[:-1]].astype(np.int32) * cluster_count + clusters[symbols[1:]]
    starts = np.concatenate([starts, everywhere])
    order = np.argsort(starts, kind="stable")
    starts = starts[order].astype(np.int32)
    learner = BoundaryTrainer(
        symbols,
        gaps,
        starts,
        np.concatenate([spans, np.full(len(everywhere), 2)])[order].astype(np.uint8),
        np.concatenate([found, len(attributes) + pair_at])[order].astype(np.int32),
        np.concatenate([held_out, np.zeros_like(everywhere)])[order].astype(np.int32),
        np.concatenate([attributes, pairs]),
        len(clusters),
    )
    learner.inertia, learner.dropout, learner.gap_share = INERTIA, DROPOUT, GAP_SHARE

    edges = np.flatnonzero(symbols == Symbol.EDGE)
    ranges = np.stack([edges[:-1], edges[1:]], axis=1)[np.diff(edges) > 1]
    passages = np.hstack([ranges, np.searchsorted(starts, ranges)]).astype(np.int32)
    random = np.random.RandomState(0)
    # The weights are averaged over the later steps, which evens out the luck of their order.
    tables = [*map(np.asarray, (learner.weights, learner.shape_weights, learner.length_weights))]
    weights, shapes, word_lengths = averages = [np.zeros_like(table) for table in tables]
    learner.rate = RATE
    for epoch in range(EPOCHS):
        if epoch == EPOCHS - 1:
            # Made-up clauses teach the scorer to join too much, so the corpus has the last word.
            passages = passages[passages[:, 0] < len(gold.units.symbols)]
        for batch in np.array_split(passages[random.permutation(len(passages))], _SNAPSHOTS):
            if len(batch):
                learner.learn(batch)
            if epoch >= EPOCHS - AVERAGED_EPOCHS:
                for average, table in zip(averages, tables, strict=True):
                    average += table / (AVERAGED_EPOCHS * _SNAPSHOTS)

    in_gold = _held_out_feature(lengths, patterns.gold["count"], patterns.gold["words"])
    merged = weights[np.where(in_gold > 0, in_gold + first_held_out, 0)]
    for column in attributes.T:
        merged += weights[column]
    return Weights(
        _quantized(merged),
        _quantized(weights[first_pair:]),
        _quantized(shapes),
        _quantized(word_lengths),
    )


def _examples(
    units: Units, origins: Column, patterns: PatternSet
) -> tuple[Column, Column, Column, Column]:
    """The start, length, pattern and held-out feature of each match in the corpus.

    New text has words that the corpus lacks. So that training meets those too, a match knows only
    the counts of the other parts of the corpus, and is left out if it would not have been chosen.
    The last units, which have `origins`, are substitutes and add to no count.
    """
    symbols, bounds = units.symbols, units.bounds
    starts, lengths, nodes = _matches.find(patterns.trie, symbols)
    found = patterns.index_by_node()[nodes]
    starts, lengths, found = starts[found >= 0], lengths[found >= 0], found[found >= 0]
    word_lengths = np.zeros(len(symbols), np.int64)
    word_lengths[bounds[:-1]] = np.diff(bounds)
    is_word = word_lengths[starts] == lengths
    size = len(symbols) - len(origins)
    cells = (
        found.astype(np.int64) * FOLDS + np.append(np.arange(size), origins)[starts] * FOLDS // size
    )

    def elsewhere(weights: Column) -> Column:
        totals: Column = np.bincount(found, weights)[found] - np.bincount(cells, weights)[cells]
        return totals

    counts, words = elsewhere(starts < size), elsewhere(is_word & (starts < size))
    kept = patterns.merit[found] + patterns.gold_unit * gold_merit(lengths, counts, words) >= 1
    features = _held_out_feature(np.minimum(lengths, _LENGTH_CLASSES), counts, words)
    return starts[kept], lengths[kept], found[kept], features[kept]


_HELD_OUT_FEATURES = (_LENGTH_CLASSES + 1) * 64


def _held_out_feature(lengths: Column, counts: Column, words: Column) -> Column:
    """How often the tagged corpus has the string, and how often as a word."""
    often = np.digitize(counts, [2, 3, 6, 15, 60])
    feature = lengths.astype(np.int64) * 64 + often * 8 + _share(words, counts)
    return np.where(counts > 0, feature, 0)


def _attributes(
    patterns: PatternSet, lexicon: WordLists, clusters: NDArray[np.uint8], segmented: bool
) -> Iterator[Column]:
    """Small numbers that describe each pattern, with 0 for nothing to say."""
    raw, lists, keys = patterns.raw, patterns.lists, patterns.keys
    count = raw["count"].astype(np.float64)
    often = 1 + np.digitize(count, [1, 4, 12, 40, 150, 700, 4000])
    coarse = 1 + np.digitize(count, [4, 20, 150])
    listed = lexicon.counts(keys, "counted")
    in_dictionary = (listed > 0) + 2 * (lists & WordLists.bit("words", "proper_names") != 0)

    yield lists
    for group in _LIST_GROUPS:
        yield lists & WordLists.bit(*group)
    yield _cross(1 + in_dictionary, often)
    yield _cross(np.digitize(listed, [1, 3, 4, 8, 20, 60, 250, 1500]), 1 + in_dictionary)
    yield lexicon.tags(keys)
    yield _cross(_steps(variety(raw["left"]), 1), _steps(variety(raw["right"]), 1))
    loose = [_steps((count + 1) / (raw[side]["repeats"] + 1), 1.5) for side in ("left", "right")]
    yield _cross(coarse, *loose)
    for side in ("left", "right"):
        yield _cross(coarse, _steps((count + 1) / (raw[side]["stops"] + 0.5), 1.5))
    cohesion, dependence = _cohesion(patterns)
    yield _cross(coarse, cohesion, 1 + (in_dictionary > 0))
    yield _cross(coarse, *dependence)
    for end in (0, -1):
        ends = clusters[[ord(key[end]) for key in keys]].astype(np.int64)
        yield _cross(1 + ends, np.where(patterns.lengths == 1, 1, in_dictionary > 0))
    if segmented:
        yield _cross(often, _share(raw["words"], count), 1 + (in_dictionary > 0))
        yield _cross(coarse, *(_share(raw[side]["cuts"], count) for side in ("left", "right")))


def _cohesion(patterns: PatternSet) -> tuple[Column, list[Column]]:
    """Mutual information at the weakest gap, and the string's share of each part it ends with."""
    counts = np.append(patterns.raw["count"], 0).astype(np.float64)
    own, index = counts[:-1] + 0.5, patterns.index_by_node()
    keys, find = patterns.keys, patterns.trie.find

    def count_of(parts: list[str]) -> Column:
        found: Column = counts[index[[find(part) for part in parts]]]
        return np.maximum(found, own)

    head, tail = count_of([key[:-1] for key in keys]), count_of([key[1:] for key in keys])
    apart = np.maximum(
        head * count_of([key[-1] for key in keys]), count_of([key[0] for key in keys]) * tail
    )
    halves = count_of([key[:2] for key in keys]) * count_of([key[2:] for key in keys])
    apart = np.where(patterns.lengths >= 4, np.maximum(apart, halves), apart)
    total = counts[:-1][patterns.lengths == 1].sum()
    information = np.clip(np.log2(own * max(total, 1) / apart) + 4, 1, 20).astype(np.int64)
    return information, [_steps(head / own, 0.6), _steps(tail / own, 0.6)]


def _steps(values: Column, per_doubling: float) -> Column:
    steps: Column = 1 + np.minimum(np.log2(np.maximum(values, 1)) * per_doubling, 9)
    return steps.astype(np.int64)


def _share(part: Column, whole: Column) -> Column:
    return 1 + np.digitize(part / np.maximum(whole, 1), [1e-9, 0.05, 0.25, 0.6, 0.9, 0.99])


def _cross(first: Column, *others: Column) -> Column:
    """One number for each combination, or 0 where any column has 0."""
    crossed = first.astype(np.int64)
    for column in others:
        crossed = np.where((crossed > 0) & (column > 0), crossed * (column.max() + 1) + column, 0)
    return crossed


def _numbered(columns: list[Column]) -> tuple[NDArray[np.int32], int]:
    """The columns with a number from 1 for each distinct feature, and the next number."""
    table = np.zeros((len(columns[0]), len(columns)), np.int32)
    first = 1
    for index, column in enumerate(columns):
        values, numbers = np.unique(column[column > 0], return_inverse=True)
        table[column > 0, index] = first + numbers
        first += len(values)
    return table, first


def _quantized(weights: Any) -> NDArray[np.int8]:
    scaled: NDArray[np.int8] = np.clip(np.rint(np.asarray(weights) * SCALE), -127, 127).astype("b")
    return scaled
