"""Every word that can be typed, the lexicon's and the user's, as the scoring models see it.

The user's words are either added one by one, or stored in indexes. A stored word costs nothing
until its reading is typed: only then is it unpacked, which gives it an id and a score.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from imesys.core._containers cimport HashMap, Slot
from imesys.core._lattice cimport Lattice
from imesys.conversion._lexicon cimport MAX_WORD, WordIndex
from imesys.conversion._user_index cimport Record

cdef struct Scored:
    uint32_t word  # for the word model and the cache
    int n_tokens
    uint32_t tokens[MAX_WORD]
    float score

cdef struct UserEntry:
    uint32_t word
    float score
    float estimate  # of a listed word's whole score; the user's own words are always worth a try
    int32_t next  # with the same reading, or -1


@cython.final
cdef class TypableWords:
    cdef readonly WordIndex index
    cdef readonly unsigned long long revision
    cdef readonly list indexes
    cdef readonly list lettered  # the user's readings that hold Latin letters; it only grows
    cdef readonly dict phrases  # custom phrases by their keys
    cdef Lattice _lattice
    cdef const uint32_t[::1] _word_ids
    cdef const uint32_t[::1] _token_ids
    cdef uint32_t _n_model_words
    cdef float _unknown_score

    # Added words, by the hash of each beginning of a reading. A slot's weight bounds the scores of
    # the words that begin so, and its index is one more than the first entry of those that end so.
    cdef HashMap readings
    # The same for whole readings in the indexes. Their entries lead on to the added ones.
    cdef HashMap _unpacked
    cdef UserEntry* entries  # the added ones come first
    cdef Py_ssize_t _n_added, _n_entries, _entry_room
    cdef set _known_lettered
    cdef dict _new_ids
    cdef list _new_texts
    cdef uint32_t* _new_tokens
    cdef int32_t* _token_ends
    cdef uint32_t* _stand_ins  # the id by which the word model knows a new word: github for GitHub
    cdef Py_ssize_t _token_room, _end_room, _stand_in_room

    cdef uint32_t model_word(self, uint32_t word) noexcept
    cdef void describe(self, uint32_t word, Scored* scored) noexcept
    cdef double score_first(self, Lattice lattice, uint32_t word) except? 0
    cdef void prefetch(self, uint64_t hashed) noexcept
    cdef int begins_word(self, uint64_t hashed, uint32_t node, double* bound) except -1
    cdef int32_t first_entry(self, uint64_t hashed, uint32_t node) except -2
    cdef Slot* _unpack(self, uint64_t hashed, uint32_t node) except NULL
    cdef double _stored_score(
        self, str text, uint32_t word, uint32_t node, const Record* record, double* plain
    ) except? 0
    cdef int32_t _new_entry(self, uint32_t word, float score, int32_t next) except -1
    cdef int32_t _find_added(self, str text, reading, int32_t* previous) except -2
    cdef void _change(self) noexcept
    cdef uint32_t _number(self, str text) except 0
