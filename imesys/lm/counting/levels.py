"""The sorted-array trie that counts and models share: one table of rows for each order."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import START_ID
from imesys.lm.counting._rows import find_rows
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Workspace

Ids = NDArray[np.uint32]
"""Word ids. A text is one flat array of them, each sentence running from START_ID to END_ID."""
Rows = NDArray[np.int64]
"""Rows of one level, with -1 for an n-gram that is not listed."""


@dataclass(frozen=True, eq=False)
class Ngrams:
    """The n-grams of one order, sorted by (context, word).

    `contexts` and `suffixes` give the row, one level down, of the n-gram without its last and
    without its first word. Both are always listed. Among unigrams, a row is its word's id.
    """

    contexts: Ids
    suffixes: Ids
    words: Ids

    def __len__(self) -> int:
        return len(self.words)


def unigram_links(vocabulary_size: int) -> tuple[Ids, Ids, Ids]:
    """The contexts, suffixes and words of a lowest level."""
    root = np.zeros(vocabulary_size, np.uint32)
    return root, root, np.arange(vocabulary_size, dtype=np.uint32)


class Index:
    """Finds the rows of one level by context and word."""

    def __init__(self, contexts: Ids, words: Ids, space: Workspace = DEFAULT_SPACE) -> None:
        self._words = words
        self._space = space
        self._starts = space.collect(np.uint32, _first_rows(contexts, space))

    def find(self, contexts: Array, words: Ids) -> Rows:
        found = np.empty(len(words), np.int64)
        parts: Iterable[slice | Array] = [slice(None)]
        if not self._space.fits(self._words):
            places = self._space.take(self._starts, contexts.clip(0, len(self._starts) - 1))
            parts = self._space.nearby(places, self._words)
        for part in parts:
            wanted = np.ascontiguousarray(words[part])
            found[part] = find_rows(
                self._starts, self._words, contexts[part].astype(np.int64), wanted
            )
        return found

    def followers(self, context: int) -> slice:
        """The rows whose context is `context`."""
        if not 0 <= context < len(self._starts) - 1:
            return slice(0, 0)
        return slice(int(self._starts[context]), int(self._starts[context + 1]))


def _first_rows(contexts: Ids, space: Workspace) -> Iterator[Array]:
    done = 0
    for rows in space.blocks(len(contexts)):
        block = contexts[rows]
        stop = int(block[-1]) + 1
        yield rows.start + np.searchsorted(block, np.arange(done, stop, dtype=np.uint32))
        done = stop
    yield np.array([len(contexts)])


def link_suffixes(below: Sequence[Ngrams], contexts: Ids, words: Ids, space: Workspace) -> Ids:
    """The `suffixes` of the level that goes on top of the levels `below`."""
    if len(below) == 1:
        return words
    lower = below[-1]
    index = Index(lower.contexts, lower.words, space)
    return space.compute(
        np.uint32,
        len(words),
        lambda rows: index.find(space.take(lower.suffixes, contexts[rows]), words[rows]),
    )


def spell_out(levels: Sequence[Ngrams], rows: slice, space: Workspace = DEFAULT_SPACE) -> list[Ids]:
    """The words of some n-grams of the last level, as one array for each position."""
    columns = [levels[-1].words[rows]]
    contexts = levels[-1].contexts[rows]
    for level in reversed(levels[:-1]):
        columns.append(space.take(level.words, contexts))
        contexts = space.take(level.contexts, contexts)
    return columns[::-1]


def match_rows(indexes: Sequence[Index], ids: Ids) -> list[Rows]:
    """For each order, the row of the n-gram that ends at each position of a text.

    `indexes` covers the levels from the bigrams up. No n-gram reaches back past a START_ID.
    """
    matches = [ids.astype(np.int64)]
    for index in indexes:
        matches.append(index.find(contexts_at(matches[-1], ids), ids))
    return matches


def contexts_at(matches: Rows, ids: Ids) -> Rows:
    """The rows that end just before each position, given those that end at it."""
    contexts = np.roll(matches, 1)
    contexts[:1] = -1
    contexts[ids == START_ID] = -1
    return contexts


def gather(table: Array, rows: Rows) -> Array:
    """`table[rows]`, with 0 where a row is not listed."""
    values = np.zeros(len(rows), table.dtype)
    listed = rows >= 0
    values[listed] = table[rows[listed]]
    return values


def run_starts(values: Array) -> Rows:
    """Where each run of equal values begins."""
    changes = np.ones(len(values), np.bool_)
    changes[1:] = values[1:] != values[:-1]
    return np.flatnonzero(changes)


class ContextGroups:
    """A block of rows, grouped by their context."""

    def __init__(self, contexts: Ids) -> None:
        self._firsts = run_starts(contexts)
        self.contexts = contexts[self._firsts]
        self.sizes = np.diff(self._firsts, append=len(contexts))

    def sum(self, values: Array) -> Array:
        """One sum for each context, from one value for each row."""
        return np.add.reduceat(values, self._firsts)

    def spread(self, values: Array) -> Array:
        """One value for each row, from one for each context."""
        return np.repeat(values, self.sizes)
