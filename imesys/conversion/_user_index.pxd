"""The user's stored words by their readings, in arrays that can be mapped.

`slots` is a hash table with a slot for each beginning of a reading. 栖云阁 has three: qi, qi yun
and qi yun ge. From its highest bit down, a slot holds:

    31 bits  a fingerprint of the hash
     1 bit   whether a word that ends here has been picked
     6 bits  the least cost of the words that begin so, in half nats
    26 bits  the place in `records` of a word that ends here, or 0

`records` is made of 16-bit units. A word takes two for the place of the one before it with the
same reading, one for its picks, syllables and length, and then its text in UTF-16.

`lettered` lists the readings that hold Latin letters, a line each.

Nothing here depends on a model, so an index outlasts an upgrade.
"""

cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

cpdef enum:
    LISTED = -1  # in place of picks: one of many words in a general dictionary

cdef enum:
    PLACE_BITS = 26
    COST_BITS = 6
    PICKED_BIT = 32
    FINGERPRINT_SHIFT = 33

cdef struct Record:
    uint32_t previous
    int picks
    int n_syllables


@cython.final
cdef class UserIndex:
    cdef const uint64_t[::1] _slots
    cdef const uint16_t[::1] _records
    cdef size_t _n_homes
    cdef object _lettered

    cdef void prefetch_slot(self, uint64_t hashed) noexcept
    cdef uint64_t slot(self, uint64_t hashed) noexcept
    cdef str read(self, uint32_t place, Record* record)


cdef list reading_hashes(reading)
cdef int count_syllables(reading) except -1
cdef float least_score(int n_syllables, int picks) noexcept
cdef float boost_of(int n_characters, int picks) noexcept


cdef inline uint32_t place_in(uint64_t slot) noexcept:
    return slot & ((1 << PLACE_BITS) - 1)


cdef inline float bound_in(uint64_t slot) noexcept:
    return -0.5 * <int>((slot >> PLACE_BITS) & ((1 << COST_BITS) - 1))
