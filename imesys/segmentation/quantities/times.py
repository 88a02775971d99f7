"""Times of day: 下午3点半, 9:40, 差五分八点 and 2:00-4:00pm."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from imesys.segmentation.quantities.numerals import SMALL, parse_whole
from imesys.segmentation.quantities.passage import RANGE, Passage, Reader, Span, any_of, rule

#: Each part of the day, with the hours that it may mean. Past 24 they are those after midnight.
PERIODS = {
    name: hours
    for hours, names in {
        range(8): "凌晨",
        range(13): "清晨 早晨 早上 早间 清早 一早 上午 今早 明早 昨早 今晨 早",
        range(10, 15): "中午 正午 午间",
        range(12, 21): "下午 午后 傍晚 黄昏",
        range(17, 29): "晚上 晚间 夜晚 今晚 昨晚 明晚 当晚 前晚 每晚 今夜 昨夜 当夜 晚",
        range(18, 30): "夜里 夜间 深夜 半夜 午夜",
    }.items()
    for name in names.split()
}
_LATIN_PERIODS = {"a": range(12), "p": range(12, 24)}
_PARTS = {"半": 30, "一刻": 15, "三刻": 45}
_DAY = 24 * 60

_TIME = rule(
    rf"(?:(?P<period>{any_of(PERIODS)})(?:大约|大概|[的约从在 ]){{0,2}}|(?P<lead>[ap])m ?)?"
    rf"(?:差(?P<early>一刻|{SMALL}分?)钟?)?"
    rf"(?P<hour>两三|[一三四五六七八][两四五六七八九]|十一二|{SMALL})"
    r"(?:(?P<colon>:)(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:\.\d{1,9})?)?(?![\d:])分?"
    rf"| ?(?P<clock>[点时])(?:钟?(?P<vague>多钟?|许)|(?P<part>半|[一三]刻)钟?|[钟整]"
    rf"|差(?P<short>一刻|{SMALL}分?)|过? ?(?P<minutes>{SMALL}) ?分(?: ?(?P<seconds>{SMALL}) ?秒)?"
    r"|(?P<bare>[0-5]\d(?!\d)|[二三四五]?十[一二三四五六七八九]?|零[一二三四五六七八九]))?"
    rf"|(?= ?[ap]\.?m)|(?=(?:{RANGE}|、){SMALL} ?(?:[点时]|[ap]\.?m)))"
    r"(?: ?(?P<latin>[ap])(?:m|\.m\.)(?![a-z]))?"
)
_LONG_PERIODS = [name for name in PERIODS if len(name) > 1]
_SHORT_OPENERS = [
    word + digit
    for word in ("早", "晚", "差", "am", "pm")
    for digit in " 0123456789一二两三四五六七八九十"
]
_PERIOD = rule(any_of(name for name in _LONG_PERIODS if name != "一早"))
_LINK = rule(rf"(?P<range>{RANGE})(?P<next_day>次日|第二天|翌日)?|[、和或/]|或者|还是")
_MAX_LINKED = 8

# 21:19 is also a score, a ratio, a length of time or a verse.
_NO_CLOCK_BEFORE = rule(
    r"(?:比分|[比赔]率|比例尺?|[配之高宽]比|比值|局分|战成|打成|战至|追[至到成]|领先|落后|"
    r"时长|用时|耗时|成绩|配速|福音|[首次末三胜]局)[^\d,。;!?]{0,4}"
    r"(?:\d+:\d+[、,和 ]{1,2})*$|(?<![可所难])以$"
)
_NO_CLOCK_AFTER = rule(
    r"(?:[、,和 ]{1,2}\d+:\d+){0,6} ?的?"
    r"(?:[战险完大获取小力]?胜|击败|[惜告]?负(?!责)|[惜惨]败|不敌|领先|"
    r"落后|[拿赢]下|[战打]平|逆转|淘汰|横扫|力克|比分|比例|稀释|配比|屏|画幅|车?模|[赢输](?![入出]))"
)
# 三点 is also three points, and 3时 "when it is 3".
_POINTS_BEFORE = rule(
    "(?:[第这那哪涨跌加减扣升降=<>≥≤]|[以如]下|以上|提出?|[等大小高低]于|有|[增获消][加得耗])了?$"
)
_DAY_BEFORE = rule(r"(?:[天日号早]|(?:周|星期|礼拜)[一二三四五六]|已经|现在是?|快|都) ?$")
_EVENT_AFTER = rule(
    "[之以]?[前后]|左右|准时|开[始门会播抢]|结束|[起见睡]|出[发门]|[上下][班课]|关门|集合|[才就]|的[车票课会]"
)
_LATE_BEFORE = rule(r"(?:下午|晚)[^。!?\n]*$")
_NOON_BEFORE = rule(r"(?:[中下]午|晚|1[12][:点])[^。!?\n]*$")


class _Time(NamedTuple):
    """`minutes` after midnight has each reading that the text allows: two for a bare 八点."""

    found: re.Match[str]
    minutes: Sequence[int]
    has_period: bool


def _read(passage: Passage, start: int) -> list[Span]:
    found = _match(passage, start)
    if found is None:
        period = passage.match(_PERIOD, start)
        length = passage.text[start - 1 : start] in ("一", "整", "半") and not _DAY_BEFORE.search(
            passage.before(start, 3)
        )  # 一上午 is "a whole morning"
        return [Span(start, period.end(), "tim")] if period and not length else []
    times, links = [_time(found)], []
    while len(times) < _MAX_LINKED and (link := _LINK.match(passage.text, times[-1].found.end())):
        if (found := _match(passage, link.end())) is None:
            break
        times.append(_time(found))
        links.append(link)
    if not _is_clock(passage, times):
        return []
    for index, link in enumerate(links):
        times[index : index + 2] = _shared(times[index], times[index + 1], link)
    early = times[0].minutes and times[0].minutes[0] < 7 * 60
    if (_NOON_BEFORE if early else _LATE_BEFORE).search(passage.text, max(start - 24, 0), start):
        # 下午2:00开始,4:00结束 does not end at four in the morning.
        times = [time._replace(minutes=()) if _is_short(time) else time for time in times]
    return [Span(*time.found.span(), "tim", _value(time)) for time in times]


def _match(passage: Passage, start: int) -> re.Match[str] | None:
    found = passage.match(_TIME, start)
    if found and found["bare"] and passage.is_measure(found.end()):  # 八点二十人到场
        return _TIME.match(passage.text, start, found.start("bare"))
    if found and found[0].startswith("一时") and not found["minutes"]:  # "for a while"
        return None
    if found and found["hour"] == "一" and found.lastgroup == "clock":
        # 早一点 is "a bit earlier", and 晚上一点都不困 "not at all sleepy".
        little = passage.text.startswith(("都", "也", "儿", "点"), found.end())
        if little or found["period"] in ("早", "晚"):
            return None
    return found


def _time(found: re.Match[str]) -> _Time:
    hour, latin = parse_whole(found["hour"]), found["latin"] or found["lead"]
    period = PERIODS.get(found["period"]) or _LATIN_PERIODS.get(latin)
    past = found["minute"] or found["minutes"] or found["bare"] or found["part"] or "0"
    minute = _PARTS.get(past) or parse_whole(past)
    if not (0 <= hour <= 24 and 0 <= minute < 60) or found["vague"]:
        return _Time(found, (), period is not None)
    if early := found["early"] or found["short"]:
        minute -= _PARTS.get(early) or parse_whole(early.rstrip("分"))
    if period is not None:
        readings = (hour, hour + 12, hour + 24, hour - 12) if hour <= 12 else (hour,)
        hours = [reading % 24 for reading in readings if reading in period][:1]
    elif 0 < hour <= 12 and not (found["colon"] or found["clock"] == "时" or found[0][0] == "0"):
        hours = [hour, (hour + 12) % 24]
    else:
        hours = [hour]
    minutes = [60 * hour + minute for hour in hours]
    return _Time(found, [n + _DAY * (n < 0) for n in minutes], period is not None)


def _is_short(time: _Time) -> bool:
    """Whether the hour could be that of a 12-hour clock, and nothing says which half it is in."""
    hour = time.found["hour"]
    return not time.has_period and hour[0] != "0" and 0 < parse_whole(hour) <= 12


def _shared(first: _Time, last: _Time, link: re.Match[str]) -> list[_Time]:
    """The ends of a range lie as close together as their hours allow: 上午11点到1点 ends at 13."""
    if not (first.minutes and last.minutes):
        return [first, last._replace(minutes=()) if first.has_period and _is_short(last) else last]
    if link["next_day"]:
        return [first, last._replace(minutes=last.minutes[:1], has_period=True)]
    twelve_hour = first.has_period or (_is_short(first) and link["range"])
    if _is_short(last) and len(first.minutes) == 1 and twelve_hour:
        (begin,), half = first.minutes, _DAY // 2
        end = begin + ((last.minutes[0] - begin) % half or half)
        if not link["range"]:  # a list, which need not be in order
            end = begin - begin % half + last.minutes[0] % half
        return [first, last._replace(minutes=[end % _DAY], has_period=first.has_period)]
    if _is_short(first) and not _is_short(last) and link["range"]:
        if last.found["latin"]:
            begin = last.minutes[0] - (last.minutes[0] - first.minutes[0]) % (_DAY // 2)
            return [first._replace(minutes=[begin % _DAY], has_period=True), last]
        if not last.has_period:  # 8点到17点 is on the 24-hour clock
            return [first._replace(minutes=first.minutes[:1]), last]
    elif link["range"] and first.minutes[0] >= 18 * 60:  # 22点到6点
        return [first, last._replace(minutes=last.minutes[:1])]
    return [first, last]


def _value(time: _Time) -> str | None:
    second = time.found["second"] or time.found["seconds"]
    seconds = parse_whole(second) if second else 0
    if len(time.minutes) != 1 or time.minutes[0] > _DAY or seconds >= 60:
        return None
    hour, minute = divmod(time.minutes[0], 60)
    return f"{hour:02}:{minute:02}" + (f":{seconds:02}" if second else "")


def _is_clock(passage: Passage, times: list[_Time]) -> bool:
    first, last = times[0].found, times[-1].found
    start, end = first.start(), last.end()
    if any(parse_whole(time.found["hour"]) > 24 for time in times) or last.lastgroup == "hour":
        return False
    if any(time.has_period for time in times):
        return True
    if first["colon"]:
        return not (
            _NO_CLOCK_BEFORE.search(passage.text, max(start - 32, 0), start)
            or _NO_CLOCK_AFTER.match(passage.text, end)
        )
    if last.lastgroup != "clock" or last[0][-1] in "钟整" or first["early"]:
        return not (last["bare"] and passage.is_measure(end)) and last[0] != "一点多"
    before = passage.before(start, 4)
    if _POINTS_BEFORE.search(before) or last[0] == "一点" == first[0]:
        return False
    if _DAY_BEFORE.search(before) or _EVENT_AFTER.match(passage.text, end):
        return True
    if first.lastgroup == "hour" and parse_whole(last["hour"]) < parse_whole(first["hour"]) < 10:
        return False  # 6-5点球 is a score
    if passage.token_at(end - 1).tag == "t":  # but 四时 is the four seasons
        return last["clock"] == "点" or len(last[0]) > 2 or last[0][0] in "0123456789零"
    alone = not before and passage.token_at(end).tag == "w"
    likely = alone or first["hour"].isdigit() or len(times) > 1 or first[0] == "零点"
    return likely and last["clock"] == "点" and not passage.is_noun(end)


TIMES = Reader(_read, [*"点时:、", "am", "pm", "a.m", "p.m"], [*_LONG_PERIODS, *_SHORT_OPENERS])
