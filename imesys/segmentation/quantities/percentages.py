"""Percentages: 7.25%, 百分之五, 3‰, 三成 and 八五折."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import partial

from imesys.segmentation.quantities.amounts import Amount, Unit, plain_amount, read_amounts
from imesys.segmentation.quantities.numerals import NUMBER, parse_number
from imesys.segmentation.quantities.passage import Passage, Reader, rule

_PERCENT, _PER_MILLE, _PER_MYRIAD = (Unit("%", Decimal(10) ** -power) for power in range(3))
_UNITS = {
    **dict.fromkeys(("%", "百分之", "百分"), _PERCENT),
    **dict.fromkeys(("‰", "千分之"), _PER_MILLE),
    **dict.fromkeys(("‱", "万分之"), _PER_MYRIAD),
    **dict.fromkeys("成折", Unit("%", Decimal(10))),
    "个百分点": Unit(None),  # a difference of percentages is not one itself
}
_SHARE = rule(
    rf"(?:(?P<before>[百千万]分之|百分(?=百)) ?(?P<minus>[负-])?)?(?P<number>{NUMBER})"
    r"(?(before)|(?: ?(?P<after>[%‰‱折]|个百分点|成)(?P<more>(?<=成)[一二三四五六七八九半多])?)?)"
)
_NO_DISCOUNT = rule("[叠扇伞页屏门戏]|起来")
_GUESS = rule("是|会|要|又|就|得|也|还|能|没|不|有|已")


def _amount(passage: Passage, start: int) -> Amount | None:
    found = passage.match(_SHARE, start)
    if found is None:
        return None
    end = found.end()
    if found["before"] and found["number"][-1] in "一两" and len(found["number"]) > 1:
        found = _SHARE.match(passage.text, start, end - passage.is_measure(end)) or found
    number, unit, negative = (
        found["number"],
        found["before"] or found["after"],
        bool(found["minus"]),
    )
    if unit is None:
        return plain_amount(found)
    amount = Amount(start, found.end(), number, parse_number(number), _UNITS[unit], True, negative)
    return _tenths(passage, found, amount) if unit in "成折" else amount


def _tenths(passage: Passage, found: re.Match[str], amount: Amount) -> Amount | None:
    """成 is a tenth. 折 gives the tenths of the price that are paid: 八五折 and 85折 are 85%."""
    number, value, end = amount.number, amount.value, amount.end
    if len(number) > 3 or passage.before(amount.start, 1) == "第":
        return None
    if not number[0].isdigit() and not passage.is_whole_words(amount.start, end):
        return None
    if found["after"] == "折":
        if _NO_DISCOUNT.match(passage.text, end):
            return None
        if number in "一两三四五六七八九" and len(number) == 2:  # 七八折 is also "70 or 80%"
            value = None
        elif len(number) == 2 and number != "10":
            value = parse_number(f"{number[0]}点{number[1]}")
    elif found[0] == "八成" and _GUESS.match(passage.text, end):  # "most likely"
        return None
    elif more := found["more"]:
        part = Decimal(5) if more == "半" else parse_number(more)
        value = None if value is None or part is None else value + part / 10
    return None if value is not None and value > 10 else amount._replace(value=value)


PERCENTAGES = Reader(
    partial(read_amounts, read=_amount, label="per"),
    [*"%‰‱成折", "个百分点"],
    ["百分之", "千分之", "万分之", "百分百"],
)
