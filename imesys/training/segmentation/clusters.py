"""Groups characters, or words, by the neighbours that they have in raw text."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_DIMENSIONS = 64
_ROUNDS = 12
_BLOCK = 1 << 23

Floats = NDArray[np.float32]


def cluster(ids: NDArray[Any], size: int, clusters: int, contexts: int) -> NDArray[np.uint8]:
    """A cluster from 1 for each id below `size`, or 0 for one that does not occur.

    The first pass knows only the commonest neighbours. The second also knows every other one by
    its cluster, which is what places the rare items.
    """
    counts = np.bincount(ids, minlength=size)
    ranks = np.empty(size, np.int64)
    ranks[np.argsort(-counts, kind="stable")] = np.arange(size)
    found = np.zeros(size, np.int64)
    for _ in range(2):
        context_of = np.where(ranks < contexts, ranks, contexts + found)
        vectors = _embed(_neighbours(ids, context_of), counts)
        found = np.where(counts > 0, 1 + _k_means(vectors, counts, clusters - 1), 0)
    return found.astype(np.uint8)


def _neighbours(ids: NDArray[Any], context_of: NDArray[np.int64]) -> Floats:
    width = 2 * int(context_of.max() + 1)
    table = np.zeros(len(context_of) * width, np.float32)
    for start in range(0, len(ids) - 1, _BLOCK):
        block = ids[start : start + _BLOCK + 1].astype(np.int64)
        contexts = 2 * context_of[block]
        np.add.at(table, block[1:] * width + contexts[:-1], np.float32(1))
        np.add.at(table, block[:-1] * width + contexts[1:] + 1, np.float32(1))
    return table.reshape(-1, width)


def _embed(table: Floats, counts: NDArray[Any]) -> Floats:
    """Unit vectors: the main components of the square roots of each item's distribution."""
    table /= np.maximum(counts, 1)[:, None].astype(np.float32)
    table /= np.sqrt(table.mean(axis=0) + np.float32(1e-4))
    np.sqrt(table, out=table)
    common = table[np.argsort(-counts, kind="stable")[:20_000]].astype(np.float64)
    centre = common.mean(axis=0)
    axes = np.linalg.eigh((common - centre).T @ (common - centre))[1][:, -_DIMENSIONS:]
    vectors: Floats = table @ axes.astype(np.float32) - (centre @ axes).astype(np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + np.float32(1e-9)
    return vectors


def _k_means(vectors: Floats, counts: NDArray[Any], clusters: int) -> NDArray[np.int64]:
    """Spherical k-means on the commonest items, which weigh more; then each item's nearest."""
    common = np.argsort(-counts, kind="stable")[: min(40_000, np.count_nonzero(counts))]
    points = vectors[common]
    weighted = points * (counts[common, None] ** 0.4).astype(np.float32)
    seeds = np.unique(np.linspace(0, (len(common) - 1) ** 0.4, clusters) ** 2.5 // 1).astype(int)
    centres = points[seeds]
    for _ in range(_ROUNDS):
        sums = centres * np.float32(1e-3)
        np.add.at(sums, (points @ centres.T).argmax(axis=1), weighted)
        centres = sums / (np.linalg.norm(sums, axis=1, keepdims=True) + np.float32(1e-9))
    nearest: NDArray[np.int64] = (vectors @ centres.T).argmax(axis=1)
    return nearest
