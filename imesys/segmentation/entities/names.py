"""Finds persons (PN), places (LN) and organisations (ON) in tagged words.

A name of one word is known by its tag, or from a list. A name of several ends in a head word such
as 研究院. A classifier weighs each span that does, chiefly by the bigrams of its words' classes, so
that names nest, and the lattice picks the best spans that do not overlap.
"""

from __future__ import annotations

from zlib import crc32

from imesys.modelfile import Part
from imesys.segmentation.entities._names import SPAN_LABELS as SPAN_LABELS, NameSearch
from imesys.segmentation.entities._spans import (
    MAX_WORDS as MAX_WORDS,
    OWN_FEATURES as OWN_FEATURES,
    Spans as Spans,
)
from imesys.segmentation.tagging._classifier import Classifier

_BIAS = 0.8  # nats for each span, since the classifier is shy of unseen names


def hash_text(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


class NameFinder(NameSearch):
    """The search, with the lists and the weights of a model's `entities` part."""

    def __init__(self, part: Part) -> None:
        super().__init__(
            Spans(part.meta["heads"], part.array("listed", "I")),
            Classifier(part.array("weights", "b"), len(SPAN_LABELS)),
            _BIAS,
            dict(part.meta["known"]),
            dict(part.meta["abbreviations"]),
        )
