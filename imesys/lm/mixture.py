"""Mix users' models, whose vocabularies and orders may differ."""

import math
from collections.abc import Sequence

import numpy as np

from imesys.errors import InputError
from imesys.lm.backoff import mixing
from imesys.lm.backoff.arrays import BackoffModel
from imesys.lm.backoff.assemble import renumber
from imesys.lm.corpus.files import Text
from imesys.lm.corpus.vocabulary import Vocabulary, with_special_words
from imesys.lm.model import Model


def mix(
    models: Sequence[Model],
    *,
    weights: Sequence[float] | None = None,
    held_out: Text | None = None,
) -> Model:
    """Interpolate models into one: with `weights`, those that suit `held_out` best, or equal ones.

    Its vocabulary has the words of all, and a model gives 0 to a word that it lacks. Each n-gram
    that any model lists gets its exact probability. The others back off, which is close.
    """
    if weights is not None and held_out is not None:
        raise InputError("give either weights or held-out text to find them on")
    vocabulary, backoffs = _on_one_vocabulary(models)
    if held_out is not None:
        shares = mixing.mixture_weights(backoffs, vocabulary.encode_whole(held_out))
    else:
        shares = np.ones(len(models)) if weights is None else np.array(weights, np.float64)
    if len(shares) != len(models):
        raise InputError(f"{len(models)} models need as many weights, not {len(shares)}")
    if not (shares.min() >= 0 and 0 < shares.sum() < math.inf):
        raise InputError("weights must not be negative, nor all 0")
    shares = shares / shares.sum()
    description = "mixture, weights " + " ".join(f"{share:.3f}" for share in shares)
    return Model(mixing.mix(backoffs, shares), vocabulary, description)


def _on_one_vocabulary(models: Sequence[Model]) -> tuple[Vocabulary, list[BackoffModel]]:
    if len({model._vocabulary.characters for model in models}) != 1:
        raise InputError("mixing needs models that are all of words or all of characters")
    words = with_special_words(word for model in models for word in model.vocabulary)
    vocabulary = Vocabulary(words, models[0]._vocabulary.characters)
    backoffs = []
    for model in models:
        model._require_probabilities("mixing")
        new_ids = np.array([vocabulary.id_of(word) for word in model.vocabulary], np.uint32)
        backoffs.append(renumber(model._backoff, new_ids, len(vocabulary)))
    return vocabulary, backoffs
