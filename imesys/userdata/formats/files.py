"""Reads a dictionary file of any format, and writes one."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from imesys.errors import InputError
from imesys.text.reading import LONGEST_PIECE, read_blocks, source_name
from imesys.text.writing import FilePath, atomic_output
from imesys.userdata.formats import rime, scel
from imesys.userdata.formats.entries import Dictionary, Entry, Phrase, UntypableError
from imesys.userdata.formats.lines import LineParser, PhraseParser, libime_lines, text_lines

EXPORT_FORMATS = ("text", "rime", "libime")

_LARGEST_BINARY = 100 << 20
_LIBIME_SIGNATURE = b"\x00\x0f\xc6\x13"


def read_dictionary(
    path: FilePath, *, encoding: str | None = None, skip_bad: bool = False
) -> Dictionary:
    """The entries of a file, whose format is detected.

    A bad line is an InputError unless `skip_bad`. An entry that its format allows but that
    pinyin cannot type is always skipped.
    """
    name = source_name(path)
    start = _first_bytes(Path(path))
    if start == _LIBIME_SIGNATURE:
        raise InputError(
            f"{name}: is in libime's binary form; import what `libime_pinyindict -d` makes of it"
        )
    if start == scel.SIGNATURE or (start and name.lower().endswith(scel.SUFFIXES)):
        if Path(path).stat().st_size > _LARGEST_BINARY:
            raise InputError(f"{name}: is over {_LARGEST_BINARY >> 20} MB, which is the limit")
        dictionary = scel.read_scel(name, Path(path).read_bytes())
    else:
        dictionary = Dictionary()
        # Like Rime, follow the top file's imports only.
        for table in dict.fromkeys(_read_text(path, dictionary, encoding, skip_bad)):
            _read_text(Path(path).parent / (table + rime.SUFFIX), dictionary, encoding, skip_bad)
    if not (dictionary.entries or dictionary.phrases or dictionary.skipped):
        raise InputError(f"{name}: is empty")
    return dictionary


def write_dictionary(
    path: FilePath, entries: Sequence[Entry], phrases: Sequence[Phrase], format_name: str
) -> None:
    """Only the text format holds phrases."""
    formats = {
        "text": text_lines(entries, phrases),
        "rime": rime.rime_lines(entries),
        "libime": libime_lines(entries),
    }
    with atomic_output(path) as file:
        file.writelines(line + "\n" for line in formats[format_name])


def _first_bytes(path: Path) -> bytes:
    if not path.is_file():  # a pipe can be read only once
        return b""
    with path.open("rb") as file:
        return file.read(len(scel.SIGNATURE))


def _read_text(
    path: FilePath, dictionary: Dictionary, encoding: str | None, skip_bad: bool
) -> Sequence[str]:
    """Adds a text file's entries, and returns the Rime tables that it imports."""
    name = source_name(path)
    parser, entry_lines = _choose_parser(name, _numbered_lines(path, encoding))
    for number, line in entry_lines:
        line = line.lstrip()
        if not parser.is_entry(line):
            continue
        warned = parser.warning
        try:
            dictionary.add(parser.parse(line))
        except InputError as error:
            message = f"{name}, line {number}: {error}"
            if not (skip_bad or isinstance(error, UntypableError)):
                raise InputError(message) from None
            dictionary.skipped.append(message)
        if parser.warning != warned:
            dictionary.warnings.append(f"{name}, line {number}: {parser.warning}")
        dictionary.check_size(name)
    return parser.imports if isinstance(parser, rime.TableParser) else ()


def _numbered_lines(path: FilePath, encoding: str | None) -> Iterator[tuple[int, str]]:
    number = 0
    for block in read_blocks(path, encoding):
        if not block.endswith("\n"):
            raise InputError(
                f"{source_name(path)}, line {number + 1}: is over {LONGEST_PIECE:,} characters; "
                "a dictionary has one word a line"
            )
        for line in block[:-1].split("\n"):
            number += 1
            yield number, line.rstrip()


def _choose_parser(
    name: str, lines: Iterator[tuple[int, str]]
) -> tuple[LineParser, Iterator[tuple[int, str]]]:
    parser = PhraseParser() if Path(name).name.startswith("custom_phrase") else LineParser()
    for number, line in lines:
        if parser.is_entry(line.lstrip()):
            lines = chain([(number, line)], lines)
            if line == "---" or line.startswith("name:") or name.endswith(".yaml"):
                parser = rime.TableParser(name, lines, number)
            break
    return parser, lines
