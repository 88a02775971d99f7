from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from imesys.segmentation.cutting._classes cimport Classes

cpdef enum:
    FEATURES = 28
    OWN_FEATURES = 5  # the first ones, which name the word itself

# What the features need to know of a word.
ctypedef struct Word:
    uint32_t hash
    uint32_t node
    uint16_t first
    uint16_t last
    uint8_t length
    uint8_t cluster  # of words that occur in the same contexts in raw text
    uint8_t listing  # what the word lists say of it


cdef class TagFeatures:
    cdef readonly Classes classes
    cdef const uint8_t[::1] profiles  # a cluster and a listing for each node

    cdef Word describe(self, const uint16_t* symbols, int32_t start, int32_t end) noexcept nogil
    cdef void extract(
        self, const uint16_t* word, int length, const Word* window, uint32_t* features
    ) noexcept nogil
