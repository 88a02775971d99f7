from libc.stdint cimport int32_t, uint8_t, uint32_t

from imesys.core._double_array cimport DoubleArray
from imesys.segmentation.cutting._boundaries cimport Patterns
from imesys.segmentation.cutting._text cimport Alphabet, Text

cpdef enum Mode:
    ABSENT = 0
    ADDED
    FORCED
    REMOVED
    LISTED  # seen by look-ups and tagged, but with no say in the cutting

cdef enum:
    TAKEN = 0x7FFF  # the score of a gap at which a user word ends


cdef class UserWords:
    cdef Alphabet alphabet
    cdef DoubleArray trie
    cdef uint8_t[::1] modes  # by node
    cdef list tags           # by node
    cdef readonly bint removes
    cdef bint forces

    cdef void mark(self, Text text, Patterns patterns) noexcept nogil
    cdef uint32_t node_of(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef bint bars(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef int matches(
        self, Text text, int32_t start, int32_t stop, int32_t* ends, uint32_t* nodes
    ) noexcept nogil
    cdef void _mark(self, Text text, Patterns patterns, Mode mode) noexcept nogil


cpdef enum:
    MAX_USER_WORD = 200  # characters
