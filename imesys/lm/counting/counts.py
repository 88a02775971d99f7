"""Count the n-grams of a text, of every order up to a limit, under a memory cap."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import END_ID, MAX_ORDER, START_ID
from imesys.errors import InputError
from imesys.lm.counting.levels import (
    Ids,
    Index,
    Ngrams,
    link_suffixes,
    match_rows,
    unigram_links,
)
from imesys.lm.counting.runs import SortedRun, Windows, count_shard, merge_on_disk, shards
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Column, Workspace

_MAX_ROWS = 2**32 - 1


@dataclass(frozen=True, eq=False)
class CountLevel(Ngrams):
    counts: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Counts:
    """The n-grams of a text. START_ID is never predicted, so its own count is 0."""

    levels: list[CountLevel]
    space: Workspace

    @property
    def order(self) -> int:
        return len(self.levels)

    @property
    def vocabulary_size(self) -> int:
        return len(self.levels[0])

    @cached_property
    def indexes(self) -> list[Index]:
        """An index for each level from the bigrams up."""
        return [Index(level.contexts, level.words, self.space) for level in self.levels[1:]]

    def look_up(self, ids: Ids) -> tuple[Array, Array]:
        """By order and by position in a text: the count of the n-gram there, and of its context."""
        seen, totals = np.zeros((2, self.order, len(ids)), np.int64)
        totals[0] = self.levels[0].counts.sum()
        for n, rows in enumerate(match_rows(self.indexes, ids)):
            listed = np.flatnonzero(rows >= 0)
            seen[n, listed] = self.space.take(self.levels[n].counts, rows[listed])
            totals[n + 1 : n + 2, 1:] = seen[n, :-1]
        totals[1:2, 1:][:, ids[:-1] == START_ID] = self.levels[0].counts[END_ID]
        return seen, totals

    def up_to(self, order: int) -> "Counts":
        return Counts(self.levels[:order], self.space)


def check_order(order: int) -> None:
    if not 1 <= order <= MAX_ORDER:
        raise InputError(f"the order must be from 1 to {MAX_ORDER}, not {order}")


def count(
    texts: Iterable[Ids], order: int, vocabulary_size: int, space: Workspace = DEFAULT_SPACE
) -> Counts:
    """Count a text that comes as any number of arrays of ids."""
    check_order(order)
    windows = Windows(order, vocabulary_size)
    pieces = shards(texts, shard_size(windows, space), order)
    runs = ([count_shard(shard, windows)] for shard in pieces)
    return build_counts(merge_on_disk(runs, space), windows, space)


def shard_size(windows: Windows, space: Workspace) -> int:
    """The tokens that can be counted at once in half the cap."""
    return max(space.memory // (4 * windows.dtype.itemsize + 80), 1)


def build_counts(blocks: Iterable[SortedRun], windows: Windows, space: Workspace) -> Counts:
    """Turn a merged run, given in consecutive blocks, into a trie."""
    unigrams = np.zeros(windows.vocabulary_size, np.int64)
    writers = [_LevelWriter(space) for _ in range(1, windows.order)]
    previous = [-1] * windows.order
    for run in blocks:
        for rows in space.blocks(len(run.keys)):
            columns, counts = windows.unpack(run.keys[rows]), run.counts[rows]
            np.add.at(unigrams, columns[0], counts)
            changed = _changes(columns[0], previous[0])
            in_sentence = np.ones(len(counts), np.bool_)
            contexts: Array = columns[0]
            for n, writer in enumerate(writers, 1):
                changed |= _changes(columns[n], previous[n])
                in_sentence &= columns[n - 1] != END_ID
                is_new = changed & in_sentence
                contexts = writer.add(contexts, columns[n], counts * in_sentence, is_new)
            previous = [int(column[-1]) for column in columns]
    if not unigrams.any():
        raise InputError("there is no text to count")
    unigrams[START_ID] = 0
    levels = [CountLevel(*unigram_links(len(unigrams)), unigrams)]
    for writer in writers:
        levels.append(writer.finish(levels))
    return Counts(levels, space)


def _changes(column: Ids, previous: int) -> NDArray[np.bool_]:
    return np.concatenate(([int(column[0]) != previous], column[1:] != column[:-1]))


class _LevelWriter:
    """Writes one level from sorted windows.

    The windows of an n-gram may span blocks, so a row notes the tokens before it, and its count
    is the difference to the next row.
    """

    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._contexts = Column(space, np.uint32)
        self._words = Column(space, np.uint32)
        self._tokens_before = Column(space, np.int64)
        self._tokens = 0

    def add(self, contexts: Array, words: Ids, counts: Array, is_new: NDArray[np.bool_]) -> Array:
        """Add a row for each new n-gram, and return the row of every window."""
        rows = np.cumsum(is_new) + (self._words.length - 1)
        if rows[-1] >= _MAX_ROWS:
            raise InputError(f"more than {_MAX_ROWS:,} n-grams of one order; use a lower order")
        firsts = np.flatnonzero(is_new)
        tokens = np.cumsum(counts) + self._tokens
        self._contexts.append(contexts[firsts])
        self._words.append(words[firsts])
        self._tokens_before.append(tokens[firsts] - counts[firsts])
        self._tokens = int(tokens[-1])
        return rows

    def finish(self, below: list[CountLevel]) -> CountLevel:
        self._tokens_before.append(np.array([self._tokens]))
        contexts, words = self._contexts.finish(), self._words.finish()
        before = self._tokens_before.finish()
        counts = self._space.compute(
            np.int64, len(words), lambda rows: np.diff(before[rows.start : rows.stop + 1])
        )
        suffixes = link_suffixes(below, contexts, words, self._space)
        return CountLevel(contexts, suffixes, words, counts)
