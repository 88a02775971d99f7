"""Topic mixtures: a model for each cluster of documents, weighted by the text at hand."""

import os
import warnings
from typing import Self

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import START_ID
from imesys.errors import InputError, ModelWarning
from imesys.lm.adaptation.clustering import cluster_documents
from imesys.lm.backoff.arrays import Floats, from_log, to_log
from imesys.lm.backoff.mixing import em_weights
from imesys.lm.base import LanguageModel
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Text
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.counting.counts import count
from imesys.lm.counting.levels import Ids, run_starts
from imesys.lm.counting.workspace import Array
from imesys.lm.formats.packed import pack_arrays
from imesys.lm.model import Model, check_output, mix, open_model
from imesys.lm.smoothing.discounting import ModifiedKneserNey
from imesys.lm.smoothing.estimate import estimate
from imesys.lm.training import train
from imesys.modelfile import Part, Section, write_part

KIND = "topic mixture"
VERSION = 1

MOST_TOPICS = 100
# Where no blank lines mark the documents, they are runs of lines of about this many tokens.
_DOCUMENT_TOKENS = 500
_RECENT_TOKENS = 200
_EM_ROUNDS = 10
# The weights of a text that has only just begun, as a number of tokens given to each model.
_GENERAL_PRIOR, _TOPIC_PRIOR = 5.0, 5.0


@public_in("imesys.lm")
class TopicMixture(LanguageModel):
    """A model that follows the subject of a text, by mixing a general model and topic models.

    Blank lines separate the training documents, which are clustered into `topics` groups. Each
    group gets a model. Before a sentence is scored, expectation maximisation (EM) weights the
    models by how well they predict the tokens just before it.
    """

    _adapts = True

    def __init__(
        self, text: Corpus | Text, *, topics: int = 8, order: int = 3, seed: int = 0
    ) -> None:
        if not 1 <= topics <= MOST_TOPICS:
            raise InputError(f"there can be 1 to {MOST_TOPICS} topics, not {topics}")
        corpus = as_corpus(text)
        self._vocabulary, ids = corpus._vocabulary, corpus._whole()
        documents = _number_documents(ids, corpus._breaks, topics)
        labels = cluster_documents(ids, documents, topics, seed)[documents]
        general = np.bincount(ids, minlength=len(self._vocabulary)) + 1
        self._models = [train(corpus, order=order)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ModelWarning)  # A topic is bound to be small.
            self._models += [
                self._train(ids[labels == n], order, general) for n in np.unique(labels)
            ]

    def _train(self, ids: Ids, order: int, prior: Array) -> Model:
        method = ModifiedKneserNey()
        model = estimate(count([ids], order, len(self._vocabulary)), method, prior=prior)
        return Model(model, self._vocabulary, method.name)

    @property
    def models(self) -> tuple[Model, ...]:
        """The general model, then each topic's."""
        return tuple(self._models)

    def info(self) -> dict[str, object]:
        sizes = {"order": self._models[0].order, "topics": len(self._models) - 1}
        return {"kind": KIND, **sizes, **super().info()}

    def weights(self, text: Text) -> list[float]:
        """The weights of `models` that suit a text best."""
        ids = self._vocabulary.encode_whole(text)
        return list(map(float, em_weights(self._probabilities(ids)[:, ids != START_ID])))

    def adapt(self, text: Text) -> Model:
        """Fix the weights to suit `text`, and return the mixture as an ordinary `Model`."""
        return mix(self._models, weights=self.weights(text))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads. The ARPA format cannot hold this kind."""
        check_output(path, not_arpa="a topic mixture, whose weights follow the text")
        arrays = {"vocabulary": self._vocabulary.to_bytes()}
        for n, model in enumerate(self._models):
            arrays |= {f"{n}/{key}": a for key, a in pack_arrays(model._backoff, None).items()}
        meta = {"unit": self._vocabulary.unit, "counts": [model.sizes for model in self._models]}
        write_part(path, KIND, VERSION, meta, arrays)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a file that `save` wrote."""
        part = Part(path, KIND, VERSION)
        mixture = cls.__new__(cls)
        mixture._vocabulary = vocabulary = Vocabulary.stored_in(part)
        counts = part.meta.get("counts")
        if not (isinstance(counts, list) and len(counts) > 1):
            raise part.damaged("it lists no topics")
        metas = [{"counts": sizes, "smoothing": ModifiedKneserNey.name} for sizes in counts]
        sections = [Section(part, f"{n}/", meta) for n, meta in enumerate(metas)]
        mixture._models = [open_model(section, vocabulary) for section in sections]
        return mixture

    def _probabilities(self, ids: Ids) -> Floats:
        return from_log(np.array([model._scores(ids) for model in self._models]))

    def _weights_at(self, start: int, ids: Ids, probabilities: Floats) -> Floats:
        recent = slice(max(start - _RECENT_TOKENS, 0), start)
        topics = len(self._models) - 1
        prior = np.array([_GENERAL_PRIOR, *[_TOPIC_PRIOR / topics] * topics])
        return em_weights(probabilities[:, recent][:, ids[recent] != START_ID], prior, _EM_ROUNDS)

    def _scores(self, ids: Ids) -> Floats:
        probabilities, mixed = self._probabilities(ids), np.empty(len(ids))
        starts = [0, *(1 + np.flatnonzero(ids[1:] == START_ID)).tolist()]
        for start, stop in zip(starts, [*starts[1:], len(ids)], strict=True):
            weights = self._weights_at(start, ids, probabilities)
            mixed[start:stop] = weights @ probabilities[:, start:stop]
        return np.where(ids == START_ID, 0, to_log(mixed))

    def _next_scores(self, history: Ids) -> Floats:
        start = int(np.flatnonzero(history == START_ID).max(initial=0))
        weights = self._weights_at(start, history, self._probabilities(history))
        return to_log(weights @ from_log(np.array([m._next_scores(history) for m in self._models])))


def _number_documents(ids: Ids, breaks: Array, topics: int) -> Array:
    """The document of each token."""
    opens = np.zeros(len(ids), np.bool_)
    opens[breaks[breaks < len(ids)]] = True
    if not opens[1:].any():
        starts = np.flatnonzero(ids == START_ID)
        tokens = max(min(_DOCUMENT_TOKENS, len(ids) // (10 * topics)), 1)
        opens[starts[run_starts(starts // tokens)]] = True
    opens[0] = False
    return np.cumsum(opens)
