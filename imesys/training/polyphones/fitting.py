"""Fits a sparse linear classifier for each polyphone, and packs the weights."""

from __future__ import annotations

import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imesys.polyphones._polyphones import Features, fill_slots
from imesys.text.progress import track
from imesys.training.polyphones.alphabet import EDGE, HIDDEN, ReadingAlphabet
from imesys.training.polyphones.examples import Example

_SYMBOL, _STARTS, _ENDS = range(3)
_REACH = 8
_TEMPLATE_SIZE = 11

_PENALTY_INVERSE = 1.0
_STEPS_PER_UNIT = 32
_LOAD = 0.8
_MOST_WEIGHTS = 360_000
_MOST_USUAL_EXAMPLES = 60_000


class ExampleGroup(NamedTuple):
    """Examples that count alike. Around a `whole` one is a sentence's edge, not unknown text."""

    examples: list[Example]
    weight: float
    whole: bool


def templates() -> NDArray[np.int16]:
    """What the classifiers look at: rows of a name and (view, offset) pairs."""
    runs = [(0, 0), (-1, 0), (0, 1), (-2, 0), (-1, 1), (0, 2), (-3, 0), (-2, 1), (-1, 2), (0, 3)]
    patterns = [[(_SYMBOL, at) for at in range(first, last + 1) if at] for first, last in runs]
    patterns += [
        [(_SYMBOL, -2)],
        [(_SYMBOL, 2)],
        [(_ENDS, -1)],
        [(_STARTS, 1)],
        [(_ENDS, -1), (_STARTS, 1)],
        [(_STARTS, -2), (_ENDS, -1)],
        [(_STARTS, 1), (_ENDS, 2)],
        [(_SYMBOL, -1), (_STARTS, 1)],
        [(_ENDS, -1), (_SYMBOL, 1)],
        [(_ENDS, -2), (_SYMBOL, -1)],
        [(_SYMBOL, 1), (_STARTS, 2)],
    ]
    named = list(enumerate(patterns))
    # Further off, only the side matters: the templates of one side share a name.
    for name, side in enumerate((-1, 1), len(patterns)):
        named += [(name, [(_SYMBOL, side * distance)]) for distance in range(2, _REACH + 1)]
    rows = np.full((len(named), _TEMPLATE_SIZE), -1, np.int16)
    for row, (name, pattern) in zip(rows, named, strict=True):
        row[: 1 + 2 * len(pattern)] = [name, *(field for pair in pattern for field in pair)]
    return rows.ravel()


def fit_slots(
    alphabet: ReadingAlphabet, features: Features, groups: list[ExampleGroup]
) -> NDArray[np.uint32]:
    """The kernel's table of weights."""
    text, labels, example_weights = _flatten(alphabet, groups)
    counts = np.array([len(choices) for choices in alphabet.choices])
    positions = np.flatnonzero((counts[text] > 1) & (labels >= 0)).astype(np.uint32)
    positions = positions[np.argsort(text[positions], kind="stable")]
    parts = []
    for own in track(np.split(positions, np.flatnonzero(np.diff(text[positions])) + 1), "fitting"):
        own = _thinned(own, labels[own])
        keys = np.empty((len(own), features.template_count), np.uint64)
        features.fill_keys(text, own, keys)
        parts += _fit(keys, labels[own], example_weights[own])
    keys, readings, weights = (np.concatenate(column) for column in zip(*parts, strict=True))
    # The heaviest go in first, and so are found soonest.
    kept = np.argsort(-np.abs(weights), kind="stable")[:_MOST_WEIGHTS]
    slots = np.zeros(int(len(kept) / _LOAD) + 1, np.uint32)
    fill_slots(slots, keys[kept], readings[kept], weights[kept])
    return slots


def _flatten(alphabet: ReadingAlphabet, groups: list[ExampleGroup]) -> tuple[NDArray[Any], ...]:
    """All examples end to end: symbols, reading ids (-1 for none) and weights."""
    ids: dict[str | None, int] = defaultdict(lambda: -1)
    ids.update((reading, index) for index, reading in enumerate(alphabet.readings))
    gap, gap_labels = "\0" * _REACH, [None] * _REACH
    parts = []
    for examples, weight, whole in groups:
        joined = gap + "".join(example.text + gap for example in examples)
        text = alphabet.encode(joined)
        is_gap = np.frombuffer(joined.encode("utf-32-le"), np.uint32) == 0
        text[is_gap] = EDGE if whole else HIDDEN
        names = (name for example in examples for name in example.readings + gap_labels)
        labels = np.pad(np.fromiter(map(ids.__getitem__, names), np.int16), (_REACH, 0))
        parts.append((text, labels, np.full(len(text), weight, np.float32)))
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def _thinned(positions: NDArray[np.uint32], labels: NDArray[np.int16]) -> NDArray[np.uint32]:
    """Every example of the rarer readings, and an even sample of the commonest."""
    is_usual = labels == np.bincount(labels).argmax()
    step = -(-int(is_usual.sum()) // _MOST_USUAL_EXAMPLES)
    kept: NDArray[np.uint32] = positions[~is_usual | (np.cumsum(is_usual) % step == 0)]
    return kept


def _fit(
    keys: NDArray[np.uint64], labels: NDArray[np.int16], example_weights: NDArray[np.float32]
) -> list[tuple[NDArray[Any], ...]]:
    """For each reading, the keys that matter to it, its id and their weights."""
    from scipy.sparse import csr_array
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    if labels.min() == labels.max():
        return []
    rows = np.nonzero(keys)[0].astype(np.int32)
    distinct, columns = np.unique(keys[keys > 0], return_inverse=True)
    matrix = csr_array((np.ones(len(rows)), (rows, columns.astype(np.int32))))
    classifier = LinearSVC(
        penalty="l1", C=_PENALTY_INVERSE, fit_intercept=False, max_iter=100, random_state=0
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        classifier.fit(matrix, labels, example_weights)
    # Of two readings only the second has weights, and the first scores 0.
    readings = classifier.classes_[-len(classifier.coef_) :]
    parts: list[tuple[NDArray[Any], ...]] = []
    for reading, row in zip(readings, classifier.coef_, strict=True):
        weights = np.clip(np.round(row * _STEPS_PER_UNIT), -127, 127).astype(np.int8)
        used = np.flatnonzero(weights)
        parts.append((distinct[used], np.full(len(used), reading, np.uint16), weights[used]))
    return parts
