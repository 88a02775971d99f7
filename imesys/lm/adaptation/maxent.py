"""A maximum-entropy model over bigram and distance-2 bigram features (Rosenfeld, 1996).

P(w | u v) = a(w) b(v, w) c(u, w) / Z(u, v), where a factor is 1 if its pair was never seen.
Both kinds of pair share one table: the context of b is v, and that of c is V + u.
"""

import os
from typing import Self

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import END_ID, START_ID
from imesys.errors import InputError
from imesys.lm.adaptation._overlap import add_overlaps
from imesys.lm.backoff.arrays import Floats, to_log
from imesys.lm.base import LanguageModel
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Text
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.counting.levels import Ids, Index, Rows, gather
from imesys.lm.model import check_output
from imesys.modelfile import Part, write_part
from imesys.text.progress import track

KIND = "maximum entropy"
VERSION = 1

# At most this many features fire together, which bounds the step of iterative scaling.
_FEATURES_AT_ONCE = 3
# Constraints on the raw counts would leave nothing for unseen pairs, so they are discounted.
_UNIGRAM_DISCOUNT = 0.5
_BIGRAM_DISCOUNT = 0.7
_DISTANT_DISCOUNT = 0.9
_LEAST_DISTANT_COUNT = 2


@public_in("imesys.lm")
class MaximumEntropy(LanguageModel):
    """A model that predicts a word from each of the two before it, separately.

    Its features are unigrams, bigrams, and bigrams that skip one word. Training runs `iterations`
    rounds of generalised iterative scaling (Darroch and Ratcliff).
    """

    def __init__(self, text: Corpus | Text, *, iterations: int = 50) -> None:
        if iterations < 1:
            raise InputError(f"training needs at least 1 iteration, not {iterations}")
        corpus = as_corpus(text)
        self._vocabulary, ids = corpus._vocabulary, corpus._whole()
        size, predicted = len(self._vocabulary), ids != START_ID
        contexts, words = self._contexts_of(ids)[:, predicted], ids[predicted]

        pairs, counts = np.unique(
            (contexts * size + words)[contexts % size != END_ID], return_counts=True
        )
        is_distant = pairs // size >= size
        kept = ~is_distant | (counts >= _LEAST_DISTANT_COUNT)
        targets = (counts - np.where(is_distant, _DISTANT_DISCOUNT, _BIGRAM_DISCOUNT))[kept]
        word_targets = np.maximum(np.bincount(words, minlength=size) - _UNIGRAM_DISCOUNT, 0)
        word_targets += (len(words) - word_targets.sum()) / (size - 1)
        word_targets[START_ID] = 0

        self._contexts, self._words = (a.astype(np.uint32) for a in np.divmod(pairs[kept], size))
        self._factors, self._unigrams = np.ones(len(targets)), word_targets / len(words)
        histories = _Histories(self, contexts)
        for _ in track(range(iterations), "iterative scaling"):
            expected_words, expected = histories.expected_counts()
            expected_words[START_ID] = 1
            self._unigrams *= (word_targets / expected_words) ** (1 / _FEATURES_AT_ONCE)
            self._factors *= (targets / expected) ** (1 / _FEATURES_AT_ONCE)

    def info(self) -> dict[str, object]:
        distant = int(np.count_nonzero(self._contexts >= len(self._vocabulary)))
        features = {"bigram features": len(self._words) - distant, "distance-2 features": distant}
        return {"kind": KIND, **super().info(), **features}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads. The ARPA format cannot hold this kind."""
        check_output(path, not_arpa="the distance-2 features of a maximum-entropy model")
        arrays = {
            "vocabulary": self._vocabulary.to_bytes(),
            "unigrams": self._unigrams,
            "contexts": self._contexts,
            "words": self._words,
            "factors": self._factors,
        }
        write_part(path, KIND, VERSION, {"unit": self._vocabulary.unit}, arrays)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a file that `save` wrote."""
        part = Part(path, KIND, VERSION)
        model = cls.__new__(cls)
        model._vocabulary = Vocabulary.stored_in(part)
        size = len(model._vocabulary)
        model._contexts, model._words = (
            np.asarray(part.array(n, "I")) for n in ("contexts", "words")
        )
        model._unigrams, model._factors = (
            np.asarray(part.array(n, "d")) for n in ("unigrams", "factors")
        )
        if not (
            len(model._unigrams) == size
            and len(model._contexts) == len(model._words) == len(model._factors)
            and model._words.max(initial=0) < size
            and model._contexts.max(initial=0) < 2 * size
            and (model._contexts[1:] >= model._contexts[:-1]).all()
        ):
            raise part.damaged("its features do not fit its vocabulary")
        return model

    def _contexts_of(self, ids: Ids) -> Rows:
        """The two contexts of each token. </s>, which has no features, stands for a missing one."""
        padded = np.concatenate(([END_ID, END_ID], ids), dtype=np.int64)
        near = padded[1:-1]
        distant = np.where((near == START_ID) | (near == END_ID), END_ID, padded[:-2])
        return np.array([near, len(self._vocabulary) + distant])

    def _scores(self, ids: Ids) -> Floats:
        contexts, index = self._contexts_of(ids), Index(self._contexts, self._words)
        products = self._unigrams[ids]
        for rows in (index.find(context, ids) for context in contexts):
            products *= np.where(rows >= 0, gather(self._factors, rows), 1)
        return np.where(ids == START_ID, 0, to_log(products / _Histories(self, contexts).norms()))

    def _next_scores(self, history: Ids) -> Floats:
        products = self._unigrams.copy()
        for context in self._contexts_of(np.append(history[-2:], np.uint32(END_ID)))[:, -1]:
            rows = slice(*self._contexts.searchsorted(np.array([context, context + 1], np.uint32)))
            products[self._words[rows]] *= self._factors[rows]
        return to_log(products / products.sum())


class _Histories:
    """The distinct pairs of contexts in a text, and sums over all the words that could follow.

    With each factor written as 1 + excess, such a sum parts into a constant, a term for either
    context, and a term for the few words that both contexts have a feature for.
    """

    def __init__(self, model: MaximumEntropy, contexts: Rows) -> None:
        self._model = model
        self._size = size = 2 * len(model._unigrams)
        self._starts = np.searchsorted(model._contexts, np.arange(size + 1, dtype=np.uint32))
        features = np.diff(self._starts)[contexts]
        wide, narrow = np.where(features[0] >= features[1], contexts, contexts[::-1])
        keys, self._of_tokens, counts = np.unique(
            wide * size + narrow, return_inverse=True, return_counts=True
        )
        self._wide, self._narrow = np.divmod(keys, size)
        self._counts = counts.astype(np.float64)

    def norms(self) -> Floats:
        """Z at each token."""
        return np.asarray(self._sums()[0][self._of_tokens])

    def expected_counts(self) -> tuple[Floats, Floats]:
        """How often the model expects each word, and each pair, after these histories."""
        model = self._model
        norms, overlaps = self._sums()
        weights = self._counts / norms
        by_context = sum(np.bincount(c, weights, self._size) for c in (self._wide, self._narrow))
        alone = np.asarray(by_context)[model._contexts]
        pairs = model._unigrams[model._words] * model._factors * (alone + overlaps)
        # Each overlap is met from both of its features.
        gains = (model._factors - 1) * (alone + overlaps / 2)
        words = weights.sum() + np.bincount(model._words, gains, len(model._unigrams))
        return model._unigrams * words, pairs

    def _sums(self) -> tuple[Floats, Floats]:
        model = self._model
        excess, unigrams = model._factors - 1, model._unigrams
        gains = np.bincount(model._contexts, unigrams[model._words] * excess, self._size)
        norms = unigrams.sum() + gains[self._wide] + gains[self._narrow]
        overlaps, row_of = np.zeros(len(excess)), np.full(len(unigrams), -1, np.int64)
        table = self._starts, model._words, excess, unigrams
        add_overlaps(*table, self._wide, self._narrow, self._counts, norms, overlaps, row_of)
        return norms, overlaps
