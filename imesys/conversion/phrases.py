"""Custom phrases: any text, offered at a fixed position when exactly its keys are typed."""

from __future__ import annotations

import re
import time
from collections.abc import Iterable
from typing import NamedTuple

_FIELD = re.compile(r"\$(?:(\$)|\{([^{}]*)\}|([A-Za-z_]\w*))", re.ASCII)
_DIGITS = "零一二三四五六七八九"
_DIGITS_OF_YEARS = str.maketrans("0123456789", "〇一二三四五六七八九")


class Phrase(NamedTuple):
    """`position` counts from 1. The text of a template has fields, such as `$year`."""

    keys: str
    text: str
    position: int = 1
    is_template: bool = False

    def current_text(self) -> str:
        return fill_in(self.text, time.localtime()) if self.is_template else self.text


def place_phrases(
    choices: list[tuple[float, str]], phrases: Iterable[Phrase]
) -> list[tuple[float, str]]:
    """The scored `choices` with the phrases among them, each with the score of the one it precedes.

    A conversion is one line, so a line break in a phrase becomes a space.
    """
    positions: dict[str, int] = {}
    for phrase in sorted(phrases, key=lambda phrase: phrase.position):
        positions.setdefault(phrase.current_text().replace("\n", " "), phrase.position)
    placed = [choice for choice in choices if choice[1] not in positions]
    place = -1
    for text, position in positions.items():
        place = min(max(position - 1, place + 1), len(placed))
        neighbour = placed[min(place, len(placed) - 1)] if placed else choices[0]
        placed.insert(place, (neighbour[0], text))
    return placed


def fill_in(template: str, now: time.struct_time) -> str:
    """Replaces `$name` and `${name}` as fcitx5 does. `$$` is a dollar sign."""
    values = _field_values(now)
    return _FIELD.sub(lambda field: field[1] or values.get(field[2] or field[3], ""), template)


def unknown_fields(template: str) -> list[str]:
    known = _field_values(time.localtime())
    names = (braced or bare for dollar, braced, bare in _FIELD.findall(template) if not dollar)
    return [name for name in names if name not in known]


def _field_values(now: time.struct_time) -> dict[str, str]:
    year, month, day, hour, minute, second, days_since_monday = now[:7]
    weekday, half_hour = (days_since_monday + 1) % 7, hour % 12 or 12
    return {
        "year": f"{year}",
        "year_yy": f"{year % 100:02}",
        "month": f"{month}",
        "month_mm": f"{month:02}",
        "day": f"{day}",
        "day_dd": f"{day:02}",
        "weekday": f"{weekday}",
        "fullhour": f"{hour:02}",
        "halfhour": f"{half_hour:02}",
        "ampm": "AM" if hour < 12 else "PM",
        "minute": f"{minute:02}",
        "second": f"{second:02}",
        "year_cn": f"{year}".translate(_DIGITS_OF_YEARS),
        "year_yy_cn": f"{year % 100:02}".translate(_DIGITS_OF_YEARS),
        "month_cn": _in_chinese(month),
        "day_cn": _in_chinese(day),
        "weekday_cn": "日一二三四五六"[weekday],
        "fullhour_cn": _in_chinese(hour),
        "halfhour_cn": _in_chinese(half_hour),
        "ampm_cn": "上午" if hour < 12 else "下午",
        "minute_cn": "零" * (0 < minute < 10) + _in_chinese(minute),
        "second_cn": "零" * (0 < second < 10) + _in_chinese(second),
    }


def _in_chinese(number: int) -> str:
    """A number below 100."""
    tens, ones = divmod(number, 10)
    if not tens:
        return _DIGITS[ones]
    return f"{_DIGITS[tens] if tens > 1 else ''}十{_DIGITS[ones] if ones else ''}"
