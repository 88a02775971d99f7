"""Rounds log10 values to a few levels with the least squared error (Lloyd, 1982)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from imesys.lm.backoff.arrays import LOG_ZERO, Floats
from imesys.lm.counting.workspace import Array

# Values are first tallied on a fine grid, so that the rounds cost the same for any number of them.
_GRID = 1e-3
_ZERO_STEP = round(-LOG_ZERO / _GRID)
_LLOYD_ROUNDS = 20


class Codebook:
    """`size` levels that suit the values in `blocks`. Codes below `first_code` stand for 0."""

    def __init__(self, blocks: Iterable[Array], size: int, first_code: int = 0) -> None:
        grid = np.arange(-_ZERO_STEP, _ZERO_STEP + 1, dtype=np.float64) * _GRID
        histogram = np.zeros(len(grid), np.int64)
        for block in blocks:
            histogram += np.bincount(_steps(block), minlength=len(grid))
        centres = _centres(grid[histogram > 0], histogram[histogram > 0], size)
        self.values = np.zeros(first_code + size, np.float32)
        self.values[first_code:] = np.pad(centres, (0, size - len(centres)), "edge")
        self._codes = first_code + _nearest(centres, grid)

    def encode(self, values: Array) -> NDArray[np.uint32]:
        return self._codes.take(_steps(values))


def _steps(values: Array) -> Array:
    return np.asarray(np.rint(values.clip(LOG_ZERO, -LOG_ZERO) / _GRID), np.int32) + _ZERO_STEP


def _centres(points: Floats, weights: Array, size: int) -> Floats:
    if len(points) <= size:
        return points if len(points) else np.zeros(1)
    # The best density of centres is the cube root of the values' density.
    spread = np.cumsum(np.cbrt(weights))
    centres: Floats = points[np.searchsorted(spread, (np.arange(size) + 0.5) * spread[-1] / size)]
    # An outlier such as log 0 must not share a centre with ordinary values.
    centres[0] = points[0]
    for _ in range(_LLOYD_ROUNDS):
        cells = _nearest(centres, points)
        mass = np.bincount(cells, weights, size)
        means = np.bincount(cells, weights * points, size) / np.maximum(mass, 1)
        centres = np.sort(np.where(mass > 0, means, centres))
    return centres


def _nearest(centres: Floats, points: Floats) -> NDArray[np.uint32]:
    return np.searchsorted((centres[1:] + centres[:-1]) / 2, points).astype(np.uint32)
