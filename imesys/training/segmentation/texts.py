"""Training text as flat arrays of symbols, with or without its words."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from imesys.evaluation.corpora import Bracket, GoldSentence, running_text
from imesys.segmentation.cutting._boundaries import MAX_WORD
from imesys.segmentation.cutting._text import Alphabet, Gap, Symbol
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG

PERSON_TAG = "nr"
_PADDING = MAX_WORD + 1


@dataclass
class Units:
    """Sentences between EDGE symbols, with padding at the end. `gaps[i]` is before unit i."""

    symbols: NDArray[np.uint16]
    gaps: NDArray[np.uint8]

    @classmethod
    def joined(cls, pieces: Iterable[tuple[Sequence[int], Sequence[int]]]) -> Units:
        """From the symbols and gaps of several texts."""
        edge = np.array([Symbol.EDGE], np.uint16)
        symbols, gaps = [edge], [np.array([Gap.FIXED_CUT], np.uint8)]
        for piece_symbols, piece_gaps in pieces:
            symbols += [np.asarray(piece_symbols, np.uint16), edge]
            gaps.append(np.asarray(piece_gaps, np.uint8))
        symbols.append(np.repeat(edge, _PADDING))
        gaps.append(np.full(_PADDING + 1, Gap.FIXED_CUT, np.uint8))
        return cls(np.concatenate(symbols), np.concatenate(gaps))

    def __add__(self, other: Units) -> Units:
        return Units(np.append(self.symbols, other.symbols), np.append(self.gaps[:-1], other.gaps))

    @cached_property
    def bounds(self) -> NDArray[np.int32]:
        """The first unit of each word, and the end. An EDGE counts as a word."""
        cuts = (self.gaps == Gap.CUT) | (self.gaps == Gap.FIXED_CUT)
        return np.flatnonzero(cuts).astype(np.int32)

    def keys(self, starts: NDArray[np.int32], ends: NDArray[np.int32]) -> list[str]:
        spelled = self.symbols.tobytes().decode("utf-16-le")
        return [
            spelled[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]


@dataclass
class Gold:
    """The tagged corpus. `words` and `tags` follow `units.bounds`; an EDGE has the tag ""."""

    units: Units
    words: list[str]
    tags: list[str]
    surnames: set[str]


def scan(alphabet: Alphabet, texts: Iterable[str]) -> Units:
    return Units.joined(alphabet.units(text)[::2] for text in texts)


def scan_gold(alphabet: Alphabet, sentences: list[GoldSentence], surnames: set[str]) -> Gold:
    """Where the corpus and the rules disagree on a gap, the rules win, as they do in use."""
    pieces, tags = [], [""]
    for sentence in sentences:
        text, spans = running_text(sentence.words)
        symbols, offsets, gaps = alphabet.units(text)
        tag_at = [""] * len(text)
        for (start, end), tag in zip(spans, sentence.tags, strict=True):
            tag_at[start:end] = [tag] * (end - start)
        starts = {start for start, _ in spans}
        for unit, offset in enumerate(offsets[:-1]):
            if gaps[unit] == Gap.OPEN:
                gaps[unit] = Gap.CUT if offset in starts else Gap.JOIN
            if gaps[unit] != Gap.JOIN:
                tags.append(tag_at[offset] if symbols[unit] != Symbol.EDGE else "")
        tags.append("")
        pieces.append((symbols, gaps))
    units = Units.joined(pieces)
    words = units.keys(units.bounds[:-1], units.bounds[1:])
    return Gold(units, words, tags + [""] * _PADDING, {alphabet.key(name) for name in surnames})


def part_measures(sentence: GoldSentence, measured_nouns: Container[str]) -> GoldSentence:
    """Mends the corpus's slips such as 两/m 本书/r. Brackets are not kept."""
    words: list[str] = []
    tags: list[str] = []
    for word, tag in zip(sentence.words, sentence.tags, strict=True):
        if tag == "r" and word in measured_nouns and (tags[-1:] == ["m"] or words[-1:] == ["这"]):
            words += word[0], word[1:]
            tags += "q", "n"
        else:
            words.append(word)
            tags.append(tag)
    return GoldSentence(words, tags, [])


def join_names(
    sentences: list[GoldSentence], long_surnames: Container[str]
) -> tuple[list[GoldSentence], set[str]]:
    """The sentences with each surname and given name as one word, and the surnames.

    The corpus runs the names of a list together, so they are paired from the left.
    """
    surnames, joined = set(), []
    for sentence in sentences:
        given_names = set()
        for start, end in _name_runs(sentence.tags):
            while start + 1 < end:
                surname, given = sentence.words[start : start + 2]
                if (len(surname) == 1 or surname in long_surnames) and len(given) <= 2:
                    surnames.add(surname)
                    start += 1
                    given_names.add(start)
                start += 1
        joined.append(_join_to_previous(sentence, given_names) if given_names else sentence)
    return joined, surnames


def _name_runs(tags: list[str]) -> Iterable[tuple[int, int]]:
    edges = np.diff([False, *(tag == PERSON_TAG for tag in tags), False])
    bounds = np.flatnonzero(edges).tolist()
    return zip(bounds[::2], bounds[1::2], strict=True)


def _join_to_previous(sentence: GoldSentence, given_names: set[int]) -> GoldSentence:
    words: list[str] = []
    tags: list[str] = []
    places = []
    for index, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True)):
        if index in given_names:
            word, tag = words.pop() + word, FULL_NAME_TAG
            tags.pop()
        places.append(len(words))
        words.append(word)
        tags.append(tag)
    brackets = [
        Bracket(places[start], places[end - 1] + 1, tag) for start, end, tag in sentence.brackets
    ]
    return GoldSentence(words, tags, brackets)
