"""A linear classifier over hashed features, which labels both words and spans of words."""

cimport cython
from libc.string cimport memcpy, memset

from imesys.core._containers cimport prefetch

cdef enum:
    VECTOR = 16  # labels that are summed together


@cython.final
cdef class Classifier:
    def __init__(self, const int8_t[::1] weights, int label_count):
        if weights.shape[0] <= MAX_LABELS or not 0 < label_count <= MAX_LABELS:
            raise ValueError("the weights do not match the labels")
        self.weights, self.label_count = weights, label_count

    cdef void expect(self, const uint32_t* features, int count) noexcept nogil:
        """Asks for the rows that `score` will read, since each is a cache miss."""
        cdef const int8_t* row
        cdef int index
        for index in range(count):
            row = &self.weights[row_of(features[index], self.weights.shape[0])]
            prefetch(row)
            prefetch(row + self.label_count - 1)

    cdef void score(self, const uint32_t* features, int count, int16_t* scores) noexcept nogil:
        """Writes `label_count` scores, into room for MAX_LABELS."""
        cdef int16_t[VECTOR] sums
        cdef const int8_t* weights = &self.weights[0]
        cdef const int8_t* row
        cdef size_t size = self.weights.shape[0]
        cdef int index, lane, first = 0
        while first < self.label_count:
            memset(sums, 0, sizeof(sums))
            for index in range(count):
                if features[index]:
                    row = weights + row_of(features[index], size) + first
                    for lane in range(VECTOR):
                        sums[lane] += row[lane]
            memcpy(scores + first, sums, sizeof(sums))
            first += VECTOR

    def scores(self, const uint32_t[::1] features):
        """Each label's log probability, but for a constant. Feature 0 is none."""
        cdef int16_t[MAX_LABELS] scores
        self.score(&features[0], <int>features.shape[0], scores)
        return [scores[label] / <double>WEIGHT_SCALE for label in range(self.label_count)]
