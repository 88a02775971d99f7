"""A number after `v`, in Chinese numerals and as an amount of money: v356, v12.5."""

import re
from collections.abc import Iterator

from imesys.ime.sources.source import Extra, Place, Query
from imesys.ime.sources.tables import Tables

_NUMBER = re.compile(r"([0-9]+)(?:\.([0-9]*))?")
_DIGITS = "零一二三四五六七八九"
_UNITS = ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"))
_MOST_DIGITS = 16
_AS_DIGITS = str.maketrans("0123456789", _DIGITS)
#: The forms on cheques and receipts, which cannot be altered with a stroke.
_FINANCIAL = str.maketrans("一二三四五六七八九十百千", "壹贰叁肆伍陆柒捌玖拾佰仟")


def is_number(keys: str, *, shuangpin: bool) -> bool:
    """Whether the keys ask for numerals. In shuangpin v is an initial, so it takes a capital."""
    return keys[0] == ("V" if shuangpin else "v") and bool(_NUMBER.fullmatch(keys, 1))


def offer(query: Query, _: Tables) -> Iterator[Extra]:
    if is_number(query.keys, shuangpin=query.shuangpin):
        whole, _point, fraction = query.keys[1:].partition(".")
        for rank, text in enumerate(_forms(whole, fraction)):
            # Digits go on with the number, so the user has to be told how to pick.
            yield Extra(query.display(text), Place.FIRST, "Tab" if rank == 1 else "")


def _forms(whole: str, fraction: str) -> Iterator[str]:
    if len(whole) <= _MOST_DIGITS:
        number = int(whole)
        decimals = f"点{fraction.translate(_AS_DIGITS)}" if fraction else ""
        yield spell_number(number) + decimals
        yield (_in_full(number) + decimals).translate(_FINANCIAL)
        if len(fraction.rstrip("0")) <= 2:
            yield _amount(number, *map(int, fraction.ljust(2, "0")[:2]))
    if not fraction:
        yield digit_by_digit(whole)


def spell_number(number: int) -> str:
    """As people say it: 十二, but 一百一十二."""
    text = _in_full(number)
    return text[1:] if text.startswith("一十") else text


def digit_by_digit(digits: str) -> str:
    """As in a year: 二〇二六."""
    return digits.translate(_AS_DIGITS).replace("零", "〇")


def _in_full(number: int) -> str:
    """One 零 stands for the zeros that follow a unit: 1005 is 一千零五."""
    for size, unit in _UNITS:
        if number >= size:
            count, rest = divmod(number, size)
            gap = "零" if rest < size // 10 else ""
            return _in_full(count) + unit + (gap + _in_full(rest) if rest else "")
    return _DIGITS[number]


def _amount(yuan: int, jiao: int, fen: int) -> str:
    text = f"{_in_full(yuan)}元" if yuan or not (jiao or fen) else ""
    if jiao:
        text += f"{_DIGITS[jiao]}角"
    elif yuan and fen:
        text += "零"
    if fen:
        text += f"{_DIGITS[fen]}分"
    return (text if jiao or fen else f"{text}整").translate(_FINANCIAL)
