"""Scores a lattice's paths with word vectors, which see further than the n-grams do.

A log-bilinear model: each word has one vector as context and one as target. The context of a
place sums the vectors of the NEAR words before it, each under its own gate, and a fading sum of all
earlier ones. Its dot product with the target's vector estimates ln P(word | context) / P(word).

A vector is stored as DIMENSIONS 4-bit codes, the first half in the low bits, and one scale.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memset

from imesys.conversion._lexicon cimport WordIndex
from imesys.core._lattice cimport Lattice

cdef enum:
    DIMENSIONS = 96
    CODE_BYTES = 48
    NEAR = 4
    LANES = 8

cdef struct Vector:
    float values[DIMENSIONS]

cdef struct StoredWord:
    float context_scale
    float target_scale
    float bias
    float cost  # -ln P(word)
    uint8_t context[CODE_BYTES]
    uint8_t target[CODE_BYTES]

cdef struct Context:
    Vector own
    Vector faded  # the fading sum of the words up to and with this one

cdef struct Seen:
    uint32_t word
    float fit


@cython.final
cdef class WordVectors:
    cdef const uint8_t[::1] _bytes
    cdef const float[::1] _gates
    cdef uint32_t n_words


@cython.final
cdef class VectorScorer:
    cdef WordVectors vectors
    cdef WordIndex index
    cdef double fit_weight, ending_weight, frequency_weight
    cdef uint32_t ending  # the word after every path

    # The context and the path scored last: its words, and what was worked out at each.
    cdef Context* _places
    cdef Seen* _words
    cdef Py_ssize_t _n_context, _n_places, _place_room, _word_room

    cdef int set_context(self, tuple words) except -1
    cdef double gain(self, Lattice lattice) except? 0
    cdef int _advance(self, Py_ssize_t place, uint32_t word) except -1


cdef inline float fading() noexcept nogil:
    return 0.85


cdef inline float dot(const Vector* one, const Vector* other) noexcept nogil:
    """Summed in fixed lanes, so that it compiles to vector code and adds up alike everywhere."""
    cdef float sums[LANES]
    cdef int block, lane
    for lane in range(LANES):
        sums[lane] = 0
    for block in range(DIMENSIONS // LANES):
        for lane in range(LANES):
            sums[lane] += one.values[block * LANES + lane] * other.values[block * LANES + lane]
    for lane in range(4):
        sums[lane] += sums[lane + 4]
    return (sums[0] + sums[2]) + (sums[1] + sums[3])


cdef inline void add_gated(Vector* total, const Vector* gate, const Vector* vector) noexcept nogil:
    cdef int index
    for index in range(DIMENSIONS):
        total.values[index] += gate.values[index] * vector.values[index]


cdef inline void add_scaled(Vector* total, float scale, const Vector* vector) noexcept nogil:
    cdef int index
    for index in range(DIMENSIONS):
        total.values[index] += scale * vector.values[index]


cdef inline void enter(Context* place, const Vector* own) noexcept nogil:
    """Makes `own` the vector of the word at this place."""
    place.own = place.faded = own[0]
    add_scaled(&place.faded, fading(), &(place - 1).faded)


cdef inline Vector gather(const Vector* gates, const Context* place) noexcept nogil:
    """The context of a place, which has at least NEAR + 1 before it."""
    cdef Vector total
    cdef int back
    memset(&total, 0, sizeof(Vector))
    for back in range(NEAR):
        add_gated(&total, &gates[back], &(place - 1 - back).own)
    add_gated(&total, &gates[NEAR], &(place - 1 - NEAR).faded)
    return total
