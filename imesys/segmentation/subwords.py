"""Other cuts of segmented text: the terms of a search index, and known words only."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING

from imesys.segmentation._compounds import dictionary_runs
from imesys.segmentation.cutting.characters import CharacterKind, kind_of

if TYPE_CHECKING:
    from imesys.segmentation.analyzer import Analyzer

Spans = list[tuple[int, int]]

_REMEMBERED = 1 << 14
_MAX_REMEMBERED_LENGTH = 32
_ANY_LENGTH = 1 << 30

_HAN = "\u3005-\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_ALL_HAN = re.compile(f"[{_HAN}]+")
# Each level of a word that is not all Chinese. Of BertModel_v2.5 they find, in turn:
_PARTS = [
    re.compile(pattern)
    for pattern in (
        rf"[^\W{_HAN}]+",  # BertModel_v2, 5
        rf"[^\W_{_HAN}]+",  # BertModel, v2, 5
        rf"[^\W\d_{_HAN}]+|\d+(?:[.．]\d+)*|[{_HAN}]+",  # BertModel, v, 2.5
        r"[A-Z]?[a-z]{2,}|[A-Z]{2,}(?![a-z])",  # Bert, Model
    )
]
_DECIMAL = re.compile(r"(?<![\d.．])\d+[.．]\d+(?![\d.．])")


class Subwords:
    """Cuts by an analyzer's dictionary, which must not change."""

    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer = analyzer
        self._recent_inner = lru_cache(_REMEMBERED)(self._inner)
        self._recent_terms = lru_cache(_REMEMBERED)(self._terms)
        self._recent_known = lru_cache(_REMEMBERED)(self._known)

    def search_words(self, words: list[str], longest: int = _ANY_LENGTH) -> list[str]:
        """Each word after its parts, and each dictionary word after the words that make it.

        Of the dictionary words inside a word, only those of up to `longest` are given.
        """
        found: list[str] = []
        recent, done = self._recent_terms, 0
        for first, end in [*self._runs(words), (len(words), len(words))]:
            for word in words[done:end]:
                if len(word) == 1:
                    found.append(word)
                elif len(word) <= _MAX_REMEMBERED_LENGTH:
                    found += recent(word, longest)
                else:
                    found += self._terms(word, longest)
            if first < end:
                found.append("".join(words[first:end]))
            done = end
        return found

    def search_spans(self, words: list[str], longest: int = _ANY_LENGTH) -> Spans:
        """The offsets of `search_words`."""
        offsets = [0, *accumulate(map(len, words))]
        spans: Spans = []
        done = 0
        for first, end in [*self._runs(words), (len(words), len(words))]:
            for word, offset in zip(words[done:end], offsets[done:end], strict=True):
                if len(word) > 1:
                    for start, stop in self._inner_of(word, longest):
                        spans.append((offset + start, offset + stop))
                spans.append((offset, offset + len(word)))
            if first < end:
                spans.append((offsets[first], offsets[end]))
            done = end
        return spans

    def known_only(self, words: list[str]) -> list[str]:
        """The words, with each unknown Chinese one cut at the longest known words in it."""
        known: list[str] = []
        for word in words:
            long = len(word) > _MAX_REMEMBERED_LENGTH
            known += self._known(word) if long else self._recent_known(word)
        return known

    def _runs(self, words: list[str]) -> Spans:
        return sorted(listed_runs(self._analyzer, words), key=lambda run: (run[1], -run[0]))

    def _terms(self, word: str, longest: int) -> list[str]:
        return [*(word[start:end] for start, end in self._inner_of(word, longest)), word]

    def _inner_of(self, word: str, longest: int) -> Spans:
        long = len(word) > _MAX_REMEMBERED_LENGTH
        return self._inner(word, longest) if long else self._recent_inner(word, longest)

    def _inner(self, word: str, longest: int) -> Spans:
        """The parts of a word, shortest first."""
        analyzer, is_chinese = self._analyzer, _ALL_HAN.fullmatch(word)
        if is_chinese and len(word) < 3:
            return []
        spans = set(self._guessed_parts(word) if is_chinese else _written_parts(word))
        spans.update((a, b) for a, b in analyzer.dictionary_spans(word) if 1 < b - a <= longest)
        spans.discard((0, len(word)))
        kept = [(start, end) for start, end in spans if not analyzer.is_removed(word[start:end])]
        return sorted(kept, key=lambda span: (span[1] - span[0], span[0]))

    def _guessed_parts(self, word: str) -> Spans:
        """The parts that no dictionary need have, such as the given name in a full name."""
        analyzer = self._analyzer
        if len(word) > 4 or not analyzer.built_in:
            return []
        if not analyzer.model.frequency(word):
            return [(start, start + 2) for start in range(len(word) - 1)]
        if not analyzer.is_person(word):
            return []
        return [(1, 3)] if len(word) == 3 else [(0, 2), (2, 4)]

    def _known(self, word: str) -> list[str]:
        if (
            len(word) == 1
            or self._analyzer.frequency(word)
            or any(kind_of(c) != CharacterKind.HAN for c in word)
        ):
            return [word]
        longest = dict(self._analyzer.dictionary_spans(word))
        parts, start = [], 0
        while start < len(word):
            end = longest.get(start, start + 1)
            parts.append(word[start:end])
            start = end
        return parts


def listed_runs(analyzer: Analyzer, words: list[str]) -> Spans:
    """The first and the end word of each run of words that is one built-in word as well."""
    if not analyzer.built_in:
        return []
    runs = dictionary_runs(analyzer.model.alphabet, analyzer.model.patterns, words)
    if not analyzer.rules:
        return runs
    return [run for run in runs if not analyzer.is_removed("".join(words[slice(*run)]))]


def _written_parts(word: str) -> Iterator[tuple[int, int]]:
    """The parts that punctuation, script and case mark. The halves of 7.25 are no parts."""
    halves = set()
    for number in _DECIMAL.finditer(word):
        point = number.start() + len(re.split("[.．]", number[0])[0])
        halves |= {(number.start(), point), (point + 1, number.end())}
    for pattern in _PARTS:
        yield from (part.span() for part in pattern.finditer(word) if part.span() not in halves)
