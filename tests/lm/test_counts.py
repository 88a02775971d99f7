from collections import Counter

import numpy as np
import pytest

from imesys.core._ngram import START_ID
from imesys.errors import InputError
from imesys.lm.counting.counts import count
from imesys.lm.counting.levels import spell_out
from imesys.lm.counting.workspace import Workspace


def naive_counts(ids, n):
    sentences = np.split(ids, np.flatnonzero(ids == START_ID)[1:])
    grams = Counter(tuple(s[i : i + n]) for s in sentences for i in range(len(s) - n + 1))
    del grams[(START_ID,)]
    return grams


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize(("size", "memory"), [(40, 1 << 30), (40, 40_000), (70_000, 1 << 20)])
def test_counts_and_links_match_naive_counting(random_text, order, size, memory):
    ids = random_text(300, 30)
    levels = count(np.array_split(ids, 7), order, size, Workspace(memory)).levels
    below = None
    for n, level in enumerate(levels, 1):
        grams = list(zip(*spell_out(levels[:n], slice(None)), strict=True))
        assert grams == sorted(grams)
        assert {g: c for g, c in zip(grams, level.counts, strict=True) if c} == naive_counts(ids, n)
        if below:
            assert [below[row] for row in level.suffixes] == [gram[1:] for gram in grams]
        below = grams


def test_more_shards_than_can_be_open_at_once(random_text):
    ids = random_text(2500, 30)
    whole, spilled = count([ids], 3, 40), count([ids], 3, 40, Workspace(16_000))
    for expected, level in zip(whole.levels, spilled.levels, strict=True):
        for name in ("contexts", "suffixes", "words", "counts"):
            assert np.array_equal(getattr(level, name), getattr(expected, name))


def test_no_text_and_bad_order_are_refused(random_text):
    with pytest.raises(InputError, match="no text"):
        count([], 3, 10)
    with pytest.raises(InputError, match="from 1 to 6"):
        count([random_text(3, 5)], 7, 10)
