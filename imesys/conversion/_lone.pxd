"""Scores a word that is typed alone, by how widely it is used.

The n-grams know where a word stands in running text, and favour whatever one large source repeats.
Neither says much about a word typed by itself. For that, a word is as likely as it is common in
many sources.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from imesys.core._lattice cimport Lattice


@cython.final
cdef class LoneWords:
    cdef const uint8_t[::1] _costs  # -ln P(word), in eighths
    cdef double _bonus, _scale, _weight_at_start, _weight_inside, _weight

    cdef void set_context(self, uint32_t last_word) noexcept
    cdef double _cost(self, Lattice lattice, uint32_t word) noexcept
    cdef double blend_first(self, Lattice lattice, uint32_t word, double score) noexcept
    cdef double blend(self, Lattice lattice, uint32_t word, double score) noexcept
