"""Finds the runs of keys in a line, and encodes them for the syllable graph."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from imesys.pinyin._graph import AFTER_BOUNDARY, CAPITAL, TONED
from imesys.pinyin.schemes import FULL_PINYIN, uses_semicolon
from imesys.pinyin.spellings import LETTERS
from imesys.pinyin.syllables import normalize_syllable

_CODES = {letter: code for code, letter in enumerate(LETTERS, 1)}
_PLAIN = bytes(_CODES.get(chr(byte), 0) for byte in range(256))
SPACES = " \xa0"
_SEPARATORS = f"{SPACES}'’"
_MARKED = "āáǎàēéěèīíǐìōóǒòūúǔùüǖǘǚǜńňǹḿ"
_MARKS = "\u0300\u0301\u0304\u0308\u030c"
_ACCENTS = "\u0300-\u036f"
_FOREIGN = "µÀ-ÖØ-öø-ɏ"
# Longer runs are converted in pieces, which keeps the memory flat.
MAX_RUN = 4096


class Run(NamedTuple):
    """Keys to convert. `starts[k]` and `ends[k]` place key k in the line."""

    keys: bytes
    starts: Sequence[int]
    ends: Sequence[int]


def find_runs(line: str, scheme: str = FULL_PINYIN) -> Iterator[Run]:
    """The runs of pinyin, in order."""
    if line.isascii() and line.isalpha() and line.islower() and len(line) <= MAX_RUN:
        yield Run(encode_letters(line), range(len(line)), range(1, len(line) + 1))
        return
    clauses, stretches = _patterns(scheme)
    for clause in clauses.finditer(line):
        if clause["kept"]:
            continue
        if _has_tone_digits(clause[0]):
            yield from _encode(line, *clause.span())
        else:
            for stretch in stretches.finditer(line, *clause.span()):
                yield from _encode(line, *stretch.span())


def encode_letters(letters: str) -> bytes:
    """Lower-case letters as the keys of a run."""
    return letters.encode().translate(_PLAIN)


@cache
def _patterns(scheme: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    pinyin = f"A-Za-z{_MARKED}{_MARKED.upper()}"
    letter = f"(?:[lnLN]u:|[{pinyin}][{_MARKS}]*{';?' * uses_semicolon(scheme)})"
    latin = f"{pinyin}{_FOREIGN}{_ACCENTS}"
    # A letter that pinyin lacks, in one piece or as a letter and its accent.
    foreign = (
        f"(?![{pinyin}])[{_FOREIGN}]|(?![{_MARKS}])[{_ACCENTS}]"
        f"|(?<![aeiouvmnAEIOUVMN{_MARKED}{_MARKED.upper()}\u0308])[{_MARKS}]|(?<![uU])\u0308"
    )
    # Web and mail addresses, foreign words such as façade, and a terminal's colour codes.
    kept = (
        r"(?:https?://|ftp://|www\.)[!-~]+"
        r"|(?<![A-Za-z0-9._+-])[A-Za-z0-9._+-]++@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
        f"|(?<![{latin}])(?=[{pinyin}{_ACCENTS}]*?(?:{foreign}))[{latin}]++"
        r"|\x1b\[[0-9;]*+m"
    )
    if scheme == FULL_PINYIN:
        # Units and codes such as 100m, mp3 and c++. In shuangpin these letters are syllables.
        code = "(?:[b-df-hj-np-tw-z]{1,3}+|v)"
        kept += rf"|(?<=[0-9]){code}(?![{pinyin}])|(?<![{pinyin}]){code}(?=[0-9]|\+\+)"
    clause = f"(?P<kept>{kept})|{letter}(?:[{_SEPARATORS}]*+(?!{kept})(?:{letter}|[0-9]))*+"
    return re.compile(clause), re.compile(f"{letter}(?:[{_SEPARATORS}]*+{letter})*+")


def _has_tone_digits(clause: str) -> bool:
    """Digits are tones only when every syllable has one: ni3hao3, but not di3ge."""
    if clause[-1] not in "012345":
        return False
    syllables = re.split(f"[0-5][{_SEPARATORS}]*", clause)[:-1]
    return all(
        not (syllable[-1:].isdigit() or syllable.isupper()) and normalize_syllable(syllable)
        for syllable in syllables
    )


def _encode(line: str, start: int, end: int) -> Iterator[Run]:
    keys = bytearray()
    starts: list[int] = []
    ends: list[int] = []
    boundary = 0
    for place, character in enumerate(line[start:end], start):
        if character in _SEPARATORS:
            boundary = AFTER_BOUNDARY
            continue
        for part in character if character < "\x80" else unicodedata.normalize("NFD", character):
            if code := _CODES.get(part.lower()):
                if len(keys) >= MAX_RUN - (64 if boundary else 0):
                    yield Run(bytes(keys), starts, ends)
                    keys, starts, ends = bytearray(), [], []
                keys.append(code | boundary | (CAPITAL if part.isupper() else 0))
                starts.append(place)
                ends.append(place)
                boundary = 0
            elif part in ":\u0308":
                if keys[-1] & 31 == _CODES["u"]:
                    keys[-1] += _CODES["v"] - _CODES["u"]
            elif part.isdigit():
                boundary = AFTER_BOUNDARY
            else:
                keys[-1] |= TONED
        ends[-1] = place + 1
    yield Run(bytes(keys), starts, ends)
