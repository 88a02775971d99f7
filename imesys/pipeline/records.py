"""One column of a table or one field of JSON lines: the output is added, the rest is copied."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from imesys.errors import InputError
from imesys.pipeline.parallel import BATCH_CHARACTERS, batched
from imesys.pipeline.rendering import Place, Rendered, Renderer, Task, encode
from imesys.pipeline.tables import Row, find_header, likeliest_delimiter, read_rows, split_line
from imesys.text.reading import BYTE_ORDER_MARK

_HEADER_WITHIN_LINES = 20
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class _Record(NamedTuple):
    """Output for `text` goes between `before` and `after`; without a text, nothing does."""

    before: str
    text: str | None = None
    after: str = ""


def column_tasks(
    renderer: Renderer, lines: Iterator[str], name: str, column: str
) -> Iterator[Task]:
    """Tasks that add a cell to each row. `column` is a heading, or a number if there are none."""
    top = list(islice(lines, _HEADER_WITHIN_LINES))
    mark = BYTE_ORDER_MARK if top and top[0].startswith(BYTE_ORDER_MARK) else ""
    top[:1] = [line.removeprefix(mark) for line in top[:1]]
    if not any(line.strip() for line in top):
        return
    header = find_header(top, column)
    if header is None:
        delimiter = likeliest_delimiter(top)
        if not (column.isdecimal() and int(column)):
            widest = max((split_line(line, delimiter) for line in top), key=len)
            raise InputError(
                f"{name}: no column is headed {column!r} (found {', '.join(widest)[:200]}); "
                "give a heading, or a number from 1 if there are no headings"
            )
        rows = read_rows(chain(top, lines), 1, delimiter, name)
        records = _column_records(rows, int(column) - 1, None, delimiter, name)
    else:
        delimiter, titles, heading = header
        rows = read_rows(chain(top[titles:], lines), titles + 1, delimiter, name)
        added = f"{heading}_{renderer.name}"
        records = chain(
            map(_Record, top[:titles]), _headed_records(rows, heading, added, delimiter, name)
        )
    marked = (first._replace(before=mark + first.before) for first in islice(records, 1))
    yield from _tasks(renderer, chain(marked, records), partial(_as_cell, delimiter))


def field_tasks(renderer: Renderer, lines: Iterator[str], name: str, field: str) -> Iterator[Task]:
    """Tasks that add a field to each JSON object."""
    records = _field_records(lines, field, f"{field}_{renderer.name}", name)
    return _tasks(renderer, records, str if renderer.layout == "json" else _as_json)


def _tasks(
    renderer: Renderer, records: Iterable[_Record], quote: Callable[[str], str]
) -> Iterator[Task]:
    for batch in batched(records, lambda record: len(record.before), BATCH_CHARACTERS):
        yield Task(partial(_render_records, renderer, batch, quote), BATCH_CHARACTERS)


def _render_records(
    renderer: Renderer, records: list[_Record], quote: Callable[[str], str]
) -> Rendered:
    texts = [record.text for record in records if record.text is not None]
    outputs = map(quote, renderer.render(texts, Place(1)))
    lines = (
        f"{before}{'' if text is None else next(outputs)}{after}\n"
        for before, text, after in records
    )
    return Rendered(encode("".join(lines)))


def _as_cell(delimiter: str, text: str) -> str:
    if text.lstrip().startswith(_FORMULA_STARTS):
        text = "'" + text
    # A spreadsheet may split at another delimiter than the file's, and so start a cell there.
    if any(mark in text for mark in (delimiter, *',;\t"\n\r')):
        return '"' + text.replace('"', '""') + '"'
    return text


def _as_json(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _headed_records(
    rows: Iterator[Row], heading: str, added: str, delimiter: str, name: str
) -> Iterator[_Record]:
    header = next(rows)
    headings = [cell.strip() for cell in header.cells]
    if added in headings:
        raise InputError(f"{name}, line {header.line}: the header already has a column {added!r}")
    if headings.count(heading) != 1:
        raise InputError(f"{name}, line {header.line}: the header must hold {heading!r} once")
    yield _Record(header.raw + delimiter + _as_cell(delimiter, added))
    yield from _column_records(rows, headings.index(heading), len(headings), delimiter, name)


def _column_records(
    rows: Iterator[Row], index: int, width: int | None, delimiter: str, name: str
) -> Iterator[_Record]:
    for line, raw, cells in rows:
        if len(cells) != width and not "".join(cells).strip():
            yield _Record(raw)
            continue
        width = width or max(len(cells), index + 1)
        if len(cells) != width:
            raise InputError(f"{name}, line {line}: expected {width} cells, found {len(cells)}")
        yield _Record(raw + delimiter, cells[index])


def _field_records(lines: Iterator[str], field: str, added: str, name: str) -> Iterator[_Record]:
    key = f", {_as_json(added)}: "
    for number, line in enumerate(lines, 1):
        if not line.strip():
            yield _Record(line)
            continue
        try:
            text = _field_text(line, field, added)
        except ValueError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
        before = line.rstrip().removesuffix("}") + key
        yield _Record(before + "null" if text is None else before, text, "}")


def _field_text(line: str, field: str, added: str) -> str | None:
    try:
        record = json.loads(line)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"not JSON at column {error.colno} ({error.msg}); --field needs one object a line"
        ) from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    if not isinstance(record, dict):
        raise ValueError("not a JSON object; --field needs one object a line")
    if field not in record:
        raise ValueError(f"no field {field!r} (found {', '.join(record)[:200]})")
    if added in record:
        raise ValueError(f"there is already a field {added!r}")
    text = record[field]
    if not isinstance(text, str | None):
        raise ValueError(f"field {field!r} is not a string")
    return text
