"""What the syllable graph knows of Latin letters among pinyin, beyond the listed Latin words."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from imesys.core._containers cimport HashMap

cpdef enum:
    CODES = 32  # a letter counts from 1, and 0 is the edge of a word
    LONGEST_RUN = 31


@cython.final
cdef class LatinLetters:
    # -ln P(letter | the two before it) in eighths, as [first][second][letter].
    cdef const uint8_t[::1] _costs
    # By the hash of each beginning of a pattern. A slot's index tells where the runs of letters
    # lie in the patterns that end there.
    cdef HashMap _patterns

    cdef void mark_runs(self, const uint8_t* keys, Py_ssize_t n_keys, uint32_t* runs) noexcept

    cdef inline float cost(self, uint32_t history, uint32_t letter) noexcept:
        """`history` holds the codes of the letters before, five bits each, the latest lowest."""
        return self._costs[history % (CODES * CODES) * CODES + letter] / <float>8
