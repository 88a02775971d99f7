"""A back-off n-gram model as arrays: what estimation makes, and mixing and pruning work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import START_ID
from imesys.lm.counting.levels import (
    ContextGroups,
    Ids,
    Index,
    Ngrams,
    contexts_at,
    gather,
    match_rows,
)
from imesys.lm.counting.workspace import Array, Workspace

LOG_ZERO = -99.0
"""Stands for the logarithm of 0, as in ARPA files, so that sums and differences stay finite."""

Floats = NDArray[np.float64]

_LN_10 = float(np.log(10))
# Below this, what the lower order leaves for unlisted words is lost in 32-bit rounding.
_LEAST_LOWER_MASS = 1e-5
_LEAST_FREED_MASS = 1e-12


@dataclass(frozen=True, eq=False)
class Level(Ngrams):
    """The n-grams of one order, each with its log10 probability and back-off weight."""

    log_probs: NDArray[np.float32]
    backoffs: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class BackoffModel:
    """P(w | h) is the listed value for `h w`, or else backoff(h) * P(w | h less its first word)."""

    levels: list[Level]

    @property
    def order(self) -> int:
        return len(self.levels)

    @property
    def vocabulary_size(self) -> int:
        return len(self.levels[0])

    @property
    def sizes(self) -> list[int]:
        """The number of n-grams of each order."""
        return [len(level) for level in self.levels]

    @cached_property
    def indexes(self) -> list[Index]:
        """An index for each level from the bigrams up."""
        return [Index(level.contexts, level.words) for level in self.levels[1:]]

    def score(self, ids: Ids) -> Floats:
        """The log10 probability of each token of a text, and 0 for each START_ID."""
        matches = match_rows(self.indexes, ids)
        scores = self.levels[0].log_probs[ids].astype(np.float64)
        for n in range(1, self.order):
            scores += gather(self.levels[n - 1].backoffs, contexts_at(matches[n - 1], ids))
            listed = matches[n] >= 0
            scores[listed] = self.levels[n].log_probs[matches[n][listed]]
        scores[ids == START_ID] = 0
        return scores

    def next_scores(self, context: Sequence[int]) -> Floats:
        """The log10 probability of every word after `context`."""
        scores = self.levels[0].log_probs.astype(np.float64)
        if len(context):
            matches = match_rows(self.indexes, np.array(context[-self.order :], np.uint32))
            for n, index in enumerate(self.indexes):
                row = int(matches[n][-1])
                if row >= 0:
                    level, followers = self.levels[n + 1], index.followers(row)
                    scores += self.levels[n].backoffs[row]
                    scores[level.words[followers]] = level.log_probs[followers]
        return scores


def to_log(probabilities: Array) -> Floats:
    return np.asarray(np.log10(np.maximum(probabilities, 10.0**LOG_ZERO, dtype=np.float64)))


def from_log(log_probs: Array) -> Floats:
    return np.asarray(np.exp(np.multiply(log_probs, _LN_10, dtype=np.float64)))


def freed_mass(taken: Array) -> Floats:
    """1 - taken, with rounding error read as 0."""
    return np.where(1 - taken > _LEAST_FREED_MASS, 1 - taken, 0.0)


def back_off(groups: ContextGroups, listed: Floats, lower: Floats) -> tuple[Floats, Floats]:
    """Make each context sum to 1. Returns the rows' probabilities and the contexts' weights.

    `lower` holds the probability that the next lower order gives to each listed word. The weight
    is (1 - sum of listed) / (1 - sum of lower). Where the lower order has nothing left to give, the
    listed words take up the difference.
    """
    taken = groups.sum(listed)
    freed = freed_mass(taken)
    left = np.maximum(1 - groups.sum(lower), 0)
    spent = left < _LEAST_LOWER_MASS
    weights = np.where(spent, freed > 0, freed / np.maximum(left, _LEAST_LOWER_MASS))
    if spent.any():
        listed = listed * groups.spread(np.where(spent, (1 - weights * left) / taken, 1))
    return np.minimum(listed, 1), weights


def normalize(model: BackoffModel, space: Workspace) -> BackoffModel:
    """Set the back-off weights of a model in place, so that every context sums to 1."""
    for below, level in zip(model.levels, model.levels[1:], strict=False):
        for rows in space.blocks(len(below)):
            below.backoffs[rows] = 0
        for rows in space.groups(level.contexts):
            groups = ContextGroups(level.contexts[rows])
            lower = from_log(space.take(below.log_probs, level.suffixes[rows]))
            listed, weights = back_off(groups, from_log(level.log_probs[rows]), lower)
            level.log_probs[rows] = to_log(listed)
            below.backoffs[groups.contexts] = to_log(weights)
    return model
