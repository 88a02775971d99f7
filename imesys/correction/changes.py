"""Asks the lattice which changes would make a text likelier."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from imesys.conversion._lexicon import BREAK, LATIN, NUMBER
from imesys.core._lattice import Lattice
from imesys.correction._rivals import LONGEST_CLAUSE, RivalFinder
from imesys.correction.mix_ups import is_free_choice
from imesys.correction.model import CorrectionModel

_CLAUSE = re.compile(f"[\u3400-\u9fff]{{2,{LONGEST_CLAUSE}}}")
_MOST_RIVALS = 10
_LONGEST_CHANGE = 2
# In nats. They are low, since the lattice only proposes: the prices decide.
_TYPO_COST = 3.0
_MIX_UP_COST = 0.3


class Change(NamedTuple):
    """`text` in the place of as many characters from `start`."""

    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def touches(self, other: Change) -> bool:
        return self.start <= other.end and other.start <= self.end


class Proposer:
    """Not for several threads at once."""

    def __init__(self, model: CorrectionModel) -> None:
        self._model = model
        lattice = Lattice(
            model.words,
            0.55,
            model.characters,
            0.45,
            beam=6,
            threshold=7.0,
            optimism=0.0,
            context_gain=2.0,
        )
        self._finder = RivalFinder(model.index, lattice, _TYPO_COST, _MIX_UP_COST)

    def changes(self, text: str) -> Iterator[list[Change]]:
        """For each clause that has better paths than the written one, where they depart from it."""
        for found in _CLAUSE.finditer(text):
            clause, (start, end) = found[0], found.span()
            rivals = self._finder.rivals(
                clause,
                [*map(self._model.options, clause)],
                _class_of(text[max(0, start - 2) : start].rstrip(" ")[-1:]),
                _class_of(text[end : end + 2].lstrip(" ")[:1]),
                _MOST_RIVALS,
            )
            changes = {change for rival in rivals for change in _differences(clause, rival, start)}
            if changes:
                yield sorted(changes)


def _differences(clause: str, rival: str, offset: int) -> Iterator[Change]:
    for differs, run in groupby(range(len(clause)), lambda place: clause[place] != rival[place]):
        if differs:
            places = list(run)
            is_free = any(is_free_choice(clause[place], rival[place]) for place in places)
            if len(places) <= _LONGEST_CHANGE and not is_free:
                yield Change(offset + places[0], rival[places[0] : places[-1] + 1])


def _class_of(neighbour: str) -> int:
    """What the n-grams see in the character beside a clause."""
    if neighbour.isdecimal():
        return NUMBER
    return LATIN if neighbour.isascii() and neighbour.isalpha() else BREAK
