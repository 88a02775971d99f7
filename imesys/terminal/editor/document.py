"""A file being edited, which is saved in the encoding and with the line ends that it had."""

import os
from pathlib import Path

from imesys.errors import InputError
from imesys.text import charsets
from imesys.text.signatures import other_format
from imesys.text.writing import atomic_output

LARGEST_FILE = 2 << 20

_BYTE_ORDER_MARK = "\ufeff"


class Document:
    """`text` has LF line ends, and lacks the last one. The file need not exist yet."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path = path
        self._original = self._read()
        self._codec = self._choose_codec(encoding)
        try:
            text = self._original.decode(self._codec)
        except UnicodeDecodeError:
            raise InputError(f"{path}: is not valid {self._codec}; give its --encoding") from None
        self._mark = _BYTE_ORDER_MARK if text.startswith(_BYTE_ORDER_MARK) else ""
        self._newline = _line_end(text)
        text = text.removeprefix(self._mark).replace(self._newline, "\n")
        self._ending = "\n" if text.endswith("\n") or not text else ""
        self.text = text.removesuffix("\n")

    def save(self, text: str) -> None:
        if text == self.text:
            return
        if (on_disk := self._read()) != self._original:
            self._original = on_disk
            raise InputError("the file has changed on disk; save again to overwrite it")
        whole = self._mark + (text and text + self._ending).replace("\n", self._newline)
        try:
            data = whole.encode(self._codec)
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            raise InputError(f"the file is {self._codec}, which has no {character!r}") from None
        with atomic_output(self._path, binary=True) as file:
            file.write(data)

    def _read(self) -> bytes:
        path = self._path
        if not os.access(path.resolve().parent, os.W_OK):
            raise InputError(f"{path}: its folder is missing or read-only")
        if not path.exists():
            return b""
        if not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"{path}: is not a file that you can write")
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"{path}: is over {LARGEST_FILE >> 20} MB; use `imesys run` with another editor"
            )
        return path.read_bytes()

    def _choose_codec(self, encoding: str | None) -> str:
        data = self._original
        if description := other_format(data):
            raise InputError(f"{self._path}: is {description}")
        try:
            given = encoding and charsets.codec_named(encoding)
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {encoding!r}; try utf-8, gbk or big5") from None
        if codec := charsets.marked_encoding(data) or given or charsets.detect_encoding(data):
            return codec
        if b"\0" in data:
            raise InputError(f"{self._path}: is a binary file")
        return "utf-8"


def _line_end(text: str) -> str:
    """In a file of mixed line ends, each CR stays in the text, so that saving changes none."""
    if "\n" not in text:
        return "\r" if "\r" in text else "\n"
    return "\r\n" if text.count("\r\n") == text.count("\n") else "\n"
