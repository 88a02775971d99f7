"""Reads numbers in digits, in Chinese numerals, and in both at once, from folded text."""

from __future__ import annotations

import re
from decimal import Decimal

# 参 is what folding makes of the Traditional 參, a capital 3.
_NONZERO = "一二两三四五六七八九壹贰叁参肆伍陆柒捌玖"
DIGITS = "〇零" + _NONZERO
SCALES = "十拾百佰千仟万亿"
NUMERALS = f"0123456789{DIGITS}{SCALES}廿卅几"

_ARABIC = r"(?:\d{1,3}(?:(?:,\d{3}){1,5}|(?: \d{3}){0,3} 0\d\d)(?!\d)|\d{1,18}+)(?:[.·]\d{1,8}+)?+"
#: Any number, be it exact (1,200.5, 3万5千, 1.5w) or vague (三四百, 20多万, 上千).
NUMBER = (
    rf"(?:{_ARABIC}(?: (?=[百千万亿]))?|[{DIGITS}{SCALES}廿卅几]|[数上](?=[十百千万亿]))"
    rf"(?:[{SCALES}多余]|(?<!\d)[{DIGITS}几]|(?<=[十百千万亿零kw]){_ARABIC}"
    rf"|(?<=[0十百千万])[来+]|个多?(?=亿)|(?<=\d)[kw](?![a-z])|点(?=[\d{DIGITS}])\d*+){{0,30}}"
)
#: A number below 100, as in a date or on a clock.
SMALL = (
    r"(?:\d\d?(?!\d)|[一二三四五]?十[一二三四五六七八九]?|[〇零]?[〇零一二两三四五六七八九]"
    r"|零?(?:[壹贰叁]?拾[壹贰叁肆伍陆柒捌玖]?|[壹贰叁肆伍陆柒捌玖]))"
)

_SMALL_SCALES = {"十": 10, "百": 100, "千": 1000}
_LARGE_SCALES = {"亿": 10**8, "万": 10**4}
_NEXT_SCALE = {"百": "十", "千": "百", "万": "千", "亿": "千万"}
_USUAL_SCALES = str.maketrans(
    dict(zip("拾佰仟kw廿卅", [*"十百千千万", "二十", "三十"], strict=True)) | {" ": "", "个": ""}
)
_DIGIT_VALUES = str.maketrans(DIGITS + "点·", "00" + "1223456789" + "1233456789" + "..", ",")
_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_TERM = re.compile(r"([0-9.]*)([十百千]|$)")
_TWO_DIGITS = re.compile(f"[{_NONZERO}]{{2}}")
_HAS_SCALE = re.compile("[十百千万亿]|^..$")
_LAST_SCALE_LEFT_OUT = re.compile(rf"([百千万亿])[{_NONZERO}1-9]$|([百千])[{_NONZERO}](?=[万亿])")


def parse_number(text: str) -> Decimal | None:
    """The value, or None where the text gives no one number, as in 三四百 or 几十."""
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    text = text.translate(_USUAL_SCALES)
    # Two numerals in a row give a range, unless they are read digit by digit.
    whole = text.partition("点")[0]
    if _TWO_DIGITS.search(whole) and _HAS_SCALE.search(whole):
        return None
    # 两万五 and 3千2 leave out a last scale, which is one step below the one before.
    text = _LAST_SCALE_LEFT_OUT.sub(lambda found: found[0] + _NEXT_SCALE[found[0][0]], text)
    return _parse(text.replace("零十", "一十").translate(_DIGIT_VALUES))


def parse_whole(text: str) -> int:
    """The value of a field of a date or a clock, or -1 if it has none."""
    if text.isdecimal():
        return int(text)
    value = parse_number(text)
    return -1 if value is None else int(value)


def parse_range_start(first: str, last: str) -> Decimal | None:
    """The first end of a range, with the scale that only the last end spells out.

    It takes the largest scale that leaves it below the last end: 3 of 3-5万 is 30000, and 8000 of
    8000-1.2万 stays 8000.
    """
    first, last = first.translate(_USUAL_SCALES), last.translate(_USUAL_SCALES)
    low, high = parse_number(first), parse_number(last.replace("多", "").replace("余", ""))
    if low is None or "万" in first or "亿" in first:
        return low
    scales = re.search(r"(?:[百千]|(?<=\d)十)?万?亿|[百千]?万|[百千](?!.*[万亿])", last)
    if scales is None:
        return low
    if high is None:
        return None
    for cut in range(len(scales[0])):
        scaled = low * (_parse(scales[0][cut:]) or 1)
        if scaled < high:
            return scaled
    # Nobody means 5000 by the start of 5000-1.2亿, nor 5 by that of 5-3万.
    return low if high <= 1000 * low or not low else None


def format_number(value: Decimal) -> str:
    return f"{value.normalize() + 0:f}"


def _parse(text: str) -> Decimal | None:
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    for scale, size in _LARGE_SCALES.items():
        if scale in text:
            before, _, after = text.partition(scale)
            high, low = _parse(before or "1"), _parse(after or "0")
            return None if high is None or low is None or low >= size else high * size + low
    total, position, limit = Decimal(0), 0, 10**4
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            return None
        # The decimals of 十二点五 follow the last digit, and those of 十点五 the scale.
        digits = ("0" if term[1].startswith(".") else "") + (term[1] or "1")
        size = _SMALL_SCALES.get(term[2], 1)
        if not _PLAIN.fullmatch(digits) or (total and Decimal(digits) * size >= limit):
            return None
        total, position, limit = total + Decimal(digits) * size, term.end(), size
    return total if text else None
