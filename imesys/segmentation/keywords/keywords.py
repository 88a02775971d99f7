"""The words that tell what a text is about."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.segmentation.keywords import ranking
from imesys.segmentation.keywords.frequencies import load_frequencies
from imesys.segmentation.model import SegmenterModel
from imesys.segmentation.segmenter import Segmenter, analyzer_of, default_segmenter

Method = Literal["tfidf", "textrank"]

DEFAULT_COUNT = 10
# Tags that name no subject. Listing these lets the tags of a user's dictionary through.
_GRAMMAR_TAGS = frozenset("ad c d e f h k m o p q r t u vd w y".split())  # noqa: SIM905


@public_in("imesys")
class Keyword(NamedTuple):
    """A word as the text writes it. Weights compare only within one text and method."""

    text: str
    weight: float


@public_in("imesys")
def keywords(
    text: str,
    n: int | None = DEFAULT_COUNT,
    *,
    method: Method = "tfidf",
    segmenter: Segmenter | None = None,
) -> list[Keyword]:
    """The `n` weightiest content words, or all for None, best first.

    "tfidf" favours words that are frequent here and rare elsewhere, and "textrank" those that
    stand near many others. A `segmenter` brings its user words and its model.
    """
    return rank_keywords([text], n, method, segmenter or default_segmenter())


def rank_keywords(
    pieces: Iterable[str], n: int | None, method: Method, segmenter: Segmenter
) -> list[Keyword]:
    """The keywords of one text that comes in pieces."""
    if method not in get_args(Method):
        raise InputError(f"method must be 'tfidf' or 'textrank', not {method!r}")
    if n is not None and n < 1:
        raise InputError(f"n must be at least 1, or None for all, not {n}")
    words = _content_words(pieces, segmenter)
    if method == "textrank":
        weights = ranking.textrank(words)
    else:
        weights = ranking.tfidf(filter(None, words), idf_of(segmenter))
    return [Keyword(*item) for item in ranking.best_first(weights, n)]


def idf_of(segmenter: Segmenter) -> Callable[[str], float]:
    """Gives a word's inverse document frequency in the segmenter's model."""
    return _remembering_idf(analyzer_of(segmenter).model)


@lru_cache(maxsize=4)
def _remembering_idf(model: SegmenterModel) -> Callable[[str], float]:
    frequencies, fold = load_frequencies(model.folder), model.alphabet.fold
    return lru_cache(1 << 15)(lambda word: frequencies.idf(fold(word)))


def _content_words(pieces: Iterable[str], segmenter: Segmenter) -> Iterator[str | None]:
    """None stands for any other token but white space."""
    for piece in pieces:
        for word, tag, _, _ in segmenter.tag(piece):
            if not word.isspace():
                yield word if tag not in _GRAMMAR_TAGS and ranking.is_candidate(word) else None
