"""The boundary scorer: a linear model of each gap, with its weights merged into a trie.

A pattern is a character n-gram or a word. Training adds up the weights of all that is known of it
(its identity, the lists it is in, its statistics in raw text) into one short vector, so scoring is
one addition for each match, however many features the model has.
"""

from array import array

cimport cython
from libc.stdint cimport int16_t
from libc.string cimport memcpy, memset

from imesys.core._containers cimport prefetch
from imesys.core._double_array cimport END_LABEL, root_row
from imesys.segmentation.cutting._text cimport PADDING

cdef enum:
    BLOCK = 256  # units whose matches stay in the nearest cache from one step to the next
    EARLY_PAIRS = 32


cdef inline void _expect(const Trie* trie, uint32_t base, uint32_t label) noexcept nogil:
    cdef uint32_t slot = base + label
    prefetch(&trie.slots[slot & (0u - <uint32_t>(slot < trie.size))])


@cython.final
cdef class Patterns:
    def __init__(
        self,
        DoubleArray trie not None,
        const uint8_t[::1] clusters,
        const int8_t[::1] pair_weights,
        const int8_t[::1] shape_weights,
        const int8_t[::1] length_weights,
    ):
        cdef Py_ssize_t symbol
        if not 0 < clusters.shape[0] < END_LABEL:
            raise ValueError("there are too many symbols, or none")
        self.cluster_count = max(bytes(clusters)) + 1
        if (
            pair_weights.shape[0] != LANES * self.cluster_count * self.cluster_count
            or shape_weights.shape[0] != 2 * SHAPE_LENGTHS * clusters.shape[0]
            or length_weights.shape[0] != MAX_WORD + 1
        ):
            raise ValueError("the weights do not match the patterns")
        self.trie, self.clusters, self.pair_weights = trie, clusters, pair_weights
        self.shape_weights, self.length_weights = shape_weights, length_weights
        self.own_weights = array("b", [0]) * (LANES * clusters.shape[0])
        for symbol in range(clusters.shape[0]):
            memcpy(
                &self.own_weights[LANES * symbol],
                trie.trie.slots[pair_node(&trie.trie, symbol, END_LABEL)].payload,
                LANES,
            )

    cdef void score(self, Text text) noexcept nogil:
        """Fills in the text's `scores` and `derived`."""
        cdef const int8_t* own_weights = &self.own_weights[0]
        cdef const int8_t* pair_weights = &self.pair_weights[0]
        cdef const uint8_t* clusters = &self.clusters[0]
        cdef const uint16_t* symbols = text.symbols
        cdef int16_t* scores = text.scores
        cdef const Trie* trie = &self.trie.trie
        cdef uint32_t row
        cdef const int8_t* own
        cdef const int8_t* pair
        cdef int32_t start, count = text.count
        cdef Py_ssize_t cluster_count = self.cluster_count
        cdef int first = 0, second = 0, third = 0, fourth = 0  # the sums so far for the next gaps
        # A short text spends its time waiting for the trie, so the first step is asked for now.
        for start in range(-1, min(count, EARLY_PAIRS)):
            row = root_row(symbols[start], symbols[start + 1])
            _expect(trie, trie.roots[row], symbols[start + 1])
        memset(scores - PADDING, 0, (count + 2 * PADDING) * sizeof(int16_t))
        memset(text.derived - 1, 0, count + 1)
        # Only a unit's first four lanes are trained, and a pair's first five.
        for start in range(-1, count + 2):
            own = own_weights + LANES * symbols[start]
            pair = pair_weights + LANES * (
                clusters[symbols[start]] * cluster_count + clusters[symbols[start + 1]]
            )
            scores[start - 1] = first + own[0] + pair[0]
            first = second + own[1] + pair[1]
            second = third + own[2] + pair[2]
            third = fourth + own[3] + pair[3]
            fourth = pair[4]
        start = -1
        while start < count:
            self._add_matches(text, start, min(start + BLOCK, count))
            start += BLOCK

    cdef void _add_matches(self, Text text, int32_t first, int32_t stop) noexcept nogil:
        """Adds the weights of the patterns of two units or more that start in a range."""
        cdef Trie trie = self.trie.trie
        cdef int32_t[BLOCK] starts
        cdef uint32_t[BLOCK] nodes
        cdef int16_t* scores = text.scores
        cdef uint8_t* derived = text.derived
        cdef int8_t[LANES] vector
        cdef int32_t start, match
        cdef int lane, length = 2
        cdef int32_t count = match_pairs(&trie, text.symbols, first, stop, starts, nodes)
        while count and length <= MAX_WORD:
            for match in range(count):
                start = starts[match]
                _expect(&trie, trie.slots[nodes[match]].base, text.symbols[start + length])
                memcpy(vector, trie.slots[nodes[match]].payload, LANES)
                if length <= 4:
                    for lane in range(GAP_LANES):
                        scores[start - 1 + lane] += vector[lane]
                else:
                    for lane in range(length + 2):
                        scores[start - 1 + lane] += vector[gap_lane(lane, length)]
                if vector[<int>FLAG_LANE] & DERIVED:
                    derived[start] = length
            length += 1
            count = extend_matches(&trie, text.symbols, length, starts, nodes, count)

    cdef int word_weight(self, const uint16_t* word, int length, uint32_t node) noexcept nogil:
        """What speaks for a span as one word, beyond the scores of its gaps."""
        cdef Py_ssize_t pair
        cdef int weight = self.trie.trie.slots[node].payload[<int>WORD_LANE]
        weight += self.length_weights[min(length, MAX_WORD)]
        if length > 1:
            weight += self.shape_weights[shape_index(word[0], False, length)]
            weight += self.shape_weights[shape_index(word[length - 1], True, length)]
        if length == 2:
            pair = self.clusters[word[0]] * self.cluster_count + self.clusters[word[1]]
            weight += self.pair_weights[LANES * pair + WORD_LANE]
        return weight

    def word_node(self, str key):
        """The node of a dictionary word, else 0."""
        node = self.trie.find(key)
        return node if self.flags(node) & (WORD | DERIVED) else 0
