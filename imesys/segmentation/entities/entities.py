"""Lays the classes over a tagged text: names, quantities and derived words."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from imesys._exports import public_in
from imesys.segmentation.entities import derivation
from imesys.segmentation.entities.names import NameFinder
from imesys.segmentation.entities.quantities import Span, find_quantities
from imesys.segmentation.tagging.tagsets import Token

_NOT_ENTITIES = ("num", "mea")


@public_in("imesys")
class Entity(NamedTuple):
    """`text` is the input from `start` to `end`. `value` is set where the text alone fixes it."""

    text: str
    label: str
    start: int
    end: int
    value: str | None = None


def find_entities(text: str, folded: str, tokens: list[Token], names: NameFinder) -> list[Entity]:
    spans = _spans(folded, tokens, names)
    return [_entity(text, span) for span in spans if span.label not in _NOT_ENTITIES]


def find_classes(
    text: str, folded: str, tokens: list[Token], names: NameFinder, is_word: Callable[[str], object]
) -> Iterator[Entity]:
    """The whole text as classes. A word that is its own class has an empty label."""
    starting_at = {span.start: span for span in _spans(folded, tokens, names)}
    covered = 0
    for token in tokens:
        if token.start in starting_at:
            covered = starting_at[token.start].end
            yield _entity(text, starting_at[token.start])
        elif token.start >= covered:
            kind, base = derivation.analyse(folded[token.start : token.end], is_word) or ("", None)
            yield Entity(token.text, kind, token.start, token.end, base)


def _spans(folded: str, tokens: list[Token], finder: NameFinder) -> list[Span]:
    """In order, with no overlap: a number inside a name is part of the name."""
    words = [folded[token.start : token.end] for token in tokens]
    spans = [
        Span(tokens[first].start, tokens[end - 1].end, label)
        for first, end, label in finder.find(words, [token.tag for token in tokens])
    ]
    spans += find_quantities(folded, tokens)
    kept: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end)):
        if not kept or span.start >= kept[-1].end:
            kept.append(span)
    return kept


def _entity(text: str, span: Span) -> Entity:
    return Entity(text[span.start : span.end], span.label, span.start, span.end, span.value)
