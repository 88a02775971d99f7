"""The symbols that the model reads in place of characters, and the readings of each."""

from __future__ import annotations

import string
import sys
import unicodedata
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from imesys.training.polyphones.dictionaries import Dictionaries, Reading, Readings, look_alikes
from imesys.training.polyphones.examples import SENTENCE_ENDS, Labelled

HIDDEN, EDGE, OTHER, DIGIT, LETTER = range(5)
"""Symbols of no one character. HIDDEN is context that an example does not have."""

_PAGE = 256
_MOST_CHOICES = 8
_LEAST_COUNT = 5


class ReadingAlphabet:
    """Frequent characters and polyphones have a symbol each; the rest share one by reading.

    A symbol has three views: the symbol that it counts as (for a Traditional character, its
    Simplified form), the kind of word that it mostly starts, and the kind that it mostly ends.
    """

    def __init__(
        self, dictionaries: Dictionaries, labelled: Labelled, seen: dict[str, Counter[Reading]]
    ) -> None:
        self.choices: list[Readings] = [()] * (LETTER + 1)
        self._views = [(symbol, symbol, symbol) for symbol in range(LETTER + 1)]
        self._kinds: dict[str, int] = {}
        self._by_code = np.full(sys.maxunicode + 1, OTHER, np.uint16)
        self._shared: dict[Readings, int] = {(): OTHER}

        for character in sorted({*dictionaries.usual, *labelled.starts, *labelled.ends}):
            if character not in dictionaries.simplified:
                ranked = [reading for reading, _ in seen.get(character, Counter()).most_common()]
                usual = [dictionaries.usual[character]] if character in dictionaries.usual else []
                self._add_character(character, tuple(ranked[:_MOST_CHOICES] or usual), labelled)
        for character, simple in dictionaries.simplified.items():
            self._add_traditional(character, simple, dictionaries)
        self._add_groups()
        for odd, usual_form in look_alikes().items():
            self._by_code[ord(odd)] = self._by_code[ord(usual_form)]
        self.readings = sorted({reading for choices in self.choices for reading in choices})

    def encode(self, text: str) -> NDArray[np.uint16]:
        return self._by_code[np.frombuffer(text.encode("utf-32-le"), np.uint32)]

    def arrays(self) -> dict[str, Any]:
        """The tables that the kernel reads. Equal pages of code points are stored once."""
        symbols, pages = np.unique(self._by_code.reshape(-1, _PAGE), axis=0, return_inverse=True)
        ids = {reading: index for index, reading in enumerate(self.readings)}
        return {
            "pages": pages.ravel().astype(np.uint16),
            "symbols": symbols.ravel(),
            "views": np.array(self._views, np.uint16).ravel(),
            "starts": np.cumsum([0, *map(len, self.choices)]).astype(np.uint16),
            "choices": np.array([ids[name] for names in self.choices for name in names], np.uint16),
        }

    def _add_character(self, character: str, choices: Readings, labelled: Labelled) -> None:
        starts, ends = (side.get(character, Counter()) for side in (labelled.starts, labelled.ends))
        if len(choices) > 1 or starts.total() + ends.total() >= _LEAST_COUNT:
            symbol = self._add(choices, (len(self.choices), self._kind(starts), self._kind(ends)))
        else:
            if choices not in self._shared:
                self._shared[choices] = self._add(choices, (len(self.choices), OTHER, OTHER))
            symbol = self._shared[choices]
        self._by_code[ord(character)] = symbol

    def _add_traditional(self, character: str, simple: str, dictionaries: Dictionaries) -> None:
        """It counts as its Simplified form, but keeps to its own readings: 髮 is never fā."""
        symbol = int(self._by_code[ord(simple)])
        own = dictionaries.attested.get(character) or {dictionaries.usual[character]}
        choices = tuple(reading for reading in self.choices[symbol] if reading in own)
        if choices != self.choices[symbol]:
            symbol = self._add(choices or (dictionaries.usual[character],), self._views[symbol])
        self._by_code[ord(character)] = symbol

    def _add_groups(self) -> None:
        groups = {EDGE: SENTENCE_ENDS, DIGIT: string.digits, LETTER: string.ascii_letters}
        for symbol, characters in groups.items():
            self._by_code[list(map(ord, characters))] = symbol
        for code in range(0xFF01, 0xFF5F):  # punctuation, letters and digits in either width
            narrow = ord(unicodedata.normalize("NFKC", chr(code)))
            keep = narrow if chr(narrow).isalnum() else code
            self._by_code[[code, narrow]] = self._by_code[keep]

    def _add(self, choices: Readings, views: tuple[int, int, int]) -> int:
        self.choices.append(choices)
        self._views.append(views)
        return len(self.choices) - 1

    def _kind(self, counts: Counter[str]) -> int:
        if not counts:
            return OTHER
        return self._kinds.setdefault(counts.most_common(1)[0][0], LETTER + 1 + len(self._kinds))
