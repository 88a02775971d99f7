"""Tells the Simplified Chinese prose of a document from its code and its Traditional text."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from imesys.pinyin.alignment import HAN

_FENCE = re.compile(r"[ \t>]*(?:[-*+] +|\d+[.)] +)?(```+(?=[^`]*$)|~~~+(?=[ -}]*$))(.*)")
_LIST_ITEM = re.compile(r"\s*(?:[-*+]|\d+[.)])\s")
_INLINE_CODE = re.compile(
    r"``.{1,500}?``|`[^`]*`|<code>.{0,500}?</code>"
    r"|</?[A-Za-z][^<>]*>"  # an HTML tag
    r"|(?<=\]\()[^\s()]+"  # a link's target
    r"|://[^\s，。；！？、（）()<>]+"
)
# A line of this length may have been wrapped in the middle of a word.
_WRAPPED_LENGTH = 30
# Forms that GB 2312 lacks, but that people also write among Simplified characters.
_SHARED_FORMS = "妳牠祂"


class Passage(NamedTuple):
    """A line with letters in the place of its code. The characters at `kept` must stay."""

    text: str
    kept: set[int]


class ProseFinder:
    """Takes the lines of one document in order. Indented code is recognised only in `markdown`."""

    def __init__(self, markdown: bool = False) -> None:
        self.has_traditional = False
        #: The marks that opened the code block that we are in, if any.
        self.fence = ""
        self._markdown = markdown
        self._in_list = self._in_paragraph = self._was_wrapped = False

    def passage(self, line: str) -> Passage | None:
        """None for a line that is not to be checked."""
        was_wrapped, self._was_wrapped = self._was_wrapped, False
        if self._is_fenced(line) or self._is_indented_code(line):
            return None
        text = _INLINE_CODE.sub(lambda code: "x" * len(code[0]), line)
        scripts = [*map(_script_of, text)]
        if sum(scripts) < 0:
            self.has_traditional = True
            return None
        # The model cannot read a Traditional character, and so cannot judge its neighbours.
        kept = {
            place + step
            for place, script in enumerate(scripts)
            if script < 0
            for step in (-1, 0, 1)
        }
        if was_wrapped and (first := HAN.search(text)):
            kept.add(first.start())
        if len(text) >= _WRAPPED_LENGTH and HAN.match(text[-1]):
            self._was_wrapped = True
            kept.add(len(text) - 1)
        return Passage(text, kept)

    def _is_fenced(self, line: str) -> bool:
        found = _FENCE.match(line)
        if self.fence:
            if found and found[1].startswith(self.fence) and not found[2].strip():
                self.fence = ""
            return True
        # In plain text, a long row of tildes is a rule.
        if found and (self._markdown or not found[1].startswith("~~~~")):
            self.fence = found[1]
        return bool(self.fence)

    def _is_indented_code(self, line: str) -> bool:
        if not line.strip():
            self._in_paragraph = False
            return False
        is_indented = line.startswith(("    ", "\t"))
        if self._markdown and is_indented and not (self._in_list or self._in_paragraph):
            return True
        self._in_list = bool(_LIST_ITEM.match(line)) or (self._in_list and line[0].isspace())
        self._in_paragraph = not line.startswith("#")
        return False


def _script_of(character: str) -> int:
    """1 for a character that only Simplified text has, -1 for only Traditional, else 0."""
    return _script_of_han(character) if "\u4e00" <= character <= "\u9fff" else 0


@cache
def _script_of_han(character: str) -> int:
    big5 = character.encode("big5", "ignore")
    if character.encode("gb2312", "ignore"):
        return 0 if big5 else 1
    # Big5 lists the characters in daily use first. The rest are rare in either script.
    return -1 if b"\xa4" <= big5 < b"\xc7" and character not in _SHARED_FORMS else 0
