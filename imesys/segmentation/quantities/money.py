"""Money: 3万美元, HK$38.6, 人民币伍佰元整, 八块五毛 and 99块9."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import cache

from imesys.segmentation.quantities.amounts import Amount, Unit, plain_amount, read_amounts
from imesys.segmentation.quantities.currencies import CENTS, NAMES, SIGNS, SUFFIXES, USUAL
from imesys.segmentation.quantities.numerals import DIGITS, NUMBER, SCALES, parse_number
from imesys.segmentation.quantities.passage import Passage, Reader, Span, any_of, listed, rule

_BEFORE = NAMES | SIGNS
_AFTER = NAMES | SUFFIXES | CENTS
_LATIN_SCALES = {
    **dict.fromkeys(("m", "mn", "million"), "百万"),
    **dict.fromkeys(("b", "bn", "billion"), "十亿"),
    "trillion": "万亿",
}
_DIGIT = rf"[\d{DIGITS}]"

_MONEY = rule(
    rf"(?:(?P<before>{any_of(_BEFORE)})"
    r"(?:\(?[大小]写\)?|金额|现金|售?价|[共合总]计|大约|大概|[约为是共:( ]){0,4})?"
    rf"(?:(?P<sign>[¥$]) ?)?(?P<minus>(?<=[¥$€£币元金])-)?(?P<number>{NUMBER})"
    rf"(?: ?(?P<scale>{any_of(_LATIN_SCALES)})(?![a-z]))?"
    # 五块, then its change: 五块三毛二, 五元零八分, 五块三, 五块半 or 五块多.
    rf"(?: ?(?P<unit>[元圆块¥$]|[欧刀蚊](?![元分]))"
    rf"(?:零?(?P<tenths>{_DIGIT}|几)[角毛](?:(?P<cents>{_DIGIT})分?)?|零(?P<only_cents>{_DIGIT})分?"
    rf"|(?P<fen>{_DIGIT})分(?!钟)"
    rf"|(?P<short>\d\d?(?![\d.:a-z多来余])(?![-~]\d+[^\d元块])|[{DIGITS}]{{1,2}}|[半多几]))?"
    rf"|(?P<small>[角毛]|分(?=钱))(?:(?P<small_cents>{_DIGIT}|多)分?)?)?"
    r"(?P<qian>(?(unit)|(?(small)|(?!)))钱)?"
    rf"(?: ?(?P<bracket>\()?(?P<after>{any_of(_AFTER)})(?![a-z])(?(bracket)\)))?"
    r"(?:(?<=[元圆角分币])[整正])?"
)
_OLD_MONEY = rule(rf"(?P<number>{NUMBER})(?P<after>{any_of(n for n in SUFFIXES if len(n) > 1)})")
_CHANGE = ("cents", "only_cents", "short", "small_cents")

# 块 also counts pieces, 毛 and 角 are parts of words, and 刀 is a cut. Their neighbours decide.
_PRICE_BEFORE = rule(
    "花[了费掉个]?$|[价费钱款薪租]|[卖付赚挣欠借赔省充罚值亏捐赢输涨降贵减]|便宜|只要|仅需|才$|工资|人均|"
    "红包|余额|预算|成本|押金|门票|[收转找给][了你我他她]{0,2}$|[一每][斤个碗杯份瓶张件本人天次晚月]$|"
    "[块毛角元].?[到至~-]$"
)
_PIECES_BEFORE = rule("(?:[切分碎掰裂摔砍捅挨拼]成?|[吃啃搬铺砌贴]|[第这那哪])[了过]?$")
_PRICE_AFTER = rule(
    r"[一两每/\d].|就能|包邮|秒杀|抢?购|.{0,2}[费钱券款]|红包|现金|押金|定金|工资|奖金|的?东西"
)
_PAID = ("只要", "花了", "才", "卖", "值", "找你")
# After these a number is money though it has no unit, and so no currency: 年薪30万.
_PRICE_WORDS = listed("月薪 年薪 底薪 薪资 工资 预算 售价 总价 首付 房租 营收 市值 存款 彩礼")
_PRICE_WORD = rule(rf"(?:{any_of(_PRICE_WORDS)})(?:大约|大概|只有|[约为是在才达: ]){{0,2}}")
_CAPITALS = rule("[壹贰叁肆伍陆柒捌玖拾佰仟]")


def _read(passage: Passage, start: int) -> list[Span]:
    price_word = _PRICE_WORD.match(passage.text, start)
    if price_word is None:
        return read_amounts(passage, start, _amount, "mon")
    if read_amounts(passage, price_word.end(), _amount, "mon"):
        return []  # it has a unit, and is found in its turn
    return read_amounts(passage, price_word.end(), _bare_price, "mon")


def _bare_price(passage: Passage, start: int) -> Amount | None:
    amount = _amount(passage, start)
    if amount is None or amount.unit or passage.is_measure(amount.end):
        return None
    ranged = passage.text.startswith(("-", "~"), amount.end)
    return amount._replace(unit=Unit(None)) if len(amount.number) > 1 or ranged else None


def _amount(passage: Passage, start: int) -> Amount | None:
    found = passage.match(_MONEY, start)
    if found is None:
        return None
    # The 两 of 五两银子 reads as a numeral, and the 块 of 五块大洋 as yuan.
    if found[0][-1] in "两块" and (old := passage.match(_OLD_MONEY, start)):
        return plain_amount(old)._replace(unit=Unit(None))
    found = _without_next_count(passage, found)
    before, after, usual = found["before"], found["after"], found["unit"] or found["sign"]
    number = found["number"] + _LATIN_SCALES.get(found["scale"], "")
    if not (before or after or usual or found["small"]):
        return Amount(start, found.end(), number, parse_number(number))
    if not _is_money(passage, found):
        return None
    if after or before:
        code = _AFTER[after] if after else _BEFORE[before]
    else:
        code = USUAL[found["sign"] or usual or "元"]
    unit = _unit(code, after in CENTS)
    named, negative = bool(before or after), bool(found["minus"])
    return Amount(start, found.end(), number, _value(found, number), unit, named, negative)


@cache
def _unit(code: str, in_cents: bool) -> Unit:
    return Unit(f" {code}" if code else None, Decimal("0.01" if in_cents else 1))


def _without_next_count(passage: Passage, found: re.Match[str]) -> re.Match[str]:
    """Gives back last digits that count what follows: 五块一斤, 三块五一斤, ¥2万一个月."""
    end, last = found.end(), found.lastgroup
    if last in _CHANGE and found.end(last) == end and found[last] not in "半多几":
        digits = found[last]
        counts = passage.is_measure(end) or digits[-1] == "两"
        # 块 takes its change bare, but 10元3堡 is three burgers.
        if not (counts or ((digits[-1] == "一" or found["unit"] == "元") and passage.is_noun(end))):
            return found
        end -= len(digits) if digits.isascii() else 1
    elif last == "number" and found[0][-1] in "一两" and len(found[last]) > 1:
        end -= passage.is_measure(end)
    return _MONEY.match(passage.text, found.start(), end) or found


def _value(found: re.Match[str], number: str) -> Decimal | None:
    whole = parse_number(number)
    if whole is None or number in ("万", "亿"):  # as in the heading 单位:万元
        return None
    if found.lastgroup in ("unit", "number"):
        return whole
    if found["small"]:
        whole /= 100 if found["small"] == "分" else 10
    tenths, cents = found["tenths"], found["cents"] or found["only_cents"] or found["fen"]
    if short := found["short"]:
        tenths, cents = ("5", None) if short == "半" else (short[0], short[1:])
    for digit, share in ((tenths, 10), (cents or found["small_cents"], 100)):
        if digit:
            if (part := parse_number(digit)) is None:
                return None
            whole += part / share
    return whole


def _is_money(passage: Passage, found: re.Match[str]) -> bool:
    start, end = found.span()
    number, unit = found["number"], found["unit"] or found["small"]
    if found["after"] or found["sign"] or found["qian"]:
        return True
    if before := found["before"]:
        if unit or not before.isalpha():
            return True
        # Not 人民币3月走强, 美元一涨 or 兑美元7.1.
        exact = number[0].isdigit() or any(scale in number for scale in SCALES)
        rate = passage.before(start, 1) == "兑" or not _BEFORE[before]
        return exact and not rate and not passage.is_measure(end)
    if unit in "¥$" or (len(number) > 1 and _CAPITALS.search(number)):
        return True
    if unit in "元圆":
        if number[0].isdigit() or len(found[0]) > 2:
            return unit == "元"
        if number in "一二三" and passage.text.startswith(("一次", "二次", "三次"), end):
            return False  # 一元二次方程
        plain = passage.token_at(start).tag == "m" and not passage.is_noun(end)  # not 三元催化
        return unit == "元" and (plain or number not in "一二三" or _is_price(passage, start, end))
    return _is_spoken_money(passage, found)


def _is_spoken_money(passage: Passage, found: re.Match[str]) -> bool:
    start, end = found.span()
    number, unit = found["number"], found["unit"] or found["small"]
    if found["tenths"] or found["fen"] or found["only_cents"]:
        return True
    if _PIECES_BEFORE.search(passage.before(start, 3)):
        return False
    if unit != "块":
        change = found["small"] and (found["small_cents"] or number.isdigit())
        return bool(change) or (found[0] != "一刀" and _is_price(passage, start, end))
    if found["short"] not in (None, "多", "半", "几"):
        return True
    if passage.is_noun(end) or passage.token_at(end).tag == "ns":
        return found[0] != "一块" and _PRICE_AFTER.match(passage.text, end) is not None
    if found[0] == "一块":  # also "together"
        return passage.token_at(end).tag in ("w", "y") and passage.before(start, 2).endswith(_PAID)
    large = number == "十" or (len(number) > 1 and number not in ("一两", "两三", "三四"))
    return large or bool(found["short"]) or _is_price(passage, start, end)


def _is_price(passage: Passage, start: int, end: int) -> bool:
    if _PRICE_AFTER.match(passage.text, end):
        return True
    return not passage.is_noun(end) and _PRICE_BEFORE.search(passage.before(start, 6)) is not None


MONEY = Reader(
    _read,
    [*_AFTER, *USUAL, "角", "毛", "分钱", "银子", "白银", "黄金", "纹银"],
    [*_BEFORE, *_PRICE_WORDS, "¥", "$"],
)
