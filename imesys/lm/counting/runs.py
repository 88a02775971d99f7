"""Counts of a part of the text, as sorted runs that merge in any grouping to the same result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from imesys.lm.counting.levels import Ids, run_starts
from imesys.lm.counting.workspace import Array, Column, Workspace, copy_out, release_pages

# Every run that is open takes two file descriptors.
_MAX_OPEN_RUNS = 48
_SAMPLES_PER_BLOCK = 4


@dataclass(frozen=True)
class Windows:
    """Packs the `order` words from a position of the text into one key that sorts as they do.

    Every n-gram is a prefix of the window at its position, so one sort counts all orders.
    """

    order: int
    vocabulary_size: int

    @property
    def _bits(self) -> int:
        return (self.vocabulary_size - 1).bit_length()

    @property
    def dtype(self) -> np.dtype[Any]:
        """An integer where the words fit one, which sorts far faster, or else big-endian bytes."""
        return np.dtype(np.uint64 if self.order * self._bits <= 64 else f"S{4 * self.order}")

    def pack(self, columns: Sequence[Ids]) -> Array:
        if self.dtype != np.uint64:
            return np.stack(columns, axis=1, dtype=">u4").view(self.dtype).ravel()
        keys = columns[0].astype(np.uint64)
        for column in columns[1:]:
            keys <<= np.uint64(self._bits)
            keys |= column
        return keys

    def unpack(self, keys: Array) -> list[Ids]:
        if self.dtype != np.uint64:
            return [
                column.astype(np.uint32) for column in keys.view(">u4").reshape(-1, self.order).T
            ]
        mask = np.uint32((1 << self._bits) - 1)
        shifts = [np.uint64(self._bits * n) for n in reversed(range(self.order))]
        return [(keys >> shift).astype(np.uint32) & mask for shift in shifts]


class SortedRun(NamedTuple):
    """Distinct keys in order, and how often each occurs."""

    keys: Array
    counts: Array

    def part(self, rows: slice) -> "SortedRun":
        return SortedRun(copy_out(self.keys, rows), copy_out(self.counts, rows))


def shards(texts: Iterable[Ids], size: int, order: int) -> Iterator[Ids]:
    """Cut a text into shards of `size` windows. Each ends with the first words of the next."""
    held: list[Ids] = []
    length = 0
    for text in texts:
        for start in range(0, len(text), size):
            held.append(text[start : start + size])
            length += len(held[-1])
            if length >= size + order - 1:
                ids = np.concatenate(held)
                held, length = [ids[size:].copy()], length - size
                yield ids[: size + order - 1]
                release_pages()
    if length:
        yield np.concatenate([*held, np.zeros(order - 1, np.uint32)])


def count_shard(shard: Ids, windows: Windows) -> SortedRun:
    length = len(shard) - windows.order + 1
    keys = windows.pack([shard[n : n + length] for n in range(windows.order)])
    keys.sort()
    firsts = run_starts(keys)
    return SortedRun(keys[firsts], np.diff(firsts, append=length))


def merge(runs: Sequence[SortedRun]) -> SortedRun:
    """Merge runs that fit in memory."""
    if len(runs) == 1:
        return runs[0]
    keys = np.concatenate([run.keys for run in runs])
    # The stable sort finds the runs and only merges them.
    ranking = np.argsort(keys, kind="stable")
    keys = keys[ranking]
    firsts = run_starts(keys)
    counts = np.concatenate([run.counts for run in runs])[ranking]
    return SortedRun(keys[firsts], np.add.reduceat(counts, firsts))


def key_ranges(runs: Sequence[Array], space: Workspace) -> Iterator[list[slice]]:
    """Walk sorted arrays together: a slice of each, over the same range of keys, about a block."""
    stride = max(space.block_rows // (_SAMPLES_PER_BLOCK * len(runs)), 1)
    samples = [keys[rows][::stride].copy() for keys in runs for rows in space.blocks(len(keys))]
    if not samples:
        return
    step = _SAMPLES_PER_BLOCK * len(runs)
    bounds = np.unique(np.sort(np.concatenate(samples))[step::step])
    ends = np.zeros((len(runs), len(bounds) + 2), np.int64)
    for keys, run_ends in zip(runs, ends, strict=True):
        run_ends[-1] = len(keys)
        for rows in space.blocks(len(keys)):
            run_ends[1:-1] += keys[rows].searchsorted(bounds)
    for starts, stops in pairwise(ends.T):
        yield list(map(slice, starts, stops))
        release_pages()


def merge_on_disk(runs: Iterable[Iterable[SortedRun]], space: Workspace) -> Iterator[SortedRun]:
    """Merge any number of runs under the cap. They come, as the result does, in blocks."""
    tiers: list[list[SortedRun]] = [[]]
    for run in runs:
        tiers[0].append(_spill(run, space))
        del run
        for height, tier in enumerate(tiers):
            if len(tier) == _MAX_OPEN_RUNS:
                if height + 1 == len(tiers):
                    tiers.append([])
                tiers[height + 1].append(_spill(_merged_blocks(tier, space), space))
                tier.clear()
    if spilled := [run for tier in tiers for run in tier]:
        yield from _merged_blocks(spilled, space)


def _merged_blocks(runs: Sequence[SortedRun], space: Workspace) -> Iterator[SortedRun]:
    for ranges in key_ranges([run.keys for run in runs], space):
        yield merge([run.part(rows) for run, rows in zip(runs, ranges, strict=True)])


def _spill(blocks: Iterable[SortedRun], space: Workspace) -> SortedRun:
    columns: list[Column] = []
    for block in blocks:
        columns = columns or [Column(space, array.dtype) for array in block]
        for column, array in zip(columns, block, strict=True):
            column.append(array)
    return SortedRun(*(column.finish(mapped=True) for column in columns))
