"""Reads numbers in digits, in Chinese numerals, and in both at once, from folded text."""

from __future__ import annotations

import re
from decimal import Decimal

DIGITS = "〇零一二两三四五六七八九壹贰叁肆伍陆柒捌玖"
_DIGIT_VALUES = str.maketrans(DIGITS + "点·", "00122345678912345678" + "9..", ",")
_SMALL_UNITS = {"十": 10, "拾": 10, "百": 100, "佰": 100, "千": 1000, "仟": 1000}
_LARGE_UNITS = {"亿": 10**8, "万": 10**4}
UNITS = "".join([*_SMALL_UNITS, *_LARGE_UNITS])
_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_TERM = re.compile(rf"([0-9.]*)([{''.join(_SMALL_UNITS)}]|$)")


def parse_number(text: str) -> Decimal | None:
    """The value, or None where the text gives no one number, as in 三四百 or 几十."""
    sign = -1 if text.startswith(("-", "负")) else 1
    text = text.lstrip("-负")
    # Two numerals in a row give a range, unless they are read digit by digit.
    whole = text.partition("点")[0]
    if re.search(f"[{DIGITS[2:]}]{{2}}", whole) and re.search(f"[{UNITS}]|^..$", whole):
        return None
    # 两万五 and 3千2 leave out a last unit, which is one step below the one before.
    if short := re.search(rf"([百千万])[{DIGITS[2:]}1-9]$", text):
        text += {"百": "十", "千": "百", "万": "千"}[short[1]]
    value = _parse(text.translate(_DIGIT_VALUES))
    return None if value is None else sign * value


def format_number(value: Decimal) -> str:
    return f"{value.normalize():f}"


def _parse(text: str) -> Decimal | None:
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    for unit, size in _LARGE_UNITS.items():
        if unit in text:
            before, _, after = text.partition(unit)
            high, low = _parse(before or "1"), _parse(after or "0")
            return None if high is None or low is None or low >= size else high * size + low
    total, position, limit = Decimal(0), 0, 10**4
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            return None
        # The decimals of 十二点五 follow the last digit, and those of 十点五 the unit.
        digits = ("0" if term[1].startswith(".") else "") + (term[1] or "1")
        size = _SMALL_UNITS.get(term[2], 1)
        if not _PLAIN.fullmatch(digits) or size >= limit:
            return None
        total, position, limit = total + Decimal(digits) * size, term.end(), size
    return total if text else None
