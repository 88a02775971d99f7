"""Train a back-off model on a text."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from imesys._exports import public_in
from imesys.errors import ModelWarning
from imesys.lm.corpus.corpus import Corpus, as_corpus
from imesys.lm.corpus.files import Text
from imesys.lm.counting.counts import Counts, check_order, count
from imesys.lm.counting.levels import Ids
from imesys.lm.counting.on_cluster import count_on_cluster
from imesys.lm.model import Model
from imesys.lm.smoothing.estimate import Smoothing, estimate
from imesys.lm.smoothing.frequency import AddK
from imesys.lm.smoothing.methods import DEFAULT_METHOD, method_named


@public_in("imesys.lm")
def train(
    text: Corpus | Text,
    *,
    order: int = 3,
    smoothing: str = DEFAULT_METHOD,
    k: float | None = None,
    discount: float | None = None,
    cutoffs: Sequence[int] = (),
    held_out: Text | None = None,
    client: Any = None,
) -> Model:
    """Train a back-off model on a `Corpus`, a file or a list of sentences.

    `k` (for add-k) and `discount` fix a parameter that is otherwise estimated. Add-k and deleted
    interpolation are tuned on `held_out`, or else on every tenth sentence.

    `cutoffs` has a count for each order, and drops the n-grams seen that often or less: (0, 0, 1)
    drops the trigrams seen once. Its last entry also applies to all higher orders. With a Dask
    `client`, the cluster's workers do the counting.
    """
    method = method_named(smoothing, k=k, discount=discount)
    check_order(order)
    corpus = as_corpus(text)
    size, space = len(corpus._vocabulary), corpus._space

    def counted(texts: Iterable[Ids]) -> Counts:
        if client is None:
            return count(texts, order, size, space)
        return count_on_cluster(client, texts, order, size, space)

    tuning_ids = None if held_out is None else corpus._vocabulary.encode_whole(held_out)
    if method.needs_tuning and tuning_ids is None:
        rest, tenth = corpus._split()
        if len(tenth):
            method = method.tuned(counted(rest), tenth)
        else:
            notice = f"one sentence leaves none to tune {method.name} on; using its defaults"
            warnings.warn(notice, ModelWarning, stacklevel=2)
    uncut = corpus._uncut_spectra(method, order)
    counts = counted(corpus._arrays())
    if method.needs_tuning and tuning_ids is not None:
        method = method.tuned(counts, tuning_ids)
    model = estimate(counts, method, min_counts=[cutoff + 1 for cutoff in cutoffs], uncut=uncut)
    return Model(model, corpus._vocabulary, _describe(method), space=space)


def _describe(method: Smoothing) -> str:
    return f"{method.name}, k={method.k or 1:g}" if isinstance(method, AddK) else method.name
