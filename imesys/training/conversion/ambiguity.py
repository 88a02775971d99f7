"""Weighs n-grams by how much conversion needs them, so that pruning keeps those that decide.

Relative entropy alone spends the budget on pairs such as 互联网 时代, which have no rivals.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from imesys.conversion._lexicon import BREAK
from imesys.conversion.lexicon import CLASSES, Lexicon
from imesys.lm.backoff.arrays import BackoffModel, Floats
from imesys.lm.backoff.prune import entropy_losses
from imesys.lm.counting.workspace import Array
from imesys.pinyin.syllables import SYMBOL_IDS

# Initials and slips make any word somewhat doubtful.
_LEAST_RISK = 0.02
# The clause before helps less than the words of the clause itself.
_ACROSS_CLAUSES = 0.3


def word_risks(lexicon: Lexicon) -> Floats:
    """For each word, the chance that its keys mean something else, by frequency alone."""
    index = lexicon.index

    @cache
    def as_word(syllables: tuple[int, ...]) -> float:
        return sum(math.exp(-index.cost(word) - cost) for word, cost in index.homophones(syllables))

    @cache
    def as_words(syllables: tuple[int, ...]) -> float:
        cuts = range(1, len(syllables))
        return as_word(syllables) + sum(
            as_word(syllables[:k]) * as_words(syllables[k:]) for k in cuts
        )

    risks = np.zeros(index.n_words)
    for word in range(len(CLASSES), index.n_words):
        if readings := lexicon.readings(word):
            reading, cost = next(iter(readings.items()))
            spelled = as_words(tuple(SYMBOL_IDS[syllable] for syllable in reading))
            risks[word] = max(0, 1 - math.exp(-index.cost(word) - cost) / spelled)
    return risks


def character_risks(lexicon: Lexicon) -> Floats:
    return (np.arange(lexicon.index.alphabet_size) >= len(CLASSES)).astype(np.float64)


def weighted_losses(model: BackoffModel, risks: Floats) -> list[Array]:
    """The relative entropy that each n-gram saves, times the mean risk of its words."""
    losses = entropy_losses(model)
    own = total = risks.astype(np.float32)
    crosses = np.zeros(len(risks), bool)
    for length in range(2, model.order + 1):
        below, level = model.levels[length - 2 : length]
        crosses = (crosses | (below.words == BREAK) & (length > 2))[level.contexts]
        total = total[level.contexts] + own[level.words]
        losses[length - 1] *= _LEAST_RISK + total / length
        losses[length - 1][crosses] *= _ACROSS_CLAUSES
    return losses
