"""Reads user dictionaries: jieba's `word [frequency] [tag]`, or any other plain word list."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pinyin.alignment import HAN, fit_pinyin
from imesys.pinyin.word_lists import is_filler, split_columns, split_words
from imesys.segmentation.cutting._user_words import MAX_USER_WORD
from imesys.text.reading import Source, read_lines, source_name

_TAG = r"(?P<tag>[A-Za-z][A-Za-z_]*)"
_FREQUENCY = r"(?P<frequency>\d{1,18})"
# The first form that fits reads the line, perhaps with a doubt. Without a frequency, only a short
# tag may follow a Latin word, so that `machine learning` is a word and `GitHub nz` is not.
_FORMS = [
    (re.compile(pattern), doubt)
    for pattern, doubt in [
        (rf"(?P<word>.*\S)\s+{_FREQUENCY}\s+{_TAG}", None),
        (rf"(?P<word>.*[^\s -~])\s+(?P<tag>[a-z]+)\s+{_FREQUENCY}", "has the tag first"),
        (rf"(?P<word>.*\S)\s+{_FREQUENCY}", None),
        (rf"(?P<word>.*[^\s -~])\s+(?:-?\d*\.\d+|-\d+)(?:\s+{_TAG})?", "has no whole frequency"),
        (r"(?P<word>.*[^\s -~])\s+(?P<tag>[a-z]+)", None),
        (r"(?P<word>.*\S)\s+(?P<tag>[a-z]|[nv][a-z]|eng|nrt|nrfg)", None),
        (r"(?P<word>.*[^\s -~]\s+[^\s -~].*)", "has a space between Chinese characters"),
        (r"(?P<word>.*)", None),
    ]
]
_TITLES = {"word", "words", "term", "词", "词语", "词条", "词汇", "单词"}
_MAY_BE_WORD = re.compile(".|[A-Za-z ]+")  # a lone mark, or `term frequency`
_MAX_LINE = 2 * MAX_USER_WORD


class DictionaryWarning(UserWarning):
    """A line of a user dictionary may not mean what it was read as."""


class UserWord(NamedTuple):
    """A frequency of 0 removes the word."""

    word: str
    frequency: int | None = None
    tag: str | None = None


def read_user_words(source: Source, encoding: str | None = None) -> Iterator[UserWord]:
    name = source_name(source)
    for number, line in enumerate(read_lines(source, encoding), 1):
        line = line.strip()
        if line.startswith(("# ", "; ", "#@/")) or _is_title(line, number):
            continue
        entries, doubt = _read_line(line)
        if not entries or any(len(entry.word) > MAX_USER_WORD for entry in entries):
            raise InputError(
                f"{name}:{number}: a word has at most {MAX_USER_WORD} characters; "
                "put one word on each line"
            )
        if doubt:
            warnings.warn(
                f"{name}:{number}: the line {doubt}, and is read as {_named(entries)}; "
                "write `word frequency tag`, with tabs if the word has spaces",
                DictionaryWarning,
                stacklevel=2,
            )
        yield from entries


def _named(entries: list[UserWord]) -> str:
    return " and ".join(f"the word {entry.word!r}" for entry in entries)


def _is_title(line: str, number: int) -> bool:
    if len(line) <= _MAX_LINE and is_filler(line) and not _MAY_BE_WORD.fullmatch(line):
        return True
    first, *rest = re.split(r"[\s,，]+", line.lower()) if number == 1 else [""]
    return first in _TITLES and bool(rest) and len(rest[0]) > 1 and not rest[0].isdecimal()


def _read_line(line: str) -> tuple[list[UserWord], str | None]:
    """The words on a line, and the doubt about them. No words if the line is too long."""
    if len(line) <= _MAX_LINE and HAN.fullmatch(line):
        return [UserWord(line)], None
    if words := split_words(line):
        may_be_saying = len(words) == 2 and "，" in line
        return [*map(UserWord, words)], "has a comma and no frequency" if may_be_saying else None
    if len(line) > _MAX_LINE:
        return [], None
    entry, doubt = _read_other_list(line) or (_read_columns if "\t" in line else _read_spaced)(line)
    return [entry], doubt


def _read_other_list(line: str) -> tuple[UserWord, str | None] | None:
    """A line that jieba would misread: with pinyin, or with a spreadsheet's commas or quotes."""
    try:
        word, pinyin, number, tag, separator = split_columns(line)
    except InputError:
        return None
    if pinyin:
        # The number after pinyin counts picks, so 0 does not remove the word.
        is_tag = word.isascii() and pinyin.isalpha() and pinyin.lower() != word.lower()
        return None if is_tag or not fit_pinyin(word, pinyin) else (UserWord(word), None)
    is_quoted = line.startswith(f'"{word}"')
    has_commas = separator in ",;" and bool(number or tag or line.startswith(word))
    if not (word and (is_quoted or has_commas)):
        return None
    frequency = int(number) if re.fullmatch(_FREQUENCY, number) else None
    entry = UserWord(word, frequency, tag if re.fullmatch(_TAG, tag) else None)
    return entry, "has commas" if has_commas and (number or tag) else None


def _read_spaced(line: str) -> tuple[UserWord, str | None]:
    if len(line.split()) == 1:
        return UserWord(line), None
    found, doubt = next((found, why) for form, why in _FORMS if (found := form.fullmatch(line)))
    fields = found.groupdict()
    frequency = fields.get("frequency")
    return UserWord(fields["word"], int(frequency) if frequency else None, fields.get("tag")), doubt


def _read_columns(line: str) -> tuple[UserWord, str | None]:
    word, *rest = filter(None, map(str.strip, line.split("\t")))
    frequencies = [int(item) for item in rest if re.fullmatch(_FREQUENCY, item)][:1]
    tags = [item for item in rest if re.fullmatch(_TAG, item)][:1]
    unread = len(rest) > len(frequencies) + len(tags)
    entry = UserWord(word, next(iter(frequencies), None), next(iter(tags), None))
    return entry, "has a column that is no frequency and no tag" if unread else None
