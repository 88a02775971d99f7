"""One run of keys, read in each style of typing that is worth trying."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import merge
from typing import TYPE_CHECKING, NamedTuple

from imesys.conversion._first_words import first_words
from imesys.conversion._lexicon import BREAK
from imesys.conversion._paths import (
    best_paths,
    count_slips,
    count_syllables,
    is_one_syllable,
    stumbles,
)
from imesys.conversion.model import ConversionModel, context_words
from imesys.pinyin._graph import DIGIT_AFTER, DIGIT_BEFORE
from imesys.pinyin.runs import Run, find_runs
from imesys.pinyin.spellings import Kind
from imesys.pinyin.syllables import SYMBOLS

if TYPE_CHECKING:
    from imesys.conversion._matcher import Match, Matcher

_INEXACT = 1 << Kind.SLIP | 1 << Kind.FUZZY
_LITERAL = 1 << Kind.LITERAL
_FIRST_BATCH = 16
# A rough attempt this close to the best offers its words too.
_RIVAL_MARGIN = 4.0
# Keys that need more corrections than about one in so many are no pinyin.
_KEYS_FOR_A_SLIP = 4


class Word(NamedTuple):
    text: str
    syllables: tuple[str, ...]
    #: The offset into the keys after each syllable.
    ends: tuple[int, ...]
    #: False for a correction or a fuzzy match.
    exact: bool
    #: Whether these are letters kept as typed.
    literal: bool

    @property
    def end(self) -> int:
        return self.ends[-1]


class Sentence(NamedTuple):
    text: str
    #: A log10 score, comparable among the sentences of one input.
    score: float
    words: tuple[Word, ...]


class _Attempt(NamedTuple):
    score: float
    entry: float
    matcher: Matcher


class Search:
    """Keeps a lattice for each style, so that a key reuses the work of the keys before it."""

    def __init__(self, model: ConversionModel) -> None:
        self._model = model
        self._tokenizer = model.tokenizer()
        self._careful = model.matcher(model.careful)
        self._rough = [(style, model.matcher(style)) for style in model.rough]
        self._line = ""
        self._run = Run(b"", (), ())
        self._attempts: list[_Attempt] = []

    def update(self, keys: str, context: str = "") -> None:
        """Reads keys that are one run of pinyin; any others have no sentences."""
        runs = list(find_runs(keys, self._model.scheme))
        self._attempts = []
        if len(runs) == 1 and not (keys[: runs[0].starts[0]] + keys[runs[0].ends[-1] :]).strip("'"):
            self.decode(keys, runs[0], context)

    def decode(self, line: str, run: Run, context: str, following: str = "") -> None:
        """Decodes one run of `line`. `following` is the text after it, if that is known.

        The careful style always runs. A rough style runs only if it passes two cheaper tests:

        1. The careful path stumbles: some stretch of it costs the style's `trigger` too much.
        2. By syllable frequency alone, the style is within its `lead` of the cheapest style.

        Suppose the careful path stumbles, and by syllable frequency the careful style costs 40, the
        abbreviated 22 and the mistyped 31, each with its `entry`. The mistyped style is 9 behind
        with a lead of 3, so only the abbreviated one is decoded. It wins if its best path, less its
        entry, scores above the careful one.
        """
        tuning = self._model.tuning
        before = context_words(self._tokenizer, context)
        length = len(run.keys)
        digits = DIGIT_BEFORE * context[-1:].isdigit() | DIGIT_AFTER * following[:1].isdigit()
        is_open = before[-1] == BREAK
        self._model.note_lettered_words()
        cheapest = self._careful.build_graph(run.keys, 0, 0, digits)
        ending = self._ending(before[-1], following)
        self._line, self._run = line, run
        self._attempts = [
            _Attempt(self._careful.decode(before, ending, is_open), 0.0, self._careful)
        ]
        if length == 1 or is_one_syllable(self._careful):
            return
        # Longer input stumbles, and can be explained away, more often by chance.
        chance = math.log(length)
        suspects = []
        for style, matcher in self._rough:
            if span := stumbles(self._careful, tuning.fluent_cost, style.trigger + chance):
                start, end = span[0] - tuning.rough_reach, span[1] + tuning.rough_reach
                cost = matcher.build_graph(run.keys, start, end, digits) + style.entry
                cheapest = min(cheapest, cost)
                suspects.append((cost - style.lead, style.entry + chance, matcher))
        for cost, entry, matcher in suspects:
            if cost <= cheapest:
                score = matcher.decode(before, ending, is_open) - entry
                if count_slips(matcher) * _KEYS_FOR_A_SLIP <= length + 1:
                    self._attempts.append(_Attempt(score, entry, matcher))
        self._attempts.sort(key=lambda attempt: -attempt.score)

    def _ending(self, last_before: int, following: str) -> tuple[int, float]:
        """The word after the keys, and the most that it may cost."""
        if following and len(after := self._tokenizer.words(following)):
            return after[0], math.inf
        tuning = self._model.tuning
        cost = tuning.open_end_costs[count_syllables(self._careful, len(tuning.open_end_costs)) - 1]
        return BREAK, cost if last_before == BREAK else min(cost, tuning.piecewise_end_cost)

    def texts(self, n: int) -> list[tuple[float, str]]:
        """The n best conversions with their scores, without the detail of `sentences`."""
        return [(score, text) for text, (score, _) in self._paths(n).items()]

    def sentences(self, n: int) -> list[Sentence]:
        """The n best conversions. After a correction, the last is the best exact reading."""
        sentences = []
        for text, (score, matches) in self._paths(n).items():
            starts = [0, *(steps[-1][1] for _, _, steps in matches)]
            sentences.append(Sentence(text, score, tuple(map(self._word, matches, starts))))
        return sentences

    def first_words(self) -> Iterator[Word]:
        """Words and characters for the start of the keys, in the order to show them."""
        if not self._attempts:
            return
        lists = [
            self._ranked_words(matcher)
            for score, _, matcher in self._attempts
            if matcher is self._careful or score >= self._attempts[0].score - _RIVAL_MARGIN
        ]
        seen = set()
        for _, match in merge(*lists, key=lambda ranked: -ranked[0]):
            word = self._word(match, 0)
            if word.text not in seen:
                seen.add(word.text)
                yield word

    def _ranked_words(self, matcher: Matcher) -> Iterator[tuple[float, Match]]:
        given, limit = 0, _FIRST_BATCH
        while ranked := first_words(matcher, limit)[given:]:
            yield from ranked
            given, limit = given + len(ranked), 8 * limit

    def _paths(self, n: int) -> dict[str, tuple[float, list[Match]]]:
        paths: list[tuple[float, list[Match]]] = []
        for best, entry, matcher in self._attempts:
            if len(paths) < n or best > paths[n - 1][0]:
                # A few more than needed, since 二十 is found both as a word and as a numeral.
                ranked = best_paths(matcher, n + (n - 1) // 2)
                paths += [(score - entry, matches) for score, matches in ranked]
                paths.sort(key=lambda path: -path[0])
        found: dict[str, tuple[float, list[Match]]] = {}
        for score, matches in paths:
            if len(found) < n:
                found.setdefault(self._text(matches), (score / math.log(10), matches))
        if n > 1 and self._attempts and self._attempts[0].matcher is not self._careful:
            for score, matches in best_paths(self._careful, 1):
                text = self._text(matches)
                if text not in found and not any(kinds & _LITERAL for _, kinds, _ in matches):
                    if len(found) == n:
                        found.popitem()
                    found[text] = score / math.log(10), matches
        return found

    def _text(self, matches: list[Match]) -> str:
        pieces = []
        start = 0
        after_letters = False
        for text, _, steps in matches:
            end = steps[-1][1]
            is_latin = text is None or text.isascii()
            if is_latin:
                first = self._run.starts[start]
                if after_letters:  # what parts two Latin words is text, not a syllable boundary
                    pieces.append(self._line[self._run.ends[start - 1] : first])
                text = _as_written(text, self._line[first : self._run.ends[end - 1]])
            pieces.append(text or "")
            start, after_letters = end, is_latin
        return "".join(pieces)

    def _word(self, match: Match, start: int) -> Word:
        text, kinds, steps = match
        ends = tuple([self._run.ends[end - 1] for _, end in steps])
        if text is None or text.isascii():
            typed = self._line[self._run.starts[start] : ends[-1]]
            if text is None or _as_written(text, typed) != text:
                return Word(typed, (), ends, True, True)
        syllables = tuple([SYMBOLS[symbol] for symbol, _ in steps])
        return Word(text, syllables, ends, not kinds & _INEXACT, False)


def _as_written(word: str | None, typed: str) -> str:
    """A Latin word of the user's has its own capitals, unless the keys have some."""
    if word is None or (typed.lower() == word.lower() and not typed.islower()):
        return typed
    return word
