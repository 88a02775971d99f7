"""Scores readings against a gold file of `sentence TAB index from 0 TAB reading`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pinyin.tones import parse_reading
from imesys.polyphones.reader import readings
from imesys.text.reading import Source, read_lines, source_name


class Question(NamedTuple):
    sentence: str
    position: int
    reading: str


class ReadingScore(NamedTuple):
    """How many characters were asked for, read rightly, and read rightly but for the tone."""

    asked: int
    right: int
    right_without_tone: int


def read_questions(source: Source, encoding: str | None = None) -> Iterator[Question]:
    for number, line in enumerate(read_lines(source, encoding), 1):
        if not line.strip():
            continue
        sentence, index, spelling, *rest = [*line.rstrip().split("\t"), "", ""]
        index, reading = index.strip(), parse_reading(spelling.strip())
        if any(rest) or not reading or not (index.isdecimal() and int(index[:9]) < len(sentence)):
            raise InputError(
                f"{source_name(source)}, line {number}: expected a sentence, an index into it "
                "from 0, and a reading such as hang2, between tabs"
            )
        yield Question(sentence, int(index), reading)


def score_readings(
    questions: Iterable[Question], model: str | os.PathLike[str] | None = None
) -> ReadingScore:
    asked = right = right_without_tone = 0
    for sentence, position, gold in questions:
        found = readings(sentence, tones="digits", model=model)[position]
        asked += 1
        right += found == gold
        right_without_tone += found[:-1] == gold[:-1]
    return ReadingScore(asked, right, right_without_tone)
