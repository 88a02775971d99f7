"""Ways to write a reading. Inside imesys it is a syllable and a digit, with 5 for no tone."""

from __future__ import annotations

import unicodedata
from typing import Literal

from imesys.pinyin.syllables import normalize_syllable

Tones = Literal["marks", "digits", "none"]

_MARKS = {"1": "\u0304", "2": "\u0301", "3": "\u030c", "4": "\u0300", "5": ""}


def format_reading(reading: str, tones: Tones) -> str:
    """`lve4` as `lüè`, `lve4` or `lve`."""
    syllable, tone = reading[:-1], reading[-1]
    if tones != "marks":
        return reading if tones == "digits" else syllable
    # The mark goes on a or e, on the o of ou, else on the last vowel, else on the nasal.
    places = (
        max(syllable.find("a"), syllable.find("e"), syllable.find("ou")),
        max(map(syllable.rfind, "iouv")),
        max(syllable.find("m"), syllable.find("n")),
    )
    end = next((place for place in places if place >= 0), 0) + 1
    marked = syllable[:end] + _MARKS[tone] + syllable[end:]
    return unicodedata.normalize("NFC", marked.replace("v", "ü"))


def parse_reading(spelling: str) -> str | None:
    """The reading that `lüè`, `lu:e4` or `Lve4` spells, or None if it spells none."""
    syllable = "er" if spelling in ("r", "r5") else normalize_syllable(spelling)
    if syllable is None:
        return None
    letters = unicodedata.normalize("NFD", spelling)
    return syllable + next((tone for tone in "1234" if {tone, _MARKS[tone]} & set(letters)), "5")
