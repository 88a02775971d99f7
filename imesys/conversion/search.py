"""One run of keys, read in each style of typing that is worth trying."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import merge
from typing import TYPE_CHECKING, NamedTuple

from imesys.conversion._first_words import first_words
from imesys.conversion._nbest import best_paths, count_slips, count_syllables, stumbles
from imesys.conversion.lexicon import BREAK
from imesys.conversion.model import Engine, context_words
from imesys.pinyin.runs import Run, find_runs
from imesys.pinyin.spellings import Kind
from imesys.pinyin.syllables import SYLLABLES

if TYPE_CHECKING:
    from imesys.conversion._matcher import Matcher, Spelled

_INEXACT = 1 << Kind.SLIP | 1 << Kind.FUZZY
_LITERAL = 1 << Kind.LITERAL
_FIRST_BATCH = 16
# A rough reading this close to the best offers its words too.
_RIVAL_MARGIN = 4.0
# Keys that need more corrections than one in so many are no pinyin.
_KEYS_FOR_A_SLIP = 3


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


class _Reading(NamedTuple):
    score: float
    entry: float
    matcher: Matcher


class Search:
    """Keeps a lattice for each style, so that a key reuses the work of the keys before it."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._tokenizer = engine.tokenizer()
        self._careful = engine.matcher(engine.careful)
        self._rough = [(style, engine.matcher(style)) for style in engine.rough]
        self._line = ""
        self._run = Run(b"", (), ())
        self._readings: list[_Reading] = []

    def update(self, keys: str, context: str = "") -> None:
        """Reads keys that are one run of pinyin; any others have no sentences."""
        runs = list(find_runs(keys, self._engine.scheme))
        self._readings = []
        if len(runs) == 1 and not (keys[: runs[0].starts[0]] + keys[runs[0].ends[-1] :]).strip("'"):
            self.read(keys, runs[0], context)

    def read(self, line: str, run: Run, context: str, following: str = "") -> None:
        """Reads one run of `line`. `following` is the text after it, if that is known."""
        tuning = self._engine.tuning
        before = context_words(self._tokenizer, context)
        length = len(run.keys)
        cheapest = self._careful.spell(run.keys, length - 2 * tuning.rough_reach, length)
        ending = self._ending(before[-1], following)
        self._line, self._run = line, run
        self._readings = [_Reading(self._careful.read(before, ending), 0.0, self._careful)]
        # Longer input stumbles, and can be explained away, more often by chance.
        chance = math.log(length)
        suspects = []
        for style, matcher in self._rough if length > 1 else ():
            if span := stumbles(self._careful, tuning.fluent_cost, style.trigger + chance):
                start, end = span[0] - tuning.rough_reach, span[1] + tuning.rough_reach
                cost = matcher.spell(run.keys, start, end) + style.entry
                cheapest = min(cheapest, cost)
                suspects.append((cost - style.lead, style.entry + chance, matcher))
        for cost, entry, matcher in suspects:
            if cost <= cheapest:
                score = matcher.read(before, ending) - entry
                if count_slips(matcher) * _KEYS_FOR_A_SLIP <= length:
                    self._readings.append(_Reading(score, entry, matcher))
        self._readings.sort(key=lambda reading: -reading.score)

    def _ending(self, last_before: int, following: str) -> tuple[int, float]:
        """The word after the keys, and the most that it may cost."""
        if following and len(after := self._tokenizer.words(following)):
            return after[0], math.inf
        tuning = self._engine.tuning
        cost = tuning.open_end_costs[count_syllables(self._careful, len(tuning.open_end_costs)) - 1]
        return BREAK, cost if last_before == BREAK else min(cost, tuning.piecewise_end_cost)

    def texts(self, n: int) -> list[tuple[float, str]]:
        """The n best conversions with their scores, without the detail of `sentences`."""
        return [(score, text) for text, (score, _) in self._paths(n).items()]

    def sentences(self, n: int) -> list[Sentence]:
        """The n best conversions. After a correction, the last is the best exact reading."""
        sentences = []
        for text, (score, spelled) in self._paths(n).items():
            starts = [0, *(steps[-1][1] for _, _, steps in spelled)]
            sentences.append(Sentence(text, score, tuple(map(self._word, spelled, starts))))
        return sentences

    def first_words(self) -> Iterator[Word]:
        """Words and characters for the start of the keys, in the order to show them."""
        if not self._readings:
            return
        lists = [
            self._ranked_words(matcher)
            for score, _, matcher in self._readings
            if matcher is self._careful or score >= self._readings[0].score - _RIVAL_MARGIN
        ]
        seen = set()
        for _, spelled in merge(*lists, key=lambda ranked: -ranked[0]):
            word = self._word(spelled, 0)
            if word.text not in seen:
                seen.add(word.text)
                yield word

    def _ranked_words(self, matcher: Matcher) -> Iterator[tuple[float, Spelled]]:
        given, limit = 0, _FIRST_BATCH
        while ranked := first_words(matcher, limit)[given:]:
            yield from ranked
            given, limit = given + len(ranked), 8 * limit

    def _paths(self, n: int) -> dict[str, tuple[float, list[Spelled]]]:
        paths: list[tuple[float, list[Spelled]]] = []
        for best, entry, matcher in self._readings:
            if len(paths) < n or best > paths[n - 1][0]:
                paths += [(score - entry, spelled) for score, spelled in best_paths(matcher, n)]
                paths.sort(key=lambda path: -path[0])
        found: dict[str, tuple[float, list[Spelled]]] = {}
        for score, spelled in paths:
            if len(found) < n:
                found.setdefault(self._text(spelled), (score / math.log(10), spelled))
        if n > 1 and self._readings and self._readings[0].matcher is not self._careful:
            for score, spelled in best_paths(self._careful, 1):
                text = self._text(spelled)
                if text not in found and not any(kinds & _LITERAL for _, kinds, _ in spelled):
                    if len(found) == n:
                        found.popitem()
                    found[text] = score / math.log(10), spelled
        return found

    def _text(self, spelled: list[Spelled]) -> str:
        pieces = []
        start = 0
        after_letters = False
        for text, _, steps in spelled:
            end = steps[-1][1]
            if text is None:
                # What parts two Latin words is text too, not a syllable boundary.
                first = self._run.ends[start - 1] if after_letters else self._run.starts[start]
                pieces.append(self._line[first : self._run.ends[end - 1]])
            else:
                pieces.append(text)
            start, after_letters = end, text is None
        return "".join(pieces)

    def _word(self, spelled: Spelled, start: int) -> Word:
        text, kinds, steps = spelled
        ends = tuple([self._run.ends[end - 1] for _, end in steps])
        if text is None:
            return Word(self._line[self._run.starts[start] : ends[-1]], (), ends, True, True)
        syllables = tuple([SYLLABLES[symbol] for symbol, _ in steps])
        return Word(text, syllables, ends, not kinds & _INEXACT, False)
