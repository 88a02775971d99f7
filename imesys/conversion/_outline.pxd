"""A quick first pass by word frequency alone, which shows where words are likely to end.

For `yanjiushengwu` the best such path is 研究 生物. One that is cut after `yan` costs several nats
more, and that is the slack of that place. The full search spends less effort there.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from imesys.conversion._lexicon cimport WordIndex
from imesys.pinyin._graph cimport Step, SyllableGraph

# Some steps through the lexicon's trie.
cdef struct Walk:
    int32_t start
    uint32_t first_child
    uint32_t children_end
    float cost  # of the steps
    float word_cost  # of the likeliest word that they spell

cdef struct Boundary:
    float forward  # the cost of the best path to here
    float backward  # and from here on
    int32_t walks_end


@cython.final
cdef class Outline:
    cdef WordIndex index
    cdef Walk* walks
    cdef Boundary* boundaries
    cdef Py_ssize_t n_walks, n_keys, walk_room, boundary_room

    cdef int draw(self, SyllableGraph graph) except -1
    cdef float slack(self, Py_ssize_t position) noexcept
    cdef int _extend(self, Walk walk, const Step* step) except -1
