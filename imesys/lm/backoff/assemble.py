"""Build a back-off model from n-grams that are listed in any order, as an ARPA file has them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from imesys.lm.backoff.arrays import LOG_ZERO, BackoffModel, Level
from imesys.lm.counting.levels import Ids, link_suffixes, run_starts, spell_out, unigram_links
from imesys.lm.counting.runs import Windows
from imesys.lm.counting.workspace import DEFAULT_SPACE, Array


class Listing(NamedTuple):
    """The n-grams of one order. `columns` has an array of word ids for each position."""

    columns: Sequence[Ids]
    log_probs: Array
    backoffs: Array


def assemble(listings: Sequence[Listing], vocabulary_size: int) -> BackoffModel:
    """The model that scores as the listings do.

    A missing prefix or suffix gets the probability that backing off gives it, and a missing
    unigram gets 0. Of two listings of one n-gram the later counts.
    """
    # From the top down, since each order decides what the one below must hold.
    needed: list[Array] = []
    tables = []
    for order, listing in reversed(list(enumerate(listings, 1))):
        windows = Windows(order, vocabulary_size)
        listed = windows.pack(listing.columns)
        if order == 1:
            keys = np.arange(vocabulary_size, dtype=np.uint64)
        else:
            keys = np.sort(np.concatenate([listed, *needed]))
            keys = keys[run_starts(keys)]
        log_probs = np.full(len(keys), np.nan if order > 1 else LOG_ZERO, np.float32)
        backoffs = np.zeros(len(keys), np.float32)
        rows = np.searchsorted(keys, listed)
        log_probs[rows] = listing.log_probs
        backoffs[rows] = listing.backoffs if order < len(listings) else 0
        tables.append((keys, log_probs, backoffs))
        if order > 1:
            columns, shorter = windows.unpack(keys), Windows(order - 1, vocabulary_size)
            needed = [shorter.pack(columns[:-1]), shorter.pack(columns[1:])]

    keys_below, log_probs, backoffs = tables.pop()
    levels = [Level(*unigram_links(vocabulary_size), log_probs, backoffs)]
    for order in range(2, len(listings) + 1):
        keys, log_probs, backoffs = tables.pop()
        *context, words = Windows(order, vocabulary_size).unpack(keys)
        context_keys = Windows(order - 1, vocabulary_size).pack(context)
        contexts = np.searchsorted(keys_below, context_keys).astype(np.uint32)
        suffixes = link_suffixes(levels, contexts, words, DEFAULT_SPACE)
        gaps = np.flatnonzero(np.isnan(log_probs))
        backed_off = levels[-1].backoffs[contexts[gaps]] + levels[-1].log_probs[suffixes[gaps]]
        log_probs[gaps] = backed_off.clip(LOG_ZERO, 0)
        levels.append(Level(contexts, suffixes, words, log_probs, backoffs))
        keys_below = keys
    return BackoffModel(levels)


def renumber(model: BackoffModel, new_ids: Ids, vocabulary_size: int) -> BackoffModel:
    """The same model over a larger vocabulary, whose other words get probability 0."""
    if np.array_equal(new_ids, np.arange(vocabulary_size)):
        return model
    listings = [
        Listing(
            [new_ids[column] for column in spell_out(model.levels[:order], slice(None))],
            level.log_probs,
            level.backoffs,
        )
        for order, level in enumerate(model.levels, 1)
    ]
    return assemble(listings, vocabulary_size)
