"""What the word lists say of each string."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from imesys.segmentation.cutting._boundaries import MAX_WORD
from imesys.segmentation.cutting._text import Alphabet, Symbol
from imesys.training.dictionaries import ListedWord
from imesys.training.segmentation.sources import LIST_KINDS

# The tags of a counted list that are told apart, by their first two letters or else their first.
_TAGS = ["nr", "ns", "nt", "nz", "vn", "ad", *"nvadmqrtsfbzcpujiloe"]
_MAX_LISTED = 8  # longer entries are phrases or titles


class WordLists:
    """All entries, by their keys."""

    def __init__(self, alphabet: Alphabet, entries: dict[str, list[ListedWord]]) -> None:
        self.kinds: dict[str, Counter[str]] = defaultdict(Counter)
        self._bits: dict[str, int] = defaultdict(int)
        self._tags: dict[str, int] = {}
        for kind, listed in entries.items():
            counts, bit = self.kinds[kind], self.bit(kind)
            for word, count, tag in listed:
                key = alphabet.key(word)
                if len(key) <= MAX_WORD and ord(min(key)) >= Symbol.FIRST_CHARACTER:
                    counts[key] += max(count, 1)
                    self._bits[key] |= bit
                    if tag:
                        self._tags[key] = _tag_number(tag)

    def add(self, kind: str, keys: Iterable[str]) -> None:
        for key in sorted(keys):
            self.kinds[kind][key] += 1
            self._bits[key] |= self.bit(kind)

    def remove(self, keys: Iterable[str]) -> None:
        for key in keys:
            for table in (self._bits, self._tags, *self.kinds.values()):
                table.pop(key, None)

    @staticmethod
    def bit(*kinds: str) -> int:
        return sum(1 << LIST_KINDS.index(kind) for kind in kinds)

    def words(self) -> list[str]:
        return [key for key in self._bits if len(key) <= _MAX_LISTED]

    def lists(self, keys: list[str]) -> NDArray[np.int32]:
        """For each key, a bit for each kind of list that holds it."""
        return np.array([self._bits.get(key, 0) for key in keys], np.int32)

    def unambiguous(self, names: list[str]) -> list[str]:
        """The names that no dictionary has as an ordinary word or a place."""
        ordinary, as_name = self.bit("words", "terms", "places", "idioms"), (0, _tag_number("nr"))
        return [
            name
            for name in names
            if not self._bits.get(name, 0) & ordinary and self._tags.get(name, 0) in as_name
        ]

    def counts(self, keys: list[str], kind: str) -> NDArray[np.int64]:
        counts = self.kinds[kind]
        return np.array([counts.get(key, 0) for key in keys], np.int64)

    def tags(self, keys: list[str]) -> NDArray[np.int32]:
        """For each key, a number from 1 for its tag, or 0."""
        return np.array([self._tags.get(key, 0) for key in keys], np.int32)

    @staticmethod
    def tag_number(tag: str) -> int:
        return _tag_number(tag)


def _tag_number(tag: str) -> int:
    return next((_TAGS.index(start) + 1 for start in (tag[:2], tag[:1]) if start in _TAGS), 0)
