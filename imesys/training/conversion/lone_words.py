"""Estimates how likely each word is to be typed alone, from how widely the sources use it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from imesys.conversion._lexicon import COST_STEPS
from imesys.conversion._lone import KIND, VERSION
from imesys.conversion.lexicon import Lexicon
from imesys.modelfile import write_part
from imesys.training.conversion.ngrams import read_sources, word_prior

# A source with fewer words than this has less of a say.
_FULL_SOURCE = 300_000
# The lexicon's own frequencies order the words that the text seldom uses.
_PRIOR_WEIGHT = 1e-3


def build_lone_words(files: Sequence[Path], lexicon: Lexicon, path: Path) -> None:
    """A word's frequency is the cube of the mean cube root of its share in each source.

    So a word that makes up 0.1% of one source in ten, and is in no other, counts as 0.0001%.
    """
    index = lexicon.index
    roots = np.zeros(index.n_words)
    for file in files:
        for blocks in read_sources(file):
            counts = sum(np.bincount(block, minlength=index.n_words) for block in blocks)
            total = np.sum(counts)
            roots += min(1, total / _FULL_SOURCE) * np.cbrt(counts / total)
    shares = roots**3 / np.sum(roots**3) + _PRIOR_WEIGHT * word_prior(lexicon)
    costs = np.minimum(np.rint(-COST_STEPS * np.log(shares[: index.first_numeral])), 255)
    arrays = {"costs": costs.astype(np.uint8)}
    write_part(path, KIND, VERSION, {"lexicon": lexicon.fingerprint}, arrays)
