"""Work on arrays larger than a memory cap.

A large array lives in an unnamed temporary file and is mapped, so it is an ordinary numpy array
to its users. Work goes over it block by block, and the mapped pages are let go between blocks.
"""

import mmap
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

_MAPS: weakref.WeakValueDictionary[int, mmap.mmap] = weakref.WeakValueDictionary()


def release_pages() -> None:
    """Take mapped arrays out of this process's memory. Their contents stay in their files."""
    for reference in _MAPS.valuerefs():
        _release(reference())


def copy_out(array: Array, rows: slice) -> Array:
    """A copy of some rows, leaving none of their pages behind: the system may map megabytes."""
    values = array[rows].copy()
    _release(_MAPS.get(id(getattr(array.base, "obj", None))))
    return values


def _release(pages: mmap.mmap | None) -> None:
    if pages is not None and hasattr(mmap, "MADV_DONTNEED"):
        pages.madvise(mmap.MADV_DONTNEED)


@dataclass(frozen=True)
class Workspace:
    """The sizes of blocks and arrays that keep a job within `memory` bytes."""

    memory: int = 2 << 30

    @property
    def block_rows(self) -> int:
        # A row of a block takes some 30 temporary doubles. Larger blocks only miss the CPU's cache.
        return min(self.memory // 1024, 1 << 20) or 1

    @property
    def resident_bytes(self) -> int:
        """The size of the largest array that is kept in memory."""
        return self.memory // 128

    def blocks(self, length: int) -> Iterator[slice]:
        for start in range(0, length, self.block_rows):
            yield slice(start, min(start + self.block_rows, length))
            release_pages()

    def groups(self, keys: Array) -> Iterator[slice]:
        """Blocks of a sorted array that never part equal keys."""
        start = 0
        while start < len(keys):
            last = keys[min(start + self.block_rows, len(keys)) - 1]
            stop = int(np.searchsorted(keys, last, side="right"))
            yield slice(start, stop)
            release_pages()
            start = stop

    def collect(self, dtype: DTypeLike, parts: Iterable[Array]) -> Array:
        """Join `parts` into one array."""
        column = Column(self, dtype)
        for part in parts:
            column.append(part)
        return column.finish()

    def compute(self, dtype: DTypeLike, length: int, block: Callable[[slice], Array]) -> Array:
        """An array whose rows `block` gives, a slice at a time."""
        return self.collect(dtype, map(block, self.blocks(length)))

    def zeros(self, dtype: DTypeLike, length: int) -> Array:
        # Real writes, since a full disk under a sparse mapped file kills the process.
        return self.compute(dtype, length, lambda rows: np.zeros(rows.stop - rows.start, dtype))

    def fits(self, table: Array) -> bool:
        """Whether `table` may be touched all over at once."""
        return table.nbytes <= self.memory // 4

    def nearby(self, rows: Array, table: Array) -> Iterator[slice | Array]:
        """Selections of `rows` that each touch only as much of `table` as fits the cap."""
        if self.fits(table):
            yield slice(None)
            if table.nbytes > self.memory // 16:
                release_pages()
            return
        windows = rows // max(self.memory // 4 // table.itemsize, 1)
        for index in np.flatnonzero(np.bincount(windows)):
            yield np.flatnonzero(windows == index)
            release_pages()

    def take(self, table: Array, rows: Array) -> Array:
        """`table[rows]`, for rows in any order."""
        values = np.empty(len(rows), table.dtype)
        for part in self.nearby(rows, table):
            values[part] = table.take(rows[part])
        return values

    def put(self, table: Array, rows: Array, values: Array) -> None:
        """`table[rows] = values`, for rows in any order."""
        for part in self.nearby(rows, table):
            table[rows[part]] = values[part]

    def scatter(self, combine: np.ufunc, table: Array, rows: Array, values: Array) -> None:
        """Combine each of `values` into its row of `table`."""
        for part in self.nearby(rows, table):
            combine.at(table, rows[part], values[part])


DEFAULT_SPACE = Workspace()


class Column:
    """An array that is written from first row to last."""

    def __init__(self, space: Workspace, dtype: DTypeLike) -> None:
        self._limit = space.resident_bytes
        self._dtype = np.dtype(dtype)
        self._file = tempfile.SpooledTemporaryFile(1 << 16)  # noqa: SIM115
        self._close = weakref.finalize(self, self._file.close)
        self.length = 0

    def append(self, values: Array) -> None:
        self._file.write(np.ascontiguousarray(values, self._dtype).view(np.uint8).data)
        self.length += len(values)

    def finish(self, *, mapped: bool = False) -> Array:
        """The whole array: in memory if it is small, unless `mapped`."""
        size = self.length * self._dtype.itemsize
        if size > (0 if mapped else self._limit):
            descriptor = self._file.fileno()
            self._file.flush()
            pages = mmap.mmap(descriptor, size)
            _MAPS[id(pages)] = pages
            array = np.frombuffer(pages, self._dtype)
        else:
            array = np.empty(self.length, self._dtype)
            self._file.seek(0)
            self._file.readinto(array.view(np.uint8).data)
        self._close()
        return array
