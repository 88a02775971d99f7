"""Cache models: recent words are likely to come again (Kuhn and De Mori, 1990)."""

from abc import abstractmethod

import numpy as np

from imesys._exports import public_in
from imesys.core import _cache
from imesys.core._ngram import START_ID
from imesys.errors import InputError
from imesys.lm.backoff.arrays import Floats, from_log, to_log
from imesys.lm.base import ZERO_BELOW, LanguageModel
from imesys.lm.corpus.files import Text
from imesys.lm.counting.levels import Ids

_WEIGHTS = np.arange(100) / 100


class _CacheModel(LanguageModel):
    """P = (1 - share) P(model) + share P(cache). The share nears `weight` as the cache fills."""

    weight: float
    _adapts = True

    def __init__(self, model: LanguageModel, weight: float, held_out: Text | None) -> None:
        model._require_probabilities("a cache")
        if not 0 <= weight < 1:
            raise InputError(f"a cache's weight must be at least 0 and below 1, not {weight}")
        self._model = model
        self._vocabulary = model._vocabulary
        self.weight = weight if held_out is None else self._best_weight(held_out)

    @abstractmethod
    def _recall(self, ids: Ids) -> tuple[Floats, Floats]:
        """For each token: the cache's probability of it, and how full the cache is, from 0 to 1."""

    @abstractmethod
    def _recall_next(self, history: Ids) -> tuple[Floats, float]:
        """As `_recall`, for every word after `history`."""

    def _scores(self, ids: Ids) -> Floats:
        scores = _blend(self._model._scores(ids), *self._recall(ids), self.weight)
        return np.where(ids == START_ID, 0, scores)

    def _next_scores(self, history: Ids) -> Floats:
        return _blend(self._model._next_scores(history), *self._recall_next(history), self.weight)

    def _best_weight(self, held_out: Text) -> float:
        ids = self._vocabulary.encode_whole(held_out)
        scores = self._model._scores(ids)
        counted = (ids != START_ID) & (scores > ZERO_BELOW)
        terms = [array[counted] for array in (scores, *self._recall(ids))]
        likelihoods = [_blend(terms[0], terms[1], terms[2], weight).sum() for weight in _WEIGHTS]
        return float(_WEIGHTS[np.argmax(likelihoods)])


def _blend(scores: Floats, cached: Floats, fullness: Floats | float, weight: float) -> Floats:
    share = weight * fullness
    return to_log((1 - share) * from_log(scores) + share * cached)


@public_in("imesys.lm")
class WindowCache(_CacheModel):
    """A model that favours recent words: `model`, mixed with the last `size` tokens' frequencies.

    `weight` is the share of the probability that the cache gets once it is full. If `held_out` text
    is given, the weight that predicts that text best is used instead.
    """

    def __init__(
        self,
        model: LanguageModel,
        *,
        size: int = 200,
        weight: float = 0.15,
        held_out: Text | None = None,
    ) -> None:
        if size < 1:
            raise InputError(f"a cache must hold at least 1 token, not {size}")
        self._size = size
        super().__init__(model, weight, held_out)

    def _recall(self, ids: Ids) -> tuple[Floats, Floats]:
        words = ids[ids != START_ID].astype(np.int64)
        places = np.arange(len(words))
        held = np.minimum(places, min(self._size, len(words)))
        # Sorted by word and then place, a word's occurrences in a window lie side by side.
        keys = words * len(words) + places
        ranked = np.sort(keys)
        repeats = np.searchsorted(ranked, keys) - np.searchsorted(ranked, keys - held)
        cached, fullness = np.zeros((2, len(ids)))
        cached[ids != START_ID] = repeats / np.maximum(held, 1)
        fullness[ids != START_ID] = held / self._size
        return cached, fullness

    def _recall_next(self, history: Ids) -> tuple[Floats, float]:
        window = history[history != START_ID][-self._size :]
        counts = np.bincount(window, minlength=len(self._vocabulary))
        return counts / max(len(window), 1), len(window) / self._size


@public_in("imesys.lm")
class DecayingCache(_CacheModel):
    """A model that favours recent words and word pairs, as the input method does.

    It mixes `model` with a cache in which each use counts half as much after `half_life` tokens.
    `weight` is the share of the probability that the cache gets once it is full. If `held_out` text
    is given, the weight that predicts that text best is used instead.
    """

    def __init__(
        self,
        model: LanguageModel,
        *,
        half_life: float = 200,
        weight: float = 0.25,
        held_out: Text | None = None,
    ) -> None:
        if not 1 <= half_life < np.inf:
            raise InputError(f"a cache's half-life must be at least 1 token, not {half_life}")
        self._half_life = half_life
        super().__init__(model, weight, held_out)

    def _recall(self, ids: Ids) -> tuple[Floats, Floats]:
        return self._replay(ids)[1:]

    def _recall_next(self, history: Ids) -> tuple[Floats, float]:
        cache = self._replay(history)[0]
        cached = np.zeros(len(self._vocabulary))
        for word in set(history.tolist()):
            cached[word] = cache.probability(int(history[-1]), word)
        return cached, cache.current_weight / cache.weight

    def _replay(self, ids: Ids) -> tuple[_cache.RecentWords, Floats, Floats]:
        cache = _cache.RecentWords(self._half_life)
        cached, fullness = np.zeros((2, len(ids)))
        previous = START_ID
        for place, word in enumerate(ids.tolist()):
            if word != START_ID:
                cached[place] = cache.probability(previous, word)
                fullness[place] = cache.current_weight / cache.weight
                cache.add(previous, word)
            previous = word
        return cache, cached, fullness
