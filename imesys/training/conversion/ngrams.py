"""Estimates a Katz model for each group of texts, mixes them, and prunes to the size budget."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from imesys.conversion.lexicon import Lexicon
from imesys.lm.backoff.arrays import BackoffModel, Floats, from_log
from imesys.lm.backoff.mixing import em_weights, mix
from imesys.lm.backoff.prune import Pruner
from imesys.lm.counting.counts import Counts
from imesys.lm.formats.packed import packed_bytes, write_model
from imesys.lm.smoothing.discounting import Katz
from imesys.lm.smoothing.estimate import estimate
from imesys.text.progress import track
from imesys.text.reading import read_lines
from imesys.training.conversion import ambiguity
from imesys.training.conversion.corpus import (
    Ids,
    as_characters,
    as_sentence,
    without_clauses,
    without_tags,
    word_blocks,
)
from imesys.training.conversion.manifest import NgramSettings

Counter = Callable[[Iterable[Ids], int, int], Counts]

# Where one token has less weight in the mixture than this, pruning would drop the longest n-grams
# that occur only once. Dropping them before mixing saves most of its work.
_FAINT_TOKEN = 4e-9
_FITTED_TOKENS = 100_000


class Component(NamedTuple):
    """One model of a mixture, and the files of ids that it is estimated on."""

    name: str
    weight: float
    files: Sequence[Path]


class Mixture(NamedTuple):
    components: Sequence[Component]
    temper: float
    #: Texts that the weights should suit, each with its share.
    targets: Sequence[tuple[float, Path]]


def write_ids(text: Path, lexicon: Lexicon, offensive: Iterable[str], path: Path) -> None:
    """Cuts a group's text into words, once for all models.

    Clauses with an offensive word are left out. The word can still be typed, but no model has
    seen it, so an ordinary reading of its keys comes first.
    """
    unwanted = np.zeros(lexicon.index.n_words, bool)
    unwanted[list(filter(None, map(lexicon.index.find, offensive)))] = True
    with path.open("wb") as file:
        for block in word_blocks([text], lexicon, f"cutting {text.stem}"):
            np.save(file, without_clauses(block, unwanted))


def read_ids(path: Path) -> Iterator[Ids]:
    return filter(len, _all_blocks(path))


def read_sources(path: Path) -> Iterator[Iterator[Ids]]:
    """The blocks of each source file in turn."""
    runs = groupby(_all_blocks(path), lambda block: len(block) > 0)
    return (blocks for is_text, blocks in runs if is_text)


def _all_blocks(path: Path) -> Iterator[Ids]:
    with path.open("rb") as file:
        while file.peek(1):
            yield np.load(file)


def build_ngrams(
    settings: NgramSettings,
    mixture: Mixture,
    lexicon: Lexicon,
    count: Counter,
    report: Callable[[str], None],
    path: Path,
) -> None:
    characters = settings.characters
    prior = _character_prior(lexicon) if characters else word_prior(lexicon)

    def tokens(words: Ids) -> Ids:
        return as_characters(words, lexicon) if characters else words

    models = []
    for _, weight, files in track(mixture.components, f"estimating {path.stem}", unit="group"):
        blocks = (tokens(ids) for file in files for ids in read_ids(file))
        counts = count(blocks, settings.order, len(prior))
        is_faint = weight / counts.levels[0].counts.sum() < _FAINT_TOKEN and settings.order > 2
        least = [1] * (settings.order - 1) + [2] if is_faint else []
        models.append(estimate(counts, Katz(), prior=prior, min_counts=least))
        del counts
    weights = np.array([component.weight for component in mixture.components])
    if mixture.targets:
        texts = [(share, tokens(_target_ids(file, lexicon))) for share, file in mixture.targets]
        weights = _fitted_weights(models, weights / weights.sum(), texts)
        named = zip(mixture.components, weights, strict=True)
        report(f"{path.name}: " + ", ".join(f"{part.name} {share:.3f}" for part, share in named))
    mixed = mix(models, weights, temper=mixture.temper)
    del models
    risks = ambiguity.character_risks(lexicon) if characters else ambiguity.word_risks(lexicon)
    pruner = Pruner(mixed, ambiguity.weighted_losses(mixed, risks))
    budget = int(settings.megabytes * 1e6)
    pruned = pruner.to_size(budget, lambda model: packed_bytes(model, settings.bits))
    write_model(path, pruned, settings.bits, meta={"lexicon": lexicon.fingerprint})


def _target_ids(path: Path, lexicon: Lexicon) -> Ids:
    """A file of plain or tagged text, or of keys and text as `imesys eval` reads it."""
    text = "\n".join(without_tags(line.rpartition("\t")[2]) for line in read_lines(path))
    return as_sentence(text, lexicon)


def _fitted_weights(
    models: Sequence[BackoffModel], given: Floats, texts: Sequence[tuple[float, Ids]]
) -> Floats:
    """The weights that suit the texts best, by EM. The given ones count as much as the texts."""
    random = np.random.RandomState(0)
    samples = []
    for share, ids in texts:
        places = random.randint(1, len(ids), round(share * _FITTED_TOKENS))
        samples.append([model.score(ids)[places] for model in models])
    probabilities = from_log(np.concatenate(samples, axis=1))
    return em_weights(probabilities, given * probabilities.shape[1])


def word_prior(lexicon: Lexicon) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    """Words that a group never uses share what it leaves by their frequency in all the text."""
    return np.exp([-lexicon.index.cost(word) for word in range(lexicon.index.n_words)])


def _character_prior(lexicon: Lexicon) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    prior = np.full(lexicon.index.alphabet_size, 1e-12)
    for word, probability in enumerate(word_prior(lexicon)):
        for token in lexicon.index.tokens(word):
            prior[token] += probability
    return prior
