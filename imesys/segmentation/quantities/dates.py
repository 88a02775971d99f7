"""Dates: 2024年3月5日, 2024-03-05, 民国113年, 农历八月十五 and 今年3月."""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

from imesys.segmentation.quantities.numerals import DIGITS, SMALL, parse_whole
from imesys.segmentation.quantities.passage import (
    RANGE,
    Passage,
    Reader,
    Span,
    any_of,
    listed,
    rule,
)

# The year before each era's first.
_ERAS = {
    "公元": 0,
    "西元": 0,
    "民国": 1911,
    "中华民国": 1911,
    "昭和": 1925,
    "平成": 1988,
    "令和": 2018,
}
# The years of these reigns were lunar, so they match no year of ours. Folding makes 干 of 乾.
_REIGNS = listed(
    "建安 贞观 开元 天宝 庆历 熙宁 洪武 建文 永乐 宣德 成化 弘治 正德 嘉靖 隆庆 万历 天启 崇祯 "
    "顺治 康熙 雍正 干隆 嘉庆 道光 咸丰 同治 光绪 宣统 公元前 西元前"
)
_NEAR_YEARS = listed("今年 去年 明年 前年 后年 同年 次年 当年 每年 本年 翌年")
_LUNAR = ("农历", "阴历", "旧历", "夏历")
_STEMS, _BRANCHES = "甲乙丙丁戊己庚辛壬癸", "子丑寅卯辰巳午未申酉戌亥"

_ONES = "一二三四五六七八九"
_YEAR = (
    rf"(?:\d{{4}}|[{DIGITS}o]{{4}}"
    rf"|[一二两]千零?[{_ONES}十]{{0,3}}(?=年.{{1,2}}月))"  # alone, 两千年 is a length of time
)
_SHORT_YEAR = r"(?:\d{2,3}|[〇零一二三四五六七八九]{2})"
_ON = rf"(?:{RANGE}|、)"
# A field may leave its unit to the other end of a range, as in 3月5-8日.
_WRITTEN = rule(
    rf"(?P<lunar>(?:{any_of(_LUNAR)})[的是为:]?)?"
    rf"(?:(?P<era>{any_of([*_ERAS, *_REIGNS])}) ?"
    rf"(?P<era_year>\d{{1,4}}|元|[〇零{_ONES}十百]{{1,6}})"
    rf"(?: ?年|(?={RANGE}\d{{1,4}}年))"
    rf"|(?P<year>{_YEAR})(?: ?[财学]?年度?|(?={_ON}\d{{4}} ?年))"
    rf"|(?P<short_year>{_SHORT_YEAR})年(?= ?{SMALL} ?月)"
    rf"|(?P<cycle>[{_STEMS}][{_BRANCHES}])年|(?P<near>{any_of(_NEAR_YEARS)}))?"
    rf"(?:(?:(?<=年)[的 ])?(?P<late_lunar>{any_of(_LUNAR)})?(?P<leap>闰)?"
    rf"(?P<month>{SMALL}|[正腊冬元])(?: ?月份?|(?={_ON}{SMALL} ?月)))?"
    rf"(?:(?P<lunar_day>(?:大年|年)?初[{_ONES}十]|(?<=月)廿[{_ONES}]?|大?年三十)日?"
    rf"|(?:(?<=月) )?(?P<day>{SMALL})(?: ?(?P<mark>[日号])|(?P<open>(?={_ON}{SMALL} ?[日号]))"
    r"|(?(month)(?![\d.:%点时十百千万])|(?!)))"
    r"|(?<=月)(?:[上中下]旬|[初底末])|(?<=年)[初底末])?"
)
_NUMERIC = rule(
    r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)(?!\d|(?P=mark)\d\d?\b(?![-/.:]))日?"
    r"|(?P<one>\d\d?)(?P<slash>[-/.])(?P<other>\d\d?)(?P=slash)(?P<last_year>(?:19|20)\d\d)(?!\d)"
    r"|(?P<month_year>(?:19|20)\d\d)[-/.](?P<only_month>0[1-9]|1[0-2])(?![\d.%])"
    r"|(?P<month_of_day>\d\d?)[./](?P<marked_day>\d\d?)[日号]"
)
_LINK = rule(rf"(?: ?\((?:周|星期).\))?起?(?P<range>{RANGE})|[、和及或]")
_RANGE_BEFORE, _RANGE = rule(rf"\d{RANGE}$"), rule(rf"{RANGE}(?:\d{{4}}|至?今)")
_MAX_LINKED = 8

_LUNAR_AFTER = rule(rf"\((?:{any_of(_LUNAR)})\)")
_REIGN_BEFORE = rule(
    "(?<=[元一二三四五六七八九十]年)[一二三四五六七八九十]"
)  # one that is not listed
# 2000年 and 30日 are also lengths of time, and 5号 is also a number.
_LENGTH_BEFORE = rule("(?:距今|长达|已有|历时|历经|持续|延续|超过|[第满])[约了]?$")
_LENGTH_AFTER = rule("的?历史|之久|代")
_NO_DAY_AFTER = rule("[以之]?内|以[上下]|游|均|[线楼门院房馆位床桌厅口机车]|电池|文|球|选手")
_NO_DAY_BEFORE = rule(r"(?:[第路街道巷弄〕\]]|提前|连续|逾期|超过|满)$")
_DAY_AFTER = rule("[早晚电]|[上中下]午|凌晨|[之以]?前|开始|出发|[到至在]")


class _Date(NamedTuple):
    """`solar` is false where the fields are not those of the Gregorian calendar, or not known."""

    start: int
    end: int
    year: int | None = None
    month: int | None = None
    day: int | None = None
    solar: bool = True


def _read(passage: Passage, start: int) -> list[Span]:
    first = _numeric(passage, start) or _written(passage, start, linked=False)
    if first is None:
        return []
    dates = [first]
    while len(dates) < _MAX_LINKED and (link := _LINK.match(passage.text, dates[-1].end)):
        following = _numeric(passage, link.end()) or _written(passage, link.end(), linked=True)
        if following is None:
            break
        dates.append(_shared(dates[-1], following, bool(link["range"])))
    if first.year is first.month is None and first.solar and not _is_day(passage, dates):
        return []
    return [Span(one.start, one.end, "dat", _value(one)) for one in dates]


def _written(passage: Passage, start: int, *, linked: bool) -> _Date | None:
    found = passage.match(_WRITTEN, start)
    if found is None or found.lastgroup == "lunar":
        return None
    unmarked_day = found["day"] and not found["mark"] and found["open"] is None
    if unmarked_day and _counts_something(passage, found):
        found, unmarked_day = _WRITTEN.match(passage.text, start, found.start("day")), False
    if found is None or not _is_date(passage, found, linked):
        return None
    lunar = (
        any(found.group("lunar", "late_lunar", "leap", "lunar_day", "cycle"))
        or found["month"] in ("正", "腊", "冬")
        # Only lunar days go without 日 or 号 when they are spelled out: 八月十五.
        or (unmarked_day and not found["day"].isdigit())
        or _LUNAR_AFTER.match(passage.text, found.end())
        or _REIGN_BEFORE.match(passage.text, start)
    )
    year = parse_whole(found["year"].replace("o", "〇")) if found["year"] else None
    if found["era"] in _ERAS:
        year = _ERAS[found["era"]] + parse_whole(found["era_year"].replace("元", "一"))
    month = parse_whole(found["month"].replace("元", "一")) if found["month"] else None
    day = parse_whole(found["day"]) if found["day"] else None
    solar = not (lunar or found["short_year"] or found["era"] in _REIGNS)
    if found["near"] and month is None:
        return _Date(start, found.end(), -1)
    return _Date(start, found.end(), year, month, day, solar)


def _counts_something(passage: Passage, found: re.Match[str]) -> bool:
    """Whether the number after the month is no day: 3月5家公司上市, but not 八月十五月亮圆."""
    short = found["day"].isdigit() or len(found["day"]) == 1
    return passage.is_measure(found.end()) or (short and passage.is_noun(found.end()))


def _is_date(passage: Passage, found: re.Match[str], linked: bool) -> bool:
    start, end = found.span()
    if found["month"]:
        named = found["month"] in "正腊冬元"
        in_year = found["month"] != "两" and (named or 0 < parse_whole(found["month"]) <= 12)
        return in_year and (len(found[0]) > 2 or linked or _is_month(passage, found))
    if found["day"]:
        return found.start("day") == start and 0 < parse_whole(found["day"]) <= 31
    if found["lunar_day"]:  # 初三 is also a year at school
        return len(found[0]) > 2 or linked
    if found["year"]:
        return 1000 <= parse_whole(found["year"].replace("o", "〇")) < 2200 and not (
            _LENGTH_AFTER.match(passage.text, end)
            or _LENGTH_BEFORE.search(passage.before(start, 3))
        )
    return bool(found["era"] or found["cycle"]) or passage.is_whole_words(start, end)


def _is_month(passage: Passage, found: re.Match[str]) -> bool:
    """Of a month that stands alone. 一月 is also "in one month", and 五月天 is a name."""
    start, end = found.span()
    if found["month"].isdigit():
        return True
    following = passage.token_at(end)
    if len(following.text) == 1 and following.tag in ("n", "Ng", "q"):
        return False
    if found[0] == "一月" and passage.before(start, 1) not in ("在", "于", "从", "到", "是"):
        return _LINK.match(passage.text, end) is not None
    return passage.is_whole_words(start, end)


def _is_day(passage: Passage, dates: list[_Date]) -> bool:
    start, end = dates[0].start, dates[-1].end
    if _NO_DAY_AFTER.match(passage.text, end) or _NO_DAY_BEFORE.search(passage.before(start, 2)):
        return False
    if passage.text[end - 1] == "日" and not passage.text[start].isdigit():
        return bool(_DAY_AFTER.match(passage.text, end)) and passage.token_at(start).tag == "t"
    if passage.token_at(end - 1).tag == "t" or dates[-1].month:
        return True
    event = passage.token_at(end).tag == "v" and passage.text[end - 1] == "号"
    return passage.text[start].isdigit() and bool(event or _DAY_AFTER.match(passage.text, end))


def _numeric(passage: Passage, start: int) -> _Date | None:
    found = _NUMERIC.match(passage.text, start)
    if found is None:
        return None
    end = found.end()
    if found["year"]:
        year, month, day = map(int, found.group("year", "month", "day"))
        plausible = 1000 <= year < 2200 and 0 < month <= 12 and 0 < day <= 31
        return _Date(start, end, year, month, day) if plausible else None
    if found["last_year"]:  # 03/05/2024 may be in March or in May
        month, day = sorted(map(int, found.group("one", "other")))
        known = day > 12 or day == month
        return (
            _Date(start, end, int(found["last_year"]), month, day, known) if month <= 12 else None
        )
    if found["marked_day"]:
        month, day = map(int, found.group("month_of_day", "marked_day"))
        return _Date(start, end, None, month, day) if 0 < month <= 12 and day <= 31 else None
    # 2019.09 may be a decimal, and 2011-12 a season.
    year, month = map(int, found.group("month_year", "only_month"))
    ranged = _RANGE.match(passage.text, end) or _RANGE_BEFORE.search(passage.before(start, 4))
    if passage.is_measure(end) or not (ranged or ("." not in found[0] and month != year % 100 + 1)):
        return None
    return _Date(start, end, year, month)


def _shared(first: _Date, last: _Date, is_range: bool) -> _Date:
    """The last date, with the year, the month and the calendar that only the first spells out."""
    if last.year is not None or not last.solar:
        return last
    year, month = first.year, first.month if last.month is None else last.month
    if first.month is None or month is None:
        return last._replace(solar=first.solar)
    if (month, last.day or 0) < (first.month, first.day or 0):
        if last.month is None:
            return last
        year = year + 1 if year is not None and is_range else None
    return last._replace(year=year, month=month, solar=first.solar)


def _value(found: _Date) -> str | None:
    """ISO 8601, in which --03-14 is a day of any year."""
    _, _, year, month, day, solar = found
    if not solar or (month is None and (year is None or day is not None)):
        return None
    try:
        date(2000 if year is None else year, month or 1, 1 if day is None else day)
    except (ValueError, OverflowError):
        return None
    return "-".join(
        ["-" if year is None else f"{year:04}", *(f"{n:02}" for n in (month, day) if n)]
    )


DATES = Reader(
    _read,
    [*"年月日号/、o", "财年", "学年"],
    [
        *_ERAS,
        *_REIGNS,
        *_NEAR_YEARS,
        *_LUNAR,
        *listed("正月 腊月 冬月 元月 闰 大年初 大年三十 年初 年三十"),
        *(_STEMS[year % 10] + _BRANCHES[year % 12] + "年" for year in range(60)),
    ],
)
