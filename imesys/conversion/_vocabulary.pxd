"""Every word that can be typed, the lexicon's and the user's, as the scoring models see it."""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from imesys.core._containers cimport HashMap
from imesys.core._lattice cimport Lattice
from imesys.conversion._lexicon cimport MAX_WORD, WordIndex

cdef struct Scored:
    uint32_t word  # for the word model and the cache
    int n_tokens
    uint32_t tokens[MAX_WORD]
    float score

cdef struct UserEntry:
    uint32_t word
    float score
    int32_t next  # with the same reading, or -1


@cython.final
cdef class TypableWords:
    cdef readonly WordIndex index
    cdef readonly unsigned long long revision
    cdef Lattice _lattice
    cdef const uint32_t[::1] _word_ids
    cdef const uint32_t[::1] _token_ids
    cdef uint32_t _n_model_words
    cdef float _unknown_score

    # By the hash of each beginning of a reading. A slot's weight bounds the scores of the words
    # that begin so, and its index is one more than the first entry of those that end there.
    cdef HashMap readings
    cdef UserEntry* entries
    cdef Py_ssize_t _n_entries, _entry_room
    cdef dict _new_ids
    cdef list _new_texts
    cdef uint32_t* _new_tokens
    cdef int32_t* _token_ends
    cdef Py_ssize_t _token_room, _end_room

    cdef uint32_t model_word(self, uint32_t word) noexcept
    cdef void describe(self, uint32_t word, Scored* scored) noexcept
    cdef double score_first(self, Lattice lattice, uint32_t word) except? 0
    cdef uint32_t _number(self, str text) except 0
    cdef uint64_t _hash(self, syllables) except 0
