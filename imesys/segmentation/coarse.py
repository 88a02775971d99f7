"""The coarse standard: each entity and each term of the dictionary is one token."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from imesys.segmentation.subwords import listed_runs
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG, Token

if TYPE_CHECKING:
    from imesys.segmentation.analyzer import Analyzer
    from imesys.segmentation.entities.entities import Entity

_TAG_OF_LABEL = {"PN": "nr", "LN": "ns", "ON": "nt", "dat": "t", "tim": "t"}
# The dictionary also has phrases such as 不会, 今天下午 and 发展中, which are no terms.
_NO_TERM_TAGS = frozenset("cefmopqrtuwy")
_MIN_TERM = 3


def coarse_tokens(
    analyzer: Analyzer, text: str, tokens: list[Token], entities: list[Entity]
) -> list[Token]:
    """Of entities and terms that overlap, the leftmost and then the longest is joined."""
    runs = [*_entity_runs(tokens, entities), *_term_runs(analyzer, tokens)]
    joined: list[Token] = []
    done = 0
    for first, end, tag in sorted(runs, key=lambda run: (run[0], -run[1])):
        start, stop = tokens[first].start, tokens[end - 1].end
        if first >= done and analyzer.may_join(text[start:stop], tokens[first:end]):
            joined += tokens[done:first]
            joined.append(Token(text[start:stop], tag, start, stop))
            done = end
    joined += tokens[done:]
    return [one._replace(tag="nr") if one.tag == FULL_NAME_TAG else one for one in joined]


def _entity_runs(tokens: list[Token], entities: list[Entity]) -> Iterator[tuple[int, int, str]]:
    if not entities:
        return
    index_at = {token.start: index for index, token in enumerate(tokens)}
    index_at[tokens[-1].end] = len(tokens)
    for _, label, start, end, _ in entities:
        if start in index_at and end in index_at and index_at[end] - index_at[start] > 1:
            yield index_at[start], index_at[end], _TAG_OF_LABEL.get(label, "m")


def _term_runs(analyzer: Analyzer, tokens: list[Token]) -> Iterator[tuple[int, int, str]]:
    for first, end in listed_runs(analyzer, [token.text for token in tokens]):
        tags = [token.tag for token in tokens[first:end]]
        long = tokens[end - 1].end - tokens[first].start >= _MIN_TERM
        if long and _NO_TERM_TAGS.isdisjoint(tags) and "d" not in (tags[0], tags[-1]):
            yield first, end, "v" if tags[-1] == "v" and tags[0] in ("v", "ad", "vd") else "n"
