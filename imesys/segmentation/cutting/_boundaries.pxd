"""The boundary scorer's data: each pattern has LANES weights, for the gaps around it.

A pattern that matches adds its first GAP_LANES weights to the gaps from the one before its start,
and a gap's sum says how likely a word ends there. Here 研究 and 究生 both match, with weights that
are made up:

                他   是   研   究   生   物
    研究           0   +9  -20   +3    0
    究生                0   +2   -6   +1
    sum            0   +9  -18   -3   +1

The lanes of 研究 start at the gap 他|是: lane 1 is its own start, lane 2 its middle, lane 3 its end.
A pattern of over four units has more gaps than lanes, so its inner gaps share lane 3. For six:

    gap       0   1   2   3   4   5   6   7
    lane      0   1   2   3   3   3   4   5
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t

from imesys.core._double_array cimport DoubleArray, Trie, child_node, pair_node
from imesys.segmentation.cutting._text cimport Text

cpdef enum:
    GAP_LANES = 6  # the gaps that a pattern weighs on, from the one before its start
    LANES = 8  # then the weight of the pattern as a whole word, and its Flags
    WORD_LANE = 6
    FLAG_LANE = 7
    MAX_WORD = 12  # units in a pattern, and in a word that the lattice weighs
    SHAPE_LENGTHS = 4  # words of 2, 3, 4 and more units
    SCALE = 16  # weights to a nat

cpdef enum Flag:
    WORD = 1  # in the dictionary
    DERIVED = 2  # one word by default, though the corpus cuts it
    SURNAME = 4
    FULL_NAME = 8  # known as a surname and a given name
    NO_NAME = 16  # known as something else
    FOREIGN = 32  # a character of transliterated names
    PLACE_SUFFIX = 64
    VERBAL = 128  # of a derived word: a verb, not a noun


@cython.final
cdef class Patterns:
    cdef readonly DoubleArray trie        # a node's payload is its LANES
    cdef int8_t[::1] own_weights          # LANES for each symbol, as its node has them
    cdef const uint8_t[::1] clusters      # by symbol
    cdef const int8_t[::1] pair_weights   # LANES for each pair of clusters
    cdef const int8_t[::1] shape_weights  # by symbol, first or last, and length of a word
    cdef const int8_t[::1] length_weights
    cdef Py_ssize_t cluster_count

    cdef void score(self, Text text) noexcept nogil
    cdef void _add_matches(self, Text text, int32_t first, int32_t stop) noexcept nogil
    cdef int word_weight(self, const uint16_t* word, int length, uint32_t node) noexcept nogil

    cdef inline int flags(self, uint32_t node) noexcept nogil:
        return <uint8_t>self.trie.trie.slots[node].payload[<int>FLAG_LANE]

    cdef inline int symbol_flags(self, uint16_t symbol) noexcept nogil:
        return <uint8_t>self.own_weights[LANES * symbol + FLAG_LANE]

    cdef inline uint32_t word_id(self, uint32_t node) noexcept nogil:
        """The node's id in the class n-gram, or 0."""
        return self.trie.trie.slots[node].number


cdef inline int gap_lane(int gap, int length) noexcept nogil:
    """The lane for a gap, counted from the one before the start, of a pattern of over 4 units."""
    return gap if gap < 3 else max(3, gap - length + 4)


cdef inline int shape_index(uint16_t symbol, bint last, int length) noexcept nogil:
    return (2 * symbol + last) * SHAPE_LENGTHS + min(length - 2, SHAPE_LENGTHS - 1)


cdef inline int32_t extend_matches(
    const Trie* trie,
    const uint16_t* symbols,
    int length,
    int32_t* starts,
    uint32_t* nodes,
    int32_t count,
) noexcept nogil:
    """Grows each match to `length` units, keeps those that are still in the trie, and counts them.

    All matches take one step together, so their cache misses overlap and nothing branches.
    """
    cdef int32_t match
    for match in range(count):
        nodes[match] = child_node(trie, nodes[match], symbols[starts[match] + length - 1])
    return _keep_found(starts, nodes, count)


cdef inline int32_t match_pairs(
    const Trie* trie,
    const uint16_t* symbols,
    int32_t first,
    int32_t stop,
    int32_t* starts,
    uint32_t* nodes,
) noexcept nogil:
    """Lists the matches of two units that start in a range, and counts them."""
    cdef int32_t start
    for start in range(first, stop):
        starts[start - first] = start
        nodes[start - first] = pair_node(trie, symbols[start], symbols[start + 1])
    return _keep_found(starts, nodes, stop - first)


cdef inline int32_t _keep_found(int32_t* starts, uint32_t* nodes, int32_t count) noexcept nogil:
    # A pass of its own: a store whose address waits on a look-up would hold up the next look-up.
    cdef int32_t match, kept = 0
    cdef uint32_t node
    for match in range(count):
        node = nodes[match]
        starts[kept], nodes[kept] = starts[match], node
        kept += node != 0
    return kept
