"""Open a back-off model, packed or in ARPA."""

import os

from imesys.core import ngram as packed
from imesys.errors import ModelError
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.formats.arpa.reading import read_arpa
from imesys.lm.model import Model, open_model
from imesys.modelfile import Part, part_kind


def load(
    path: str | os.PathLike[str], *, characters: bool = False, encoding: str | None = None
) -> Model:
    """A back-off model from a packed or an ARPA file, whatever its name.

    The options are for ARPA from other tools, which says neither its encoding nor that its tokens
    are `characters`.
    """
    if kind := part_kind(path):
        if kind != packed.KIND:
            raise ModelError(f"{path}: holds a {kind} part, and this needs a back-off model")
        part = Part(path, packed.KIND, packed.VERSION)
        return open_model(part, Vocabulary.stored_in(part))
    model, words, notes = read_arpa(path, encoding)
    vocabulary = Vocabulary(words, characters or notes.get("unit") == "characters")
    return Model(model, vocabulary, notes.get("smoothing", "unknown"))


def load_scorer(path: str | os.PathLike[str]) -> packed.PackedModel:
    """A user's model, packed or ARPA, as the lattice takes it. It has a vocabulary."""
    return packed.PackedModel(load(path)._part)
