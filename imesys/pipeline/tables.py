"""The shape of a CSV or TSV table: its delimiter, its header and its rows."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from imesys.errors import InputError

_DELIMITERS = "\t,;|"
_LONGEST_CELL = 1 << 24
# A quoted cell that goes on for this many lines, each as wide as the table, is no quoted cell.
_MOST_ROWS_IN_A_CELL = 20
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")


class Row(NamedTuple):
    """`raw` is the row as written, which starts on `line` and may span several."""

    line: int
    raw: str
    cells: list[str]


class Header(NamedTuple):
    """`titles` is the number of lines above it, and `heading` is the wanted one as written."""

    delimiter: str
    titles: int
    heading: str


def find_header(top: list[str], column: str) -> Header | None:
    """The header that holds `column`, among the first lines of a table."""
    delimiters = dict.fromkeys((likeliest_delimiter(top), *_DELIMITERS))
    # A number is a heading only in the first line, and only if it cannot count a column.
    for titles, line in enumerate(top[:1] if column.isdecimal() else top):
        for delimiter in delimiters:
            cells = _stripped_cells(line, delimiter)
            matches = [cell for cell in cells if cell.casefold() == column.casefold()]
            if not matches or (column.isdecimal() and int(column) <= len(cells)):
                continue
            if _is_title(cells, matches[0], top[titles + 1 :], delimiter):
                break
            return Header(delimiter, titles, column if column in matches else matches[0])
    return None


def _is_title(cells: list[str], heading: str, below: list[str], delimiter: str) -> bool:
    """Whether a line that holds `heading` is only a title, as `review,,` above `id,review,date`.

    Then the first line that fills more cells holds the heading too, and is not data.
    """
    for line in below:
        fuller = _stripped_cells(line, delimiter)
        if sum(map(bool, fuller)) > sum(map(bool, cells)):
            folded = [cell.casefold() for cell in fuller]
            if heading.casefold() in folded:
                # pandas leaves its index without a heading: `,review` above `0,review`.
                stays = folded.index(heading.casefold()) == cells.index(heading)
                return not (stays and len(fuller) == len(cells) and _NUMBER.fullmatch(fuller[0]))
            if len(fuller) == len(cells) and all(fuller):
                return False
    return False


def _stripped_cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in split_line(line, delimiter)]


def likeliest_delimiter(top: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells."""

    def agreeing_lines(delimiter: str) -> int:
        widths = Counter(len(split_line(line, delimiter)) for line in top)
        return max((count for width, count in widths.items() if width > 1), default=0)

    return max(_DELIMITERS, key=agreeing_lines) if any(map(agreeing_lines, _DELIMITERS)) else ","


def split_line(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter))


def read_rows(lines: Iterator[str], number: int, delimiter: str, name: str) -> Iterator[Row]:
    """The rows in `lines`, of which the first has this `number`.

    A quoted cell may hold line breaks. But most programs write TSV without quoting, so there a
    quote is only a character wherever that gives the table's shape and quoting does not.
    """
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    returned: list[str] = []
    taken: list[str] = []
    width = 0

    def take() -> str | None:
        if len(taken) == _MOST_ROWS_IN_A_CELL and delimiter == "\t" and _are_rows(taken, width):
            raise csv.Error
        line = returned.pop() if returned else next(lines, None)
        if line is None:
            return None
        taken.append(line)
        return line + "\n"

    while True:
        taken.clear()
        try:
            cells = next(csv.reader(iter(take, None), delimiter=delimiter, strict=True), None)
        except csv.Error as error:
            if delimiter != "\t":
                raise InputError(f"{name}, line {number}: broken quoting ({error})") from None
            cells = None
        if not taken:
            return
        if cells is None or (delimiter == "\t" and _has_stray_quote(taken, cells, width)):
            returned.extend(reversed(taken[1:]))
            del taken[1:]
            cells = taken[0].split("\t")
        if not width and "".join(cells).strip():
            width = len(cells)
        yield Row(number, "\n".join(taken), cells)
        number += len(taken)


def _has_stray_quote(lines: list[str], cells: list[str], width: int) -> bool:
    """Whether `lines` of TSV, which quoting reads as one row of `cells`, are plain rows."""
    if width and len(cells) != width:
        return lines[0].count("\t") + 1 == width
    return len(lines) > 1 and _are_rows(lines, width)


def _are_rows(lines: list[str], width: int) -> bool:
    """Whether each line has the table's width, or the first line's while that is unknown."""
    tabs = width - 1 if width else lines[0].count("\t")
    return tabs > 0 and all(line.count("\t") == tabs for line in lines if line)
