"""Chooses the strings that get weights of their own, and gathers what is known of each."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.core._double_array import DoubleArray, build
from imesys.segmentation.cutting._boundaries import MAX_WORD
from imesys.segmentation.cutting._text import Gap, Symbol
from imesys.training.segmentation import _matches
from imesys.training.segmentation.texts import Gold, Units
from imesys.training.segmentation.word_lists import WordLists

MAX_PATTERNS = 485_000
# By length: how often raw text must have a string for it to be looked at, for each 10M units.
_RAW_RATES = {2: 1.0, 3: 2.5, 4: 4.0}
_NOT_WORDS = WordLists.bit("surnames", "given_names", "short_places", "short_organisations")
_NOISY = WordLists.bit("persons", "brands", "organisations", "places")
_TRUSTED = WordLists.bit(
    "words", "proper_names", "known_persons", "known_places", "known_organisations", "modern_words"
)


@dataclass
class PatternSet:
    """Arrays by pattern. `raw` and `gold` are TALLYs of the raw text and of the tagged corpus."""

    keys: list[str]
    trie: DoubleArray
    nodes: NDArray[np.uint32]
    lengths: NDArray[np.int64]
    lists: NDArray[np.int32]
    raw: NDArray[Any]
    gold: NDArray[Any]
    # A pattern is here if `merit` and what the tagged corpus adds to it reach 1.
    merit: NDArray[np.float64]
    gold_unit: float

    def index_by_node(self) -> NDArray[np.int32]:
        """-1 for a node that is only a prefix."""
        index = np.full(len(self.trie), -1, np.int32)
        index[self.nodes] = np.arange(len(self.nodes))
        return index

    def by_node(self, values: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros((len(self.trie), *values.shape[1:]), values.dtype)
        spread[self.nodes] = values
        return spread


def gold_merit(lengths: NDArray[Any], counts: NDArray[Any], words: NDArray[Any]) -> NDArray[Any]:
    """What a string's counts in the tagged corpus are worth, in occurrences in raw text."""
    merit: NDArray[Any] = 1e4 * words + counts * np.select([lengths == 2, lengths == 3], [20, 6], 0)
    return merit


def candidates(gold: Gold, raw: Units, lexicon: WordLists, symbols: int) -> list[str]:
    found = {*map(chr, range(symbols)), *lexicon.words()}
    found.update(word for word in gold.words if len(word) <= MAX_WORD)
    for length in (2, 3):
        found.update(_ngrams(gold.units, length, length - 1, within_clauses=False))
    for length, rate in _RAW_RATES.items():
        least = max(3, round(rate * len(raw.symbols) / 1e7))
        found.update(_ngrams(raw, length, least, within_clauses=True))
    return sorted(found)


def select(
    keys: list[str], required: Iterable[str], gold: Gold, raw: Units, lexicon: WordLists
) -> PatternSet:
    """The patterns of most merit. `raw` may have been segmented by an earlier model."""
    trie, found = build(keys)
    nodes = np.asarray(found)
    in_raw = _matches.tally(trie, raw.symbols, raw.gaps)[nodes]
    in_gold = _matches.tally(trie, gold.units.symbols, gold.units.gaps)[nodes]
    lengths = np.array([len(key) for key in keys])
    lists = lexicon.lists(keys)
    merit = _raw_merit(in_raw, lengths, lists)
    wanted = set(required)
    merit[(lengths == 1) | np.array([key in wanted for key in keys])] = np.inf
    total = merit + gold_merit(lengths, in_gold["count"], in_gold["words"])
    least = max(np.sort(total)[-MAX_PATTERNS:][0], 1.0)
    kept = np.flatnonzero(total >= least)
    keys = [keys[index] for index in kept]
    trie, found = build(keys)
    return PatternSet(
        keys,
        trie,
        np.asarray(found),
        lengths[kept],
        lists[kept],
        in_raw[kept],
        in_gold[kept],
        merit[kept] / least,
        1 / least,
    )


def variety(side: NDArray[Any]) -> NDArray[np.float64]:
    """Accessor variety: about how many different neighbours a string has, stops all differing."""
    empty = np.maximum(64 - np.bitwise_count(side["variety"]).astype(np.float64), 0.5)
    result: NDArray[np.float64] = 64 * np.log(64 / empty) + side["stops"]
    return result


def _raw_merit(
    raw: NDArray[Any], lengths: NDArray[Any], lists: NDArray[np.int32]
) -> NDArray[np.float64]:
    """Listed words count most; other strings by how freely they occur, as words do."""
    count = raw["count"].astype(np.float64)
    free = np.minimum(variety(raw["left"]), variety(raw["right"]))
    merit = np.select([lengths == 2, lengths == 3], [count, 0.8 * free], 0.3 * free)
    merit += 3 * np.minimum(raw["words"], 4 * free)
    short = np.where(lengths <= 4, 1, 0.15)
    merit += (lists & ~(_NOT_WORDS | _NOISY) != 0) * (12 * count + 15) * short
    merit += (lists & _NOISY != 0) * 3 * count * short
    merit += (lists & WordLists.bit("terms") != 0) * 50 * (lengths <= 3)
    merit += (lists & WordLists.bit("things") != 0) * 35 * (lengths == 4)
    merit += (lists & _TRUSTED != 0) * 60 * short
    return merit


def _ngrams(units: Units, length: int, least: int, *, within_clauses: bool) -> list[str]:
    """The strings of this length that occur `least` times."""
    size = len(units.symbols) - length
    packed = np.zeros(size, np.uint64)
    usable = np.ones(size, bool)
    for offset in range(length):
        packed |= units.symbols[offset : offset + size].astype(np.uint64) << np.uint64(16 * offset)
        if offset and within_clauses:
            usable &= units.gaps[offset : offset + size] != Gap.FIXED_CUT
        elif 0 < offset < length - 1:
            usable &= units.symbols[offset : offset + size] != Symbol.EDGE
    packed = packed[usable]
    packed.sort()
    repeated = packed[least - 1 :][packed[least - 1 :] == packed[: max(len(packed) - least + 1, 0)]]
    distinct = repeated[np.diff(repeated, prepend=repeated[:1] + np.uint64(1)) != 0]
    spelled = distinct.astype("<u8").tobytes().decode("utf-16-le")
    return [spelled[start : start + length] for start in range(0, len(spelled), 4)]
