"""The one reader of users' text files.

It takes them as people save them (any usual encoding and line end, compressed or
not) and hands on plain text whose lines end in LF. What it cannot read for certain it
refuses with an InputError that names the file, the line and the cure.
"""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeAlias

from imesys.errors import InputError
from imesys.text.signatures import SIGNATURE_BYTES, other_format

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, "-" for standard input, or an open file, which is left open."""

_CHUNK_BYTES = 1 << 16
_SAMPLE_BYTES = 1 << 13
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "xz"}
# Where an overlong line is best cut: no word spans the end of a sentence or clause.
_CUT_MARKS = ("。！？", "，；、", " \t\u3000")

BYTE_ORDER_MARK = "\ufeff"
LONGEST_PIECE = 1 << 16
"""Lines of up to this many characters are never cut by `read_blocks`."""


def source_name(source: Source) -> str:
    """What to call `source` in a message."""
    if source == "-":
        return "standard input"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "input"


def read_lines(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The lines of `source` without their ends; those of a pipe as they come.

    Only LF, CR and CRLF end a line. The encoding is detected unless it is given; a
    byte-order mark overrules both.
    """
    return split_lines(read_blocks(source, encoding))


def split_lines(blocks: Iterator[str]) -> Iterator[str]:
    """The whole lines in what `read_blocks` gives."""
    for block in join_pieces(blocks):
        yield from block.split("\n")[:-1]


def join_pieces(blocks: Iterable[str]) -> Iterator[str]:
    """What `read_blocks` gives, with each overlong line in one block."""
    pieces: list[str] = []
    for block in blocks:
        pieces.append(block)
        if block.endswith("\n"):
            yield "".join(pieces)
            pieces.clear()


def read_blocks(
    source: Source,
    encoding: str | None = None,
    *,
    on_read: Callable[[int], object] | None = None,
    keep_mark: bool = False,
) -> Iterator[str]:
    """The text of `source` in blocks of bounded size, however long its lines are.

    A block is one or more lines, each with an LF, the last line of the file too. A
    block without an LF is a piece of an overlong line, which the next block goes on
    with. `on_read` is told the size of each read from the file, for progress bars.
    A byte-order mark is dropped, unless `keep_mark` leaves it as the first character.
    """
    name = source_name(source)
    lines_read, rest = 0, ""
    try:
        for text in _with_lf(_read_text(source, encoding, on_read), keep_mark):
            rest += text
            while len(rest) > LONGEST_PIECE and rest.find("\n", 0, LONGEST_PIECE + 1) < 0:
                end = _cut_point(rest)
                yield rest[:end]
                rest = rest[end:]
            if end := rest.rfind("\n") + 1:
                block, rest = rest[:end], rest[end:]
                lines_read += block.count("\n")
                yield block
    except _UnreadableError as error:
        raise InputError(f"{name}, line {lines_read + 1}: {error}") from None
    except UnicodeError as error:
        raise InputError(f"{name}: {error}; pass its path, or open it as bytes") from None
    except OSError as error:
        # Windows refuses to open a folder with a PermissionError.
        is_folder = isinstance(error, IsADirectoryError | PermissionError) and Path(name).is_dir()
        cause = "is a folder, not a file" if is_folder else error.strerror or error
        raise InputError(f"{name}: {cause}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if rest:
        yield rest + "\n"


class _UnreadableError(Exception):
    """A fault right after the text read so far."""


def _cut_point(text: str) -> int:
    """The end of the first piece of an overlong line, however the line arrived."""
    for marks in _CUT_MARKS:
        if end := max(text.rfind(mark, LONGEST_PIECE // 2, LONGEST_PIECE) for mark in marks) + 1:
            return end
    return LONGEST_PIECE


def _with_lf(texts: Iterator[str], keep_mark: bool) -> Iterator[str]:
    """Drop the byte-order mark, and turn CR and CRLF into LF without looking ahead."""
    skipped = "" if keep_mark else BYTE_ORDER_MARK
    for text in filter(None, texts):
        text = text.removeprefix(skipped)
        skipped = "\n" if text.endswith("\r") else ""
        yield text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _read_text(
    source: Source, encoding: str | None, on_read: Callable[[int], object] | None
) -> Iterator[str]:
    if source == "-":
        if sys.stdin is None:
            raise InputError("is closed")
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            yield from _read_text(file, encoding, on_read)
    elif not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    elif isinstance(source.read(0), str):
        text_file: IO[Any] = source
        yield from iter(lambda: text_file.readline(_CHUNK_BYTES), "")
    else:
        yield from _decode(_decompress(_chunks(source, on_read)), encoding)


def _chunks(file: Any, on_read: Callable[[int], object] | None = None) -> Iterator[bytes]:
    read = getattr(file, "read1", file.read)  # read1 does not wait for a pipe to fill
    while chunk := read(_CHUNK_BYTES):
        if on_read:
            on_read(len(chunk))
        yield chunk


def _first_chunk(chunks: Iterator[bytes]) -> bytes:
    """Enough of the start to hold any signature, even from a pipe that trickles."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= SIGNATURE_BYTES or start.endswith(b"\n"):
            break
    return start


class _ChunkFile(io.RawIOBase):
    """Chunks as a file again, for the decompressors."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = b""

    def read(self, size: int = _CHUNK_BYTES, /) -> bytes:
        chunk = self._rest or next(self._chunks, b"")
        self._rest = chunk[size:]
        return chunk[:size]


def _decompress(chunks: Iterator[bytes]) -> Iterator[bytes]:
    start = _first_chunk(chunks)
    chunks = chain([start], chunks)
    kind = next((kind for mark, kind in _COMPRESSIONS.items() if start.startswith(mark)), None)
    if kind is None:
        yield from chunks
        return

    import gzip
    import lzma
    import zlib

    packed: Any = _ChunkFile(chunks)
    try:
        with gzip.open(packed) if kind == "gzip" else lzma.open(packed) as file:
            yield from _chunks(file)
    except (EOFError, gzip.BadGzipFile, lzma.LZMAError, zlib.error):
        raise _UnreadableError(f"the {kind} data is damaged or cut short") from None


def _decode(chunks: Iterator[bytes], encoding: str | None) -> Iterator[str]:
    from imesys.text import charsets

    try:
        given = charsets.codec_named(encoding) if encoding else None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, gbk or big5") from None
    chunk = _first_chunk(chunks)
    if description := other_format(chunk):
        raise InputError(f"is {description}")
    codec = charsets.marked_encoding(chunk) or given
    if codec is None:
        # ASCII reads the same in every candidate, so the choice can wait.
        while chunk.isascii() and b"\0" not in chunk:
            yield chunk.decode("ascii")
            if not (chunk := next(chunks, b"")):
                return
        if b"\0" not in chunk[:_SAMPLE_BYTES]:
            plain = chunk.decode("ascii", "replace").partition("\ufffd")[0]
            plain = plain[:-1] if plain[-1:].isalpha() else plain  # the f of café is evidence
            yield plain
            chunk = chunk[len(plain) :]
        codec, chunk = _detect(chunk, chunks)
    yield from _decode_as(codec, chain([chunk], chunks))


def _detect(sample: bytes, chunks: Iterator[bytes]) -> tuple[str, bytes]:
    """The encoding, and all that was read to be sure of it: a line, or more if need be."""
    from imesys.text.charsets import detect_encoding

    while len(sample) < _SAMPLE_BYTES:
        if b"\n" in sample and (codec := detect_encoding(sample)):
            return codec, sample
        if not (chunk := next(chunks, b"")):
            break
        sample += chunk
    if codec := detect_encoding(sample[:_SAMPLE_BYTES]):
        return codec, sample
    if b"\0" in sample:
        raise InputError(
            "is a binary file (it has NUL bytes); if it is text after all, give its --encoding"
        )
    raise _UnreadableError(
        "cannot tell the encoding; give it with --encoding (gbk, big5, ...), or save it as UTF-8"
    )


def _decode_as(codec: str, chunks: Iterator[bytes]) -> Iterator[str]:
    from imesys.text.charsets import decode

    try:
        yield from decode(chunks, codec)
    except UnicodeDecodeError as error:
        raise _UnreadableError(
            f"byte 0x{error.object[error.start]:02X} is not valid {codec}; "
            "the file is damaged, mixes encodings or needs another --encoding"
        ) from None
