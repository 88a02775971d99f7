"""Reads segmented and tagged corpora: words between spaces, PKU's `word/tag`, and CoNLL-U."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from imesys.errors import InputError
from imesys.text.reading import Source, read_lines, source_name

_TAGGED = re.compile(r"(\[?)(.+)/([A-Za-z]+)(?:\]([A-Za-z]+))?")
_CONLLU_ROW = re.compile(r"\d+(?:[-.]\d+)?\t")
_CONLLU_FIELDS = 10
_LINES_TO_TELL_FORMAT = 50

NumberedLines = Iterable[tuple[int, str]]


class Bracket(NamedTuple):
    """Words `start` to `end` make one name, as in `[南山/ns 图书馆/n]nt`."""

    start: int
    end: int
    tag: str


class GoldSentence(NamedTuple):
    """`tags` is empty in a corpus that has none."""

    words: list[str]
    tags: list[str]
    brackets: list[Bracket]


def read_corpus(source: Source, encoding: str | None = None) -> list[GoldSentence]:
    """The sentences of a file, whose format its first lines tell."""
    name = source_name(source)
    lines = enumerate(read_lines(source, encoding), 1)
    first = list(islice(lines, _LINES_TO_TELL_FORMAT))
    items = [item for _, line in first for item in line.split()]
    if any(_CONLLU_ROW.match(line) and line.count("\t") > 3 for _, line in first):
        sentences = list(_read_conllu(chain(first, lines), name))
    elif 2 * sum(bool(_TAGGED.fullmatch(item)) for item in items) > len(items):
        sentences = [_parse_tagged(line, f"{name}:{n}") for n, line in chain(first, lines)]
    else:
        sentences = [GoldSentence(line.split(), [], []) for _, line in chain(first, lines)]
    sentences = [sentence for sentence in sentences if sentence.words]
    if not sentences:
        raise InputError(f"{name}: holds no sentence")
    return sentences


def running_text(words: list[str]) -> tuple[str, list[tuple[int, int]]]:
    """The words as they were written, with a space only between Latin ones, and their offsets."""
    text, spans = "", []
    for word in words:
        if _is_latin(text[-1:]) and _is_latin(word[0]) and (text[-1] + word[0]).isalpha():
            text += " "
        spans.append((len(text), len(text) + len(word)))
        text += word
    return text, spans


def _is_latin(character: str) -> bool:
    return character.isascii() and character.isalnum()


def _parse_tagged(line: str, place: str) -> GoldSentence:
    sentence = GoldSentence([], [], [])
    opened = None
    for item in line.split():
        found = _TAGGED.fullmatch(item)
        if found is None:
            raise InputError(f"{place}: expected word/tag, not {item[:40]!r}")
        opening, word, tag, closing = found.groups()
        if opening:
            opened = len(sentence.words)
        sentence.words.append(word)
        sentence.tags.append(tag)
        if closing:
            if opened is None:
                raise InputError(f"{place}: {item[:40]!r} closes a bracket that is not open")
            sentence.brackets.append(Bracket(opened, len(sentence.words), closing))
            opened = None
    return sentence


def _read_conllu(lines: NumberedLines, name: str) -> Iterator[GoldSentence]:
    """The tag is XPOS, or UPOS where that is unset."""
    sentence = GoldSentence([], [], [])
    for number, line in lines:
        if not line.strip():
            yield sentence
            sentence = GoldSentence([], [], [])
        elif not line.startswith("#"):
            fields = line.split("\t")
            if len(fields) != _CONLLU_FIELDS or not _CONLLU_ROW.match(line) or not all(fields):
                raise InputError(f"{name}:{number}: expected an ID and nine more fields, with tabs")
            if fields[0].isdecimal():
                sentence.words.append(fields[1])
                sentence.tags.append(fields[3] if fields[4] == "_" else fields[4])
    yield sentence
