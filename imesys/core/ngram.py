"""A back-off model in the one mapped format. `_ngram.pxd` describes the layout."""

from __future__ import annotations

import os

from imesys.core._ngram import NgramTrie
from imesys.modelfile import Part

KIND = "n-gram"
VERSION = 1


class PackedModel(NgramTrie):
    """Scores word ids straight from the file; the lattice takes it as a scorer."""

    def __init__(self, source: str | os.PathLike[str] | Part) -> None:
        self.part = source if isinstance(source, Part) else Part(source, KIND, VERSION)
        super().__init__(self.part)

    def vocabulary(self) -> list[str] | None:
        """The words by id, or None for a model whose ids are those of a lexicon beside it."""
        if "vocabulary" not in self.part:
            return None
        words = str(self.part.array("vocabulary", "B"), "utf-8", "replace").split("\n")
        if len(words) != len(self.tables[0]):
            raise self.part.damaged("its vocabulary and its unigrams differ in number")
        return words
