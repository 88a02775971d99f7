"""The text that the rules read, and what its words and tags say about a match."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import NamedTuple

from imesys.segmentation.quantities.numerals import NUMERALS
from imesys.segmentation.tagging.tagsets import Token

#: What stands between the ends of a range.
RANGE = r" ?(?:--?|——?|[~〜至到]) ?"

_MEASURES = frozenset(
    "个只件条张本份斤两克吨米瓶杯碗盒包袋箱支根片颗粒双对套台部辆次趟人位名天晚夜年月日号周岁"
    "度串笼盘桶罐听把块枚股手层楼点分秒倍折成期家间场局节页篇首款种项笔单亩平升%‰"
)
_LONG_MEASURES = ("小时", "分钟", "公斤", "公里", "平方", "平米", "毫升", "千克", "季度", "星期")
_LONGEST_WORD = 12
_CLAUSE_END = re.compile(r".*[,。;!?\n]", re.DOTALL)
_END_OF = itemgetter(3)
_NO_TOKEN = Token("", "w", 0, 0)


class Span(NamedTuple):
    """A class that covers the text from `start` to `end`."""

    start: int
    end: int
    label: str
    value: str | None = None


class Reader(NamedTuple):
    """`read` gives the quantity that starts at an offset, or each end of the range that does.

    It is tried only at one of the `openers`, and at a number that one of the `units` follows.
    """

    read: Callable[[Passage, int], list[Span]]
    units: Iterable[str]
    openers: Iterable[str]


def rule(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)


def listed(words: str) -> list[str]:
    return words.split()


def any_of(words: Iterable[str]) -> str:
    """A pattern for the longest of these words that matches, which tests a first letter once."""
    endings: dict[str, list[str]] = {}
    for word in sorted(words, key=lambda word: (-len(word), word)):
        endings.setdefault(re.escape(word[0]), []).append(re.escape(word[1:]))
    return "|".join(f"{first}(?:{'|'.join(rest)})" for first, rest in endings.items())


class Passage:
    """`text` is the folded form of `written`, and has the same offsets."""

    __slots__ = ("_is_word", "text", "tokens", "written")

    def __init__(
        self, written: str, text: str, tokens: list[Token], is_word: Callable[[str], object]
    ) -> None:
        self.written, self.text, self.tokens, self._is_word = written, text, tokens, is_word

    def token_at(self, offset: int) -> Token:
        """The token that holds a character. Outside the text it is empty punctuation."""
        if not 0 <= offset < len(self.text):
            return _NO_TOKEN
        return self.tokens[bisect_right(self.tokens, offset, key=_END_OF)]

    def match(self, pattern: re.Pattern[str], start: int) -> re.Match[str] | None:
        """The longest match that does not end inside a word: 2024年 but not 2024年初 in 年初中."""
        found = pattern.match(self.text, start)
        while found and found.end() > start and not self.can_cut(found.end()):
            found = pattern.match(self.text, start, found.end() - 1)
        return found if found and found.end() > start else None

    def can_cut(self, offset: int) -> bool:
        """Whether a quantity may start or end here. A word that was only guessed gives way."""
        if offset >= len(self.text):
            return True
        token = self.tokens[bisect_right(self.tokens, offset, key=_END_OF)]
        if token.start == offset:
            return True
        left, right = self.text[offset - 1], self.text[offset]
        if left.isascii() and right.isascii():
            around = self.text[max(offset - 2, 0) : offset + 2]
            return _INSIDE_LATIN.match(around, min(offset, 2)) is None
        if left in NUMERALS and right in NUMERALS:
            return left.isascii() != right.isascii() and token.tag != "m"
        return len(token.text) > _LONGEST_WORD or not self._is_word(token.text)

    def is_whole_words(self, start: int, end: int) -> bool:
        return self.token_at(start).start == start and self.token_at(end - 1).end == end

    def before(self, offset: int, length: int) -> str:
        """Up to `length` characters that lead up to an offset, within its clause."""
        text = self.text[max(offset - length, 0) : offset]
        earlier = _CLAUSE_END.match(text)
        return text[earlier.end() :] if earlier else text

    def is_measure(self, offset: int) -> bool:
        """Whether the number that ends here counts something, as 3 does in 十块3斤."""
        token = self.token_at(offset)
        if token.tag == "q" or self.text.startswith(_LONG_MEASURES, offset):
            return True
        return self.text[offset : offset + 1] in _MEASURES and token.end == offset + 1

    def is_noun(self, offset: int) -> bool:
        """Whether a noun starts here, perhaps after an adjective: 三点建议, 两块大石头."""
        token = self.token_at(offset)
        if token.tag in ("a", "b", "z"):
            token = self.token_at(token.end)
        return token.tag in ("n", "Ng", "vn", "nz", "nr", "an")


# Matches between two characters of one number or name. The T of 2024-03-05T10:30 parts them.
_INSIDE_LATIN = rule(r"(?<=\w)(?<!\dt)(?!t\d)(?=\w)|(?<=\d)(?=[.:/]\d)|(?<=\d[.:/])(?=\d)")
