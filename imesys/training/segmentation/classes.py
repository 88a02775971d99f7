"""Estimates the class n-gram, and the character bigram that spells each class's words."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import END_ID, START_ID
from imesys.errors import ModelWarning
from imesys.lm.backoff import mixing, prune
from imesys.lm.backoff.arrays import BackoffModel
from imesys.lm.counting import counts
from imesys.lm.smoothing import estimate
from imesys.lm.smoothing.discounting import ModifiedKneserNey
from imesys.segmentation.cutting._classes import WordClass
from imesys.segmentation.cutting._text import Symbol
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.segmentation import _matches
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.texts import PERSON_TAG, Gold, Units
from imesys.training.segmentation.word_lists import WordLists

ORDER = 3
MAX_NGRAMS = 330_000
MAX_VOCABULARY = 50_000
RAW_WEIGHT = 0.5
_RAW_WORDS = 12_000_000
_FIRST_SPELLING = END_ID + 1
_CLASS_OF_TAG = {
    FULL_NAME_TAG: WordClass.PERSON,
    PERSON_TAG: WordClass.FOREIGNER,
    "ns": WordClass.PLACE,
}

Ids = NDArray[np.uint32]


class ClassModels(NamedTuple):
    word_ids: NDArray[np.uint16]  # by pattern
    ngram: BackoffModel
    spellings: dict[WordClass, BackoffModel]


def train(
    gold: Gold, patterns: PatternSet, lexicon: WordLists, segmented: Units | None, symbols: int
) -> ClassModels:
    """`segmented` is raw text that an earlier model has cut into words."""
    word_ids = _vocabulary(patterns, segmented is not None)
    by_node = patterns.by_node(word_ids).astype(np.uint32)
    size = int(word_ids.max()) + 1 if word_ids.any() else WordClass.FIRST_WORD

    classes = np.array([_CLASS_OF_TAG.get(tag, WordClass.UNKNOWN) for tag in gold.tags], np.uint32)
    ids = by_node[_matches.word_nodes(patterns.trie, gold.units.symbols, gold.units.bounds)]
    ngram = smoothed(sentences(np.where(ids > 0, ids, classes), edges(gold.units)), ORDER, size)
    if segmented is not None:
        ids = by_node[_matches.word_nodes(patterns.trie, segmented.symbols, segmented.bounds)]
        text = _sample(sentences(ids, edges(segmented)), _RAW_WORDS)
        of_raw = smoothed(text, ORDER, size, min_counts=(1, 3, 6))
        ngram = mixing.mix([ngram, of_raw], [1 - RAW_WEIGHT, RAW_WEIGHT])
    ngram = prune.Pruner(ngram).to_count(MAX_NGRAMS)

    members = _members(gold, classes, patterns, word_ids, lexicon)
    spellings = {name: _spelling_model(words, symbols) for name, words in members.items()}
    return ClassModels(word_ids, ngram, spellings)


def edges(units: Units) -> NDArray[np.bool_]:
    """Which words are EDGEs."""
    found: NDArray[np.bool_] = units.symbols[units.bounds[:-1]] == Symbol.EDGE
    return found


def sentences(ids: NDArray[Any], is_edge: NDArray[np.bool_]) -> Ids:
    """Text for counting, with an end and a start in place of each run of edges."""
    kept = ~(is_edge & np.append(False, is_edge[:-1]))
    ids, is_edge = ids[kept].astype(np.uint32), is_edge[kept]
    text = np.insert(np.where(is_edge, START_ID, ids), np.flatnonzero(is_edge), END_ID)
    return text[1:-1].astype(np.uint32)


def smoothed(text: Ids, order: int, size: int, min_counts: tuple[int, ...] = ()) -> BackoffModel:
    with warnings.catch_warnings():
        # Few tags, or a small corpus, give too few rare n-grams to estimate discounts from.
        warnings.simplefilter("ignore", ModelWarning)
        return estimate.estimate(
            counts.count([text], order, size), ModifiedKneserNey(), min_counts=min_counts
        )


def _sample(text: Ids, size: int) -> Ids:
    sentence = np.cumsum(text == START_ID)
    sample: Ids = text[sentence % -(-len(text) // size) == 1 % -(-len(text) // size)]
    return sample


def _vocabulary(patterns: PatternSet, from_raw: bool) -> NDArray[np.uint16]:
    """Ids for the commonest words, in order. Words seen once stand for those not seen."""
    in_gold = patterns.gold["words"].astype(np.float64)
    weight = np.where(in_gold > 1, in_gold, 0)
    if from_raw:
        in_raw = patterns.raw["words"].astype(np.float64)
        weight = weight + in_raw * (in_raw >= 10) * in_gold.sum() / max(in_raw.sum(), 1)
    weight[patterns.keys.index(chr(Symbol.EDGE))] = 0
    order = np.argsort(-weight, kind="stable")[: min(MAX_VOCABULARY, np.count_nonzero(weight))]
    word_ids = np.zeros(len(weight), np.uint16)
    word_ids[order] = np.arange(len(order)) + WordClass.FIRST_WORD
    word_ids[patterns.keys.index(chr(Symbol.EDGE))] = START_ID
    return word_ids


def _members(
    gold: Gold, classes: Ids, patterns: PatternSet, word_ids: NDArray[Any], lexicon: WordLists
) -> dict[WordClass, set[str]]:
    """Examples of each class, from the corpus and the lists."""
    members: dict[WordClass, set[str]] = {
        name: set() for name in (WordClass.UNKNOWN, *_CLASS_OF_TAG.values())
    }
    for word, word_class in set(zip(gold.words, classes.tolist(), strict=True)):
        members[WordClass(word_class)].add(word)
    ordinary = patterns.lists & WordLists.bit("words", "terms") != 0
    ordinary &= patterns.raw["count"] > 0
    members[WordClass.UNKNOWN].update(patterns.keys[index] for index in np.flatnonzero(ordinary))
    members[WordClass.UNKNOWN] -= {patterns.keys[index] for index in np.flatnonzero(word_ids)}
    members[WordClass.PERSON].update(
        name for name in lexicon.kinds["persons"] if 1 < len(name) < 4 and name[0] in gold.surnames
    )
    members[WordClass.FOREIGNER].update(lexicon.kinds["foreigners"])
    members[WordClass.PLACE].update(name for name in lexicon.kinds["places"] if len(name) < 5)
    return members


def _spelling_model(words: Iterable[str], symbols: int) -> BackoffModel:
    text = [
        token
        for word in sorted(words) or [""]
        for token in (START_ID, *(ord(symbol) + _FIRST_SPELLING for symbol in word), END_ID)
    ]
    return smoothed(np.array(text, np.uint32), 2, symbols + _FIRST_SPELLING, min_counts=(1, 2))
