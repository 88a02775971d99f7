from libc.stdint cimport int8_t, uint16_t, uint32_t

cdef enum:
    ROOT_ROWS = 65536
    END_LABEL = 0xFFFE  # the second label of a key that has only one
    NO_LABEL = 0xFFFF

# All that a walk needs of a node lies in one cache line, since the misses set its speed.
ctypedef struct Slot:
    uint32_t base    # its children lie at base + label, modulo 2**32
    uint16_t label   # the label that leads here; bases are unique, so this checks a step
    uint16_t number  # this and the rest are the owner's to fill
    int8_t payload[8]

# A node is its slot's index, and 0 is no node. Every step checks its slot against `size`, so
# damaged arrays give wrong nodes, never a read out of bounds.
ctypedef struct Trie:
    const uint32_t* roots  # the base of each row of two-label prefixes
    const Slot* slots
    uint32_t size


cdef class DoubleArray:
    cdef Trie trie
    cdef readonly object roots, slots


cdef inline uint32_t root_row(uint32_t first, uint32_t second) noexcept nogil:
    return (first + second * 40503u) & (ROOT_ROWS - 1)


cdef inline uint32_t node_at(const Trie* trie, uint32_t base, uint32_t label) noexcept nogil:
    # Masks, not branches: whether a step succeeds is as good as random.
    cdef uint32_t slot = base + label
    slot &= 0u - <uint32_t>(slot < trie.size)
    return slot & (0u - <uint32_t>(trie.slots[slot].label == label))


cdef inline uint32_t pair_node(const Trie* trie, uint32_t first, uint32_t second) noexcept nogil:
    return node_at(trie, trie.roots[root_row(first, second)], second)


cdef inline uint32_t child_node(const Trie* trie, uint32_t node, uint32_t label) noexcept nogil:
    return node_at(trie, trie.slots[node].base, label)


cdef inline uint32_t find_node(
    const Trie* trie, const uint16_t* key, Py_ssize_t length
) noexcept nogil:
    cdef Py_ssize_t depth = 2
    cdef uint32_t node = pair_node(trie, key[0], key[1] if length > 1 else END_LABEL)
    while node and depth < length:
        node = child_node(trie, node, key[depth])
        depth += 1
    return node
