"""The typing lexicon, mapped: each word's text, and a trie from syllables to words.

words    offset: its text in `characters`; value: its cost
nodes    key: a syllable; offset: first child; value: the least cost below; extra: first entry
entries  key: word cost plus reading cost; value: a word; extra: the reading's cost

Row 0 of `nodes` is the root, and a node's entries are sorted by key. A cost is a negative natural
log probability in eighths.

Word ids run through the classes, the words by frequency, the numerals, and the rare characters.
A numeral such as 八十八 is found only by its reading, and the n-grams score it as NUMBER.
"""

cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from imesys.core._containers cimport hash_step
from imesys.core._table cimport MappedTable

cpdef enum:
    MAX_WORD = 16  # characters
    COST_STEPS = 8
    # Ids that words and characters share, after the n-gram models' <unk>, <s> and </s>.
    BREAK = 3  # punctuation, or the edge of a line
    NUMBER = 4
    LATIN = 5  # as a word, any Latin word that is not listed; as a character, any at all
    N_CLASSES = 6
    WORD_BITS = 21  # of a slot in the hash table; the rest is a fingerprint


@cython.final
cdef class WordIndex:
    cdef MappedTable words, nodes, entries
    cdef const uint32_t[::1] alphabet
    cdef const uint16_t[::1] characters
    cdef const uint32_t[::1] slots
    cdef readonly uint32_t n_words
    cdef readonly uint32_t first_numeral
    cdef readonly uint32_t first_rare  # words from here on are characters outside the standard

    cdef int text_of(self, uint32_t word, uint32_t* code_points) noexcept nogil
    cdef int tokens_of(self, uint32_t word, uint32_t* tokens) noexcept nogil
    cdef void prefetch_tokens(self, const uint32_t* words, Py_ssize_t n) noexcept nogil
    cdef float cost_of(self, uint32_t word) noexcept nogil
    cdef uint32_t lookup(self, uint64_t hashed, const uint32_t* text, int length) noexcept nogil
    cdef uint32_t child(self, uint32_t node, uint32_t syllable) noexcept nogil
    cdef (uint32_t, uint32_t) entry_range(self, uint32_t node) noexcept nogil
    cdef int _characters_of(self, uint32_t word, uint32_t* ids) noexcept nogil

    cdef inline bint is_numeral(self, uint32_t word) noexcept nogil:
        return self.first_numeral <= word < self.first_rare


cdef inline uint64_t hash_text(const uint32_t* text, int length) noexcept nogil:
    """Hashes from the last character back, so that the words ending at one place share work."""
    cdef uint64_t hashed = 0
    cdef int index
    for index in reversed(range(length)):
        hashed = hash_step(hashed, text[index])
    return hashed
