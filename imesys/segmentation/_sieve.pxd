"""A set of pairs of characters in 8 KB, which may wrongly say yes but never no.

It spares most words of a text a look-up in a Python set, and the string that it would need.
"""

from libc.stdint cimport uint8_t, uint32_t

ctypedef struct Sieve:
    uint8_t[8192] bits


cdef inline uint32_t _place(uint32_t first, uint32_t second) noexcept:
    return ((first * 0x10001u + second * 0x3D) * 0x9E3779B1u) >> 16


cdef inline void sieve_add(Sieve* sieve, Py_UCS4 first, Py_UCS4 second) noexcept:
    cdef uint32_t place = _place(first, second)
    sieve.bits[place >> 3] |= 1 << (place & 7)


cdef inline bint sieve_has(const Sieve* sieve, Py_UCS4 first, Py_UCS4 second) noexcept:
    cdef uint32_t place = _place(first, second)
    return sieve.bits[place >> 3] >> (place & 7) & 1


cdef inline Py_UCS4 character_at(str word, Py_ssize_t at) noexcept:
    """0 outside the word."""
    return word[at] if word is not None and 0 <= at < len(word) else 0
