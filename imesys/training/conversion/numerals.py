"""Numbers as people spell them out: the members of the class NUMBER."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

_DIGITS = "零一二三四五六七八九"
_SPELLED = "ling yi er san si wu liu qi ba jiu liang shi bai qian"
_SYLLABLES = dict(zip(f"{_DIGITS}两十百千", _SPELLED.split(), strict=True))
_UNITS = ("", "十", "百", "千")
_YEARS = range(1800, 2100)


def numeral_shares() -> dict[str, float]:
    """P(numeral | NUMBER): each length is as likely, and so are the numerals of one length.

    Larger numbers are several of these, joined by 万 or 亿 as they are in 3万5000.
    """
    numerals = sorted({*_amounts(), *_years(), *(f"零{digit}" for digit in _DIGITS[1:]), "两"})
    lengths = Counter(map(len, numerals))
    return {numeral: 1 / len(lengths) / lengths[len(numeral)] for numeral in numerals}


def numeral_reading(numeral: str) -> tuple[str, ...]:
    return tuple(_SYLLABLES[character] for character in numeral)


def _amounts() -> Iterator[str]:
    for value in range(10_000):
        plain = _spell(value)
        thousands = plain.replace("二千", "两千")
        for numeral in (plain, thousands, thousands.replace("二百", "两百")):
            yield numeral
            # 三百五十 is also 三百五.
            if len(numeral) == 4 and numeral[1] + numeral[3] in ("百十", "千百"):
                yield numeral[:3]


def _spell(value: int) -> str:
    """1010 is 一千零一十, and 15 is 十五."""
    digits = list(enumerate(map(int, reversed(str(value)))))[::-1]
    spelled = "".join(_DIGITS[digit] + (_UNITS[place] if digit else "") for place, digit in digits)
    return spelled.rstrip("零").replace("零零", "零").removeprefix("一" * (9 < value < 20)) or "零"


def _years() -> Iterator[str]:
    return ("".join(_DIGITS[int(digit)] for digit in str(year)) for year in _YEARS)
