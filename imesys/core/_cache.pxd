cimport cython
from libc.stdint cimport uint32_t

from imesys.core._containers cimport HashMap


@cython.final
cdef class RecentWords:
    cdef HashMap _counts
    # Rather than decay every count at each word, the unit that a new word adds grows.
    cdef double _unit
    cdef double _total
    cdef readonly double decay
    cdef readonly double weight
    cdef readonly double bigram_share
    cdef readonly double half_full
    cdef readonly unsigned long long revision  # changes whenever a probability may have

    cpdef int add(self, uint32_t previous, uint32_t word) except -1
    cdef double share(self) noexcept nogil
    cdef bint holds(self, uint32_t word) noexcept nogil
    cdef double lookup(self, uint32_t previous, uint32_t word) noexcept nogil
    cdef int _rescale(self) except -1
