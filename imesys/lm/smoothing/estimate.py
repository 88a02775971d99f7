"""Turn counts into a back-off model. A `Smoothing` gives the formula, and this file the loop."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from imesys.core._ngram import START_ID
from imesys.errors import ModelWarning
from imesys.lm.backoff.arrays import (
    BackoffModel,
    Floats,
    Level,
    back_off,
    freed_mass,
    from_log,
    to_log,
)
from imesys.lm.backoff.prune import keep
from imesys.lm.counting.counts import Counts
from imesys.lm.counting.levels import ContextGroups, Ids
from imesys.lm.counting.workspace import Array, Column

_LARGEST_TALLIED_COUNT = 1000


@dataclass(frozen=True)
class Spectrum:
    """What a formula knows of one order as a whole."""

    order: int
    n: Floats
    """n[r] is the number of n-grams seen r times. The last entry holds all larger counts."""
    tokens: int
    contexts: int
    outcomes: int
    """The number of words that can be predicted: the vocabulary without START_ID."""


@dataclass(frozen=True)
class Seen:
    """A block of seen n-grams `h w`. Every array has one value for each of them."""

    counts: Array
    groups: ContextGroups
    spectrum: Spectrum
    is_longest: Array
    """Whether `h` is all the context that the model can have: of full length, or from <s> on."""
    model_order: int

    @cached_property
    def totals(self) -> Array:
        """The count of `h`."""
        return self.sum(self.counts)

    def sum(self, values: Array) -> Array:
        """The sum of `values` over the n-grams with the same `h`."""
        return self.groups.spread(self.groups.sum(values))


class Smoothing:
    """A way to give seen n-grams their probability. What they leave goes to the lower order."""

    name: ClassVar[str]
    lower_order: ClassVar[Literal["backs off", "interpolates", "is not weighted"]] = "interpolates"
    """Whether the freed mass goes to the unseen words alone or to all, or the values are scores."""
    fallback: ClassVar[Sequence[float]] = ()
    """The discounts for an order whose own cannot be estimated."""

    def counts(self, counts: Counts, order: int) -> Array:
        """The counts that the formula works on."""
        return counts.levels[order - 1].counts

    def discounts(self, spectrum: Spectrum) -> Sequence[float] | Floats | None:
        """The parameters of one order, or None where its counts of counts do not give them."""
        return ()

    def probabilities(self, seen: Seen, discounts: Floats) -> Array:
        raise NotImplementedError

    @property
    def needs_tuning(self) -> bool:
        return False

    def tuned(self, counts: Counts, held_out: Ids) -> Self:
        """This method with its free parameters set to suit text that was not counted."""
        return self


def estimate(
    counts: Counts,
    smoothing: Smoothing,
    *,
    min_counts: Sequence[int] = (),
    prior: Array | None = None,
    uncut: Sequence[Spectrum] = (),
) -> BackoffModel:
    """Estimate a model.

    What the unigrams leave is shared by all words, in proportion to `prior` or else equally.
    `min_counts[n - 1]` drops the rarer n-grams of order n, after they have had their say in the
    discounts. Its last value holds for all higher orders, and unigrams always stay.
    The lowest orders take their discounts from `uncut`, as far as it goes.
    """
    levels: list[Level] = []
    irregular = []
    for order, ngrams in enumerate(counts.levels, 1):
        adjusted = smoothing.counts(counts, order)
        spectrum = spectrum_of(counts, order, adjusted)
        discounts = smoothing.discounts(uncut[order - 1] if order <= len(uncut) else spectrum)
        if discounts is None:
            discounts = smoothing.fallback
            irregular += [str(order)] if spectrum.tokens else []
        formula = _Formula(smoothing, counts, adjusted, spectrum, np.asarray(discounts, np.float64))
        log_probs = formula.on_top_of(levels[-1]) if levels else formula.unigrams(prior)
        backoffs = counts.space.zeros(np.float32, len(ngrams))
        levels.append(Level(ngrams.contexts, ngrams.suffixes, ngrams.words, log_probs, backoffs))
    # Under longer n-grams the unigrams' discounts hardly matter.
    if irregular and (irregular != ["1"] or counts.order == 1):
        orders = ", ".join(irregular)
        notice = f"using fallback discounts for order {orders}: too few of its n-grams are rare"
        warnings.warn(notice, ModelWarning, stacklevel=2)
    model = BackoffModel(levels)
    if max(min_counts, default=1) > 1:
        normalized = smoothing.lower_order != "is not weighted"
        return keep(model, frequent(counts, min_counts), counts.space, renormalize=normalized)
    return model


def frequent(counts: Counts, min_counts: Sequence[int]) -> list[Array]:
    """Masks for `keep` that hold the n-grams with at least their order's count."""

    def at_least(values: Array, least: int) -> Array:
        return counts.space.compute(np.bool_, len(values), lambda rows: values[rows] >= least)

    return [
        at_least(level.counts, min_counts[min(n, len(min_counts) - 1)])
        for n, level in enumerate(counts.levels)
    ]


def spectrum_of(counts: Counts, order: int, adjusted: Array) -> Spectrum:
    contexts = counts.levels[order - 1].contexts
    n = np.zeros(_LARGEST_TALLIED_COUNT + 2)
    tokens = distinct = 0
    for rows in counts.space.groups(contexts):
        n += np.bincount(np.minimum(adjusted[rows], len(n) - 1), minlength=len(n))
        tokens += int(adjusted[rows].sum())
        distinct += 1 + int(np.count_nonzero(np.diff(contexts[rows])))
    outcomes = counts.vocabulary_size - 1
    n[0] = distinct * outcomes - n[1:].sum()
    return Spectrum(order, n, tokens, distinct, outcomes)


def sentence_openings(counts: Counts, order: int) -> range:
    """The rows of the n-grams that begin with START_ID."""
    ends = np.array([START_ID, START_ID + 1], np.uint32)
    for level in counts.levels[1:order]:
        ends = np.searchsorted(level.contexts, ends).astype(np.uint32)
    return range(*ends)


@dataclass(frozen=True)
class _Formula:
    """A smoothing method, ready to be applied to one order."""

    smoothing: Smoothing
    counts: Counts
    adjusted: Array
    spectrum: Spectrum
    discounts: Floats

    def _seen(self, adjusted: Array, groups: ContextGroups, is_opening: Array) -> Array:
        is_longest = is_opening | (self.spectrum.order == self.counts.order)
        seen = Seen(adjusted, groups, self.spectrum, is_longest, self.counts.order)
        return self.smoothing.probabilities(seen, self.discounts)

    def unigrams(self, prior: Array | None) -> Array:
        words = np.flatnonzero(self.adjusted)
        groups = ContextGroups(np.zeros(len(words), np.uint32))
        probabilities = np.zeros(len(self.adjusted))
        probabilities[words] = self._seen(self.adjusted[words], groups, np.zeros(len(words), bool))
        if self.smoothing.lower_order != "is not weighted":
            shares = np.ones(len(probabilities)) if prior is None else prior.astype(np.float64)
            shares[START_ID] = 0
            probabilities += freed_mass(probabilities.sum()) * shares / shares.sum()
        return to_log(probabilities).astype(np.float32)

    def on_top_of(self, below: Level) -> Array:
        """The log probabilities of this order. Sets the back-off weights of the level `below`."""
        space = self.counts.space
        level = self.counts.levels[self.spectrum.order - 1]
        openings = sentence_openings(self.counts, self.spectrum.order)
        log_probs = Column(space, np.float32)
        for rows in space.groups(level.contexts):
            groups = ContextGroups(level.contexts[rows])
            numbers = np.arange(rows.start, rows.stop)
            is_opening = (openings.start <= numbers) & (numbers < openings.stop)
            listed = self._seen(self.adjusted[rows], groups, is_opening)
            if self.smoothing.lower_order != "is not weighted":
                lower = from_log(space.take(below.log_probs, level.suffixes[rows]))
                if self.smoothing.lower_order == "backs off":
                    listed, weights = back_off(groups, listed, lower)
                else:
                    weights = freed_mass(groups.sum(listed))
                    listed = np.minimum(listed + groups.spread(weights) * lower, 1)
                below.backoffs[groups.contexts] = to_log(weights)
            log_probs.append(to_log(listed))
        return log_probs.finish()
