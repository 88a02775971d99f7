"""Finer cuts of segmented text, made of the dictionary words inside its words."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from imesys.segmentation.cutting.characters import CharacterKind, kind_of

Spans = list[tuple[int, int]]

_REMEMBERED = 1 << 14
_MAX_REMEMBERED_LENGTH = 32
_ANY_LENGTH = 1 << 30


class Subwords:
    """Cuts by one dictionary, which must not change. `find` gives its words' offsets in a text."""

    def __init__(self, find: Callable[[str], Spans], frequency: Callable[[str], int]) -> None:
        self._find, self._frequency = find, frequency
        self._recent_inner = lru_cache(_REMEMBERED)(self._inner)
        self._recent_known = lru_cache(_REMEMBERED)(self._known)

    def search_words(self, words: list[str], longest: int = _ANY_LENGTH) -> list[str]:
        """Each word, after the shorter words inside it of up to `longest`, shortest first."""
        found: list[str] = []
        for word in words:
            if len(word) > 2:
                for start, end in self._inner_of(word, longest):
                    found.append(word[start:end])
            found.append(word)
        return found

    def search_spans(self, words: list[str], longest: int = _ANY_LENGTH) -> Spans:
        """The offsets of `search_words`."""
        spans: Spans = []
        offset = 0
        for word in words:
            length = len(word)
            if length > 2:
                for start, end in self._inner_of(word, longest):
                    spans.append((offset + start, offset + end))
            spans.append((offset, offset := offset + length))
        return spans

    def known_only(self, words: list[str]) -> list[str]:
        """The words, with each unknown Chinese one cut at the longest known words in it."""
        known: list[str] = []
        for word in words:
            long = len(word) > _MAX_REMEMBERED_LENGTH
            known += self._known(word) if long else self._recent_known(word)
        return known

    def _inner_of(self, word: str, longest: int) -> Spans:
        long = len(word) > _MAX_REMEMBERED_LENGTH
        return self._inner(word, longest) if long else self._recent_inner(word, longest)

    def _inner(self, word: str, longest: int) -> Spans:
        longest = min(longest, len(word) - 1)
        inside = [(start, end) for start, end in self._find(word) if 1 < end - start <= longest]
        return sorted(inside, key=lambda span: span[1] - span[0])

    def _known(self, word: str) -> list[str]:
        if (
            len(word) == 1
            or self._frequency(word)
            or any(kind_of(c) != CharacterKind.HAN for c in word)
        ):
            return [word]
        longest = dict(self._find(word))
        parts, start = [], 0
        while start < len(word):
            end = longest.get(start, start + 1)
            parts.append(word[start:end])
            start = end
        return parts
