"""Estimates a Katz model for each group of texts, mixes them, and prunes to the size budget."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from imesys.conversion.lexicon import Lexicon
from imesys.lm.backoff.mixing import mix
from imesys.lm.backoff.prune import Pruner
from imesys.lm.counting.counts import Counts
from imesys.lm.formats.packed import packed_bytes, write_model
from imesys.lm.smoothing.discounting import Katz
from imesys.lm.smoothing.estimate import estimate
from imesys.text.progress import track
from imesys.training.conversion import ambiguity
from imesys.training.conversion.corpus import Ids, as_characters, word_blocks
from imesys.training.conversion.manifest import NgramSettings

Counter = Callable[[Iterable[Ids], int, int], Counts]


def write_ids(text: Path, lexicon: Lexicon, path: Path) -> None:
    """Cuts a group's text into words, once for both models."""
    with path.open("wb") as file:
        for block in word_blocks([text], lexicon, f"cutting {text.stem}"):
            np.save(file, block)


def read_ids(path: Path) -> Iterable[Ids]:
    with path.open("rb") as file:
        while file.peek(1):
            yield np.load(file)


def build_ngrams(
    settings: NgramSettings,
    mixture: Sequence[tuple[float, Sequence[Path]]],
    temper: float,
    lexicon: Lexicon,
    count: Counter,
    path: Path,
) -> None:
    """`mixture` holds each model's weight, and the files of ids that it is estimated on."""
    characters = settings.characters
    prior = _character_prior(lexicon) if characters else word_prior(lexicon)
    models = []
    for _, files in track(mixture, f"estimating {path.stem}", unit="group"):
        words = (ids for file in files for ids in read_ids(file))
        blocks = (as_characters(ids, lexicon) if characters else ids for ids in words)
        models.append(estimate(count(blocks, settings.order, len(prior)), Katz(), prior=prior))
    mixed = mix(models, [weight for weight, _ in mixture], temper=temper)
    del models
    risks = ambiguity.character_risks(lexicon) if characters else ambiguity.word_risks(lexicon)
    pruner = Pruner(mixed, ambiguity.weighted_losses(mixed, risks))
    budget = int(settings.megabytes * 1e6)
    pruned = pruner.to_size(budget, lambda model: packed_bytes(model, settings.bits))
    write_model(path, pruned, settings.bits, meta={"lexicon": lexicon.fingerprint})


def word_prior(lexicon: Lexicon) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    """Words that a group never uses share what it leaves by their frequency in all the text."""
    return np.exp([-lexicon.index.cost(word) for word in range(lexicon.index.n_words)])


def _character_prior(lexicon: Lexicon) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    prior = np.full(lexicon.index.alphabet_size, 1e-12)
    for word, probability in enumerate(word_prior(lexicon)):
        for token in lexicon.index.tokens(word):
            prior[token] += probability
    return prior
