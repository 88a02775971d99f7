"""Counts of n-grams of any length from a suffix array, and the ∞-gram model over them."""

import os
from bisect import bisect_left, bisect_right
from typing import Any, Self

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import END_ID, START_ID
from imesys.errors import ImesysError, InputError
from imesys.lm.backoff.arrays import LOG_ZERO, Floats, to_log
from imesys.lm.base import LanguageModel
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Sentence, Text
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import Array
from imesys.lm.model import check_output
from imesys.modelfile import Part, write_part

KIND = "suffix array"
VERSION = 1

_MOST_TOKENS = 2**32 - 1
# As big-endian bytes, runs of ids compare as the ids do.
_ID = np.dtype(">u4")


@public_in("imesys.lm")
class SuffixArray(LanguageModel):
    """An index of a whole text, which counts n-grams of any length.

    As a model, it predicts from the longest part of the context that occurs in the text. It is not
    smoothed: a word that never follows that context gets probability 0.
    """

    def __init__(self, text: Corpus | Text) -> None:
        try:
            from pydivsufsort import divsufsort
        except ImportError:
            raise ImesysError("a suffix array needs: pip install 'imesys[index]'") from None
        corpus = as_corpus(text)
        ids = corpus._whole()
        if len(ids) > _MOST_TOKENS:
            raise InputError(f"a suffix array holds at most {_MOST_TOKENS:,} tokens")
        self._set(corpus._vocabulary, ids.astype(_ID), divsufsort(ids).astype(np.uint32))

    def _set(self, vocabulary: Vocabulary, ids: Array, places: Ids) -> None:
        self._vocabulary, self._ids, self._places = vocabulary, ids, places
        self._predicted = len(ids) - len(self._find(np.array([START_ID])))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # numpy unpickles an array in this machine's byte order, and searching needs `_ID`'s.
        self._set(state["_vocabulary"], state["_ids"].astype(_ID), state["_places"])

    def info(self) -> dict[str, object]:
        return {"kind": KIND, **super().info(), "text": f"{self._predicted} tokens with </s>"}

    def count(self, ngram: Sentence) -> int:
        """How often an n-gram occurs. It may open with <s> and close with </s>."""
        ids = [self._vocabulary.table.find(token) for token in self._vocabulary.split_ngram(ngram)]
        return len(self._find(np.array(ids))) if ids and min(ids) >= 0 else 0

    def longest_context(self, context: Sentence, *, bos: bool = True) -> int:
        """The length of the longest ending of `context` that occurs in the text. <s> counts."""
        return self._longest(self._history(context, bos))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads. The ARPA format cannot hold this kind."""
        check_output(path, not_arpa="a suffix array")
        arrays = {
            "vocabulary": self._vocabulary.to_bytes(),
            "text": self._ids.view(np.uint8),
            "places": self._places,
        }
        write_part(path, KIND, VERSION, {"unit": self._vocabulary.unit}, arrays)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a file that `save` wrote."""
        part = Part(path, KIND, VERSION)
        index, vocabulary = cls.__new__(cls), Vocabulary.stored_in(part)
        text, places = np.asarray(part.array("text", "B")), np.asarray(part.array("places", "I"))
        if not (
            0 < len(text) == _ID.itemsize * len(places)
            and places.max() < len(places)
            and text.view(_ID).max() < len(vocabulary)
        ):
            raise part.damaged("its text and its index do not agree")
        index._set(vocabulary, text.view(_ID), places)
        return index

    def _find(self, ngram: Array) -> Ids:
        """The places in the text where an n-gram starts."""
        return self._narrow(self._places, 0, ngram)

    def _narrow(self, places: Ids, matched: int, rest: Array) -> Ids:
        """Of the `places` where the same `matched` tokens start, those that go on with `rest`."""
        wanted, text = rest.astype(_ID).tobytes(), self._ids.view(np.uint8).data

        def opening(place: int) -> bytes:
            start = _ID.itemsize * (place + matched)
            return bytes(text[start : start + len(wanted)])

        first = bisect_left(places.data, wanted, key=opening)
        return places[first : bisect_right(places.data, wanted, first, key=opening)]

    def _longest(self, history: Ids) -> int:
        """The length of the longest ending of this sentence that the text has."""
        sentence = history[np.flatnonzero(history == START_ID).max(initial=0) :]
        lengths = range(1, len(sentence) + 1)
        return bisect_left(lengths, True, key=lambda n: not len(self._find(sentence[-n:])))

    def _scores(self, ids: Ids) -> Floats:
        scores = np.full(len(ids), LOG_ZERO)
        # The longest context of the token at hand begins at `start`, and occurs at `places`.
        start, places = 0, self._places
        for place, word in enumerate(ids.tolist()):
            if word == START_ID or (place and ids[place - 1] == END_ID):
                start, places = place, self._places
            total = len(places) if start < place else self._predicted
            places = self._narrow(places, place - start, ids[place : place + 1])
            if len(places):
                scores[place] = 0 if word == START_ID else np.log10(len(places) / max(total, 1))
            else:
                start = place + 1 - self._longest(ids[start + 1 : place + 1])
                places = self._find(ids[start : place + 1])
        return scores

    def _next_scores(self, history: Ids) -> Floats:
        length = self._longest(history)
        after = self._find(history[len(history) - length :]).astype(np.int64) + length
        counts = np.bincount(self._ids.take(after, mode="clip"), minlength=len(self._vocabulary))
        counts[START_ID] = 0
        return to_log(counts / max(counts.sum(), 1))
