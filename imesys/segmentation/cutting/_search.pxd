cimport cython
from libc.stdint cimport int32_t, uint16_t, uint32_t

from imesys.core._lattice cimport Lattice
from imesys.core._double_array cimport DoubleArray
from imesys.core._cache cimport RecentWords
from imesys.core._ngram cimport NgramTrie
from imesys.segmentation.cutting._classes cimport MAX_READINGS, Classes, ClassChoice
from imesys.segmentation.cutting._boundaries cimport Patterns
from imesys.segmentation.cutting._text cimport Text
from imesys.segmentation.cutting._user_words cimport UserWords

cdef enum:
    MAX_SPANS = 8  # that end at one gap
    ANY_NAME = 255  # in place of a name's tag

# A word that the scorer leaves possible. Each reading holds the whole fixed score of its edge.
ctypedef struct Span:
    int32_t start
    int32_t end
    int columns  # how many columns back it starts
    uint32_t node
    int reading_count
    ClassChoice readings[MAX_READINGS]


cdef class DomainModel:
    cdef readonly NgramTrie ngram
    cdef DoubleArray trie
    cdef uint32_t[::1] word_ids


@cython.final
cdef class GapSearch:
    cdef readonly Patterns patterns
    cdef readonly Classes classes
    cdef readonly UserWords user_words
    cdef readonly UserWords lettered  # the model's words with Latin letters, such as 卡拉OK
    cdef readonly DomainModel domain
    cdef readonly RecentWords cache
    cdef int doubt, margin
    cdef readonly float ngram_weight
    cdef float word_bonus, domain_weight, cache_weight

    cdef Lattice new_lattice(self)
    cdef int segment(self, Text text, Lattice lattice) except -1 nogil
    cdef int spans(self, Text text, int32_t end, Span* found) noexcept nogil
    cdef int observe(self, Text text) except -1
    cdef int observe_names(self, Text text) except -1
    cdef bint may_be_name(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef int remember_name(self, Text text, int32_t start, int32_t end, uint32_t tag) except -1
    cdef void _favour_names(self, Text text) noexcept nogil
    cdef void _weigh(self, Text text, Span* span, int gap_weight) noexcept nogil
    cdef int _word_weight(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef bint _settle(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef int _decode(self, Text text, Lattice lattice, int32_t start, int32_t end) except -1 nogil
    cdef uint32_t _word_id(self, Text text, int32_t start, int32_t end) noexcept nogil
    cdef uint32_t _domain_id(self, Text text, int32_t start, int32_t end) noexcept nogil


cdef inline uint32_t hash_word(const uint16_t* word, int length) noexcept nogil:
    cdef uint32_t value = 0x811C9DC5u
    cdef int index
    for index in range(length):
        value = (value ^ word[index]) * 0x9E3779B1u
        value ^= value >> 15
    return value


cdef inline uint32_t name_key(const uint16_t* word, int length, uint32_t tag) noexcept nogil:
    """Under which the cache holds that a word was a name."""
    return (hash_word(word, length) ^ (tag + 1) * 0x632BE5ABu) >> 1
