"""Reads user dictionaries: jieba's `word [frequency] [tag]`, or the same between tabs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from imesys.errors import InputError
from imesys.segmentation.cutting._user_words import MAX_USER_WORD
from imesys.text.reading import Source, read_lines, source_name

_TAG = r"(?P<tag>[A-Za-z][A-Za-z_]*)"
_FREQUENCY = r"(?P<frequency>\d{1,18})"
# The first form that fits reads the line, perhaps with a doubt. Without a frequency, only a short
# tag may follow a Latin word, so that `machine learning` is a word and `GitHub nz` is not.
_FORMS = [
    (re.compile(pattern), doubt)
    for pattern, doubt in [
        (r"(?P<word>\S+?),(?P<frequency>\d+)(?<!,\d{3})(?:,(?P<tag>[a-z]+))?", "has commas"),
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
        if not line or line.startswith("# ") or (number == 1 and _is_title(line)):
            continue
        if len(line) <= _MAX_LINE:
            entry, doubt = _read_columns(line) if "\t" in line else _read_spaced(line)
        if len(line) > _MAX_LINE or len(entry.word) > MAX_USER_WORD:
            raise InputError(
                f"{name}:{number}: a word has at most {MAX_USER_WORD} characters; "
                "put one word on each line"
            )
        if doubt:
            warnings.warn(
                f"{name}:{number}: the line {doubt}, and is read as the word {entry.word!r}; "
                "write `word frequency tag`, with tabs if the word has spaces",
                DictionaryWarning,
                stacklevel=2,
            )
        yield entry


def _is_title(line: str) -> bool:
    first, *rest = re.split(r"[\s,]+", line.lower())
    return first in _TITLES and bool(rest) and len(rest[0]) > 1 and not rest[0].isdecimal()


def _read_spaced(line: str) -> tuple[UserWord, str | None]:
    if "," not in line and len(line.split()) == 1:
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
