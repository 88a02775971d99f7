"""The container of every model part: a JSON manifest, then arrays that are mapped in place.

Layout, little-endian: the magic, the manifest's length and CRC-32 (32 bits each), the manifest,
then each array at a multiple of 64 bytes and followed by at least 8 spare ones, so that a kernel
may read a whole machine word at an array's last byte.
"""

from __future__ import annotations

import json
import mmap
import os
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from imesys.errors import ModelError

_MAGIC = b"\x89imesys\n"
_HEADER_BYTES = len(_MAGIC) + 8
_ALIGNMENT = 64
_SPARE_BYTES = 8
_SLICE_BYTES = 1 << 22
SHIPPED = Path(__file__).parent / "model"
_CURE = "reinstall imesys, or train the model again"


def model_folder(model: str | os.PathLike[str] | None = None) -> Path:
    """The folder that was asked for, else the one in IMESYS_MODEL, else the shipped one."""
    return Path(model or os.environ.get("IMESYS_MODEL") or SHIPPED)


def write_part(
    path: str | os.PathLike[str],
    kind: str,
    version: int,
    meta: Mapping[str, Any],
    arrays: Mapping[str, Any],
    after_slice: Callable[[], None] = lambda: None,
) -> None:
    """Writes a part whole or not at all. Arrays are C-contiguous buffers of native numbers.

    They are read a few megabytes at a time, and `after_slice` may let go of mapped pages.
    """
    from imesys.text.writing import atomic_output

    def slices(payload: Any) -> Iterator[Any]:
        for start in range(0, len(payload), _SLICE_BYTES):
            yield payload[start : start + _SLICE_BYTES]
            after_slice()

    entries = {}
    payloads = []
    offset = 0
    for name, array in arrays.items():
        view = memoryview(array)
        payload = view.cast("B") if view.nbytes else b""
        checksum = 0
        for piece in slices(payload):
            checksum = zlib.crc32(piece, checksum)
        entries[name] = {
            "type": _typecode(view),
            "shape": view.shape,
            "offset": offset,
            "bytes": view.nbytes,
            "crc32": checksum,
        }
        payloads.append(payload)
        offset += _padded(view.nbytes)
    manifest = json.dumps(
        {"kind": kind, "version": version, "meta": meta, "arrays": entries, "bytes": offset},
        sort_keys=True,
        ensure_ascii=False,
    ).encode()
    sizes = len(manifest).to_bytes(4, "little") + zlib.crc32(manifest).to_bytes(4, "little")
    with atomic_output(path, binary=True) as file:
        for payload in (_MAGIC + sizes + manifest, *payloads):
            file.writelines(slices(payload))
            file.write(bytes(_padded(len(payload)) - len(payload)))


def is_part(path: str | os.PathLike[str]) -> bool:
    """Whether the file starts as a part does."""
    try:
        with Path(path).open("rb") as file:
            return file.read(len(_MAGIC)) == _MAGIC
    except OSError:
        return False


def part_kind(path: str | os.PathLike[str]) -> str | None:
    """The kind of part that a file holds, or None if it is no part."""
    return Part(path, None, sys.maxsize).kind if Path(path).is_file() and is_part(path) else None


class Part:
    """An open part of the given kind, or of any for None, in a format version up to `version`."""

    def __init__(self, path: str | os.PathLike[str], kind: str | None, version: int) -> None:
        self.path = Path(path)
        content = self._map()
        if content[: len(_MAGIC)] != _MAGIC:
            raise ModelError(f"{self.path}: not an imesys model file; {_CURE}")
        length = int.from_bytes(content[8:12], "little")
        encoded = content[_HEADER_BYTES : _HEADER_BYTES + length]
        if len(encoded) < length:
            raise self.damaged("it is cut short")
        if zlib.crc32(encoded) != int.from_bytes(content[12:16], "little"):
            raise self.damaged("its manifest fails the checksum")
        self._body = content[_padded(_HEADER_BYTES + length) :]
        try:
            manifest = json.loads(bytes(encoded))
            self.kind, body_bytes = str(manifest["kind"]), int(manifest["bytes"])
            self.version = int(manifest["version"])
            self.meta: dict[str, Any] = dict(manifest["meta"])
            self._entries: dict[str, Any] = dict(manifest["arrays"])
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise self.damaged("its manifest cannot be read") from None
        if kind not in (None, self.kind):
            raise ModelError(f"{self.path}: holds a {self.kind!r} part, not {kind!r}; {_CURE}")
        if self.version > version:
            raise ModelError(
                f"{self.path}: format version {self.version} is newer than this release reads "
                f"({version}); upgrade imesys"
            )
        if len(self._body) < body_bytes:
            raise self.damaged("it is cut short")

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def array(self, name: str, typecode: str) -> memoryview:
        """The named array, flat and checked. `typecode` is one of `bBhHiIqQfd`."""
        try:
            entry = self._entries[name]
            start, size = int(entry["offset"]), int(entry["bytes"])
            fits = 0 <= start <= start + size <= len(self._body) - _SPARE_BYTES
            if entry["type"] != typecode or start % _ALIGNMENT or not fits:
                raise ValueError
            payload = self._body[start : start + size]
            if zlib.crc32(payload) != entry["crc32"]:
                raise self.damaged(f"array {name!r} fails its checksum")
            view: memoryview = payload.cast(typecode)  # type: ignore[call-overload]
        except (ValueError, KeyError, TypeError, OverflowError):
            raise self.damaged(f"array {name!r} is missing or malformed") from None
        return view

    def damaged(self, cause: str) -> ModelError:
        """The error for a part whose content makes no sense."""
        return ModelError(f"{self.path}: damaged model file ({cause}); {_CURE}")

    def _map(self) -> memoryview:
        try:
            with self.path.open("rb") as file:
                return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        except FileNotFoundError:
            raise ModelError(
                f"{self.path}: no such model file; check --model and IMESYS_MODEL, {_CURE}"
            ) from None
        except OSError as error:
            raise ModelError(f"{self.path}: cannot be read ({error.strerror}); {_CURE}") from None
        except ValueError:
            raise self.damaged("it is empty") from None


def _padded(size: int) -> int:
    return -(-(size + _SPARE_BYTES) // _ALIGNMENT) * _ALIGNMENT


def _typecode(view: memoryview) -> str:
    """The array's type by its width, since C's `long` differs between platforms."""
    code = view.format.lstrip("@=<")
    if code in "lL":
        signed = "q" if view.itemsize == 8 else "i"
        return signed if code == "l" else signed.upper()
    return code


class MemoryPart(Part):
    """The arrays that `write_part` would store."""

    def __init__(self, meta: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
        self.path = Path("a model in memory")
        self.meta = dict(meta)
        self._arrays = arrays

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def array(self, name: str, typecode: str) -> memoryview:
        return memoryview(self._arrays[name])


class Section(Part):
    """The arrays of a part whose names start with `prefix`."""

    def __init__(self, whole: Part, prefix: str, meta: Mapping[str, Any]) -> None:
        self.path = whole.path
        self.meta = dict(meta)
        self._whole = whole
        self._prefix = prefix

    def __contains__(self, name: str) -> bool:
        return self._prefix + name in self._whole

    def array(self, name: str, typecode: str) -> memoryview:
        return self._whole.array(self._prefix + name, typecode)
