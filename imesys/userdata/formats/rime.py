"""Rime's `*.dict.yaml`: a YAML header up to the line `...`, then tab-separated columns."""

from collections.abc import Iterable, Iterator, Sequence

from imesys.errors import InputError
from imesys.pinyin.word_lists import is_number
from imesys.userdata.formats.entries import Entry, make_entry
from imesys.userdata.formats.lines import LineParser, without_shape_codes

SUFFIX = ".dict.yaml"

_LONGEST_HEADER = 1 << 16


class TableParser(LineParser):
    """The lines after a header. Weights rank a scheme's whole lexicon, so they are not kept."""

    def __init__(self, name: str, lines: Iterator[tuple[int, str]], first_line: int) -> None:
        """Takes the header, which starts at `first_line`, off the numbered `lines`."""
        super().__init__()
        self.is_known_format = True
        header = _read_header(name, lines, first_line)
        if "encoder" in header:
            raise InputError(f"{name}: is for a shape-based scheme, and holds no pinyin")
        self._columns = _names(name, header, "columns") or ["text", "code", "weight"]
        if "text" not in self._columns:
            raise InputError(f"{name}: the header's columns have no 'text'")
        self.imports = _names(name, header, "import_tables")

    def parse(self, line: str) -> Sequence[Entry]:
        fields = dict(zip(self._columns, map(str.strip, line.split("\t")), strict=False))
        text = fields.get("text", "")
        if " " in text and "\t" not in line and not text.isascii():
            raise InputError("the columns of a Rime dictionary are parted by tabs, not spaces")
        if fields.get("weight") and not is_number(fields["weight"]):
            raise InputError(f"the weight {fields['weight'][:40]!r} is not a number")
        return [make_entry(text, without_shape_codes(fields.get("code", "")))]


def rime_lines(entries: Iterable[Entry]) -> Iterator[str]:
    yield from ("---", "name: imesys", 'version: "1"', "sort: by_weight", "...", "# no comment")
    for entry in entries:
        yield f"{entry.text}\t{' '.join(entry.syllables)}\t{max(entry.picks, 1)}"


def _read_header(name: str, lines: Iterator[tuple[int, str]], first_line: int) -> dict[str, object]:
    import yaml

    text = ""
    for _, line in lines:
        if line == "..." or len(text) > _LONGEST_HEADER:
            break
        text += line + "\n"
    else:
        line = ""
    if line != "...":
        raise InputError(f"{name}, line {first_line}: the header never ends with a line '...'")
    try:
        header = yaml.load(text, yaml.BaseLoader)  # strings, lists and mappings only
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        number = first_line + (mark.line if mark else 0)
        raise InputError(f"{name}, line {number}: the header is not valid YAML") from None
    if not isinstance(header, dict):
        raise InputError(f"{name}, line {first_line}: the header has no 'key: value' lines")
    return header


def _names(name: str, header: dict[str, object], key: str) -> Sequence[str]:
    names = header.get(key) or []
    if not isinstance(names, list) or not all(
        isinstance(item, str) and item.isprintable() for item in names
    ):
        raise InputError(f"{name}: the header's {key} must be a list of names")
    return names
