"""Finds the quantities of a text.

One pattern finds the few places where a quantity may start, and only the readers that it names are
tried there. Every pattern reads a bounded stretch, so the time is linear.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from imesys.segmentation.quantities._cues import CueSearch
from imesys.segmentation.quantities.contacts import ADDRESS, PHONE, read_address
from imesys.segmentation.quantities.dates import DATES
from imesys.segmentation.quantities.money import MONEY
from imesys.segmentation.quantities.numerals import NUMBER, NUMERALS, SCALES
from imesys.segmentation.quantities.passage import Passage, Reader, Span, any_of, rule
from imesys.segmentation.quantities.percentages import PERCENTAGES
from imesys.segmentation.quantities.relative import RELATIVE
from imesys.segmentation.quantities.times import TIMES

# Of two readings that are equally long, the earlier reader's wins.
_READERS = (MONEY, PERCENTAGES, DATES, TIMES, RELATIVE)
_RANGE_MARKS = "-—~〜至到"


def _by_cue() -> tuple[dict[str, list[Reader]], dict[str, list[Reader]]]:
    by_unit: dict[str, list[Reader]] = defaultdict(list)
    by_opener: dict[str, list[Reader]] = defaultdict(list)
    for reader in _READERS:
        for unit in {*reader.units, *_RANGE_MARKS}:
            by_unit[unit].append(reader)
        for opener in set(reader.openers):
            by_opener[opener].append(reader)
    return _with_shorter_cues(by_unit), _with_shorter_cues(by_opener)


def _with_shorter_cues(by_cue: dict[str, list[Reader]]) -> dict[str, list[Reader]]:
    """The search reports the longest cue, so 年前 must also name the readers of 年."""
    named = {cue: [by_cue.get(cue[:end], ()) for end in range(len(cue) + 1)] for cue in by_cue}
    return {
        cue: [reader for reader in _READERS if any(reader in readers for readers in lists)]
        for cue, lists in named.items()
    }


_BY_UNIT, _BY_OPENER = _by_cue()
_CUE = rule(
    # A phone number or a date in digits; an opener or an address; a number before a unit.
    rf"(?=[\d+])(?<!\d)(?:(?P<phone>{PHONE})|\d++[./]\d++(?:[./]\d|[日号])|\d{{4}}\.\d\d\b)"
    rf"|(?!\d)(?P<opener>{any_of(_BY_OPENER)})|(?P<address>{ADDRESS})"
    rf"|(?:(?<!\d)|(?!\d))(?!.年(?![半前后之以代]))"  # 一年 is a length of time
    rf"(?:(?>{NUMBER}) ?(?P<unit>{any_of(_BY_UNIT)})|[{NUMERALS}]{{1,3}}点)"
)
_AFTER_NUMERAL = {*NUMERALS, *"多余来个 ", *(unit[0] for unit in _BY_UNIT)}
_CUES = CueSearch(
    _CUE,
    [
        *_BY_OPENER,
        *"0123456789+@",
        ":/",
        "ww",
        *map("".join, product(NUMERALS[10:], _AFTER_NUMERAL)),
        *map("".join, product("数上", SCALES)),
    ],
)
_COUNT = rule(rf"第?{NUMBER}")


#: The first place in a folded text where a quantity may start. Most short texts have none.
first_cue = _CUES.search


def find_quantities(passage: Passage, cue: re.Match[str] | None) -> list[Span]:
    """Dates, times, money, percentages and contacts, in order, from the first cue on."""
    found: list[Span] = []
    while cue:
        start, position = cue.start(), cue.start() + 1
        if cue["address"]:
            if address := read_address(passage, start):
                while found and found[-1].end > address.start:  # 13800138000@example.org
                    found.pop()
                found.append(address)
                position = address.end
        elif _can_start(passage, start) and (spans := _longest_reading(passage, cue)):
            if found and spans[0].start < found[-1].end:  # both take 正 in 100元正负5%
                spans[0] = Span(start, spans[0].end, spans[0].label)
            found += spans
            position = spans[-1].end
        cue = _CUES.search(passage.text, position)
    return found


def find_counts(passage: Passage) -> Iterator[Span]:
    """Each number, with its measure word if it has one."""
    for index, (_, tag, start, end) in enumerate(passage.tokens):
        if tag == "m" and _COUNT.fullmatch(passage.text, start + (passage.text[start] == "-"), end):
            following = [one for one in passage.tokens[index + 1 : index + 3] if one.text != " "]
            if following and following[0].tag == "q":
                yield Span(start, following[0].end, "mea")
            else:
                yield Span(start, end, "num")


def _can_start(passage: Passage, start: int) -> bool:
    """The segmenter may cut a long number in two, but its second half is no number."""
    if not passage.can_cut(start):
        return False
    pair = passage.text[max(start - 1, 0) : start + 1]
    if start and pair[0] in NUMERALS and pair[1] in NUMERALS and not pair[1].isdigit():
        return pair[0].isdigit() or passage.token_at(start - 1).tag != "m"
    return True


def _longest_reading(passage: Passage, cue: re.Match[str]) -> list[Span]:
    (start, end), text = cue.span(), cue[0]
    if cue["phone"]:
        return [Span(start, end, "tel")] if passage.can_cut(end) else []
    if cue["opener"]:
        readers = _BY_OPENER[text]
    elif "点" in text[:-1]:  # 三点十分 reads as a decimal too
        readers = list(_READERS)
    elif cue["unit"]:
        readers = _BY_UNIT[cue["unit"]]
    else:
        readers = [DATES, TIMES]
    best: list[Span] = []
    for reader in readers:
        spans = reader.read(passage, start)
        if spans and (not best or spans[-1].end > best[-1].end):
            best = spans
    return best
