"""Deleted interpolation (Jelinek and Mercer, 1980), with its weights found by EM."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from imesys.core._ngram import MAX_ORDER, START_ID
from imesys.lm.backoff.arrays import Floats
from imesys.lm.counting.counts import Counts
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import Array
from imesys.lm.smoothing.estimate import Seen, Smoothing, Spectrum

_BUCKETS = 64
_EM_ROUNDS = 100
_EM_TOLERANCE = 1e-4
# Half a token on either side keeps a weight off 0 and 1 where little held-out text bears on it.
_PSEUDO_COUNT = 0.5


@dataclass(frozen=True)
class DeletedInterpolation(Smoothing):
    """P(w | h) = weight r / C(h) + (1 - weight) P(w | shorter h), with a weight for each order."""

    weights: Floats = field(default_factory=lambda: np.full((MAX_ORDER, _BUCKETS), 0.5), repr=False)
    """By order and by the bucket of the context."""

    name = "deleted-interpolation"

    def bucket(self, totals: Array) -> Array:
        return np.zeros(totals.shape, np.intp)

    @property
    def needs_tuning(self) -> bool:
        return True

    def tuned(self, counts: Counts, held_out: Ids) -> Self:
        seen, totals = (array[:, held_out != START_ID] for array in counts.look_up(held_out))
        frequencies, buckets, is_seen = (
            seen / np.maximum(totals, 1),
            self.bucket(totals),
            totals > 0,
        )
        weights = self.weights.copy()
        for _ in range(_EM_ROUNDS):
            previous = weights.copy()
            shares = np.take_along_axis(weights[: counts.order], buckets, axis=1) * is_seen
            mixed = [np.full(seen.shape[1], 1 / (counts.vocabulary_size - 1))]
            for share, frequency in zip(shares, frequencies, strict=True):
                mixed.append(share * frequency + (1 - share) * mixed[-1])
            # The chance that a token was left to this order by those above, and that it took it.
            reached = np.ones(seen.shape[1])
            for n in reversed(range(counts.order)):
                taken = reached * shares[n] * frequencies[n] / mixed[n + 1]
                offered = np.bincount(buckets[n], reached * is_seen[n], _BUCKETS)
                used = np.bincount(buckets[n], taken, _BUCKETS)
                weights[n] = (used + _PSEUDO_COUNT) / (offered + 2 * _PSEUDO_COUNT)
                reached -= taken
            if np.abs(weights - previous).max() < _EM_TOLERANCE:
                break
        # Once the held-out text is counted too, a context may fall in a bucket that had no token.
        for n, order_buckets in enumerate(buckets):
            if len(tuned := np.unique(order_buckets[is_seen[n]])):
                weights[n] = np.interp(np.arange(_BUCKETS), tuned, weights[n][tuned])
        return replace(self, weights=weights)

    def discounts(self, spectrum: Spectrum) -> Floats:
        return np.asarray(self.weights[spectrum.order - 1])

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return np.asarray(discounts[self.bucket(seen.totals)] * seen.counts / seen.totals)


@dataclass(frozen=True)
class InterpolationByCount(DeletedInterpolation):
    """Deleted interpolation with a weight for each order and each doubling of C(h)."""

    name = "deleted-interpolation-by-count"

    def bucket(self, totals: Array) -> Array:
        return np.asarray(np.frexp(totals)[1], np.intp)
