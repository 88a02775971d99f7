cimport cython
from libc.stdint cimport uint16_t, uint32_t

from imesys.core._ngram cimport NgramTrie, State, Trie
from imesys.segmentation.cutting._boundaries cimport Patterns

# Ids in the class n-gram. Those of the lexicon's words follow.
cpdef enum WordClass:
    UNKNOWN = 0
    PERSON = 3  # a surname and a given name
    FOREIGNER
    PLACE
    FIRST_WORD

cdef enum:
    MAX_READINGS = 4
    FIRST_SPELLING = 3  # a symbol's id in a spelling model is this much above the symbol

# One class that a span may belong to, with the natural log of P(text | class).
ctypedef struct ClassChoice:
    uint32_t word
    float log_prob


@cython.final
cdef class Classes:
    cdef readonly Patterns patterns
    cdef readonly NgramTrie ngram
    cdef list _spelling_models
    cdef const Trie* spellings[<int>FIRST_WORD]
    cdef State openings[<int>FIRST_WORD]

    cdef int readings(
        self, const uint16_t* word, int length, uint32_t node, ClassChoice* found
    ) noexcept nogil
    cdef ClassChoice likeliest(
        self, const uint16_t* word, int length, uint32_t node, float* lead
    ) noexcept nogil
    cdef int surname_length(self, const uint16_t* word, int length) noexcept nogil
    cdef ClassChoice _score_characters(
        self, uint32_t word_class, const uint16_t* word, int length
    ) noexcept nogil
