"""Turn a packed model back into arrays, to be mixed, pruned or written as ARPA."""

import numpy as np

from imesys.core._ngram import NgramTrie
from imesys.lm.backoff.arrays import BackoffModel, Level
from imesys.lm.counting.levels import unigram_links
from imesys.lm.counting.workspace import Array
from imesys.modelfile import Part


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
