"""What money and percentages share: a sign, and ranges whose ends have one unit between them."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from imesys.segmentation.quantities.numerals import (
    NUMERALS,
    format_number,
    parse_number,
    parse_range_start,
)
from imesys.segmentation.quantities.passage import RANGE, Passage, Span, rule

_RANGE = rule(RANGE)
# 8000元/月-12000元/月 is a range too.
_RATE_AND_RANGE = rule(rf"(?:/[^\d ]{{1,3}}?)?{RANGE}")
_AFTER_NUMBER = rule(rf"[{NUMERALS}]\S?$")
# Words of accounts and of change, or a verb or preposition that leads up to a number.
_MAY_BE_NEGATIVE = rule(
    "[利益盈亏损余净差额账帐户扣负欠减降跌增收支赚赔]|现金|资产|资金|变[动化]|合计|累计|业绩|同比|环比"
    "|[为是至到达成约有了剩仅在从由和与及或示年月日度]$"
)
_CUE_REACH = 8
# Each of these may be one number or two: 3，500元, 12 500元 and 1.234,56€.
_WIDE_COMMA = rule("[0-9]，[1-9]")
_GROUPS_BEFORE = rule(r"(?<=\d,)\d|(?<=\d )(?<!\d{4} )\d{3}(?!\d)")


class Unit(NamedTuple):
    """A value is the number times `factor`, then `suffix`. Without a suffix there is no value."""

    suffix: str | None
    factor: Decimal = Decimal(1)


class Amount(NamedTuple):
    """A number as it stands, before the other end of its range is known."""

    start: int
    end: int
    number: str
    value: Decimal | None
    unit: Unit | None = None
    #: The text names the unit, where 元 and $ only suggest one.
    named: bool = True
    negative: bool = False


ReadAmount = Callable[[Passage, int], Amount | None]


def read_amounts(passage: Passage, start: int, read: ReadAmount, label: str) -> list[Span]:
    """The amount at `start`, or both ends of the range there."""
    first = read(passage, start)
    if first is None:
        return []
    first = _signed(passage, first, label)
    last = _other_end(passage, first, read)
    ends = [first] if last is None else _shared(passage, first, last)
    return [_span(passage, end, end.unit, label) for end in ends if end.unit]


def plain_amount(found: re.Match[str]) -> Amount:
    """The `number` of a match, with no unit."""
    return Amount(found.start(), found.end(), found["number"], parse_number(found["number"]))


def _signed(passage: Passage, amount: Amount, label: str) -> Amount:
    """Takes in the sign before an amount. A dash after a number or a Latin word is none."""
    at = amount.start - 1
    sign = passage.text[at] if at >= 0 else ""
    if sign == "±":
        return amount._replace(start=at, value=None)
    if sign not in ("-", "—", "负"):
        return amount
    before = passage.text[max(at - 2, 0) : at]
    if sign == "负":
        is_minus = passage.token_at(at).start == at
        if before.endswith("正"):
            return amount._replace(start=at - 1, value=None)
    elif sign == "—":
        is_minus = before.endswith(("为", "是"))
    elif before[-1:] in ("-", "%") or (before[-1:].isascii() and before[-1:].isalnum()):
        is_minus = False
    elif _AFTER_NUMBER.search(before) and before[-1] not in ",:;(为是、 ":
        # A price follows the dash of 2件-99元, but 3月-5% may be a fall.
        return amount if label == "mon" else amount._replace(value=None)
    elif label == "mon" and before[-1:].isalpha():
        if not _MAY_BE_NEGATIVE.search(passage.before(at, _CUE_REACH)):
            return amount._replace(value=None)  # the dash of 大杯-18元 may only part two things
        is_minus = True
    else:
        is_minus = True
    return amount._replace(start=at, negative=True) if is_minus else amount


def _other_end(passage: Passage, first: Amount, read: ReadAmount) -> Amount | None:
    text = passage.text
    link = (_RATE_AND_RANGE if first.unit else _RANGE).match(text, first.end)
    if link is None:
        return None
    at = link.end()
    if first.negative and link[0] == "--":
        at -= 1
    negative = text.startswith(("-", "负"), at)
    last = read(passage, at + negative)
    if last and first.unit and link[0] == " -":  # 5% -3% is a row of figures, and 5% -8% may be
        if first.value is None or last.value is None or last.value <= first.value:
            return None
        return last._replace(value=None) if first.unit.suffix == "%" else last
    return last._replace(start=at, negative=True) if last and negative else last


def _shared(passage: Passage, first: Amount, last: Amount) -> list[Amount]:
    """The ends of a range, each with the unit and the scale that only the other spells out."""
    first_unit, last_unit, value = first.unit, last.unit, first.value
    if first_unit is None:
        if passage.text[first.start - 1 : first.start] == "第":
            return []
        value = parse_range_start(first.number, last.number)
        return [first._replace(value=value, unit=last_unit), last]
    if last_unit is None:
        falls = last.value is not None and value is not None and last.value <= value
        if passage.is_measure(last.end) or (falls and not first.negative):
            return [first]
        last_unit = first_unit
    elif first.named and not last.named:
        last_unit = Unit(first_unit.suffix, last_unit.factor)
    elif last.named and not first.named:
        first_unit = Unit(last_unit.suffix, first_unit.factor)
    # The start of $3-5万 lacks its scale too, but not that of 8块8-9块.
    ends_in_number = passage.text.endswith(first.number, 0, first.end)
    if ends_in_number and value == parse_number(first.number):
        value = parse_range_start(first.number, last.number)
    return [first._replace(value=value, unit=first_unit), last._replace(unit=last_unit)]


def _span(passage: Passage, amount: Amount, unit: Unit, label: str) -> Span:
    start, end = amount.start, amount.end
    doubtful = _GROUPS_BEFORE.match(passage.written, start) or (
        "," in amount.number and _WIDE_COMMA.search(passage.written, start, end)
    )
    if amount.value is None or unit.suffix is None or doubtful:
        return Span(start, end, label)
    value = amount.value * unit.factor
    return Span(
        start, end, label, format_number(-value if amount.negative else value) + unit.suffix
    )
