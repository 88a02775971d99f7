"""Lays words over a syllable graph and feeds them to the lattice, one key at a time.

Column e of the lattice is the place after key e. A column depends only on the steps that end at
or before it, so after an edit every column up to the first changed step is kept.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from imesys.conversion._nbest cimport NBest
from imesys.conversion._vocabulary cimport TypableWords
from imesys.conversion._outline cimport Outline
from imesys.core._lattice cimport Lattice
from imesys.conversion._lexicon cimport LATIN, WordIndex
from imesys.pinyin._graph cimport ENGLISH, EXACT, Step, SyllableGraph

cdef enum:
    NO_NODE = 0x7FFFFFFF
    QUEUE_LENGTH = 32
    LETTERS = 0x7FFFFFFF  # the symbol of a step that spells the Latin letters within a word

# The beginning of a word: a path of steps through the lexicon's trie, the user's, or both.
cdef struct Prefix:
    double estimate  # of the best path that could go through it
    uint64_t user_hash  # 0 if no word of the user's begins so
    uint32_t node
    uint32_t first_child
    uint32_t children_end
    int32_t start
    int32_t parent
    float cost
    uint32_t kinds  # a bit for each kind among its steps
    Step step

cdef struct Place:
    int32_t prefixes_end
    int32_t steps_end
    int32_t slack
    int32_t narrowing

cdef struct Queued:
    int32_t prefix
    uint32_t word
    float score


@cython.final
cdef class Matcher:
    cdef TypableWords vocabulary
    cdef WordIndex index
    cdef SyllableGraph graph
    cdef Lattice lattice
    cdef NBest n_best
    cdef float threshold, slack_share, context_gain, expected_gain, prefix_margin, word_cost
    cdef int max_prefixes
    cdef Outline outline
    cdef float outline_share, open_start_cost, numeral_bonus, joining_weight
    cdef uint32_t last_before  # the word before the keys
    cdef uint32_t first_letter  # the symbol A
    cdef object situation

    cdef Prefix root
    cdef Prefix* prefixes
    cdef Place* places
    cdef Step* steps  # those that the closed columns were made from
    cdef int32_t* edge_prefixes
    cdef Queued queue[QUEUE_LENGTH]
    cdef Py_ssize_t n_prefixes, n_queued
    cdef Py_ssize_t prefix_room, place_room, step_room, edge_room
    # In the open column. The best one-step prefix always stays, so that some word ends here.
    cdef double best_estimate, best_opening

    cdef int32_t first_user_entry(self, const Prefix* prefix) except -2
    cdef tuple word_at(self, int32_t prefix, uint32_t word)

    cdef int32_t _slack(self, Py_ssize_t position) noexcept
    cdef int32_t _narrowing(self, Py_ssize_t position) noexcept
    cdef bint _is_unchanged(self, Py_ssize_t position) noexcept
    cdef int _fill_column(self, Py_ssize_t position) except -1
    cdef int _take_step(self, const Step* step) except -1
    cdef double _enter(self, Prefix* prefix, Py_ssize_t node) noexcept
    cdef int _extend(self, const Prefix* before, Py_ssize_t parent, const Step* step) except -1
    cdef int _extend_by_letters(self, Py_ssize_t parent, const Step* step) except -1
    cdef bint _advance(self, Prefix* prefix, uint32_t symbol, double* bound) except -1
    cdef int _keep(
        self, Prefix* prefix, Py_ssize_t parent, const Step* step, double bound
    ) except -1
    cdef void _prune_prefixes(self, Py_ssize_t first, int32_t slack) noexcept
    cdef int _add_edges(self, Py_ssize_t first_prefix, double floor) except -1
    cdef int _add_words(self, Py_ssize_t index) except -1
    cdef int _queue(self, Py_ssize_t prefix, uint32_t word, double score) except -1
    cdef int _flush(self) except -1


cdef inline bint is_plain_opening(const Prefix* prefix) noexcept:
    """Such a prefix is never pruned: the user must be able to pick any word typed in full."""
    return prefix.start == 0 and prefix.kinds == 1 << EXACT


cdef inline uint32_t latin_word(WordIndex index, const Step* step) noexcept:
    return step.symbol if step.kind == ENGLISH and step.symbol < index.n_words else <uint32_t>LATIN
