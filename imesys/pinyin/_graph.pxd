"""The syllable graph: every way to read a run of keys, each step with its cost in nats."""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from imesys.pinyin._latin cimport LatinLetters

# How a step's keys relate to its syllable; `spellings.Kind` explains each.
cdef enum:
    EXACT, FUZZY, INITIAL, PREFIX, EXTENDED, SLIP, ENGLISH, LITERAL, N_KINDS

# A key is one byte: its letter from 1, and these flags.
cpdef enum:
    LETTER = 31
    CAPITAL = 32
    AFTER_BOUNDARY = 64
    TONED = 128

# Flags for what stands beside a run of keys.
cpdef enum:
    DIGIT_BEFORE = 1
    DIGIT_AFTER = 2

cdef struct Step:
    int32_t start
    int32_t end
    # A syllable. For ENGLISH, a word. For LITERAL, 0; or a hash of the letters, where they may
    # also be those of a word such as U盘.
    uint32_t symbol
    uint32_t kind
    float cost
    float prior  # a rough cost of the symbol itself, used only to drop implausible steps


@cython.final
cdef class SpellingTable:
    cdef const uint64_t[::1] _spellings
    cdef const uint32_t[::1] _meanings
    cdef uint32_t _by_two_letters[1025]


@cython.final
cdef class SyllableGraph:
    cdef list _tables
    cdef const float[::1] _syllable_costs
    cdef float _inner_costs[N_KINDS]
    cdef float _last_costs[N_KINDS]
    cdef LatinLetters _latin
    cdef float _margin, _slip_scale, _surcharge, _short_english_cost
    cdef float _letter_scale, _capitalised_scale, _unit_cost
    cdef bint _seeks_latin
    cdef int _digits
    cdef Py_ssize_t _marked_end  # of a syllable, from the start at hand, at a typed boundary

    cdef Step* _all
    cdef Py_ssize_t _n_all, _all_room
    cdef float* forward
    cdef float* _backward
    cdef uint8_t* _spelled  # at each place, how plainly the keys up to it are pinyin
    cdef uint32_t* _runs  # see `LatinLetters.mark_runs`
    cdef Py_ssize_t _forward_room, _backward_room, _spelled_room, _run_room

    # The steps that passed the gate. Those that end at key e lie in [ends[e - 1], ends[e]).
    cdef Step* steps
    cdef int32_t* ends
    cdef uint8_t* keys
    cdef Py_ssize_t n_keys, _step_room, _end_room, _key_room

    cdef int build(
        self, const uint8_t* keys, Py_ssize_t n_keys, Py_ssize_t rough_start, Py_ssize_t rough_end,
        int digits,
    ) except -1
    cdef bint is_spelled_out(self) noexcept
    cdef float slack(self, Py_ssize_t position) noexcept
    cdef int _spell(
        self, SpellingTable table, const uint8_t* keys, Py_ssize_t start, bint rough
    ) except -1
    cdef int _keep_as_typed(self, const uint8_t* keys, Py_ssize_t start, bint any) except -1
    cdef void _charge_abbreviations(self) noexcept
    cdef int _add(self, Step step) except -1
    cdef int _gate(self) except -1
