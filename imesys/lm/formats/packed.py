"""Packs a back-off model into the one mapped format, exact or quantised, and unpacks it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.core._ngram import NgramTrie
from imesys.core._table import pack_table
from imesys.core.ngram import KIND, VERSION
from imesys.errors import InputError
from imesys.lm.backoff.arrays import BackoffModel, Level
from imesys.lm.counting.levels import unigram_links
from imesys.lm.counting.runs import SortedRun, merge_on_disk
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array, Column, Workspace, release_pages
from imesys.lm.formats.quantizing import Codebook
from imesys.modelfile import Part, write_part

Codes = NDArray[np.uint32]

# Unigrams are few, and every backed-off score rests on one.
_UNIGRAM_BITS = 10
_NEGATIVE_ZERO = 0x80000000
# As in `_table.pxd`: the rows of a block, and the 32-bit words of its header.
_BLOCK_ROWS = 64
_HEADER_WORDS = 4


class _Layout(NamedTuple):
    """A level in packed order: for each packed row, the model's row and its key."""

    rows: Codes
    keys: Codes
    #: The packed row of each one's suffix, and the first packed row that has each suffix.
    parents: Codes
    first_rows: Codes


def write_model(
    path: str | os.PathLike[str],
    model: BackoffModel,
    bits: int | tuple[int, int] | None = None,
    vocabulary: Sequence[str] | None = None,
    meta: Mapping[str, Any] | None = None,
    space: Workspace = DEFAULT_SPACE,
) -> None:
    """`bits` is the width of a value, or of a probability and a back-off; None keeps them exact."""
    arrays = pack_arrays(model, bits, space)
    if vocabulary is not None:
        arrays["vocabulary"] = "\n".join(vocabulary).encode()
    meta = {**(meta or {}), "counts": model.sizes, "bits": bits}
    write_part(path, KIND, VERSION, meta, arrays, release_pages)


def packed_bytes(model: BackoffModel, bits: int | tuple[int, int] | None = None) -> int:
    """The size of the model's arrays once packed."""
    return sum(memoryview(array).nbytes for array in pack_arrays(model, bits).values())


def pack_arrays(
    model: BackoffModel, bits: int | tuple[int, int] | None, space: Workspace = DEFAULT_SPACE
) -> dict[str, Any]:
    widths = (bits, bits) if isinstance(bits, int) else bits
    arrays: dict[str, Any] = {}
    root = np.zeros(model.vocabulary_size, np.uint32)
    layout = _Layout(np.arange(len(root), dtype=np.uint32), root, root, root)
    for order, level in enumerate(model.levels, 1):
        if order < model.order:
            above = _layout_above(layout, model.levels[order], space)
            offsets, extends = above.first_rows, _extended(level, model.levels[order], space)
        else:
            above = layout
            offsets = np.broadcast_to(np.uint32(0), len(level) + 1)
            extends = np.broadcast_to(False, len(level))
        name = f"{order}-grams"
        level_widths = (_UNIGRAM_BITS, _UNIGRAM_BITS) if widths and order == 1 else widths
        codebooks, codes, backoff_codes = _encode(name, level, extends, level_widths, space)
        pieces = (
            pack_table(
                name,
                layout.keys[rows],
                offsets[rows.start : rows.stop + 1].copy(),
                space.take(codes, layout.rows[rows]),
                space.take(backoff_codes, layout.rows[rows]),
            )
            for rows in _whole_blocks(len(level), space)
        )
        arrays |= codebooks | _join_tables(name, pieces, space)
        layout = above
    return arrays


def _layout_above(layout: _Layout, above: Level, space: Workspace) -> _Layout:
    """Sorts the next level by suffix, then by its context's rank among that one's siblings."""
    size = len(layout.rows)
    places, ranks = space.zeros(np.uint32, size), space.zeros(np.uint32, size)
    for rows in space.blocks(size):
        numbers = np.arange(rows.start, rows.stop, dtype=np.uint32)
        space.put(places, layout.rows[rows], numbers)
        numbers = numbers - space.take(layout.first_rows, layout.parents[rows])
        space.put(ranks, layout.rows[rows], numbers)

    def sorted_run(rows: slice) -> list[SortedRun]:
        pairs = space.take(places, above.suffixes[rows]).astype(np.uint64) << np.uint64(32)
        pairs |= space.take(ranks, above.contexts[rows])
        ranking = np.argsort(pairs)
        # No two keys are equal, so merging leaves each row's number as it is.
        return [SortedRun(pairs[ranking], (rows.start + ranking).astype(np.uint32))]

    model_rows, keys, parents = (Column(space, np.uint32) for _ in range(3))
    first_rows = space.zeros(np.uint32, size + 1)
    for run in merge_on_disk(map(sorted_run, space.blocks(len(above))), space):
        suffixes = (run.keys >> np.uint64(32)).astype(np.uint32)
        model_rows.append(run.counts)
        keys.append(run.keys.astype(np.uint32))
        parents.append(suffixes)
        space.scatter(np.add, first_rows, suffixes + 1, np.ones_like(suffixes))
    for rows in space.blocks(size):
        with_next = first_rows[rows.start : rows.stop + 1]
        np.cumsum(with_next, out=with_next)
    return _Layout(model_rows.finish(), keys.finish(), parents.finish(), first_rows)


def _extended(level: Level, above: Level, space: Workspace) -> Array:
    """Which n-grams matter as a context: those with a follower or a back-off weight."""
    extends = space.compute(np.bool_, len(level), lambda rows: level.backoffs[rows] != 0)
    for rows in space.blocks(len(above)):
        contexts = above.contexts[rows]
        space.put(extends, contexts, np.ones(len(contexts), np.bool_))
    return extends


def _encode(
    name: str, level: Level, extends: Array, widths: tuple[int, int] | None, space: Workspace
) -> tuple[dict[str, Any], Codes, Codes]:
    """The level's codebooks, if any, and the codes of its probabilities and back-off weights."""
    size = len(level)
    if widths is None:
        codebooks, encode, encode_backoffs = {}, _exact_codes, _exact_backoff_codes
    else:
        log_probs = Codebook((level.log_probs[r] for r in space.blocks(size)), 2 ** widths[0])
        live = (level.backoffs[rows][extends[rows]] for rows in space.blocks(size))
        backoffs = Codebook(live, 2 ** widths[1] - 1, first_code=1)
        codebooks = {f"{name}.log_probs": log_probs.values, f"{name}.backoffs": backoffs.values}
        encode, encode_backoffs = log_probs.encode, backoffs.encode
    codes = space.compute(np.uint32, size, lambda rows: encode(level.log_probs[rows]))
    backoff_codes = space.compute(
        np.uint32, size, lambda rows: encode_backoffs(level.backoffs[rows]) * extends[rows]
    )
    return codebooks, codes, backoff_codes


def _exact_codes(values: Array) -> Codes:
    return (np.float32(0) - values.astype(np.float32)).view(np.uint32)


def _exact_backoff_codes(values: Array) -> Codes:
    return np.where(values, _exact_codes(values), np.uint32(_NEGATIVE_ZERO))


def _whole_blocks(length: int, space: Workspace) -> Iterator[slice]:
    """Slices of whole table blocks, and a last one of fewer rows, or of none."""
    step = -(-space.block_rows // _BLOCK_ROWS) * _BLOCK_ROWS
    for start in range(0, length + 1, step):
        yield slice(start, min(start + step, length))
        release_pages()


def _join_tables(name: str, pieces: Iterable[dict[str, Any]], space: Workspace) -> dict[str, Any]:
    """One table from several. Each ends in a closing block and a spare word: the last's stay."""
    headers, words = Column(space, np.uint32), Column(space, np.uint64)
    closing = np.zeros(0, np.uint32)
    for piece in pieces:
        piece_headers = np.asarray(piece[f"{name}.blocks"])
        piece_headers[::_HEADER_WORDS] += np.uint32(words.length)
        headers.append(piece_headers[:-_HEADER_WORDS])
        closing = piece_headers[-_HEADER_WORDS:]
        words.append(np.frombuffer(piece[f"{name}.bits"], np.uint64)[:-1])
        if words.length >> 32:
            raise InputError(f"the {name} take over 32 GiB; drop the rare ones with cutoffs")
    headers.append(closing)
    words.append(np.zeros(1, np.uint64))
    return {f"{name}.blocks": headers.finish(), f"{name}.bits": words.finish().view(np.uint8)}


def unpack(part: Part) -> BackoffModel:
    try:
        return BackoffModel(_levels(part))
    except (IndexError, ValueError):
        raise part.damaged("its n-grams do not form a trie") from None


def _levels(part: Part) -> list[Level]:
    levels: list[Level] = []
    # By packed row of the level below: its row in the model and its context's packed row.
    rows = packed_contexts = np.zeros(0, np.uint32)
    first_children: list[Array] = []
    for depth, table in enumerate(NgramTrie(part).tables):
        keys, offsets, values, extras = (np.asarray(column) for column in table.columns())
        log_probs = _decode(part, f"{depth + 1}-grams.log_probs", values)
        backoffs = _decode(part, f"{depth + 1}-grams.backoffs", extras)
        if depth == 0:
            levels.append(Level(*unigram_links(len(keys)), log_probs, backoffs))
            rows = levels[0].words
        else:
            children: Array = np.diff(first_children[-1].astype(np.int64))
            if first_children[-1][0] or children.sum() != len(keys) or (children < 0).any():
                raise ValueError
            parents = np.repeat(np.arange(len(rows), dtype=np.uint32), children)
            # An n-gram's context is a child of its suffix's context.
            first: int | Array = 0
            end: int | Array = len(rows)
            if depth > 1:
                first, end = (first_children[-2][packed_contexts[parents] + n] for n in (0, 1))
            unsorted = (parents[1:] == parents[:-1]) & (keys[1:] <= keys[:-1])
            if unsorted.any() or (keys >= end - first).any():
                raise ValueError
            packed_contexts = keys + first
            contexts, suffixes = rows[packed_contexts], rows[parents]
            # Packed rows go by last word first, so those with one context are in order already.
            ranking = _stable_ranking(contexts)
            contexts, suffixes = contexts[ranking], suffixes[ranking]
            words = levels[-1].words[suffixes]
            levels.append(Level(contexts, suffixes, words, log_probs[ranking], backoffs[ranking]))
            rows = np.empty(len(keys), np.uint32)
            rows[ranking] = np.arange(len(keys), dtype=np.uint32)
        first_children.append(offsets)
    return levels


def _stable_ranking(keys: Array) -> Array:
    """A stable argsort, by way of the far faster sort of plain integers."""
    tagged = keys.astype(np.uint64) << np.uint64(32) | np.arange(len(keys), dtype=np.uint64)
    tagged.sort()
    return tagged.astype(np.uint32)


def _decode(part: Part, codebook: str, codes: Array) -> Array:
    if codebook in part:
        values = np.asarray(part.array(codebook, "f"))[codes]
    else:
        values = np.float32(0) - codes.view(np.float32)
    if not np.isfinite(values).all():
        raise ValueError
    return values
