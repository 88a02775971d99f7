from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from imesys.core._lattice cimport Lattice
from imesys.core._ngram cimport NgramTrie
from imesys.segmentation.tagging._classifier cimport MAX_LABELS, Classifier
from imesys.segmentation.cutting._search cimport MAX_SPANS, GapSearch, Span
from imesys.segmentation.tagging._tag_features cimport FEATURES, TagFeatures, Word
from imesys.segmentation.cutting._text cimport Text

cpdef enum:
    FIRST_TAG = 3  # a tag's id in the tag n-gram is this much above its index
    ANY_TAG = 255

cdef enum:
    REMEMBERED = 32

# Each word is in five windows, so the last descriptions are kept, by their first unit.
ctypedef struct Described:
    int32_t start
    int32_t end
    Word word

# The spans that end at one gap. Each has a fixed tag, or else ANY_TAG and features.
ctypedef struct Choices:
    int count
    Span spans[MAX_SPANS]
    uint8_t tags[MAX_SPANS]
    uint32_t features[MAX_SPANS][FEATURES]


cdef class Tagger:
    cdef TagFeatures features
    cdef Classifier classifier
    cdef NgramTrie ngram
    cdef const uint8_t[::1] fixed_tags  # by symbol: the tag of that unit alone, or ANY_TAG
    cdef readonly list names
    cdef readonly int full_name, noun, verb
    cdef uint8_t[::1] name_tags
    cdef float priors[MAX_LABELS]
    cdef float ngram_weight, share

    cdef Lattice new_lattice(self, GapSearch search)
    cdef int tag(self, Text text, GapSearch search, Lattice lattice, bint joint) except -1 nogil
    cdef int observe_names(self, Text text, GapSearch search) except -1
    cdef uint8_t _remembered_tag(
        self, GapSearch search, const uint16_t* word, int length
    ) noexcept nogil
    cdef void _prepare(
        self, Text text, GapSearch search, Choices* choices, Described* recent
    ) noexcept nogil
    cdef int _add_column(self, Text text, Lattice lattice, const Choices* choices) except -1 nogil
    cdef int _add_edges(
        self, Lattice lattice, const Span* span, uint32_t tag, const uint32_t* features
    ) except -1 nogil
    cdef void _look_around(
        self, Text text, const Span* span, Described* recent, Word* window
    ) noexcept nogil
    cdef Word _describe(
        self, Text text, int32_t start, int32_t end, Described* recent
    ) noexcept nogil
    cdef int _finish(self, Text text, Lattice lattice, int32_t end) except -1 nogil
