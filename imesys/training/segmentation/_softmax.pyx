"""Trains the weights of a Classifier: multinomial logistic regression by AdaGrad."""

import numpy as np

from libc.math cimport expf, fabsf, sqrtf
from libc.stdint cimport int32_t, uint32_t, uint64_t

from imesys.segmentation.tagging._classifier cimport MAX_LABELS, WEIGHT_SCALE, row_of

cdef enum:
    MAX_FEATURES = 128

# Rows overlap, so a weight is touched only where that matters: the table stays sparse.
cdef float NEGLIGIBLE = 0.02


def fit(
    const uint32_t[:, ::1] features,
    const uint64_t[::1] allowed,
    const float[::1] dropouts,
    int dropped_columns,
    *,
    Py_ssize_t size,
    int epochs,
    float rate,
    float inertia,
):
    """The table of weights. Each example loses its first columns with its `dropouts` chance.

    An example has a bit for each label that it may have, and the model may favour any of them.
    """
    if features.shape[1] > MAX_FEATURES:
        raise ValueError("too many features")
    cdef float[::1] weights = np.zeros(size, np.float32), squares = np.zeros(size, np.float32)
    cdef const int32_t[::1] order
    cdef const float[::1] draws
    cdef size_t[MAX_FEATURES] rows
    cdef float[MAX_LABELS] scores
    cdef float best, total, right, gradient, pace
    cdef const float* row
    cdef Py_ssize_t step, example, slot
    cdef int column, count, label, label_count = int(np.max(allowed)).bit_length()
    cdef bint is_allowed
    random = np.random.RandomState(0)
    for epoch in range(epochs):
        # Falling steps quieten the noise that rows add to those they overlap.
        pace = rate * min(1.0, 2.0 * (epochs - epoch) / (epochs + 2))
        order = random.permutation(allowed.shape[0]).astype(np.int32)
        draws = random.random_sample(allowed.shape[0]).astype(np.float32)
        with nogil:
            for step in range(order.shape[0]):
                example, count = order[step], 0
                for column in range(
                    dropped_columns if draws[step] < dropouts[example] else 0, features.shape[1]
                ):
                    rows[count] = row_of(features[example, column], size)
                    count += features[example, column] != 0
                for label in range(label_count):
                    scores[label] = 0
                for column in range(count):
                    row = &weights[rows[column]]
                    for label in range(label_count):
                        scores[label] += row[label]
                best, total, right = scores[0], 0, 0
                for label in range(label_count):
                    best = max(best, scores[label])
                for label in range(label_count):
                    is_allowed = allowed[example] >> label & 1
                    scores[label] -= best
                    if is_allowed or scores[label] > -8:
                        scores[label] = expf(max(scores[label], -60))
                    else:
                        scores[label] = 0
                    total += scores[label]
                    right += is_allowed * scores[label]
                for label in range(label_count):
                    is_allowed = allowed[example] >> label & 1
                    gradient = scores[label] * (is_allowed / right - 1 / total)
                    if fabsf(gradient) > NEGLIGIBLE:
                        for column in range(count):
                            slot = rows[column] + label
                            squares[slot] += gradient * gradient
                            weights[slot] += pace * gradient / sqrtf(squares[slot] + inertia)
    return np.clip(np.rint(np.asarray(weights) * WEIGHT_SCALE), -127, 127).astype(np.int8)
