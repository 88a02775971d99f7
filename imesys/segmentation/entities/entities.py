"""Lays the classes over a tagged text: names, quantities and derived words."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from imesys._exports import public_in
from imesys.segmentation.entities import derivation
from imesys.segmentation.entities.names import NameFinder
from imesys.segmentation.quantities.passage import Passage, Span
from imesys.segmentation.quantities.scanning import find_counts, find_quantities, first_cue
from imesys.segmentation.tagging.tagsets import Token

_START_OF, _END_OF = attrgetter("start"), attrgetter("end")


@public_in("imesys")
class Entity(NamedTuple):
    """`text` is the input from `start` to `end`. `value` is set where the text alone fixes it."""

    text: str
    label: str
    start: int
    end: int
    value: str | None = None


class EntityFinder:
    """Reads texts together with their tokens, which have the tagger's own tags."""

    def __init__(
        self, fold: Callable[[str], str], names: NameFinder, is_word: Callable[[str], object]
    ) -> None:
        self._fold, self._names, self._is_word = fold, names, is_word

    def entities(self, text: str, tokens: list[Token]) -> list[Entity]:
        """In order, with no overlap."""
        folded = self._fold(text)
        names = self._names.find(text, folded, tokens, Entity)
        cue = first_cue(folded)
        if cue is None:
            return names
        passage = Passage(text, folded, tokens, self._is_word)
        quantities = _entities_at(text, find_quantities(passage, cue))
        if names and quantities:
            return _merged(quantities, names, nested=True)
        return names or quantities

    def classes(self, text: str, tokens: list[Token]) -> Iterator[Entity]:
        """The whole text as classes. A word that is its own class has an empty label."""
        passage = Passage(text, self._fold(text), tokens, self._is_word)
        counts = _entities_at(text, find_counts(passage))
        coming = _merged(self.entities(text, tokens), counts, nested=False)[::-1]
        start = 0
        while start < len(text):
            if coming and coming[-1].start == start:
                found = coming.pop()
            else:
                found = self._word_class(passage, start, coming[-1].start if coming else len(text))
            yield found
            start = found.end

    def _word_class(self, passage: Passage, start: int, stop: int) -> Entity:
        """The word at `start`, with its particle if it takes one. It ends by `stop`."""
        token = passage.token_at(start)
        end = min(token.end, stop)
        word, following = passage.text[start:end], passage.token_at(end)
        derived = derivation.analyse(word, self._is_word)
        if derived is None and end < following.end <= stop:
            particle = passage.text[end : following.end]
            if derived := derivation.with_aspect(word, token.tag, particle, following.tag):
                end = following.end
        kind, base = derived or ("", None)
        return Entity(passage.written[start:end], kind, start, end, base)


def _entities_at(text: str, spans: Iterable[Span]) -> list[Entity]:
    return [Entity(text[start:end], label, start, end, value) for start, end, label, value in spans]


def _merged(strong: list[Entity], weak: list[Entity], *, nested: bool) -> list[Entity]:
    """The strong entities, among the weak ones that overlap none of them.

    With `nested`, a weak one wins if it is clearly longer and holds the strong one: a date inside a
    name is part of the name.
    """
    merged: list[Entity] = []
    done = 0
    for entity in strong:
        first = bisect_right(weak, entity.start, done, key=_END_OF)
        stop = bisect_left(weak, entity.end, first, key=_START_OF)
        if not (nested and stop == first + 1 and _holds(weak[first], entity)):
            merged += weak[done:first]
            merged.append(entity)
            done = stop
    return merged + weak[done:]


def _holds(outer: Entity, inner: Entity) -> bool:
    longer = len(outer.text) > len(inner.text) + 1
    return longer and outer.start <= inner.start and inner.end <= outer.end
