"""The methods that estimate from one order alone, by relative frequency of adjusted counts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from imesys.core._ngram import START_ID
from imesys.lm.backoff.arrays import Floats
from imesys.lm.counting.counts import Counts
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.workspace import Array
from imesys.lm.smoothing.discounting import turing_counts
from imesys.lm.smoothing.estimate import Seen, Smoothing, Spectrum

_K_GRID = 10 ** np.linspace(-6, 1, 141)
# Turing's own estimate holds while it lies this many standard deviations from the fitted line.
_SIGNIFICANT = 1.96


@dataclass(frozen=True)
class MaximumLikelihood(Smoothing):
    """P(w | h) = r / C(h). A context that was never seen is shortened until it was."""

    name = "mle"

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return np.asarray(seen.counts / seen.totals)


@dataclass(frozen=True)
class StupidBackoff(Smoothing):
    """S(w | h) = r / C(h) if seen, or else 0.4 S(w | shorter h) (Brants and others, 2007).

    The factor also applies to unseen contexts, which have no row to hold a weight. So each
    n-gram carries the factors for all the orders above it.
    """

    name = "stupid-backoff"
    lower_order = "is not weighted"

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        steps_down = np.where(seen.is_longest, 0, seen.model_order - seen.spectrum.order)
        return np.asarray(0.4**steps_down * seen.counts / seen.totals)


def _with_unseen(seen: Seen, counts: Array, unseen: float) -> Array:
    """Relative frequencies where every unseen word counts `unseen`.

    That much of each word's count comes back through the shorter contexts, which are left uniform.
    """
    surplus = counts - unseen
    return np.where(
        seen.is_longest, surplus / (seen.sum(surplus) + unseen * seen.spectrum.outcomes), 0
    )


@dataclass(frozen=True)
class AddK(Smoothing):
    """P(w | h) = (r + k) / (C(h) + k V)."""

    k: float | None = None

    name = "add-k"

    @property
    def needs_tuning(self) -> bool:
        return self.k is None

    def tuned(self, counts: Counts, held_out: Ids) -> Self:
        seen, totals = counts.look_up(held_out)
        places = np.arange(len(held_out))
        since_start = places - np.maximum.accumulate(np.where(held_out == START_ID, places, 0))
        longest = np.minimum(since_start, counts.order - 1), places
        r, total = seen[longest][since_start > 0], totals[longest][since_start > 0]
        outcomes = counts.vocabulary_size - 1
        likelihoods = [np.log((r + k) / (total + k * outcomes)).sum() for k in _K_GRID]
        return replace(self, k=float(f"{_K_GRID[np.argmax(likelihoods)]:.3g}"))

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        k = self.k or 1.0
        return _with_unseen(seen, seen.counts + k, k)


@dataclass(frozen=True)
class Laplace(Smoothing):
    """P(w | h) = (r + 1) / (C(h) + V)."""

    name = "laplace"

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return _with_unseen(seen, seen.counts + 1.0, 1.0)


@dataclass(frozen=True)
class GoodTuring(Smoothing):
    """P(w | h) is in proportion to r*, and to n1 / n0 if unseen.

    Where the counts of counts grow erratic, r* follows a line fitted to their logarithms:
    the Simple Good-Turing of Gale and Sampson (1995).
    """

    name = "good-turing"
    fallback = (0, 0.5)

    def discounts(self, spectrum: Spectrum) -> Floats | None:
        n = spectrum.n[:-1]
        found = 1 + np.flatnonzero(n[1:])
        if not (n[1] and n[2]):
            return None
        # Each count of counts is spread over the gap to its neighbours.
        around = np.concatenate(([0], found, [2 * found[-1] - found[-2]]))
        slope = np.polyfit(np.log(found), np.log(2 * n[found] / (around[2:] - around[:-2])), 1)[0]
        if slope >= -1:
            return None
        r = np.arange(1, len(n))
        adjusted = r * (1 + 1 / r) ** (slope + 1)
        unbroken = int(np.argmin(np.append(n[2:], 0) > 0))
        for index, turing in enumerate(turing_counts(n, unbroken)):
            deviation = turing * np.sqrt(1 / n[index + 1] + 1 / n[index + 2])
            if abs(turing - adjusted[index]) <= _SIGNIFICANT * deviation:
                break
            adjusted[index] = turing
        return np.concatenate(([0], r - adjusted))

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        n = seen.spectrum.n
        adjusted = seen.counts - discounts.take(seen.counts, mode="clip")
        return _with_unseen(seen, adjusted, max(n[1], 1) / n[0] if n[0] else 0)
