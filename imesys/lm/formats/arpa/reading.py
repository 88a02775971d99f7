"""Read ARPA as loosely as SRILM does: any white space, any text around it, gaps filled in."""

import os
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from imesys.core._ngram import END_ID, MAX_ORDER, UNKNOWN_ID
from imesys.errors import InputError, ModelWarning
from imesys.lm.backoff.arrays import BackoffModel
from imesys.lm.backoff.assemble import Listing, assemble
from imesys.lm.corpus._words import WordTable
from imesys.lm.corpus.vocabulary import SPECIAL_WORDS
from imesys.lm.counting.workspace import Array
from imesys.lm.formats.arpa._entries import EntryError, parse_entries
from imesys.text.reading import join_pieces, read_blocks, source_name

NOTE = "# imesys "
"""Opens a comment that holds what ARPA has no place for."""

_COUNT = re.compile(r"ngram\s+(\d{1,9})\s*=\s*(\d{1,18})", re.IGNORECASE)
_DATA_LINE = re.compile(r"^[^\S\n]*\\data\\[^\S\n]*$", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"\\(\d{1,9})-grams:", re.IGNORECASE)


class Arpa(NamedTuple):
    model: BackoffModel
    words: list[str]
    notes: dict[str, str]


def read_arpa(path: str | os.PathLike[str], encoding: str | None = None) -> Arpa:
    reader = _Reader(source_name(path))
    for block in _without_preamble(join_pieces(read_blocks(path, encoding))):
        if reader.read(block):
            return reader.finish()
    raise reader.cut_off()


def _without_preamble(blocks: Iterator[str]) -> Iterator[str]:
    """The text, with the section marks above the line `\\data\\` blanked out.

    The CMU toolkit's preamble explains the format, marks and all. Only in a file without that
    line does the first mark start the model, so the text from there on is held until we know.
    """
    held: list[str] = []
    for block in blocks:
        if data := _DATA_LINE.search(block):
            yield from (_SECTION.sub("", text) for text in (*held, block[: data.start()]))
            yield block[data.start() :]
            yield from blocks
            return
        if held or _SECTION.search(block):
            held.append(block)
        else:
            yield block
    yield from held


class _Reader:
    def __init__(self, name: str) -> None:
        self._name = name
        self._lines = 0
        self._in_data = False
        self._order = 0
        self._notes: dict[str, str] = {}
        self._declared: dict[int, int] = {}
        self._table = WordTable(SPECIAL_WORDS)
        self._entries: dict[int, list[tuple[Array, Array]]] = {}

    def read(self, block: str) -> bool:
        """Take in some whole lines, and tell whether the model has ended."""
        start = 0
        try:
            while start < len(block):
                if self._order:
                    start, ids, values = parse_entries(block, start, self._order, self._table)
                    self._entries[self._order].append((ids, values))
                if end := block.find("\n", start) + 1:
                    if self._control(block[start:end].strip(), start):
                        return True
                    start = end
        except EntryError as error:
            cause, offset = error.args
            line = self._lines + block.count("\n", 0, offset) + 1
            if block.find("\n", offset) + 1 == len(block):
                cause += "; the file may be cut off"
            raise InputError(f"{self._name}, line {line}: {cause}") from None
        self._lines += block.count("\n")
        return False

    def _control(self, line: str, offset: int) -> bool:
        section = _SECTION.fullmatch(line)
        if not self._in_data:
            if line.startswith(NOTE):
                name, _, value = line.removeprefix(NOTE).partition("=")
                self._notes[name] = value
            self._in_data = line.lower() == "\\data\\" or bool(section)
            if not section:
                return False
        if match := section or _COUNT.fullmatch(line):
            order = int(match[1])
            if not 1 <= order <= MAX_ORDER:
                raise EntryError(f"order {order} is not between 1 and {MAX_ORDER}", offset)
            if section:
                self._order = order
                self._entries.setdefault(order, [])
            else:
                self._declared[order] = int(match[2])
        elif line and not line.startswith("#") and line.lower() != "\\end\\":
            raise EntryError(f"expected a count, a section or \\end\\, not {line[:40]!r}", offset)
        return line.lower() == "\\end\\"

    def _found(self, order: int) -> int:
        return sum(len(ids) for ids, _ in self._entries.get(order, ()))

    def cut_off(self) -> InputError:
        if not self._in_data:
            return InputError(f"{self._name}: is neither an imesys model nor ARPA (no \\data\\)")
        cause = "the file is cut off before \\end\\"
        if self._order in self._declared:
            found, declared = self._found(self._order), self._declared[self._order]
            cause += f", after {found:,} of its {declared:,} {self._order}-grams"
        return InputError(f"{self._name}, line {self._lines}: {cause}")

    def finish(self) -> Arpa:
        if not self._found(1):
            raise InputError(f"{self._name}: lists no 1-grams")
        flaws = [
            f"{declared:,} {order}-grams are declared but {self._found(order):,} listed"
            for order, declared in self._declared.items()
            if declared != self._found(order)
        ]
        top = max(order for order in self._entries if self._found(order))
        listings = [self._listing(order) for order in range(1, top + 1)]
        if any((listing.log_probs > 0).any() for listing in listings):
            flaws.append("probabilities above 1 are read as 1")
            for listing in listings:
                np.minimum(listing.log_probs, 0, out=listing.log_probs)
        words, unigrams = self._table.words, listings[0].columns[0]
        if UNKNOWN_ID not in unigrams and (capitals := self._table.find("<UNK>")) >= 0:
            del words[capitals]
            for column in (column for listing in listings for column in listing.columns):
                column[:] = np.where(column == capitals, UNKNOWN_ID, column - (column > capitals))
        model = assemble(listings, len(words))
        if END_ID not in unigrams:
            flaws.append("</s> is not listed, so it is scored as an unknown word")
            model.levels[0].log_probs[END_ID] = model.levels[0].log_probs[UNKNOWN_ID]
        if flaws:
            warnings.warn(f"{self._name}: {'; '.join(flaws)}", ModelWarning, stacklevel=4)
        return Arpa(model, words, self._notes)

    def _listing(self, order: int) -> Listing:
        none = np.zeros((0, order), np.uint32), np.zeros((0, 2), np.float32)
        ids, values = map(np.concatenate, zip(none, *self._entries.pop(order, ()), strict=True))
        return Listing(list(ids.T), values[:, 0], values[:, 1])
