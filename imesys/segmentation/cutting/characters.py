"""How characters are folded and classed before segmenting.

Folding maps one character to one character, so offsets into the folded text are offsets into the
original. Training turns these functions into tables inside the model.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from enum import IntEnum


class CharacterKind(IntEnum):
    """What a character does in a text. The values are stored in models."""

    SYMBOL = 0
    HAN = 1
    SPACE = 2
    DIGIT = 3
    LETTER = 4
    MARK = 5  # never starts a grapheme cluster
    FLAG = 6  # a regional indicator: two make a flag


_HAN = ((0x3005, 0x3007), (0x3400, 0x4DBF), (0x4E00, 0x9FFF), (0xF900, 0xFAFF), (0x20000, 0x3FFFF))
# Joiners, half-width voicing marks and skin tones extend a cluster without being marks.
_EXTENDERS = ((0x200C, 0x200D), (0xFF9E, 0xFF9F), (0x1F3FB, 0x1F3FF))
# Variants that neither NFKC nor the Traditional table folds.
_VARIANTS = dict(
    zip("○「」『』‘’•・‧―–−∶妳牠祂著", "〇“”“”“”···——-:你它他着", strict=True),
)


def fold(character: str, simplify: Callable[[str], str] = str) -> str:
    """The character's narrow, Simplified, lower-case form, if that is one character."""
    for step in (_compatible, simplify, str.lower):
        changed = step(character)
        if len(changed) == 1 and ord(changed) <= 0xFFFF:
            character = changed
    return _VARIANTS.get(character, character)


def kind_of(character: str) -> CharacterKind:
    """The kind of a folded character."""
    code = ord(character)
    category = unicodedata.category(character)
    if any(first <= code <= last for first, last in _HAN):
        return CharacterKind.HAN
    if category[0] == "M" or any(first <= code <= last for first, last in _EXTENDERS):
        return CharacterKind.MARK
    if 0x1F1E6 <= code <= 0x1F1FF:
        return CharacterKind.FLAG
    if character.isspace():
        return CharacterKind.SPACE
    if category == "Nd":
        return CharacterKind.DIGIT
    return CharacterKind.LETTER if category[0] == "L" else CharacterKind.SYMBOL


def _compatible(character: str) -> str:
    # A circled number, a power or a Roman numeral is no part of the number or word beside it.
    ornate = unicodedata.decomposition(character).startswith(("<circle>", "<super>", "<sub>"))
    if ornate or unicodedata.category(character) == "Nl":
        return character
    return unicodedata.normalize("NFKC", character)
