"""The syllables of Mandarin, without tones. ü is `v` after l and n, and `u` after j, q, x, y."""

from __future__ import annotations

import unicodedata
from string import ascii_uppercase

_FINALS_BY_INITIAL = {
    "": "a ai an ang ao e ei en eng er o ou",
    "b": "a ai an ang ao ei en eng i ian iang iao ie in ing o u",
    "p": "a ai an ang ao ei en eng i ian iao ie in ing o ou u",
    "m": "a ai an ang ao e ei en eng i ian iao ie in ing iu o ou u",
    "f": "a an ang ei en eng iao o ou u",
    "d": "a ai an ang ao e ei en eng i ia ian iao ie ing iu ong ou u uan ui un uo",
    "t": "a ai an ang ao e ei eng i ian iao ie ing ong ou u uan ui un uo",
    "n": "a ai an ang ao e ei en eng i ian iang iao ie in ing iu ong ou u uan un uo v ve",
    "l": "a ai an ang ao e ei eng i ia ian iang iao ie in ing iu o ong ou u uan un uo v ve",
    "g": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "k": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "h": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "j": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "q": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "x": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "zh": "a ai an ang ao e ei en eng i ong ou u ua uai uan uang ui un uo",
    "ch": "a ai an ang ao e en eng i ong ou u ua uai uan uang ui un uo",
    "sh": "a ai an ang ao e ei en eng i ou u ua uai uan uang ui un uo",
    "r": "an ang ao e en eng i ong ou u ua uan ui un uo",
    "z": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
    "c": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
    "s": "a ai an ang ao e en eng i ong ou u uan ui un uo",
    "y": "a an ang ao e i in ing o ong ou u uan ue un",
    "w": "a ai an ang ei en eng o u",
}
# Interjections with no vowel: 呣, 嗯, 噷, 哼.
NASALS = ("m", "n", "ng", "hm", "hng")

#: Each syllable's initial and final.
PARTS: dict[str, tuple[str, str]] = {
    initial + final: (initial, final)
    for initial, finals in _FINALS_BY_INITIAL.items()
    for final in finals.split()
} | {nasal: ("", nasal) for nasal in NASALS}
SYLLABLES: tuple[str, ...] = tuple(PARTS)
SYLLABLE_IDS: dict[str, int] = {syllable: index for index, syllable in enumerate(SYLLABLES)}
#: What a reading is made of: syllables, and a capital for each Latin letter, in whatever case the
#: word has it. B站 is ("B", "zhan"). Models store places in this list, so new ones go at its end.
SYMBOLS: tuple[str, ...] = (*SYLLABLES, *ascii_uppercase)
SYMBOL_IDS: dict[str, int] = {symbol: index for index, symbol in enumerate(SYMBOLS)}

#: Other accepted ways to write ü.
ALTERNATIVE_SPELLINGS: dict[str, str] = {"lue": "lve", "nue": "nve"} | {
    f"{initial}v{final[1:]}": syllable
    for syllable, (initial, final) in PARTS.items()
    if initial in {"j", "q", "x", "y"} and final.startswith("u")
}

_WITHOUT_TONE_MARKS = str.maketrans("", "", "\u0300\u0301\u0302\u0304\u030c")


def normalize_syllable(spelling: str) -> str | None:
    """The syllable that `Lüè`, `lu:e4` or `lue` spells, or None if it spells none."""
    if spelling in PARTS:
        return spelling
    letters = unicodedata.normalize("NFD", spelling.lower()).translate(_WITHOUT_TONE_MARKS)
    letters = letters.replace("u\u0308", "v").replace("u:", "v")
    if letters[-1:] in tuple("012345"):
        letters = letters[:-1]
    return letters if letters in PARTS else ALTERNATIVE_SPELLINGS.get(letters)


def has_letters(reading: tuple[str, ...]) -> bool:
    """Whether a reading spells a Latin letter, as that of U盘 does."""
    return any(map(str.isupper, reading))
