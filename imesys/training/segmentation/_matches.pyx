"""Finds patterns in training text, and counts what surrounds them."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from imesys.core._double_array cimport END_LABEL, DoubleArray, Trie, find_node, pair_node
from imesys.segmentation.cutting._boundaries cimport MAX_WORD, extend_matches, match_pairs
from imesys.segmentation.cutting._text cimport CUT, FIXED_CUT

cdef enum:
    BLOCK = 4096

cdef struct Side:
    uint64_t variety  # a bit for each neighbour, hashed
    uint32_t repeats  # times that the neighbour was the one of the time before
    uint32_t stops    # times beside punctuation or an edge
    uint32_t cuts     # times at a word's edge
    uint32_t last

cdef struct Tally:
    Side left
    Side right
    uint32_t count
    uint32_t words  # times as exactly one word

_SIDE = [("variety", "u8"), ("repeats", "u4"), ("stops", "u4"), ("cuts", "u4"), ("last", "u4")]
TALLY = np.dtype([("left", _SIDE), ("right", _SIDE), ("count", "u4"), ("words", "u4")])


cdef int32_t _advance(
    const Trie* trie,
    const uint16_t* symbols,
    int32_t first,
    int32_t stop,
    int length,
    int32_t* starts,
    uint32_t* nodes,
    int32_t count,
) noexcept nogil:
    """The matches of `length` units that start in a range, given those one unit shorter."""
    cdef int32_t start
    if length == 1:
        for start in range(first, stop):
            starts[start - first] = start
            nodes[start - first] = pair_node(trie, symbols[start], END_LABEL)
        return stop - first
    if length == 2:
        return match_pairs(trie, symbols, first, stop, starts, nodes)
    return extend_matches(trie, symbols, length, starts, nodes, count)


def find(DoubleArray trie not None, const uint16_t[::1] symbols):
    """The start, length and node of each match. The last MAX_WORD symbols are padding."""
    cdef int32_t stop = <int32_t>symbols.shape[0] - MAX_WORD, count = 0
    cdef int32_t[::1] starts = np.empty(stop + 1, np.int32)
    cdef uint32_t[::1] nodes = np.empty(stop + 1, np.uint32)
    found = []
    for length in range(1, MAX_WORD + 1):
        count = _advance(&trie.trie, &symbols[0], 0, stop, length, &starts[0], &nodes[0], count)
        found.append(
            (np.array(starts[:count]), np.full(count, length, np.uint8), np.array(nodes[:count]))
        )
    return tuple(np.concatenate(column) for column in zip(*found))


def word_nodes(DoubleArray trie not None, const uint16_t[::1] symbols, const int32_t[::1] bounds):
    """The node of each word, or 0."""
    cdef uint32_t[::1] nodes = np.empty(bounds.shape[0] - 1, np.uint32)
    cdef Py_ssize_t word
    for word in range(nodes.shape[0]):
        nodes[word] = find_node(&trie.trie, &symbols[bounds[word]], bounds[word + 1] - bounds[word])
    return np.asarray(nodes)


def tally(DoubleArray trie not None, const uint16_t[::1] symbols, const uint8_t[::1] gaps):
    """A TALLY for each node. The first symbol and the last MAX_WORD are padding."""
    result = np.zeros(len(trie), TALLY)
    cdef Tally[::1] tallies = result
    cdef int32_t[BLOCK + 1] starts
    cdef uint32_t[BLOCK + 1] nodes
    cdef int32_t stop = <int32_t>symbols.shape[0] - MAX_WORD, first, count, match, start, at, cuts
    cdef int length, block
    cdef Tally* found
    with nogil:
        for block in range((stop - 1 + BLOCK - 1) // BLOCK):
            first, count = 1 + block * BLOCK, 0
            for length in range(1, MAX_WORD + 1):
                count = _advance(
                    &trie.trie, &symbols[0], first, min(first + BLOCK, stop), length,
                    starts, nodes, count,
                )
                for match in range(count):
                    start, found = starts[match], &tallies[nodes[match]]
                    found.count += 1
                    _note(&found.left, symbols[start - 1], gaps[start])
                    _note(&found.right, symbols[start + length], gaps[start + length])
                    cuts = 0
                    for at in range(start + 1, start + length):
                        cuts += _is_cut(gaps[at])
                    found.words += (
                        _is_cut(gaps[start]) & _is_cut(gaps[start + length]) & (cuts == 0)
                    )
    return result


cdef inline bint _is_cut(uint8_t gap) noexcept nogil:
    return (gap == CUT) | (gap == FIXED_CUT)


cdef inline void _note(Side* side, uint32_t neighbour, uint8_t gap) noexcept nogil:
    side.variety |= <uint64_t>1 << ((neighbour * 0x9E3779B1u) >> 26)
    side.stops += gap == FIXED_CUT
    side.repeats += (gap != FIXED_CUT) & (neighbour == side.last)
    side.cuts += _is_cut(gap)
    side.last = neighbour
