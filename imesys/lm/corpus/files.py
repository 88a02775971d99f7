"""The forms in which the toolkit takes text, read as blocks of lines that know their place."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from imesys._exports import public_in
from imesys.errors import InputError
from imesys.text.progress import progress_bar, total_bytes
from imesys.text.reading import read_blocks, source_name

_SENTENCES_PER_BLOCK = 1000


class Block(NamedTuple):
    """Some lines, each with its LF. Without one, the last line goes on in the next block."""

    text: str
    source: str
    line: int


@public_in("imesys.lm")
class Files:
    """Text files with a sentence on each line. They may be compressed, and "-" is standard input.

    The encoding is detected unless it is given. `tokenize` cuts each line into words, as
    `imesys.segment` does for raw Chinese. `progress` shows a bar, on a terminal.
    """

    def __init__(
        self,
        *paths: str | os.PathLike[str],
        encoding: str | None = None,
        tokenize: Callable[[str], Iterable[str]] | None = None,
        progress: bool = False,
    ) -> None:
        self._paths = [os.fspath(path) for path in paths]
        self._encoding = encoding
        self._tokenize = tokenize
        self._progress = progress

    def __str__(self) -> str:
        return ", ".join(map(source_name, self._paths))

    def _blocks(self) -> Iterator[Block]:
        with progress_bar("reading", total_bytes(self._paths), shown=self._progress) as advance:
            for path in self._paths:
                line = 1
                for text in read_blocks(path, self._encoding, on_read=advance):
                    if cut := self._tokenize:
                        text = " \n".join(" ".join(cut(part)) for part in text.split("\n"))
                        text += "" if text.endswith("\n") else " "
                    yield Block(text, source_name(path), line)
                    line += text.count("\n")


class Excerpt(Files):
    """Text that has been read into memory, and still knows where it came from."""

    def __init__(self, blocks: Iterable[Block], name: str) -> None:
        self._held = list(blocks)
        self._name = name

    def __str__(self) -> str:
        return self._name

    def _blocks(self) -> Iterator[Block]:
        return iter(self._held)


Sentence: TypeAlias = str | Sequence[str]
"""Tokens in a string, parted by ASCII white space, or in a list."""
Text: TypeAlias = Files | str | os.PathLike[str] | Iterable[Sentence]
"""Files, the path of one, or sentences."""


def as_line(sentence: Sentence) -> str:
    return (sentence if isinstance(sentence, str) else " ".join(sentence)).replace("\n", " ")


def name_of(text: Text) -> str:
    """What to call `text` in a message."""
    if isinstance(text, str | os.PathLike):
        return source_name(text)
    return str(text) if isinstance(text, Files) else "the text"


def blocks_of(text: Text) -> Iterator[Block]:
    if isinstance(text, str | os.PathLike):
        text = Files(text)
    if isinstance(text, Files):
        yield from text._blocks()
        return
    sentences, line = iter(text), 1
    while lines := [as_line(sentence) for sentence in islice(sentences, _SENTENCES_PER_BLOCK)]:
        yield Block("\n".join(lines) + "\n", name_of(text), line)
        line += len(lines)


def in_memory(text: Text) -> Excerpt:
    """A text that can be read again, even if it came from a pipe or a generator."""
    return Excerpt(blocks_of(text), name_of(text))


def cut_off_tenth(text: Text) -> tuple[Excerpt, Excerpt]:
    """The first nine tenths of a text's sentences, and the rest."""
    lines = [
        Block(line, block.source, block.line + n)
        for block in blocks_of(text)
        for n, line in enumerate(re.findall(".*\n|.+", block.text))
    ]
    ends = [n + 1 for n, line in enumerate(lines) if line.text[-1] == "\n" and line.text.strip()]
    if len(ends) < 2:
        raise InputError(f"{name_of(text)}: needs at least two sentences, to test on one")
    cut = ends[len(ends) * 9 // 10 - 1]
    return Excerpt(lines[:cut], name_of(text)), Excerpt(lines[cut:], name_of(text))
