"""Approximate n-gram counts in a log-frequency Bloom filter (Talbot and Osborne, 2007).

An n-gram goes into the filter once for each step of a geometric scale that its count reaches.
A query climbs the scale until a step is missing, so an error can only make a count too high.
"""

import math
import os
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from typing import Self

import numpy as np

from imesys._exports import public_in
from imesys.core._ngram import END_ID, MAX_ORDER, START_ID
from imesys.errors import InputError
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Sentence, Text
from imesys.lm.corpus.vocabulary import Vocabulary
from imesys.lm.counting.counts import count
from imesys.lm.counting.levels import spell_out
from imesys.lm.counting.workspace import Array
from imesys.lm.model import check_output
from imesys.modelfile import Part, write_part

KIND = "Bloom filter"
VERSION = 1

_LEAST_ERROR_RATE = 1e-9
_MOST_HASHES = 64


def _scale() -> Array:
    """1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, ...: each step is at most a quarter above the last."""
    steps = [1]
    while steps[-1] < 2**48:
        steps.append(steps[-1] + max(steps[-1] // 4, 1))
    return np.array(steps)


_STEPS = _scale()


@public_in("imesys.lm")
class BloomCounts:
    """Approximate counts of all n-grams up to `order`, in a Bloom filter that stores no words.

    A count is exact up to 8, and above that it is rounded down by less than a fifth. With a chance
    of at most `error_rate`, a count is too high, or an n-gram that never occurs gets one.
    """

    order: int
    error_rate: float

    def __init__(self, text: Corpus | Text, *, order: int = 3, error_rate: float = 0.01) -> None:
        if not _LEAST_ERROR_RATE <= error_rate <= 0.5:
            raise InputError(f"the error rate must lie between 1e-9 and 0.5, not {error_rate}")
        corpus = as_corpus(text)
        space, words = corpus._space, corpus._vocabulary.words
        levels = count(corpus._arrays(), order, len(words), space).levels
        levels[0].counts[START_ID] = levels[0].counts[END_ID]
        self.order, self.error_rate = order, error_rate
        self._tokens = Vocabulary(characters=corpus._vocabulary.characters)

        items = sum(
            int(np.searchsorted(_STEPS, level.counts[rows], side="right").sum())
            for level in levels
            for rows in space.blocks(len(level))
        )
        self._hashes = round(-math.log2(error_rate))
        bits = -self._hashes * items / math.log(1 - error_rate ** (1 / self._hashes))
        self._bits = np.zeros(int(bits / 8) + 8, np.uint8)
        word_keys = _word_keys(words)
        for n, level in enumerate(levels, 1):
            for rows in space.blocks(len(level)):
                columns = spell_out(levels[:n], rows, space)
                self._insert(_ngram_keys([word_keys[ids] for ids in columns]), level.counts[rows])

    def info(self) -> dict[str, object]:
        """A description for people to read."""
        return {
            "kind": KIND,
            "order": self.order,
            "tokens": self._tokens.unit,
            "error rate": self.error_rate,
            "bytes": len(self._bits),
        }

    def count(self, ngram: Sentence) -> int:
        """About how often an n-gram occurs. It may open with <s> and close with </s>."""
        tokens = self._tokens.split_ngram(ngram)
        if len(tokens) > self.order:
            raise InputError(
                f"the filter holds n-grams of up to {self.order} tokens, not {len(tokens)}"
            )
        if not tokens:
            return 0
        key = _ngram_keys(list(_word_keys(tokens)[:, None]))
        present = np.ones(len(_STEPS), np.bool_)
        for places, masks in self._probes(key + np.arange(len(_STEPS), dtype=np.uint64)):
            present &= self._bits[places] & masks > 0
        climbed = int(np.argmin(present))
        return int(_STEPS[climbed - 1]) if climbed else 0

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads. The ARPA format cannot hold this kind."""
        check_output(path, not_arpa="a Bloom filter")
        meta = {
            "unit": self._tokens.unit,
            "order": self.order,
            "error_rate": self.error_rate,
            "hashes": self._hashes,
        }
        write_part(path, KIND, VERSION, meta, {"bits": self._bits})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a file that `save` wrote."""
        part = Part(path, KIND, VERSION)
        counts, meta = cls.__new__(cls), part.meta
        counts._tokens = Vocabulary(characters=meta.get("unit") == "characters")
        counts._bits = np.asarray(part.array("bits", "B"))
        if not (
            len(counts._bits)
            and meta.get("order") in range(1, MAX_ORDER + 1)
            and meta.get("hashes") in range(1, _MOST_HASHES)
            and isinstance(meta.get("error_rate"), float)
        ):
            raise part.damaged("its parameters make no sense")
        counts.order, counts._hashes = int(meta["order"]), int(meta["hashes"])
        counts.error_rate = meta["error_rate"]
        return counts

    def _insert(self, keys: Array, counts: Array) -> None:
        for step, least in enumerate(_STEPS[counts.max() >= _STEPS]):
            keys, counts = keys[counts >= least], counts[counts >= least]
            for places, masks in self._probes(keys + np.uint64(step)):
                np.bitwise_or.at(self._bits, places, masks)

    def _probes(self, keys: Array) -> Iterator[tuple[Array, Array]]:
        """For each hash function, the byte and the bit that each key falls on."""
        for _ in range(self._hashes):
            keys = _scramble(keys)
            places = (keys >> np.uint64(3)) % np.uint64(len(self._bits))
            yield places.astype(np.intp), np.uint8(1) << (keys.astype(np.uint8) & np.uint8(7))


def _word_keys(words: Sequence[str]) -> Array:
    encoded = (word.encode(errors="surrogatepass") for word in words)
    return np.frombuffer(b"".join(blake2b(word, digest_size=8).digest() for word in encoded), "<u8")


def _ngram_keys(columns: Sequence[Array]) -> Array:
    keys = columns[0]
    for column in columns[1:]:
        keys = _scramble(keys ^ np.uint64(len(columns))) ^ column
    return keys


def _scramble(keys: Array) -> Array:
    """A step of SplitMix64."""
    keys = keys + np.uint64(0x9E3779B97F4A7C15)
    keys = (keys ^ keys >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ keys >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(keys ^ keys >> np.uint64(31))
