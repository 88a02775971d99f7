"""Inverse document frequencies: the model's `keywords` part.

Words are folded as the segmenter folds them, to narrow, Simplified and lower case. They are stored
as sorted 32-bit hashes, each with its value in one byte.
"""

from __future__ import annotations

import math
import zlib
from array import array
from bisect import bisect_left
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from imesys.modelfile import Part, write_part

PART_FILE = "keywords.part"
_KIND = "document frequencies"
_VERSION = 1
_STEPS_PER_NAT = 12
_MOST_WORDS = 230_000
_SAMPLE_WORDS = 4096


class DocumentFrequencies:
    def __init__(self, folder: Path) -> None:
        part = Part(folder / PART_FILE, _KIND, _VERSION)
        self._keys, self._steps = part.array("keys", "I"), part.array("steps", "B")
        if not 0 < len(self._keys) == len(self._steps):
            raise part.damaged("its words and values do not match")
        # Words are stored by hash, so any stretch of them is a fair sample.
        sample = sorted(self._steps[:_SAMPLE_WORDS])
        self.median = sample[len(sample) // 2] / _STEPS_PER_NAT

    def idf(self, word: str) -> float:
        """ln(documents / documents with the folded word); for an unlisted word, the median."""
        key = _key(word)
        at = bisect_left(self._keys, key)
        listed = at < len(self._keys) and self._keys[at] == key
        return self._steps[at] / _STEPS_PER_NAT if listed else self.median


@lru_cache(maxsize=8)
def load_frequencies(folder: Path) -> DocumentFrequencies:
    return DocumentFrequencies(folder)


def write_frequencies(folder: Path, counts: Mapping[str, int], documents: int) -> int:
    """Store the commonest words of `counts`, which are folded. Returns how many."""
    steps: dict[int, int] = {}
    for word in sorted(counts, key=lambda word: (-counts[word], word))[:_MOST_WORDS]:
        step = round(math.log(documents / counts[word]) * _STEPS_PER_NAT)
        steps.setdefault(_key(word), min(max(step, 1), 255))
    keys = sorted(steps)
    arrays = {"keys": array("I", keys), "steps": array("B", map(steps.__getitem__, keys))}
    folder.mkdir(parents=True, exist_ok=True)
    write_part(folder / PART_FILE, _KIND, _VERSION, {"documents": documents}, arrays)
    return len(keys)


def _key(word: str) -> int:
    return zlib.crc32(word.encode("utf-8", "surrogatepass"))
