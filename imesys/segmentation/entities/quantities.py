"""Finite-state rules for dates, times, money, percentages, measures, numbers and addresses.

The rules read folded text. A match counts only if it starts and ends with a word, which keeps them
out of 万一, 十分 and 一点.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from imesys.segmentation.entities.numerals import DIGITS, UNITS, format_number, parse_number
from imesys.segmentation.tagging.tagsets import Token

_CURRENCIES = {
    name: code
    for code, names in {
        "CNY": "元人民币 人民币 块钱 元 块 ¥ rmb cny",
        "USD": "美元 美金 us$ $ usd",
        "EUR": "欧元 € eur",
        "GBP": "英镑 £ gbp",
        "JPY": "日元 日圆",
        "HKD": "元港币 港元 港币 hk$",
        "TWD": "元新台币 新台币 台币",
        "KRW": "韩元",
        "AUD": "澳元",
        "CAD": "加元",
        "SGD": "新加坡元",
        "CHF": "瑞士法郎",
        "RUB": "卢布",
        "THB": "泰铢",
        "": "法郎 马克 卢比 比索 里拉 克朗",
    }.items()
    for name in names.split()
}
_MORNING, _AFTERNOON = (
    "凌晨|清晨|早晨|早上|上午",
    "中午|下午|傍晚|晚上|晚间|夜里|夜间|深夜|今晚|昨晚|晚",
)
_MAX_MATCH = 200

_NUMBER = (
    rf"(?:[-负]?(?:\d[\d,]*(?:[.·]\d+)?|[{DIGITS}{UNITS}几数])"
    rf"(?:\d|[{DIGITS}{UNITS}几多余]|[点.](?=[\d{DIGITS}]))*)"
)
_SMALL = rf"(?:\d{{1,2}}|[{DIGITS}十]{{1,3}})"
_CURRENCY = "|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True)))
_YEAR = rf"(?P<year>\d{{4}}|[{DIGITS}]{{4}}) ?年"
_MONTH = rf"(?P<month>{_SMALL}) ?月份?"
_DAY = rf"(?P<day>{_SMALL}) ?[日号]"
_PERIOD = rf"(?P<period>{_MORNING}|{_AFTERNOON})"

Fields = dict[str, str]


class Span(NamedTuple):
    """A class that covers the text from `start` to `end`."""

    start: int
    end: int
    label: str
    value: str | None = None


class _Rule(NamedTuple):
    label: str
    pattern: re.Pattern[str]
    value: Callable[[Fields], str | None]


def find_quantities(folded: str, tokens: Sequence[Token]) -> Iterator[Span]:
    """The longest match at each word that no earlier match covers."""
    ending_at = {token.end: token for token in tokens}
    covered = 0
    for index, token in enumerate(tokens):
        if token.start < covered or not _START.match(folded, token.start):
            continue
        found = [*_address(folded, token), *_counted(folded, tokens, index)]
        for label, pattern, value in _RULES:
            match = pattern.match(folded, token.start, token.start + _MAX_MATCH)
            last = ending_at.get(match.end()) if match else None
            if match and last and _is_meant(label, match[0], token, last):
                fields = {name: text for name, text in match.groupdict().items() if text}
                found.insert(0, Span(token.start, last.end, label, value(fields)))
        if found:
            span = max(found, key=lambda span: span.end)
            covered = span.end
            yield span


def _is_meant(label: str, text: str, first: Token, last: Token) -> bool:
    """三点 may be three points, 5号 a number and 一块 a piece: there, the tags decide."""
    if label in ("dat", "tim"):
        return "t" in (first.tag, last.tag) or bool(re.search(r"\d ?[-/.:月年]|[点时].", text))
    if label == "mon":
        return not text.endswith("块") and (first.tag in ("m", "w", "nx") or first is not last)
    return True


def _address(folded: str, token: Token) -> Iterator[Span]:
    text = folded[token.start : token.end]
    if "://" in text or text.startswith("www."):
        yield Span(token.start, token.end, "url")
    elif "@" in text[1:]:
        yield Span(token.start, token.end, "email")


def _counted(folded: str, tokens: Sequence[Token], index: int) -> Iterator[Span]:
    """A number, with its measure word if it has one."""
    token = tokens[index]
    if token.tag == "m" and re.fullmatch(rf"第?{_NUMBER}", folded[token.start : token.end][:99]):
        following = [other for other in tokens[index + 1 : index + 3] if other.text != " "]
        if following and following[0].tag == "q":
            yield Span(token.start, following[0].end, "mea")
        yield Span(token.start, token.end, "num")


def _whole(fields: Fields, *names: str) -> list[int | None]:
    """The fields as whole numbers: None for one that is absent, -1 for one that is no number."""
    values = [parse_number(fields[name]) if name in fields else 0 for name in names]
    return [
        None if name not in fields else -1 if value is None else int(value)
        for name, value in zip(names, values, strict=True)
    ]


def _date(fields: Fields) -> str | None:
    """ISO 8601, in which --03-14 is a day of any year."""
    year, month, day = _whole(fields, "year", "month", "day")
    try:
        date(*(2000 if year is None else year, *(1 if n is None else n for n in (month, day))))
    except ValueError:
        return None
    if year is None and month is None:
        return None
    parts = ["-" if year is None else f"{year:04}", *(f"{n:02}" for n in (month, day) if n)]
    return "-".join(parts)


def _time(fields: Fields) -> str | None:
    hour, minute, second = _whole(fields, "hour", "minute", "second")
    minute = minute or {"半": 30, "一刻": 15, "三刻": 45}.get(fields.get("part", ""), 0)
    period = fields.get("period")
    if hour is None or not (0 <= hour <= 24 and 0 <= minute < 60 and 0 <= (second or 0) < 60):
        return None
    if period is None:
        if 0 < hour <= 12 and fields.get("clock") == "点":
            return None  # morning or afternoon
    elif period in _MORNING.split("|"):
        hour = 0 if hour == 12 and period == "凌晨" else hour
    elif period in ("中午", "下午"):
        hour += 12 * (hour < (11 if period == "中午" else 12))
    else:
        hour = hour + 12 if 4 < hour < 12 else 0 if hour == 12 else hour
    return f"{hour:02}:{minute:02}" + ("" if second is None else f":{second:02}")


def _money(fields: Fields) -> str | None:
    amount, code = parse_number(fields["amount"]), _CURRENCIES[fields["currency"]]
    if amount is None or not code:
        return None
    for name, scale in (("tenths", 10), ("cents", 100)):
        amount += (parse_number(fields.get(name, "0")) or amount * 0) / scale
    return f"{format_number(amount)} {code}"


def _percentage(fields: Fields) -> str | None:
    amount = parse_number(fields["amount"])
    if amount is None:
        return None
    return format_number(amount / 10 if fields["sign"] in "‰千" else amount) + "%"


_DIGIT = rf"[\d{DIGITS}]"
_RULES = [
    _Rule(label, re.compile(pattern), value)
    for label, pattern, value in [
        ("dat", rf"{_YEAR}(?: ?{_MONTH}(?: ?{_DAY})?)?", _date),
        ("dat", rf"{_MONTH}(?: ?{_DAY})?", _date),
        ("dat", _DAY, _date),
        ("dat", r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)", _date),
        (
            "tim",
            rf"(?:{_PERIOD} ?)?(?P<hour>{_SMALL}) ?(?P<clock>[点时])(?:(?P<part>半|[一三]刻)|[钟整]"
            rf"| ?(?P<minute>{_SMALL}) ?分(?: ?(?P<second>{_SMALL}) ?秒)?)?",
            _time,
        ),
        (
            "tim",
            rf"(?:{_PERIOD} ?)?(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::(?P<second>\d\d))?",
            _time,
        ),
        (
            "mon",
            rf"(?P<amount>{_NUMBER}) ?(?P<currency>{_CURRENCY})"
            rf"(?:(?P<tenths>{_DIGIT})[角毛](?:(?P<cents>{_DIGIT})分)?)?",
            _money,
        ),
        ("mon", rf"(?P<currency>[¥$€£]|人民币) ?(?P<amount>{_NUMBER})元?", _money),
        ("per", rf"(?P<amount>{_NUMBER}) ?(?P<sign>[%‰])", _percentage),
        ("per", rf"(?P<sign>[百千])分之(?P<amount>{_NUMBER})", _percentage),
        (
            "tel",
            r"(?:\+86[- ]?)?(?:1[3-9]\d(?:\d{8}|([- ])\d{4}\1\d{4})|0\d{2,3}-\d{7,8})"
            r"|[48]00-\d{3,4}-\d{3,4}",
            lambda _: None,
        ),
    ]
]
_START = re.compile(rf"[-+\da-z负第几数¥$€£{DIGITS}{UNITS}]|人民币|{_PERIOD}")
