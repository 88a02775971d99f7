"""Today's date, the time and the weekday, from the clock."""

import time
from collections.abc import Iterator

from imesys.ime.sources.numerals import digit_by_digit, spell_number
from imesys.ime.sources.source import Extra, Place, Query
from imesys.ime.sources.tables import Tables

_WEEKDAYS = "一二三四五六日"


def offer(query: Query, _: Tables) -> Iterator[Extra]:
    name = query.pinyin if query.shuangpin else query.keys.replace("'", "")
    if forms := _FORMS.get(name):
        for rank, text in enumerate(forms(time.localtime())):
            yield Extra(query.display(text), Place.MIDDLE if rank < 2 else Place.NEXT_PAGE)


def _dates(now: time.struct_time) -> list[str]:
    year, month, day = now[:3]
    return [
        f"{year}年{month}月{day}日",
        f"{year}-{month:02}-{day:02}",
        f"{year}/{month:02}/{day:02}",
        f"{year}{month:02}{day:02}",
        f"{digit_by_digit(str(year))}年{spell_number(month)}月{spell_number(day)}日",
    ]


def _times(now: time.struct_time) -> list[str]:
    clock = f"{now.tm_hour:02}:{now.tm_min:02}"
    return [
        clock,
        f"{now.tm_hour}点{now.tm_min:02}分",
        f"{clock}:{now.tm_sec:02}",
        time.strftime("%Y-%m-%d %H:%M:%S", now),
    ]


def _weekdays(now: time.struct_time) -> list[str]:
    return [week + _WEEKDAYS[now.tm_wday] for week in ("星期", "周")]


_FORMS = {
    **dict.fromkeys(("riqi", "rq"), _dates),
    **dict.fromkeys(("shijian", "sj"), _times),
    **dict.fromkeys(("xingqi", "xq"), _weekdays),
}
