"""Finds typos: the lattice proposes changes, and the priced evidence decides."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Iterator
from operator import mul
from typing import NamedTuple

from imesys._exports import public_in
from imesys.conversion._tokenizer import LexiconCutter
from imesys.correction.changes import Change, Proposer
from imesys.correction.evidence import Evidence, Witness
from imesys.correction.model import load_model
from imesys.correction.prices import BASE, PRICES
from imesys.correction.prose import Passage, ProseFinder
from imesys.correction.second_opinion import load_network, reconsider
from imesys.errors import InputError
from imesys.modelfile import model_folder
from imesys.segmentation.cutting._user_words import MAX_USER_WORD

MIN_CONFIDENCE = 0.5
TRADITIONAL_NOTICE = "lines in Traditional characters were not checked"

Suspect = tuple[Change, Evidence]


@public_in("imesys")
class Typo(NamedTuple):
    """`text` is the input from `start` to `end`, and `suggestion` is as long as it.

    `confidence` runs from 0 to 1.
    """

    text: str
    suggestion: str
    start: int
    end: int
    confidence: float


@public_in("imesys")
def check(
    text: str,
    *,
    min_confidence: float = MIN_CONFIDENCE,
    user_words: Iterable[str] = (),
    model: str | os.PathLike[str] | None = None,
    neural: bool | str | os.PathLike[str] = False,
) -> list[Typo]:
    """The likely wrong homophones in a Simplified Chinese text, in order.

    A higher `min_confidence` gives fewer false alarms, and finds fewer typos. Names, `user_words`
    and Markdown code are left alone. So are lines in Traditional characters, with a warning.
    With `neural`, as `Converter` takes it, a neural network gives a second opinion.
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}; decode bytes first")
    if isinstance(user_words, str):
        raise TypeError("user_words must be a collection of words, not one str")
    checker, prose = Checker(min_confidence, user_words, model, neural), ProseFinder()
    typos: list[Typo] = []
    offset = 0
    for line in text.splitlines(keepends=True):
        typos += checker.typos(prose.passage(line.rstrip("\r\n")), offset)
        offset += len(line)
    if prose.has_traditional:
        warnings.warn(TRADITIONAL_NOTICE, stacklevel=2)
    return typos


class Checker:
    """Cheap to make, since the model is shared. Not for several threads at once."""

    def __init__(
        self,
        min_confidence: float = MIN_CONFIDENCE,
        user_words: Iterable[str] = (),
        model: str | os.PathLike[str] | None = None,
        neural: bool | str | os.PathLike[str] = False,
    ) -> None:
        if not 0 <= min_confidence <= 1:
            raise InputError(f"the least confidence must be from 0 to 1, not {min_confidence}")
        self._min_confidence = min_confidence
        self._user_words = frozenset(user_words)
        self._user_lengths = {n for n in map(len, self._user_words) if n <= MAX_USER_WORD}
        self._model = load_model(model_folder(model).absolute())
        self._proposer = Proposer(self._model)
        self._cutter = LexiconCutter(self._model.index)
        self._network = load_network(neural)

    def typos(self, passage: Passage | None, offset: int = 0) -> Iterator[Typo]:
        """Those of one line, in order. Their offsets count from `offset`."""
        if passage is None:
            return
        for suspects in self.suspects(passage):
            log_odds = {change: _log_odds(evidence) for change, evidence in suspects}
            if self._network:
                log_odds = reconsider(self._network, passage.text, log_odds)
            rated = [(change, _confidence(odds)) for change, odds in log_odds.items()]
            for change, confidence in choose(rated, self._min_confidence):
                written = passage.text[change.start : change.end]
                start, end = offset + change.start, offset + change.end
                yield Typo(written, change.text, start, end, confidence)

    def suspects(self, passage: Passage) -> Iterator[list[Suspect]]:
        """For each clause, the proposed changes that are allowed."""
        witness = Witness(self._model, self._cutter, passage.text)
        for proposed in self._proposer.changes(passage.text):
            changes = [
                change
                for change in proposed
                if passage.kept.isdisjoint(range(change.start, change.end))
                and not self._is_in_user_word(passage.text, change)
                and not witness.is_in_name(change)
                and not witness.is_in_rare_word(change)
            ]
            yield list(zip(changes, witness.evidence(changes), strict=True))

    def _is_in_user_word(self, text: str, change: Change) -> bool:
        return any(
            text[start : start + length] in self._user_words
            for length in self._user_lengths
            for start in range(max(0, change.start - length + 1), change.end)
        )


def _log_odds(evidence: Evidence) -> float:
    return BASE + math.fsum(map(mul, PRICES, evidence))


def _confidence(log_odds: float) -> float:
    """The logistic function, in a form that cannot overflow."""
    return round((1 + math.tanh(log_odds / 2)) / 2, 3)


def choose(rated: list[tuple[Change, float]], least: float) -> list[tuple[Change, float]]:
    """The changes rated at `least`, in order. Of two that touch, the better is the cure."""
    chosen: list[tuple[Change, float]] = []
    for change, rating in sorted(rated, key=lambda pair: -pair[1]):
        if rating >= least and not any(change.touches(other) for other, _ in chosen):
            chosen.append((change, rating))
    return sorted(chosen)


def corrected(text: str, typos: Iterable[Typo]) -> str:
    characters = list(text)
    for typo in typos:
        characters[typo.start : typo.end] = typo.suggestion
    return "".join(characters)
