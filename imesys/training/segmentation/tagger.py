"""Trains the tagger: a classifier of words in context, and the tag trigram."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.errors import InputError
from imesys.lm.backoff.arrays import BackoffModel
from imesys.segmentation.cutting._classes import Classes
from imesys.segmentation.cutting._text import Symbol
from imesys.segmentation.cutting.characters import CharacterKind
from imesys.segmentation.tagging._classifier import MAX_LABELS
from imesys.segmentation.tagging._tag_features import FEATURES, OWN_FEATURES, TagFeatures
from imesys.segmentation.tagging._tagger import ANY_TAG, FIRST_TAG
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG
from imesys.training.segmentation import _softmax
from imesys.training.segmentation.classes import edges, sentences, smoothed
from imesys.training.segmentation.clusters import cluster
from imesys.training.segmentation.hints import WINDOW, Hints
from imesys.training.segmentation.patterns import PatternSet
from imesys.training.segmentation.substitution import Substitutes
from imesys.training.segmentation.texts import Gold
from imesys.training.segmentation.word_lists import WordLists

MAX_WEIGHTS = 2_600_000
EPOCHS = 4
RATE = 0.16
INERTIA = 1.0
# A word that the corpus has n times is shown as unknown with a chance of FORGET / (FORGET + n).
FORGET = 1.0
EXTRA_DROPOUT = 0.7  # the same chance, for substitutes and hints
SETTINGS = {"ngram_weight": 0.22, "share": 0.45}
_CLUSTERS = 256
_CONTEXTS = 200
_MIN_TAG_SHARE = 3e-6  # a rarer tag is a slip of the pen
_COMMON_WORD = 5
_FIRST_TAG_SET = 110
# A word's listing tells the first of these lists that holds it, and its tag there. From
# _FIRST_TAG_SET on it tells instead the tags that the corpus gives a common word.
_LISTINGS = (
    ("known_persons", "known_organisations"),
    ("modern_words",),
    ("things",),
    ("words",),
    ("persons",),
    ("places", "known_places"),
    ("foreigners",),
    ("proper_names",),
    ("idioms",),
    ("terms", "brands"),
)


class TaggerModel(NamedTuple):
    meta: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    ngram: BackoffModel


def word_profiles(
    gold: Gold, patterns: PatternSet, lexicon: WordLists, nodes: NDArray[np.uint32]
) -> NDArray[np.uint8]:
    """A cluster and a listing for each node. `nodes` are the words of the raw text."""
    seen = np.bincount(nodes, minlength=len(patterns.trie)) >= 2
    seen[0] = False
    ids = (np.cumsum(seen) * seen).astype(np.int32)
    clusters = cluster(ids[nodes], int(ids.max()) + 1, _CLUSTERS, _CONTEXTS)
    clusters[0] = 0
    held = [patterns.lists & WordLists.bit(*kinds) != 0 for kinds in _LISTINGS]
    tags = lexicon.tags(patterns.keys)
    listings = np.select(held, range(1, len(held) + 1), 0) * (tags.max() + 1) + tags
    listings = _commonest(listings.tolist(), _FIRST_TAG_SET - 1) * (listings > 0)
    usual = _usual_tags(gold)
    in_gold = np.flatnonzero([key in usual for key in patterns.keys])
    tag_sets = [usual[patterns.keys[index]] for index in in_gold]
    listings[in_gold] = _FIRST_TAG_SET + _commonest(tag_sets, 255 - _FIRST_TAG_SET)
    return np.stack([clusters[ids], patterns.by_node(listings)], axis=1)


def _usual_tags(gold: Gold) -> dict[str, tuple[str, ...]]:
    """The main tag of each common word, and a second if it often has one."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for word, tag in zip(gold.words, gold.tags, strict=True):
        seen[word][tag] += 1
    return {
        word: tuple(tag for tag, count in tags.most_common(2) if count >= 0.15 * tags.total())
        for word, tags in seen.items()
        if tags.total() >= _COMMON_WORD
    }


def _commonest(values: Sequence[Hashable], kept: int) -> NDArray[np.uint8]:
    """A number from 1 for each of the commonest values, and 0 for the rest."""
    numbers = {value: n for n, (value, _) in enumerate(Counter(values).most_common(kept), 1)}
    return np.array([numbers.get(value, 0) for value in values], np.uint8)


def tag_names(gold: Gold) -> list[str]:
    tag_counts = Counter(tag for tag in gold.tags if tag)
    least = _MIN_TAG_SHARE * len(gold.tags)
    names = [tag for tag, count in tag_counts.most_common() if count >= least]
    if len(names) > MAX_LABELS:
        raise InputError(f"the corpus has {len(names)} tags, and a model at most {MAX_LABELS}")
    return names


def train(
    gold: Gold,
    substitutes: Substitutes,
    hints: Hints,
    classes: Classes,
    profiles: NDArray[np.uint8],
    kinds: NDArray[np.uint8],
) -> TaggerModel:
    """`kinds` gives the CharacterKind of each symbol."""
    names = tag_names(gold)
    numbers = {name: number for number, name in enumerate(names)}
    labels = np.array([numbers.get(tag, 0) for tag in gold.tags], np.uint8)
    is_edge, bounds = edges(gold.units), gold.units.bounds
    alone = np.where(np.diff(bounds) == 1, gold.units.symbols[bounds[:-1]], Symbol.RARE_HAN)
    fixed_tags = _fixed_tags(kinds, alone[~is_edge], labels[~is_edge])

    def features(
        symbols: NDArray[np.uint16], bounds: NDArray[np.int32], listed: bool = True
    ) -> NDArray[np.uint32]:
        shown = profiles.copy()
        shown[:, 1] *= listed | (shown[:, 1] >= _FIRST_TAG_SET)
        extracted = TagFeatures(classes, shown.ravel()).of_words(symbols, bounds)
        return np.asarray(extracted).reshape(-1, FEATURES)

    word_counts = Counter(gold.words)
    dropouts = FORGET / (FORGET + np.array([word_counts[word] for word in gold.words], np.float32))
    free = fixed_tags[alone] == ANY_TAG
    rows = [features(gold.units.symbols, bounds)[free]]
    allowed = [np.uint64(1) << labels[free].astype(np.uint64)]

    clauses, swapped, _ = substitutes
    swapped_labels = [numbers.get(clauses.tags[index], 0) for index in swapped]
    swapped_bits = np.uint64(1) << np.array(swapped_labels, np.uint64)
    # Half of these go without their listing, or nothing would be learned of unlisted words.
    for turn in range(2):
        found = features(clauses.units.symbols, clauses.units.bounds, turn == 0)
        hinted = features(hints.symbols, hints.bounds, turn == 0)[WINDOW // 2 :: WINDOW]
        rows += [found[swapped[turn::2]], hinted[turn::2]]
        allowed += [swapped_bits[turn::2], hints.allowed[turn::2]]
    extra = np.full(sum(map(len, rows[1:])), EXTRA_DROPOUT, np.float32)
    weights = _softmax.fit(
        np.concatenate(rows),
        np.concatenate(allowed),
        np.append(dropouts[free], extra),
        OWN_FEATURES,
        size=min(MAX_WEIGHTS, 1000 + 100 * len(labels)),
        epochs=EPOCHS,
        rate=RATE,
        inertia=INERTIA,
    )
    settings = {
        **SETTINGS,
        "full_name": numbers.get(FULL_NAME_TAG, ANY_TAG),
        "noun": _first_of(numbers, "n", "NN", "NOUN"),
        "verb": _first_of(numbers, "v", "VV", "VERB"),
    }
    return TaggerModel(
        {"tags": names, "settings": settings},
        {"profiles": profiles, "weights": weights, "fixed tags": fixed_tags},
        smoothed(sentences(labels + FIRST_TAG, is_edge), 3, len(names) + FIRST_TAG),
    )


def _first_of(numbers: dict[str, int], *names: str) -> int:
    return next((numbers[name] for name in names if name in numbers), 0)


def _fixed_tags(
    kinds: NDArray[np.uint8], symbols: NDArray[Any], labels: NDArray[np.uint8]
) -> NDArray[np.uint8]:
    """Punctuation and Latin words get their kind's usual tag: the corpus has too few to learn."""

    def usual(chosen: NDArray[np.bool_]) -> int:
        return int(np.bincount(labels[chosen], minlength=1).argmax())

    fixed = np.full(len(kinds), ANY_TAG, np.uint8)
    fixed[(kinds == CharacterKind.SYMBOL) | (kinds == CharacterKind.SPACE)] = usual(
        kinds[symbols] == CharacterKind.SYMBOL
    )
    fixed[kinds == CharacterKind.LETTER] = usual(symbols == Symbol.LATIN)
    for symbol in np.unique(symbols[kinds[symbols] == CharacterKind.SYMBOL]):
        if symbol != Symbol.RARE_SYMBOL:
            fixed[symbol] = usual(symbols == symbol)
    if (symbols == Symbol.MEASURE).any():
        fixed[Symbol.MEASURE] = usual(symbols == Symbol.MEASURE)
    return fixed
