"""What a writer may have meant by a character: its own syllables, and those near them."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from imesys.pinyin.fuzzy import confusions
from imesys.pinyin.syllables import NASALS, PARTS, SYLLABLE_IDS


class Likeness(IntEnum):
    SAME = 0
    #: One of the commonest fuzzy pairs apart: zan and zhan.
    FUZZY = 1
    #: One letter or a like initial apart: yo and you, ju and zhu.
    NEAR = 2
    UNLIKE = 3


class Sound(NamedTuple):
    """A sound that `needs_company` is tried only in a word whose other characters are right."""

    syllable: int
    cost: float
    is_exact: bool
    needs_company: bool


_FUZZY_PAIRS = ("z-zh", "c-ch", "s-sh", "n-l", "u-v", "an-ang", "en-eng", "in-ing")
_LIKE_INITIALS = ("b p", "d t", "g k h", "f h", "n l r", "j q x z c s zh ch sh")
_VOWELS = frozenset("aeiouv")
# In nats. These only decide what the lattice proposes.
_COSTS = {Likeness.SAME: 0.0, Likeness.FUZZY: 1.5, Likeness.NEAR: 3.0}


def sounds_like(readings: dict[str, float]) -> list[Sound]:
    """The sounds for a character that has these syllables, each at its cost. Cheapest first."""
    options = sorted(
        (cost + _COSTS[kind], kind, other)
        for syllable, cost in readings.items()
        for other, kind in neighbours(syllable).items()
    )
    found: dict[str, Sound] = {}
    for cost, kind, other in options:
        sound = Sound(SYLLABLE_IDS[other], cost, other in readings, kind is Likeness.NEAR)
        found.setdefault(other, sound)
    return list(found.values())


def likeness(written: Iterable[str], meant: str) -> Likeness:
    """How near the nearest of the `written` syllables is to the one that was `meant`."""
    found = (neighbours(syllable).get(meant, Likeness.UNLIKE) for syllable in written)
    return min(found, default=Likeness.UNLIKE)


@cache
def neighbours(syllable: str) -> dict[str, Likeness]:
    """The syllable itself, and each that may be mistaken for it."""
    initial, final = PARTS[syllable]
    initials = {
        other for group in map(str.split, _LIKE_INITIALS) if initial in group for other in group
    }
    near = [other + final for other in initials]
    near += [initial + other for other in _near_finals(final)]
    return {
        **{other: Likeness.NEAR for other in near if other in PARTS and other not in NASALS},
        **dict.fromkeys(_fuzzy().get(syllable, ()), Likeness.FUZZY),
        syllable: Likeness.SAME,
    }


@cache
def _near_finals(final: str) -> set[str]:
    """With a letter more, a letter less or another vowel. Most of them are no finals."""
    splits = [(final[:place], final[place:]) for place in range(len(final) + 1)]
    longer = {head + letter + tail for head, tail in splits for letter in {*_VOWELS, "n", "g"}}
    shorter = {head + tail[1:] for head, tail in splits}
    return longer | shorter | {head + v + tail[1:] for head, tail in splits for v in _VOWELS}


@cache
def _fuzzy() -> dict[str, list[str]]:
    partners: dict[str, list[str]] = {}
    for initial, final, meant in confusions((*_FUZZY_PAIRS, "ian-iang", "uan-uang")):
        partners.setdefault(initial + final, []).append(meant)
    return partners
