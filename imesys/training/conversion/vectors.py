"""Trains the word vectors that reorder a lattice's best paths, and packs them to 4 bits."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from imesys.conversion._lexicon import BREAK
from imesys.conversion._vectors import KIND, SHAPE, VERSION
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.core._ngram import UNKNOWN_ID
from imesys.modelfile import write_part
from imesys.text.progress import track
from imesys.training.conversion._vectors import NOISE, VectorTrainer
from imesys.training.conversion.corpus import Ids
from imesys.training.conversion.manifest import VectorSettings
from imesys.training.conversion.ngrams import read_ids, word_prior

Floats = NDArray[np.float32]

_DIMENSIONS, _NEAR = SHAPE
_RATE = 0.035
_FIRST_GATES = (1.0, 0.5, 0.3, 0.2, 0.05)
# People mostly type a clause with nothing before it: this share of clauses is shown so.
_CUT_SHARE = 0.4
_PIECE_WORDS = 256
_BATCH_PIECES = 512
_TICKETS = 4_000_000
# A code's range covers this many standard deviations; the few values beyond are clipped.
_CODE_RANGE = 2.6
_STORED_WORD = np.dtype(
    [(name, "<f4") for name in ("context_scale", "target_scale", "bias", "cost")]
    + [(name, "u1", _DIMENSIONS // 2) for name in ("context", "target")]
)


class _Urn:
    """Draws, for a word, another of the same kind, by frequency."""

    def __init__(self, kinds: Sequence[Hashable], shares: NDArray[np.float64]) -> None:
        numbers: dict[Hashable, int] = {}
        kind_of = np.array([numbers.setdefault(kind, len(numbers)) for kind in kinds])
        tickets = np.ceil(shares * _TICKETS).astype(np.int64)
        order = np.argsort(kind_of, kind="stable")
        self._tickets = np.repeat(order, tickets[order]).astype(np.uint32)
        sizes = np.bincount(kind_of, tickets).astype(np.int64)
        self._firsts, self._sizes = (np.cumsum(sizes) - sizes)[kind_of], sizes[kind_of]

    def draw(self, words: Ids, random: np.random.RandomState) -> Ids:
        fractions = random.randint(1 << 32, size=len(words), dtype=np.uint32)
        drawn: Ids = self._tickets[self._firsts[words] + (self._sizes[words] * fractions >> 32)]
        return drawn


def build_vectors(
    settings: VectorSettings,
    files: Sequence[Path],
    repeats: Sequence[int],
    lexicon: Lexicon,
    path: Path,
) -> None:
    size = min(settings.words, lexicon.index.n_words)
    texts = [_pieces(file, size) for file in files]
    counts = sum(
        (times * _counts(text, size) for text, times in zip(texts, repeats, strict=True)),
        np.zeros(size),
    )
    shares = counts / counts.sum()
    # The legacy generator, since only its stream is the same in every NumPy.
    random = np.random.RandomState(0)
    contexts = random.normal(0, 0.05, (size, _DIMENSIONS)).astype(np.float32)
    targets, biases = np.zeros_like(contexts), np.zeros(size, np.float32)
    gates = (random.normal(0, 1, (_DIMENSIONS, _NEAR + 1)) * _FIRST_GATES).T.astype("f", "C")
    # Rare words get few steps, and so longer ones.
    rates = np.clip(((np.arange(size) + 1) / 2000) ** 0.2, 0.25, 3).astype(np.float32)
    trainer = VectorTrainer(contexts, targets, biases, gates, rates)
    urns = [_Urn([0] * size, shares)] * NOISE + _rival_urns(lexicon, shares)

    piece_repeats = np.repeat(repeats, [len(text) for text in texts])
    pieces = np.concatenate(texts)
    del texts
    epoch = np.repeat(np.arange(len(pieces)), piece_repeats)
    order = np.concatenate([random.permutation(epoch) for _ in range(settings.epochs)])
    for start in track(range(0, len(order), _BATCH_PIECES), "fitting vectors", unit="batch"):
        words = pieces[order[start : start + _BATCH_PIECES]].ravel()
        rows = np.stack([words, *(urn.draw(words, random) for urn in urns)], axis=1)
        cuts = (words == BREAK) & (random.random_sample(len(words)) < _CUT_SHARE)
        cuts[::_PIECE_WORDS] = True
        trainer.learn(rows, cuts.view(np.uint8), _RATE * (1 - start / len(order)))

    stored = np.zeros(size, _STORED_WORD)
    stored["context_scale"], stored["context"] = _quantized(contexts * (counts > 0)[:, None])
    stored["target_scale"], stored["target"] = _quantized(targets)
    stored["bias"], stored["cost"] = biases, _costs(counts, lexicon)
    arrays = {"words": stored.view(np.uint8), "gates": gates}
    write_part(path, KIND, VERSION, {"lexicon": lexicon.fingerprint}, arrays)


def _pieces(file: Path, size: int) -> Ids:
    """The text in rows of equal length, to be shuffled. It starts over to fill the last one."""
    words = np.concatenate([block[1:-1] for block in read_ids(file)])
    words[words >= size] = UNKNOWN_ID
    return np.pad(words, (0, -len(words) % _PIECE_WORDS), "wrap").reshape(-1, _PIECE_WORDS)


def _counts(text: Ids, size: int) -> NDArray[np.float64]:
    counts = np.zeros(size)
    for start in range(0, len(text), 16 * _BATCH_PIECES):
        counts += np.bincount(text[start : start + 16 * _BATCH_PIECES].ravel(), minlength=size)
    return counts


def _rival_urns(lexicon: Lexicon, shares: NDArray[np.float64]) -> list[_Urn]:
    readings = [
        next(iter(lexicon.readings(word)), ()) if word >= len(CLASSES) else ()
        for word in range(len(shares))
    ]
    initials = [tuple(syllable[0] for syllable in reading) for reading in readings]
    first_syllables = [reading[:1] for reading in readings]
    return [_Urn(kinds, shares) for kinds in (first_syllables, readings, initials)]


def _costs(counts: NDArray[np.float64], lexicon: Lexicon) -> NDArray[np.float64]:
    """-ln P(word), leaning on the lexicon where the text is short."""
    prior = word_prior(lexicon)[: len(counts)]
    costs: NDArray[np.float64] = -np.log(
        (counts + len(counts) * prior) / (counts.sum() + len(counts))
    )
    # Any one of the words without a vector is rarer than those with one.
    costs[UNKNOWN_ID] = np.median(costs[-(len(costs) // 10 + 1) :]) + 0.7
    return costs


def _quantized(vectors: Floats) -> tuple[Floats, NDArray[np.uint8]]:
    spread = np.sqrt(np.square(vectors, dtype=np.float64).mean(axis=1))
    scales = (np.minimum(np.abs(vectors).max(axis=1), _CODE_RANGE * spread) / 7.5).astype("f")
    codes = np.clip(np.rint(vectors / np.maximum(scales, 1e-20)[:, None] + 7.5), 0, 15)
    low, high = np.hsplit(codes.astype(np.uint8), 2)
    return scales, low | high << 4
