"""Finds the words that a cut text has broken: neighbours that meet far more often than by chance.

The typing lexicon, the segmenter and `imesys discover` all get their new words from this test.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

#: The length to give a word that can be no part of another.
APART = 99
#: The first letters of PKU's tags for words that stand beside anything: 的, 在, 很, 三, 个.
FUNCTION_TAGS = frozenset("cdefkmpqruwy")


class Cohesion(NamedTuple):
    """What two neighbours must show to be taken for one word."""

    #: They meet at least this often,
    times: int
    #: which is at least this share of the uses of the rarer one,
    share: float
    #: and this many times more often than by chance.
    lift: float
    #: The most characters that they have together.
    longest: int = 4
    #: The most that the shorter one has. An unknown word mostly breaks into characters.
    shorter: int = 1

    def holds(self, together: Any, first: Any, second: Any, total: float) -> Any:
        """The test, on the counts of a pair, of its words and of all words; or on arrays."""
        return (
            (together >= self.times)
            & (together >= self.share * np.minimum(first, second))
            & (together * float(total) >= self.lift * first * second)
        )


class Pairs(NamedTuple):
    """The ids of the first and second words, and how often they meet."""

    firsts: NDArray[Any]
    seconds: NDArray[Any]
    together: NDArray[Any]


def cohesive_pairs(
    blocks: Iterable[NDArray[Any]],
    lengths: NDArray[np.uint8],
    counts: NDArray[Any],
    cohesion: Cohesion,
) -> Pairs:
    """The cohesive neighbours in a text of word ids. `lengths` and `counts` are by id."""
    keys = []
    for block in blocks:
        left, right = lengths[block[:-1]], lengths[block[1:]]
        fits = (left + right <= cohesion.longest) & (np.minimum(left, right) <= cohesion.shorter)
        keys.append(block[:-1][fits].astype(np.uint64) << 32 | block[1:][fits].astype(np.uint64))
    pairs, together = np.unique(np.concatenate(keys), return_counts=True)
    firsts, seconds = (pairs >> 32).astype(np.int64), (pairs & 0xFFFFFFFF).astype(np.int64)
    cohesive = cohesion.holds(together, counts[firsts], counts[seconds], counts.sum())
    return Pairs(firsts[cohesive], seconds[cohesive], together[cohesive])
