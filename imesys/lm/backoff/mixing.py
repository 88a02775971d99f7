"""Interpolate back-off models over one vocabulary, and find their weights by EM."""

from collections.abc import Iterator, Sequence

import numpy as np

from imesys.core._ngram import START_ID
from imesys.lm.backoff.arrays import (
    LOG_ZERO,
    BackoffModel,
    Floats,
    Level,
    from_log,
    normalize,
    to_log,
)
from imesys.lm.counting.levels import Ids, link_suffixes, run_starts, unigram_links
from imesys.lm.counting.runs import key_ranges
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Column, Workspace

_EM_ROUNDS = 500
_EM_TOLERANCE = 1e-6
_WORD_BITS = np.uint64(32)


def em_weights(
    probabilities: Floats, prior: Floats | None = None, rounds: int = _EM_ROUNDS
) -> Floats:
    """The weights that make a text likeliest, from a row of token probabilities for each model.

    `prior` credits each model with a number of tokens beforehand.
    """
    start = np.ones(len(probabilities)) if prior is None else prior
    weights: Floats = start / start.sum()
    for _ in range(rounds if probabilities.size else 0):
        weighted = weights[:, None] * probabilities
        tokens = (weighted / weighted.sum(axis=0)).sum(axis=1) + (0 if prior is None else prior)
        previous, weights = weights, tokens / tokens.sum()
        if np.abs(weights - previous).max() < _EM_TOLERANCE:
            break
    return weights


def mixture_weights(models: Sequence[BackoffModel], held_out: Ids) -> Floats:
    """The weights under which a mixture of `models` suits a text best."""
    return em_weights(from_log(np.array([m.score(held_out)[held_out != START_ID] for m in models])))


def mix(
    models: Sequence[BackoffModel],
    weights: Sequence[float] | Floats,
    *,
    temper: float = 0.0,
    space: Workspace = DEFAULT_SPACE,
) -> BackoffModel:
    """One model that lists the n-grams of all, each with its interpolated probability.

    The words that back off in every model share one weight, so theirs is close but not exact.
    With `temper` above 0, a model counts for more after a history that it finds likely: its
    weight is multiplied by P(history) ** temper, where START_ID is taken as given.
    """
    parts = [_Component(m, w, temper, space) for m, w in zip(models, weights, strict=True) if w > 0]
    size, order = models[0].vocabulary_size, max(part.model.order for part in parts)
    levels: list[Level] = []
    for n in range(order):
        if levels:
            contexts, words = _union(parts, n, space)
            links = contexts, link_suffixes(levels, contexts, words, space), words
        else:
            links = unigram_links(size)
        log_probs = Column(space, np.float32)
        for part in parts:
            part.begin_level(n, is_top=n + 1 == order)
        for rows in space.blocks(len(links[0])):
            terms = [part.term(rows, links[0][rows], links[1][rows]) for part in parts]
            mixed = sum(weight * probability for weight, probability in terms)
            log_probs.append(to_log(np.asarray(mixed / sum(weight for weight, _ in terms))))
        for part in parts:
            part.end_level()
        levels.append(Level(*links, log_probs.finish(), space.zeros(np.float32, len(links[0]))))
    return normalize(BackoffModel(levels), space)


def _union(parts: Sequence["_Component"], n: int, space: Workspace) -> tuple[Ids, Ids]:
    """The contexts and words of all the parts' n-grams of level `n`. Sets each part's `places`."""
    runs = [space.collect(np.uint64, part.keys(n)) for part in parts]
    contexts, words = Column(space, np.uint32), Column(space, np.uint32)
    places = [Column(space, np.uint32) for _ in parts]
    for ranges in key_ranges(runs, space):
        blocks = [keys[rows] for keys, rows in zip(runs, ranges, strict=True)]
        union = np.sort(np.concatenate(blocks))
        union = union[run_starts(union)]
        for column, keys in zip(places, blocks, strict=True):
            column.append(words.length + np.searchsorted(union, keys))
        contexts.append(union >> _WORD_BITS)
        words.append(union.astype(np.uint32))
    for part, column in zip(parts, places, strict=True):
        part.places = column.finish()
    return contexts.finish(), words.finish()


class _Component:
    """One model of a mixture, evaluated level by level on the n-grams of all."""

    def __init__(self, model: BackoffModel, weight: float, temper: float, space: Workspace) -> None:
        self.model = model
        self.places: Ids = model.levels[0].words
        """The row in the mixture of each of the model's own n-grams, in the current level."""
        self._weight, self._temper, self._space = weight, temper, space
        # For each n-gram of the mixture's level below: log P(last word | rest), its back-off
        # weight in this model, and log P(whole n-gram). Under the unigrams lies the empty n-gram.
        self._log_probs = self._backoffs = self._log_joint = np.zeros(1, np.float32)

    def keys(self, n: int) -> Iterator[Array]:
        if n < self.model.order:
            level = self.model.levels[n]
            for rows in self._space.blocks(len(level)):
                contexts = self.places[level.contexts[rows]].astype(np.uint64)
                yield contexts << _WORD_BITS | level.words[rows]

    def begin_level(self, n: int, *, is_top: bool) -> None:
        self._level = self.model.levels[min(n, self.model.order - 1)]
        self._is_unigrams, self._is_top = n == 0, is_top
        self._has_backoffs = n + 1 < self.model.order
        self._columns = [Column(self._space, np.float32) for _ in range(3)]

    def term(self, rows: slice, contexts: Ids, suffixes: Ids) -> tuple[Floats, Floats]:
        """The model's weight and probability for the next block of the mixture's n-grams."""
        own = slice(*np.searchsorted(self.places, np.array([rows.start, rows.stop], np.uint32)))
        listed = self.places[own] - rows.start
        log_probs = self._backoffs.take(contexts) + self._space.take(self._log_probs, suffixes)
        log_probs[listed] = self._level.log_probs[own]
        log_history = self._log_joint.take(contexts)
        if not self._is_top:
            backoffs = np.zeros_like(log_probs)
            backoffs[listed] = self._level.backoffs[own] if self._has_backoffs else 0
            log_joint = log_history + log_probs
            if self._is_unigrams and rows.start <= START_ID < rows.stop:
                log_joint[START_ID - rows.start] = 0
            for column, values in zip(self._columns, (log_probs, backoffs, log_joint), strict=True):
                column.append(values)
        log_weights = np.maximum(self._temper * log_history, 2 * LOG_ZERO)
        return self._weight * from_log(log_weights), from_log(log_probs)

    def end_level(self) -> None:
        self._log_probs, self._backoffs, self._log_joint = (c.finish() for c in self._columns)
