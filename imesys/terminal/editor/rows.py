"""Moves the cursor by the rows that are on the screen: a Chinese paragraph is one long line."""

from collections.abc import Iterator

from prompt_toolkit.document import Document

from imesys.terminal.bar import cells


def one_row_away(document: Document, step: int, width: int) -> int:
    """The position above (-1) or below (1) the cursor, where lines wrap at `width` cells."""
    line = document.cursor_position_row
    lines = range(max(line - 1, 0), min(line + 2, document.line_count))
    rows = [row for number in lines for row in _rows(document, number, width)]
    here = document.cursor_position
    number = next(number for number, row in enumerate(rows) if here in row)
    if not 0 <= number + step < len(rows):
        return here
    return max(place for place, x in rows[number + step].items() if x <= rows[number][here])


def _rows(document: Document, line: int, width: int) -> Iterator[dict[int, int]]:
    """For each row of a line, the column of each position in the text."""
    row: dict[int, int] = {}
    x, start = 0, document.translate_row_col_to_index(line, 0)
    for place, character in enumerate(document.lines[line] + " ", start):
        if row and x + cells(character) > width:
            yield row
            row, x = {}, 0
        row[place] = x
        x += cells(character)
    yield row
