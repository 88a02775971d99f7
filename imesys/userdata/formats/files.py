"""Reads a dictionary file of any format, and writes one."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from imesys.conversion.phrases import Phrase
from imesys.errors import InputError
from imesys.pinyin.word_lists import is_heading
from imesys.text.reading import LONGEST_PIECE, read_blocks, source_name
from imesys.text.writing import FilePath, atomic_output
from imesys.userdata.formats import rime, scel
from imesys.userdata.formats.entries import FEW_WORDS, Dictionary, Entry, UntypableError
from imesys.userdata.formats.lines import LineParser, PhraseParser, libime_lines, text_lines
from imesys.userdata.formats.phrases import join_phrase_lines

EXPORT_FORMATS = ("text", "rime", "libime")

_MOST_TITLE_LINES = 3
_LARGEST_BINARY = 100 << 20
_LIBIME_SIGNATURE = b"\x00\x0f\xc6\x13"


def read_dictionary(
    path: FilePath, *, encoding: str | None = None, skip_bad: bool = False
) -> Dictionary:
    """The entries of a file, whose format is detected.

    Bad lines, and entries that we cannot type, are skipped. A file that is mostly bad lines is an
    InputError unless `skip_bad`.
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
    first_entry, n_lines, faults = len(dictionary.entries), 0, []
    for number, line in join_phrase_lines(entry_lines):
        line = line.lstrip()
        if not parser.is_entry(line):
            if 0 < n_lines <= _MOST_TITLE_LINES and is_heading(line):
                _skip_titles(f"{name}, line {number}", dictionary, first_entry)
            continue
        n_lines += 1
        warned = parser.warning
        try:
            for item in parser.parse(line):
                dictionary.add(item)
        except InputError as error:
            dictionary.skipped.append(f"{name}, line {number}: {error}")
            if not isinstance(error, UntypableError):
                faults.append(dictionary.skipped[-1])
        if parser.warning != warned:
            dictionary.warnings.append(f"{name}, line {number}: {parser.warning}")
        dictionary.check_size(name)
    # A known format gets the benefit of a tie.
    if faults and 2 * len(faults) >= n_lines + parser.is_known_format and not skip_bad:
        raise InputError(
            f"{faults[0]}; {len(faults):,} of {n_lines:,} lines are bad, so nothing was taken; "
            "`imesys dict import --skip-bad` takes the rest"
        )
    if not parser.is_known_format:
        _drop_frequencies(name, dictionary, first_entry)
    return parser.imports if isinstance(parser, rime.TableParser) else ()


def _skip_titles(place: str, dictionary: Dictionary, first: int) -> None:
    """Text without pinyin above a sheet's heading is its title."""
    above = dictionary.entries[first:]
    dictionary.entries[first:] = [entry for entry in above if entry.syllables]
    dictionary.skipped += [
        f"{place}: {entry.text!r} is above this heading" for entry in above if not entry.syllables
    ]


def _drop_frequencies(name: str, dictionary: Dictionary, first: int) -> None:
    """A general dictionary's counts are some corpus's. As picks they would lift every word."""
    entries = dictionary.entries[first:]
    if len(entries) > FEW_WORDS and any(entry.picks for entry in entries):
        dictionary.entries[first:] = [entry._replace(picks=0) for entry in entries]
        dictionary.warnings.append(
            f"{name}: its counts are not kept; if they count your own picks, "
            "make its first line '# imesys dictionary'"
        )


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
