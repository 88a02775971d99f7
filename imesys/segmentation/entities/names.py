"""Finds persons (PN), places (LN) and organisations (ON) in tagged words.

A name of one word is known by its tag, or from a list. A name of several ends in a head word such
as 研究院. A classifier weighs each span that does, chiefly by the bigrams of its words' classes, so
that names nest, and the lattice picks the best spans that do not overlap.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any
from zlib import crc32

from imesys.core._lattice import Lattice
from imesys.modelfile import Part
from imesys.segmentation.tagging._classifier import Classifier
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG

SPAN_LABELS = ("", "ON", "LN")
MAX_WORDS = 10
OWN_FEATURES = 4  # the first ones, which name the span itself

_LABEL_OF_TAG = {"nr": "PN", FULL_NAME_TAG: "PN", "ns": "LN", "nt": "ON"}
_PROPER_TAGS = {*_LABEL_OF_TAG, "nz", "nx"}
_BARRIER_TAGS = {"w", "u", "p", "y", "r", "e"}
_NO_START_TAGS = {"c", "q", "f", "k", "d", "vd", "ad"}
_MAX_KNOWN_WORDS = 4
_BIAS = 0.4  # nats for each span, since the classifier is shy of unseen names

Name = tuple[int, int, str]  # first word, end word, label


def hash_text(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


class Spans:
    """Proposes and describes spans. `listed` holds the sorted hashes of names from word lists."""

    def __init__(self, heads: Sequence[str], listed: Sequence[int]) -> None:
        self._heads = set(heads)
        self._listed = listed

    def candidates(self, words: list[str], tags: list[str]) -> Iterator[tuple[int, int]]:
        for last, word in enumerate(words):
            like_head = word[-1] + "$" in self._heads and tags[last] != "v"
            if word in self._heads or like_head or tags[last] == "nt":
                yield from ((start, last + 1) for start in _starts(words, tags, last))

    def features(self, words: list[str], tags: list[str], start: int, end: int) -> list[int]:
        before, before_tag = (words[start - 1], tags[start - 1]) if start else ("", "")
        after, after_tag = (words[end], tags[end]) if end < len(words) else ("", "")
        classes = [
            tag if tag in _PROPER_TAGS else word
            for word, tag in zip(words[start:end], tags[start:end], strict=True)
        ]
        text, head, first_tag = "".join(words[start:end]), words[end - 1], tags[start]
        shape, length = " ".join(tags[start : end - 1]), min(end - start, 6)
        proper = "".join(sorted(_PROPER_TAGS.intersection(tags[start:end])))
        listed = [self._is_listed(found) for found in (text, before + text, text + after)]
        described: list[tuple[Any, ...]] = [
            (text,),
            (words[start], head),
            (words[end - 2], head),
            (words[start],),
            (head,),
            (head[-1], len(head)),
            (head[-1], first_tag),
            (head, first_tag),
            (head, shape),
            (head[-1], shape),
            (shape,),
            (head, proper),
            (proper, length),
            (first_tag, length),
            (first_tag, words[start][-1]),
            (first_tag, before_tag),
            (first_tag, before),
            (first_tag, before[-1:], before_tag),
            (classes[0], tags[start + 1]),
            (after,),
            (after_tag, head[-1]),
            (after_tag, after in self._heads, after[-1:] + "$" in self._heads),
            (after_tag, self._heads_ahead(words, tags, end)),
            (listed[0], length),
            (*listed, first_tag),
        ]
        features = [hash_text(f"{number}{values}") for number, values in enumerate(described)]
        features += (hash_text(f"{left} {right}") for left, right in pairwise(["", *classes]))
        features += (hash_text(f"{left}/{right}") for left, right in pairwise(tags[start:end]))
        features += (hash_text(f"in {word}") for word in classes[:-1])
        return features

    def _heads_ahead(self, words: list[str], tags: list[str], end: int) -> int:
        """How far on a longer name could end, or 0."""
        for ahead in range(end, min(end + 4, len(words))):
            if tags[ahead] in _BARRIER_TAGS or tags[ahead] in ("v", "c", "d"):
                break
            if words[ahead] in self._heads:
                return ahead - end + 1
        return 0

    def _is_listed(self, text: str) -> bool:
        wanted = hash_text(text)
        place = bisect_left(self._listed, wanted)
        return place < len(self._listed) and self._listed[place] == wanted


def _starts(words: list[str], tags: list[str], last: int) -> Iterator[int]:
    """Where a name that ends at `last` may start. It may hold one word in brackets: （集团）."""
    start = last - 1
    while start > max(last - MAX_WORDS, -1):
        if start > 2 and words[start] == ")" and words[start - 2] == "(":
            start -= 3
        if tags[start] in _BARRIER_TAGS:
            return
        if tags[start] not in _NO_START_TAGS:
            yield start
        start -= 1


class NameFinder:
    def __init__(self, part: Part) -> None:
        self._spans = Spans(part.meta["heads"], part.array("listed", "I"))
        self._classifier = Classifier(part.array("weights", "b"), len(SPAN_LABELS))
        self._known: Mapping[str, str] = dict(part.meta["known"])
        self._abbreviations: Mapping[str, str] = dict(part.meta["abbreviations"])
        self._known_starts = {name[:2] for name in self._known}

    def retagged(self, words: list[str], tags: list[str]) -> list[str]:
        """The tags, with a proper one for each word that a list knows."""
        proper = {"PN": "nr", "LN": "ns", "ON": "nz"}
        return [
            proper.get(self._known.get(word, ""), tag)
            if tag not in ("nt", "j", FULL_NAME_TAG)
            else tag
            for word, tag in zip(words, tags, strict=True)
        ]

    def find(self, words: list[str], tags: list[str]) -> Iterator[Name]:
        """The names among folded words, in order. A row of abbreviations gives one for each."""
        tags = self.retagged(words, tags)
        position = 0
        for start, end, label in [*self._phrases(words, tags), (len(words), len(words), "")]:
            while position < start:
                name = self._simple_name(words, tags, position, start)
                if name[2]:
                    yield name
                position = name[1]
            if label:
                yield start, end, label
            position = end

    def _phrases(self, words: list[str], tags: list[str]) -> list[Name]:
        found: list[Name] = []
        columns: list[list[Any]] = [[(start, 0, (), 0.0, 0)] for start in range(len(words))]
        for start, end in self._spans.candidates(words, tags):
            features = array("I", self._spans.features(words, tags, start, end))
            none, *scores = self._classifier.scores(features)
            if (odds := max(scores) - none + _BIAS) > 0:
                found.append((start, end, SPAN_LABELS[1 + scores.index(max(scores))]))
                columns[end - 1].append((start, 0, (), odds, len(found)))
        if not found:
            return []
        ((_, labels),) = Lattice().decode(columns)
        return [found[label - 1] for label in labels if label]

    def _simple_name(self, words: list[str], tags: list[str], start: int, stop: int) -> Name:
        """The name that starts at a word and has no head word, or else the word with no label."""
        word, tag = words[start], tags[start]
        if "".join(words[start : start + 2])[:2] in self._known_starts:
            for end in range(min(start + _MAX_KNOWN_WORDS, stop), start, -1):
                if label := self._known.get("".join(words[start:end])):
                    return start, end, label
        end = start + 1
        if tag == "nr":  # a foreign name in parts, with or without dots
            while end < stop and "nr" in tags[end : end + 1 + (words[end] == "·")]:
                end += 1
        elif tag in ("j", "ns", "nt", "nz") and word in self._abbreviations:
            return start, end, self._abbreviations[word]
        if tag == "nr" and end == start + 1 and self._abbreviations.get(word) == "ON":
            return start, end, "ON"
        return start, end, _LABEL_OF_TAG.get(tag, "")
