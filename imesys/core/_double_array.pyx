"""A double-array trie over 16-bit labels, with one step for each character.

A Chinese character has up to thousands of followers, and rows that wide cannot be interleaved. So
the first step takes two labels at once and spreads the pairs evenly over 65,536 short rows.
"""

from array import array

cimport cython
from libc.stdint cimport int32_t, uint8_t

# A Slot, for numpy.
SLOT_FIELDS = [("base", "u4"), ("label", "u2"), ("number", "u2"), ("payload", "i1", 8)]

cdef uint32_t NO_BASE = 0x80000000u  # out of range with any label
cdef enum:
    PATIENCE = 64  # tries after which the search for a free slot leaves the holes behind


@cython.final
cdef class DoubleArray:
    """A trie over its roots and the bytes of its slots. Keys hold code points below U+FFFE."""

    def __init__(self, const uint32_t[::1] roots, const uint8_t[::1] slots):
        if roots.shape[0] != ROOT_ROWS or slots.shape[0] == 0 or slots.shape[0] % sizeof(Slot):
            raise ValueError("the arrays of the trie do not match")
        self.roots, self.slots = roots, slots
        self.trie = Trie(&roots[0], <const Slot*>&slots[0], slots.shape[0] // sizeof(Slot))

    def __len__(self):
        return self.trie.size

    def find(self, str key):
        """The node of a key or of a prefix of two labels or more, else 0."""
        cdef Py_ssize_t depth
        if not key:
            return 0
        cdef uint32_t node = pair_node(
            &self.trie, ord(key[0]), ord(key[1]) if len(key) > 1 else END_LABEL
        )
        for depth in range(2, len(key)):
            node = child_node(&self.trie, node, ord(key[depth]))
        return node


def build(list keys):
    """The trie of distinct, non-empty keys, and the node of each."""
    tree = _Tree(keys)
    cdef uint32_t[::1] placed = _place_rows(tree)
    cdef int32_t[::1] parents = tree.parents
    cdef uint16_t[::1] tree_labels = tree.labels
    cdef Py_ssize_t branch
    cdef uint32_t size = 1
    slots = array("I", [0]) * parents.shape[0]
    cdef uint32_t[::1] slot_of = slots
    for branch in range(ROOT_ROWS, parents.shape[0]):
        slot_of[branch] = placed[parents[branch]] + tree_labels[branch]
        size = max(size, slot_of[branch] + 1)
    cdef uint8_t[::1] content = bytearray(size * sizeof(Slot))
    cdef Slot* filled = <Slot*>&content[0]
    for branch in range(size):
        filled[branch].base, filled[branch].label = NO_BASE, NO_LABEL
    for branch in range(ROOT_ROWS, parents.shape[0]):
        filled[slot_of[branch]].base = placed[branch]
        filled[slot_of[branch]].label = tree_labels[branch]
    trie = DoubleArray(placed[:ROOT_ROWS].copy(), content)
    return trie, array("I", [slots[leaf] for leaf in tree.leaves])


class _Tree:
    """The keys as branches with a parent and a label. The first ROOT_ROWS are the root's rows."""

    def __init__(self, list keys):
        cdef Py_ssize_t index, depth, shared
        cdef str key, previous = ""
        self.parents = parents = array("i", [0]) * ROOT_ROWS
        self.labels = labels = array("H", [0]) * ROOT_ROWS
        self.leaves = leaves = array("i", [0]) * len(keys)
        cdef list path = []
        for index in sorted(range(len(keys)), key=keys.__getitem__):
            key = keys[index]
            if not key or ord(max(key)) >= END_LABEL:
                raise ValueError(f"{key!r} cannot be a key")
            if len(key) == 1:
                key += chr(END_LABEL)
            shared = 0
            while shared < min(len(key), len(previous)) and key[shared] == previous[shared]:
                shared += 1
            if shared == 0 or shared == 1:
                path = [root_row(ord(key[0]), ord(key[1]))]
            else:
                del path[shared:]
            for depth in range(len(path), len(key)):
                parents.append(path[depth - 1])
                labels.append(ord(key[depth]))
                path.append(len(parents) - 1)
            leaves[index] = path[len(key) - 1]
            previous = key


cdef uint32_t[::1] _place_rows(tree):
    """A base for each branch such that no two children share a slot: first fit, widest first."""
    cdef int32_t[::1] parents = tree.parents
    cdef uint16_t[::1] labels = tree.labels
    cdef Py_ssize_t count = parents.shape[0], branch, child, slot, first, tries
    cdef int32_t[::1] widths = array("i", [0]) * count
    cdef int32_t[::1] eldest = array("i", [0]) * count
    cdef int32_t[::1] sibling = array("i", [0]) * count
    for child in range(count - 1, ROOT_ROWS - 1, -1):
        widths[parents[child]] += 1
        sibling[child] = eldest[parents[child]]
        eldest[parents[child]] = <int32_t>child

    cdef uint32_t[::1] bases = array("I", [NO_BASE]) * count
    cdef bytearray marks = bytearray(4 * ROOT_ROWS)
    cdef uint8_t* taken = marks  # bit 0 at a slot in use, bit 1 at ROOT_ROWS past a base in use
    cdef Py_ssize_t cursor = 1, width = 0, lowest
    for _, branch in sorted([(-widths[row], row) for row in range(count) if widths[row]]):
        if width == 0 or widths[branch] * 4 <= width * 3:
            cursor, width = 1, widths[branch]  # narrower rows fit in the holes of wider ones
        lowest, child = NO_LABEL, eldest[branch]
        while child:
            lowest, child = min(lowest, labels[child]), sibling[child]
        while taken[cursor] & 1:
            cursor += 1
        slot, tries = cursor - 1, 0
        child = 1
        while child:
            slot += 1
            if slot + 2 * ROOT_ROWS > len(marks):
                marks.extend(bytes(len(marks)))
                taken = marks
            first = slot - lowest
            if taken[slot] & 1 or taken[first + ROOT_ROWS] & 2:
                continue
            tries += 1
            child = eldest[branch]
            while child and not taken[first + labels[child]] & 1:
                child = sibling[child]
        if tries > PATIENCE or slot - cursor > PATIENCE * PATIENCE:
            cursor += (slot - cursor) // 8
        bases[branch] = <uint32_t>first
        taken[first + ROOT_ROWS] |= 2
        child = eldest[branch]
        while child:
            taken[first + labels[child]] |= 1
            child = sibling[child]
    return bases
