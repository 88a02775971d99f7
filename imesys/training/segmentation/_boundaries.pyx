"""Stochastic gradient descent for the boundary scorer.

Two losses share the weights. A logistic loss on each gap makes its score a usable measure of
doubt. A semi-Markov CRF over the same scores plus word weights trains what the lattice adds.
"""

import numpy as np

cimport cython
from libc.math cimport exp, expf, fabsf, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from imesys.segmentation.cutting._boundaries cimport (
    GAP_LANES, LANES, MAX_WORD, SHAPE_LENGTHS, WORD_LANE, gap_lane, shape_index,
)
from imesys.segmentation.cutting._text cimport FIXED_CUT, JOIN, PADDING

cdef enum:
    SPANS = MAX_WORD + 1
    MAX_CLAUSE = 120  # longer clauses would overflow the forward sums, and train their gaps only

cdef float NEGLIGIBLE = 0.002
cdef float PRUNED = -9  # the score of a gap at which no word is tried


@cython.final
cdef class BoundaryTrainer:
    """Weights, and the examples that they learn from.

    Match `m` covers `lengths[m]` units from `starts[m]`, in order of start. Its features are the
    row `patterns[m]` of `attributes`, and `held_out[m]`. Feature 0 is none. The first attribute
    and the held-out one come from the tagged corpus, and are the ones that are dropped out.
    """

    cdef const uint16_t[::1] symbols
    cdef const uint8_t[::1] gaps, lengths
    cdef const int32_t[::1] starts, patterns, held_out
    cdef const int32_t[:, ::1] attributes
    cdef readonly float[:, ::1] weights
    cdef readonly float[::1] shape_weights, length_weights
    cdef float[::1] squares, shape_squares, length_squares
    cdef float[::1] scores, gradients
    cdef float[:, ::1] span_scores, span_gradients
    cdef uint8_t[::1] dropped
    cdef uint64_t random
    cdef public float rate, dropout, gap_share, inertia

    def __init__(self, symbols, gaps, starts, lengths, patterns, held_out, attributes, alphabet):
        self.symbols, self.gaps, self.attributes = symbols, gaps, attributes
        self.starts, self.lengths = starts, lengths
        self.patterns, self.held_out = patterns, held_out
        features = max(attributes.max(), held_out.max()) + 1
        self.weights = np.zeros((features, LANES), np.float32)
        self.squares = np.zeros(features, np.float32)
        self.shape_weights, self.shape_squares = np.zeros((2, 2 * SHAPE_LENGTHS * alphabet), "f")
        self.length_weights, self.length_squares = np.zeros((2, SPANS), np.float32)
        self.dropped = np.zeros(len(starts), np.uint8)
        self.random = 1

    def learn(self, const int32_t[:, ::1] passages):
        """One step for each row: first unit, end unit, first match, end match."""
        cdef Py_ssize_t row
        longest = (np.asarray(passages[:, 1]) - np.asarray(passages[:, 0])).max() + 2 * PADDING
        self.scores, self.gradients = np.zeros((2, longest), np.float32)
        self.span_scores, self.span_gradients = np.zeros((2, longest, SPANS), np.float32)
        with nogil:
            for row in range(passages.shape[0]):
                self._step(passages[row, 0], passages[row, 1], passages[row, 2], passages[row, 3])

    cdef void _step(self, int first, int end, int first_match, int end_match) noexcept nogil:
        cdef int origin = first - 1, size = end - origin + PADDING, match, gap, clause
        cdef float probability
        memset(&self.scores[0], 0, size * sizeof(float))
        memset(&self.gradients[0], 0, size * sizeof(float))
        memset(&self.span_scores[0, 0], 0, size * SPANS * sizeof(float))
        memset(&self.span_gradients[0, 0], 0, size * SPANS * sizeof(float))
        cdef float dropout = 2 * self.dropout * self._uniform()
        for match in range(first_match, end_match):
            self.dropped[match] = self.lengths[match] > 1 and self._uniform() < dropout
            self._add_match(match, origin)
        clause = first
        for gap in range(first + 1, end + 1):
            if self.gaps[gap] != FIXED_CUT:
                probability = 1 / (1 + expf(-self.scores[gap - origin]))
                self.gradients[gap - origin] = self.gap_share * (
                    (self.gaps[gap] != JOIN) - probability
                )
            else:
                if 1 < gap - clause <= MAX_CLAUSE:
                    self._learn_words(clause, gap - clause, origin)
                clause = gap
        for match in range(first_match, end_match):
            self._update_match(match, origin)

    cdef inline float _uniform(self) noexcept nogil:
        self.random = self.random * 6364136223846793005ull + 1442695040888963407ull
        return (self.random >> 40) / 16777216.0

    cdef inline int _feature(self, int match, int column) noexcept nogil:
        if column <= 0 and self.dropped[match]:
            return 0
        return self.held_out[match] if column < 0 else self.attributes[self.patterns[match], column]

    cdef void _add_match(self, int match, int origin) noexcept nogil:
        cdef float[LANES] vector
        cdef const float* weights
        cdef int column, lane, length = self.lengths[match], start = self.starts[match] - origin
        memset(vector, 0, sizeof(vector))
        for column in range(-1, self.attributes.shape[1]):
            weights = &self.weights[self._feature(match, column), 0]
            for lane in range(LANES):
                vector[lane] += weights[lane]
        for lane in range(max(GAP_LANES, length + 2)):
            self.scores[start - 1 + lane] += vector[gap_lane(lane, max(length, 4))]
        self.span_scores[start, length] += vector[WORD_LANE]

    cdef void _update_match(self, int match, int origin) noexcept nogil:
        cdef float[LANES] vector
        cdef float* weights
        cdef float square = 0, step
        cdef int column, lane, feature
        cdef int length = self.lengths[match], start = self.starts[match] - origin
        memset(vector, 0, sizeof(vector))
        # The outer lanes of short patterns lie far from them, and would learn only noise.
        for lane in range(length + 3 if length <= 3 else length + 2):
            vector[gap_lane(lane, max(length, 4))] += self.gradients[start - 1 + lane]
        vector[WORD_LANE] = self.span_gradients[start, length]
        for lane in range(LANES):
            square += vector[lane] * vector[lane]
        if square < NEGLIGIBLE * NEGLIGIBLE:
            return
        for column in range(-1, self.attributes.shape[1]):
            feature = self._feature(match, column)
            if feature:
                self.squares[feature] += square
                step = self.rate / sqrtf(self.squares[feature] + self.inertia)
                weights = &self.weights[feature, 0]
                for lane in range(LANES):
                    weights[lane] += step * vector[lane]

    cdef void _learn_words(self, int first, int count, int origin) noexcept nogil:
        """Adds the gradient of the CRF over the segmentations of one clause."""
        cdef double[MAX_CLAUSE + 1] forward, backward
        cdef double[MAX_CLAUSE + 1][SPANS] potentials
        cdef const uint8_t* gold = &self.gaps[first]
        cdef const uint16_t* symbols = &self.symbols[first]
        cdef const float* scores = &self.scores[first - origin]
        cdef int start, end, length, gold_start = 0
        cdef float score, gradient
        cdef bint[MAX_CLAUSE + 1] tried
        for end in range(count + 1):
            tried[end] = gold[end] != JOIN or scores[end] > PRUNED
            if gold[end] != JOIN:
                if end - gold_start > MAX_WORD:
                    return
                gold_start = end
        forward[0] = backward[count] = 1
        for end in range(1, count + 1):
            forward[end] = 0
            for length in range(1, min(end, MAX_WORD) + 1):
                start = end - length
                potentials[end][length] = 0
                if not (tried[start] and tried[end]):
                    continue
                score = self.span_scores[first - origin + start, length]
                score += self.length_weights[length]
                if length > 1:
                    score += self.shape_weights[shape_index(symbols[start], False, length)]
                    score += self.shape_weights[shape_index(symbols[end - 1], True, length)]
                # Each gap is weighed against its likelier state, which keeps the sums in range.
                if end < count:
                    score += min(scores[end], 0)
                for gold_start in range(start + 1, end):
                    score -= max(scores[gold_start], 0)
                if score > -40:
                    potentials[end][length] = exp(score)
                    forward[end] += forward[start] * potentials[end][length]
        if not 1e-250 < forward[count] < 1e250:
            return
        for start in range(count - 1, -1, -1):
            backward[start] = 0
            for length in range(1, min(count - start, MAX_WORD) + 1):
                backward[start] += potentials[start + length][length] * backward[start + length]
        gold_start = 0
        for end in range(1, count + 1):
            if end < count:
                self.gradients[first - origin + end] += (
                    (gold[end] != JOIN) - forward[end] * backward[end] / forward[count]
                )
            for length in range(1, min(end, MAX_WORD) + 1):
                start = end - length
                gradient = (start == gold_start and gold[end] != JOIN) - (
                    forward[start] * potentials[end][length] * backward[end] / forward[count]
                )
                if fabsf(gradient) > NEGLIGIBLE:
                    self.span_gradients[first - origin + start, length] = gradient
                    self._update_shape(symbols + start, length, gradient)
            if gold[end] != JOIN:
                gold_start = end

    cdef void _update_shape(self, const uint16_t* word, int length, float gradient) noexcept nogil:
        cdef int last, index
        self.length_squares[length] += gradient * gradient
        self.length_weights[length] += (
            self.rate * gradient / sqrtf(self.length_squares[length] + self.inertia)
        )
        for last in range(2 if length > 1 else 0):
            index = shape_index(word[last * (length - 1)], last, length)
            self.shape_squares[index] += gradient * gradient
            self.shape_weights[index] += (
                self.rate * gradient / sqrtf(self.shape_squares[index] + self.inertia)
            )
