"""Tables from letters to the syllables that they may stand for."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from imesys.modelfile import Part
from imesys.pinyin._graph import SpellingTable
from imesys.pinyin._latin import CODES
from imesys.pinyin.syllables import ALTERNATIVE_SPELLINGS, NASALS, SYLLABLE_IDS, SYLLABLES

KIND = "spellings"
VERSION = 1
LETTERS = "abcdefghijklmnopqrstuvwxyz;"
LONGEST_SPELLING = 12

_COST_STEPS = 8
# A lone m or n is nearly always an initial, and a lone r is 儿 only now and then.
_NASAL_COST = 4.0
_ERHUA_COST = 5.0
_FLAT = bytes([3 * _COST_STEPS]) * CODES**3


class Kind(IntEnum):
    EXACT = 0
    FUZZY = 1  # a pair that the user does not tell apart: z for zh
    INITIAL = 2  # z or zh for zhong
    PREFIX = 3  # zho or zhon for zhong
    EXTENDED = 4  # a prefix that is a syllable itself: xia for xiang
    SLIP = 5  # a wrong, dropped, added or swapped letter
    ENGLISH = 6  # a Latin word of the lexicon
    LITERAL = 7  # letters kept as typed


class Spelling(NamedTuple):
    letters: str
    kind: Kind
    symbol: int
    cost: float = 0.0


class ModelSpellings:
    """A model's tables for full pinyin, and each syllable's cost, -ln P(syllable)."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        part = Part(path, KIND, VERSION)
        self.syllable_costs = part.array("syllable_costs", "f")
        self.correct, self.slips = (
            SpellingTable(part.array(f"{name}.spellings", "Q"), part.array(f"{name}.meanings", "I"))
            for name in ("correct", "slips")
        )
        #: For `LatinLetters`. A model without a trigram of letters prices them all alike.
        self.letter_costs = part.array("letter_costs", "B") if "letter_costs" in part else _FLAT
        if len(self.letter_costs) != len(_FLAT):
            raise part.damaged("its letters' costs have the wrong size")
        costs = self.syllable_costs
        if len(costs) > len(SYLLABLES) or not all(0 <= cost < 100 for cost in costs):
            raise part.damaged("a syllable's cost is out of range")


def full_pinyin() -> Iterator[Spelling]:
    """Each syllable spelled out, and every beginning of it."""
    for letters, syllable in [
        *zip(SYLLABLES, SYLLABLES, strict=True),
        *ALTERNATIVE_SPELLINGS.items(),
    ]:
        symbol = SYLLABLE_IDS[syllable]
        if syllable in NASALS:
            yield Spelling(letters, Kind.EXACT, symbol, _NASAL_COST)
        else:
            yield Spelling(letters, Kind.EXACT, symbol)
            yield from beginnings(letters, symbol)
    yield Spelling("r", Kind.EXACT, SYLLABLE_IDS["er"], _ERHUA_COST)


def beginnings(letters: str, symbol: int, cost: float = 0.0) -> Iterator[Spelling]:
    for length in range(1, len(letters)):
        head = letters[:length]
        if length == 1 or head in {"zh", "ch", "sh"}:
            kind = Kind.INITIAL
        else:
            kind = Kind.EXTENDED if head in SYLLABLE_IDS else Kind.PREFIX
        yield Spelling(head, kind, symbol, cost)


def pack_spellings(spellings: Iterable[Spelling]) -> tuple[array[int], array[int]]:
    """The arrays of a `SpellingTable`. Of equal spellings, the cheapest stays."""
    cheapest = {
        (_pack_letters(letters), kind, symbol): min(255, max(0, round(cost * _COST_STEPS)))
        for letters, kind, symbol, cost in sorted(spellings, key=lambda spelling: -spelling.cost)
    }
    rows = sorted(cheapest.items())
    return (
        array("Q", [letters for (letters, _, _), _ in rows]),
        array("I", [symbol << 11 | kind << 8 | cost for (_, kind, symbol), cost in rows]),
    )


def _pack_letters(letters: str) -> int:
    return sum(
        LETTERS.index(letter) + 1 << 5 * (LONGEST_SPELLING - place)
        for place, letter in enumerate(letters, 1)
    )
