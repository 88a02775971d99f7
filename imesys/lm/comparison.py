"""Train several methods on one text, and test them on another."""

import warnings
from collections.abc import Callable, Iterable
from typing import NamedTuple

from imesys._exports import public_in
from imesys.errors import InputError, ModelWarning
from imesys.lm.adaptation.caches import DecayingCache, WindowCache
from imesys.lm.adaptation.maxent import MaximumEntropy
from imesys.lm.adaptation.topics import TopicMixture
from imesys.lm.base import LanguageModel, Perplexity
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Text, in_memory
from imesys.lm.counting.counts import check_order
from imesys.lm.smoothing.frequency import StupidBackoff
from imesys.lm.smoothing.methods import ALIASES, METHODS
from imesys.lm.training import train
from imesys.text.progress import track

MAXIMUM_ENTROPY = "maximum-entropy"
TOPIC_MIXTURE = "topic-mixture"
SMOOTHINGS = tuple(name for name in METHODS if name != StupidBackoff.name)

_ADAPTATIONS: dict[str, Callable[[Corpus, int, Text | None], LanguageModel]] = {
    "window-cache": lambda corpus, n, text: WindowCache(train(corpus, order=n), held_out=text),
    "decaying-cache": lambda corpus, n, text: DecayingCache(train(corpus, order=n), held_out=text),
    TOPIC_MIXTURE: lambda corpus, n, _: TopicMixture(corpus, order=n),
    MAXIMUM_ENTROPY: lambda corpus, *_: MaximumEntropy(corpus),
}
ALL_METHODS = (*SMOOTHINGS, *_ADAPTATIONS)


@public_in("imesys.lm")
class Comparison(NamedTuple):
    """One row of the table that `compare` returns."""

    method: str
    order: int
    result: Perplexity


@public_in("imesys.lm")
def compare(
    text: Corpus | Text,
    test: Text,
    *,
    methods: Iterable[str] = SMOOTHINGS,
    orders: Iterable[int] = (1, 2, 3),
    held_out: Text | None = None,
) -> list[Comparison]:
    """Train each method at each order on `text`, and measure its perplexity on `test`.

    `methods` may name smoothing methods, and also "window-cache", "decaying-cache" and
    "topic-mixture", which build on Kneser-Ney, and "maximum-entropy", whose order is always 3.
    Methods that need tuning are tuned on `held_out`.
    """
    orders = sorted(set(orders))
    for order in orders:
        check_order(order)
    trials = []
    for method in dict.fromkeys(ALIASES.get(name, name) for name in methods):
        if method not in ALL_METHODS:
            cause = "has no perplexity" if method in METHODS else "is no method"
            raise InputError(f"{method!r} {cause}; choose from {', '.join(ALL_METHODS)}")
        trials += [(method, order) for order in ([3] if method == MAXIMUM_ENTROPY else orders)]
    corpus, test = as_corpus(text), in_memory(test)
    held_out = None if held_out is None else in_memory(held_out)

    rows = []
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always", ModelWarning)
        for method, order in track(trials, "comparing"):
            if method in _ADAPTATIONS:
                model = _ADAPTATIONS[method](corpus, order, held_out)
            else:
                model = train(corpus, order=order, smoothing=method, held_out=held_out)
            rows.append(Comparison(method, order, model.perplexity(test)))
    if notices:
        notice = f"{len(notices)} of the {len(rows)} models use fallback discounts or defaults"
        warnings.warn(notice, ModelWarning, stacklevel=2)
    return rows
