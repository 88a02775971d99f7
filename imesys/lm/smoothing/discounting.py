"""The smoothing methods that take something off each count and hand it to the lower order."""

from dataclasses import dataclass

import numpy as np

from imesys.lm.backoff.arrays import Floats
from imesys.lm.counting.counts import Counts
from imesys.lm.counting.workspace import Array
from imesys.lm.smoothing.estimate import Seen, Smoothing, Spectrum


def turing_counts(n: Floats, up_to: int) -> Floats:
    """r* = (r + 1) n[r + 1] / n[r] for r from 1 to `up_to`, from the counts of counts."""
    r = np.arange(1, up_to + 1)
    return np.asarray((r + 1) * n[r + 1] / n[r])


@dataclass(frozen=True)
class Katz(Smoothing):
    """P(w | h) = d(r) r / C(h), with Good-Turing's discounts d for counts r up to `cutoff`."""

    cutoff: int = 5

    name = "katz"
    lower_order = "backs off"
    fallback = (1, 1 - 0.5 / 1, 1 - 0.5 / 2, 1)

    def discounts(self, spectrum: Spectrum) -> Floats | None:
        # Few n-grams make the higher counts of counts erratic, so a lower cut-off may still work.
        for k in range(self.cutoff, 1, -1):
            n = spectrum.n[: k + 2]
            if n[1:].all() and (reliable := (k + 1) * n[k + 1] / n[1]) < 1:
                ratios = turing_counts(n, k) / np.arange(1, k + 1)
                d = (ratios - reliable) / (1 - reliable)
                if ((d > 0) & (d <= 1)).all():
                    return np.concatenate(([1], d, [1]))
        return None

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        kept = discounts.take(seen.counts, mode="clip") * seen.counts
        # A context whose followers are all above the cut-off would leave nothing for other words.
        nothing_freed = seen.sum(kept) == seen.totals
        return np.asarray(kept / (seen.totals + nothing_freed))


@dataclass(frozen=True)
class AbsoluteDiscounting(Smoothing):
    """P(w | h) = (r - b) / C(h) + weight(h) P(w | shorter h), with b = n1 / (n1 + 2 n2)."""

    discount: float | None = None

    name = "absolute"
    fallback = (0.5,)

    def discounts(self, spectrum: Spectrum) -> list[float] | None:
        if self.discount is not None:
            return [self.discount]
        n = spectrum.n
        return [n[1] / (n[1] + 2 * n[2])] if n[1] and n[2] else None

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return np.asarray((seen.counts - discounts[0]) / seen.totals)


@dataclass(frozen=True)
class LinearDiscounting(Smoothing):
    """P(w | h) = (1 - alpha) r / C(h), with alpha = n1 / N."""

    discount: float | None = None

    name = "linear"
    lower_order = "backs off"
    fallback = (0.5,)

    def discounts(self, spectrum: Spectrum) -> list[float] | None:
        if self.discount is not None:
            return [self.discount]
        singletons = spectrum.n[1]
        if spectrum.order == 1 and not singletons:
            # The text came with its rare words as <unk>, whose count stands for the unseen ones.
            return [1 / (spectrum.tokens + 1)]
        return [singletons / spectrum.tokens] if 0 < singletons < spectrum.tokens else None

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return np.asarray((1 - discounts[0]) * seen.counts / seen.totals)


@dataclass(frozen=True)
class InterpolatedKneserNey(AbsoluteDiscounting):
    """Absolute discounting whose lower orders count the distinct words before an n-gram."""

    name = "interpolated-kneser-ney"

    def counts(self, counts: Counts, order: int) -> Array:
        return continuation_counts(counts, order)


@dataclass(frozen=True)
class ModifiedKneserNey(Smoothing):
    """Kneser-Ney with a discount each for counts of 1, 2 and more: D(r) = r - b r*."""

    name = "kneser-ney"
    fallback = (0, 0.5, 1, 1.5)

    def counts(self, counts: Counts, order: int) -> Array:
        return continuation_counts(counts, order)

    def discounts(self, spectrum: Spectrum) -> Floats | None:
        n = spectrum.n[:5]
        if not n[1:4].all():
            return None
        d = np.arange(1, 4) - n[1] / (n[1] + 2 * n[2]) * turing_counts(n, 3)
        return np.concatenate(([0], d)) if (d > 0).all() else None

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        return np.asarray((seen.counts - discounts.take(seen.counts, mode="clip")) / seen.totals)


def continuation_counts(counts: Counts, order: int) -> Array:
    """How many distinct words precede each n-gram. One that nothing can precede keeps its count."""
    level, space = counts.levels[order - 1], counts.space
    if order == counts.order:
        return level.counts
    suffixes = counts.levels[order].suffixes
    preceded = space.zeros(np.uint32, len(level))
    for rows in space.blocks(len(suffixes)):
        space.scatter(np.add, preceded, suffixes[rows], np.ones_like(suffixes[rows]))
    return space.compute(
        np.int64,
        len(level),
        lambda rows: np.where(preceded[rows], preceded[rows], level.counts[rows]),
    )
