"""Make a back-off model smaller, by relative entropy (Stolcke, 1998) or by any other measure."""

from collections.abc import Callable, Sequence

import numpy as np

from imesys.core._ngram import END_ID, START_ID
from imesys.errors import InputError
from imesys.lm.backoff.arrays import BackoffModel, Level, from_log, normalize
from imesys.lm.counting.levels import ContextGroups, Ids, match_rows
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Column, Workspace

_TINY = 1e-30
_SIZE_TOLERANCE = 0.01
_SIZE_ATTEMPTS = 12


def entropy_losses(model: BackoffModel, space: Workspace = DEFAULT_SPACE) -> list[Array]:
    """For each n-gram, the relative entropy in nats that dropping it alone would add.

    Unigrams cannot be dropped, so their loss is infinite.
    """
    losses = [np.full(model.vocabulary_size, np.inf, np.float32)]
    joint = model.levels[0].log_probs.copy()
    joint[START_ID] = joint[END_ID]  # Sentences begin as often as they end.
    for below, level in zip(model.levels, model.levels[1:], strict=False):
        level_losses, level_joint = Column(space, np.float32), Column(space, np.float32)
        for rows in space.groups(level.contexts):
            groups = ContextGroups(level.contexts[rows])
            log_history = groups.spread(joint[groups.contexts])
            p = from_log(level.log_probs[rows])
            lower = from_log(space.take(below.log_probs, level.suffixes[rows]))
            freed = groups.spread(np.maximum(1 - groups.sum(p), _TINY))
            left = groups.spread(np.maximum(1 - groups.sum(lower), _TINY))
            new_weight = (freed + p) / (left + lower)
            # The word itself backs off, and the weight changes for all that already do.
            loss = p * np.log(p / (new_weight * lower)) + freed * np.log(freed / left / new_weight)
            level_losses.append(from_log(log_history) * np.maximum(loss, 0))
            if level is not model.levels[-1]:
                level_joint.append(log_history + level.log_probs[rows])
        losses.append(level_losses.finish())
        joint = level_joint.finish()
    return losses


def occurring(model: BackoffModel, ids: Ids, cutoffs: Sequence[int]) -> list[Array]:
    """Masks for `keep`: the n-grams found in a text more often than their order's cutoff."""
    return [
        np.bincount(rows[rows >= 0], minlength=size) > cutoffs[min(n, len(cutoffs) - 1)]
        for n, (rows, size) in enumerate(
            zip(match_rows(model.indexes, ids), model.sizes, strict=True)
        )
    ]


def closed(model: BackoffModel, values: Sequence[Array], space: Workspace) -> list[Array]:
    """Raise the value of each n-gram to that of any longer one which has it as prefix or suffix."""
    raised = [values[-1]]
    for n in reversed(range(1, model.order)):
        level, above, own = model.levels[n], raised[0], values[n - 1]
        below = space.compute(own.dtype, len(own), own.__getitem__)
        for rows in space.blocks(len(level)):
            space.scatter(np.maximum, below, level.contexts[rows], above[rows])
            space.scatter(np.maximum, below, level.suffixes[rows], above[rows])
        raised.insert(0, below)
    return raised


def keep(
    model: BackoffModel,
    masks: Sequence[Array],
    space: Workspace = DEFAULT_SPACE,
    *,
    renormalize: bool = True,
) -> BackoffModel:
    """A model of the masked n-grams, their prefixes and suffixes, and all unigrams."""
    masks = closed(model, [mask.view(np.uint8) for mask in masks], space)
    masks[0] = np.ones(model.vocabulary_size, np.uint8)
    levels = []
    new_rows = np.zeros(1, np.uint32)
    for level, mask in zip(model.levels, masks, strict=True):
        contexts, suffixes, words, numbers = (Column(space, np.uint32) for _ in range(4))
        log_probs, backoffs = Column(space, np.float32), Column(space, np.float32)
        for rows in space.blocks(len(level)):
            kept = np.flatnonzero(mask[rows])
            if level is not model.levels[-1]:
                numbers.append(np.cumsum(mask[rows], dtype=np.int64) + (words.length - 1))
            contexts.append(space.take(new_rows, level.contexts[rows][kept]))
            suffixes.append(space.take(new_rows, level.suffixes[rows][kept]))
            words.append(level.words[rows][kept])
            log_probs.append(level.log_probs[rows][kept])
            backoffs.append(level.backoffs[rows][kept])
        columns = (contexts, suffixes, words, log_probs, backoffs)
        levels.append(Level(*(column.finish() for column in columns)))
        new_rows = numbers.finish()
    return normalize(BackoffModel(levels), space) if renormalize else BackoffModel(levels)


class Pruner:
    """Keeps the n-grams with the largest losses, by default those of `entropy_losses`."""

    def __init__(
        self,
        model: BackoffModel,
        losses: Sequence[Array] | None = None,
        space: Workspace = DEFAULT_SPACE,
    ) -> None:
        self._model = model
        self._space = space
        self._losses = closed(model, losses or entropy_losses(model, space), space)

    def to_threshold(self, threshold: float) -> BackoffModel:
        """Drop the n-grams whose loss is at most `threshold`."""
        return keep(self._model, [loss > threshold for loss in self._losses], self._space)

    def to_count(self, ngrams: int) -> BackoffModel:
        """Keep at most `ngrams` n-grams, counting the unigrams, which all stay."""
        unigrams = self._model.vocabulary_size
        if ngrams < unigrams:
            raise InputError(f"the vocabulary alone has {unigrams:,} n-grams; ask for more")
        surplus = sum(self._model.sizes) - ngrams
        if surplus <= 0:
            return self._model
        losses = np.concatenate(self._losses[1:])
        losses.partition(surplus - 1)
        threshold = float(losses[surplus - 1])
        del losses
        return self.to_threshold(threshold)

    def to_size(self, budget: int, size_of: Callable[[BackoffModel], int]) -> BackoffModel:
        """The largest model found whose `size_of` is within `budget`, to about 1%."""
        low, total = self._model.vocabulary_size, sum(self._model.sizes)
        best = self.to_count(low)
        floor = size_of(best)
        if floor > budget:
            raise InputError(f"the vocabulary alone takes {floor:,} bytes; allow more")
        high, unigrams = total + 1, low
        bytes_per_ngram = 4.0
        for _ in range(_SIZE_ATTEMPTS):
            if high - low <= 1:
                break
            room = budget * (1 - _SIZE_TOLERANCE / 2) - floor
            guess = min(unigrams + int(room / bytes_per_ngram), total)
            ngrams = guess if low < guess < high else (low + high) // 2
            model = self.to_count(ngrams)
            size = size_of(model)
            bytes_per_ngram = max(size - floor, 1) / (ngrams - unigrams)
            if size > budget:
                high = ngrams
            else:
                low, best = ngrams, model
                if size >= budget * (1 - _SIZE_TOLERANCE):
                    break
        return best
