"""Styles of typing. Each prices the kinds of step, in nats; a kind it leaves out is barred.

People spell everything out, or abbreviate, or now and then slip. One price list cannot serve all
three: cheap initials would explain away every slip, and cheap slips every initial. So the keys
are read once in each style that is worth trying, and a style pays `entry` once for the whole
input, plus ln(keys). All figures were tuned on the development sets.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from imesys.pinyin.spellings import Kind


class Style(NamedTuple):
    costs: Mapping[Kind, float]
    #: Other costs for the last step, which may simply be unfinished.
    last_costs: Mapping[Kind, float] = {}
    entry: float = 0.0
    #: A rough style is tried only where the careful reading falls this far below fluent text.
    trigger: float = 0.0
    #: Nor is it tried if, by syllable frequency alone, another style leads it by more than this.
    #: It must exceed `entry`, or no slip that is valid pinyin is ever corrected.
    lead: float = 8.0
    #: The gate: steps on no path within this of the best, by syllable frequency alone, are dropped.
    margin: float = 12.0
    #: Multiplies the cost that the model's table gives each slip.
    slip_scale: float = 0.0
    #: Added to each abbreviation if all the keys also spell whole syllables: qun is not qu n.
    surcharge: float = 3.0

    #: Raises a word that is all of the input; see `Tuning.lone_weight`.
    lone_bonus: float = 1.0
    #: The fields of `Tuning` that have another value in this style.
    overrides: Mapping[str, float] = {}

    #: For each letter short of four: nearly any two letters are a Latin word, and initials too.
    short_english_cost: float = 1.5
    #: Whether letters may stay as typed wherever the keys are no pinyin, or only as a last resort.
    seeks_latin: bool = False
    #: Multiply the cost that the trigram of letters gives a word in lower case, or with a capital.
    letter_scale: float = 1.3
    capitalised_scale: float = 1.4
    #: Of a letter beside a digit, as in 5g. It grows with the square of the number of letters.
    unit_cost: float = 1.0


_SPELLED_OUT = {Kind.EXACT: 0.0, Kind.FUZZY: 3.0, Kind.ENGLISH: 3.0, Kind.LITERAL: 6.0}

CAREFUL = Style(
    {**_SPELLED_OUT, Kind.ENGLISH: 0.5, Kind.LITERAL: 3.0},
    {Kind.INITIAL: 3.0, Kind.PREFIX: 7.0, Kind.EXTENDED: 10.0},
    surcharge=5.0,
    lone_bonus=5.2,
    short_english_cost=0.8,
    seeks_latin=True,
)
ABBREVIATED = Style(
    {**_SPELLED_OUT, Kind.LITERAL: 25.0, Kind.INITIAL: 0.25, Kind.PREFIX: 7.0},
    {Kind.INITIAL: 0.25, Kind.PREFIX: 5.0},
    entry=3.2,
    trigger=8.0,
    lead=6.0,
    surcharge=2.0,
    # Initials leave so much open that these would favour any word or number that happens to fit.
    # And each key would shift the outline, so that the columns before it could not be reused.
    overrides={
        "lone_weight": 0.2,
        "numeral_bonus": -3.0,
        "open_start_cost": 6.0,
        "outline_share": 0.0,
    },
    margin=6.0,
)
MISTYPED = Style(
    {**_SPELLED_OUT, Kind.LITERAL: 25.0, Kind.SLIP: 0.8, Kind.INITIAL: 5.0},
    {Kind.INITIAL: 4.0, Kind.PREFIX: 6.0},
    entry=2.0,
    trigger=3.0,
    lead=3.0,
    # This pass often runs in vain, and a correction that is worth making leads by a wide margin.
    overrides={"threshold": 4.0, "rerank_pool": 8},
    margin=6.0,
    slip_scale=1.0,
)
