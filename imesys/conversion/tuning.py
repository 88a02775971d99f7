"""The weights and search limits of conversion."""

from typing import NamedTuple

from imesys.pinyin import styles
from imesys.pinyin.styles import Style


class Tuning(NamedTuple):
    """Weights and search limits, in nats, tuned on the development sets."""

    word_weight: float = 0.42
    character_weight: float = 0.55
    word_cost: float = 0.3
    #: The most that it costs for the input not to end as a clause does, by its syllables from 1:
    #: a lone word is seldom a whole clause. Nor is input that begins inside one.
    open_end_costs: tuple[float, ...] = (0.5, 1.5, 2.5)
    piecewise_end_cost: float = 2.0
    #: What it costs for input without context to be the middle of a clause, and not its start.
    open_start_cost: float = 1.5
    #: For a first word that makes one longer word with the committed word before it.
    joining_weight: float = 0.6
    #: For a number that is spelled out, which the models know by where digits stand.
    numeral_bonus: float = 1.5

    #: A word alone has a second score: `lone_scale * ln P(word)`, plus its style's `lone_bonus`.
    #: That has the first weight at the start of a clause, and the second after other words.
    lone_weight: float = 0.8
    lone_weight_inside: float = 0.15
    lone_scale: float = 1.4

    #: The word vectors reorder this many paths, of those within the margin of the best.
    rerank_pool: int = 24
    rerank_margin: float = 5.0
    fit_weight: float = 0.7
    ending_fit_weight: float = 0.3
    frequency_weight: float = 0.4

    beam: int = 20
    threshold: float = 7.0
    optimism: float = 0.0
    #: The share of a column's slack in the syllable graph that comes off its threshold.
    slack_share: float = 1.0
    #: The same for its slack in the outline, the first pass by word frequency alone.
    outline_share: float = 1.0
    #: A word is tried if context could lift it this far above its frequency.
    context_gain: float = 1.0
    #: What context is expected to add to the best word of a column.
    expected_gain: float = -1.0
    prefix_margin: float = 8.0
    max_prefixes: int = 100

    #: What a key of fluent text costs, and how far from a stumble its cause may lie, in keys.
    fluent_cost: float = 2.0
    rough_reach: int = 5

    careful: Style = styles.CAREFUL
    abbreviated: Style = styles.ABBREVIATED
    mistyped: Style = styles.MISTYPED

    cache_half_life: float = 2000.0
    #: By EM on held-out chat. Documents ask for more, and convert no better with it.
    cache_weight: float = 0.1
    cache_bigram_share: float = 0.5
    cache_half_full: float = 500.0


TUNING = Tuning()
