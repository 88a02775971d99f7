"""Dates and times that have a label but no value: 明天下午, 下周一, 三天后, 春节 and 90年代."""

from __future__ import annotations

from itertools import product

from imesys.segmentation.quantities.numerals import NUMBER, SMALL
from imesys.segmentation.quantities.passage import Passage, Reader, Span, any_of, listed, rule
from imesys.segmentation.quantities.times import PERIODS, TIMES

_DAYS = listed("今天 明天 昨天 前天 后天 大前天 大后天 今日 明日 昨日 前日 次日 翌日 当天 当日")
_STRETCHES = listed("上半年 下半年 大前年 年初 年底 年末 月初 月底 月末 上旬 中旬 下旬")
_HOLIDAYS = listed(
    "元旦 除夕 春节 元宵节 清明节 劳动节 端午节 端午 七夕 七夕节 中秋节 中秋 国庆节 重阳节 "
    "圣诞节 平安夜 情人节 妇女节 儿童节 教师节 母亲节 父亲节"
)
_WHICH = ("上上", "下下", "上", "下", "这", "本")
_WEEKS = ("周", "星期", "礼拜")
_LENGTHS = listed(
    "天 年 年半 周 月 个月 个多月 个半月 星期 个星期 礼拜 个礼拜 "
    "小时 个小时 个多小时 个半小时 个钟头 分钟"
)
_LENGTHS_AGO = [*map("".join, product(_LENGTHS, ("前", "后", "之", "以前", "以后")))]

_WEEKDAY = "(?:[一二三四五六](?![次天遍回个])|[日天末])"
_RELATIVE = rule(
    rf"(?:(?P<day>{any_of(_DAYS)}|(?:(?:{any_of(_WHICH)}|每)个?)?(?:{any_of(_WEEKS)}){_WEEKDAY})"
    rf"(?P<period>{any_of(name for name in PERIODS if len(name) > 1)})?"
    rf"|(?:{any_of(_WHICH)})个?(?:月(?:{SMALL}[日号]|[初底末])?|{any_of(_WEEKS)}|季度)"
    rf"|{any_of([*_STRETCHES, *_HOLIDAYS])}|第?[一二三四1-4]季度"
    rf"|(?:(?:{SMALL}|上个?|本)世纪)?(?:\d{{1,3}}0|[一二三四五六七八九]{{1,2}}[十〇零])年代"
    rf"|(?:{SMALL}|上个?|本)世纪"
    rf"|(?P<count>{NUMBER}|半)个?[半多]?(?:[天年周月]|星期|礼拜|(?P<clock>小时|钟头|分钟))半?[之以]?[前后])"
)
_YEAR = rule(
    r"(?:1\d|20)\d\d年|\d\d?月|[一二三四五六七八九十]+月|[一二][〇零一二三四五六七八九]{3}年"
)


def _read(passage: Passage, start: int) -> list[Span]:
    found = passage.match(_RELATIVE, start)
    if found is None or (found["count"] and _YEAR.match(found[0])):  # 2030年前 is "before 2030"
        return []
    end = found.end()
    if found["period"] and TIMES.read(passage, found.start("period"))[:1] != [
        Span(found.start("period"), end, "tim")
    ]:
        return [Span(start, found.end("day"), "dat")]  # the part of the day goes with its hour
    if end - start == 2:  # 周三 may start a name, and 后天 also means "acquired"
        token = passage.token_at(start)
        if token.end != end or (token.tag != "t" and found[0] in ("后天", "本周", "上月", "下月")):
            return []
    return [Span(start, end, "tim" if found["period"] or found["clock"] else "dat")]


RELATIVE = Reader(
    _read,
    [*_LENGTHS_AGO, "年代", "世纪", "季度"],
    [
        *_DAYS,
        *_STRETCHES,
        *_HOLIDAYS,
        *map("".join, product(_WEEKS, "一二三四五六日天末")),
        *map("".join, product((*_WHICH, "每"), ("", "个"), ("月", "季度", "世纪", *_WEEKS))),
        *("半" + length for length in _LENGTHS_AGO),
        *("第" + number + "季" for number in "一二三四1234"),
    ],
)
