"""Lays a user's words over the scored gaps of a text, before any search."""

from array import array

cimport cython

from imesys.core._double_array cimport END_LABEL, child_node, find_node, pair_node
from imesys.segmentation.cutting._boundaries cimport MAX_WORD, SCALE, WORD
from imesys.segmentation.cutting._text cimport FIXED_CUT, FIXED_JOIN, OPEN

from imesys.core._double_array import build

cdef enum:
    SURE_JOIN = -2 * SCALE
    REPLACEMENT = 0xFFFD


cdef inline int _labels(Alphabet alphabet, uint32_t code, uint32_t* labels) noexcept nogil:
    """A character as one or two labels of the trie: folded, in UTF-16."""
    if code < 0x10000:
        labels[0] = min(alphabet.folds[code], REPLACEMENT)
        return 1
    labels[0] = 0xD7C0 + (code >> 10)
    labels[1] = 0xDC00 + (code & 0x3FF)
    return 2


@cython.final
cdef class UserWords:
    """Built once from (word, mode, tag) triples, of which later ones win; then only read."""

    def __init__(self, Alphabet alphabet not None, entries):
        cdef uint32_t[2] labels
        cdef dict by_key = {}
        cdef str word
        cdef Py_UCS4 character
        cdef int index
        for word, mode, tag in entries:
            key = []
            for character in word:
                for index in range(_labels(alphabet, character, labels)):
                    key.append(chr(labels[index]))
            by_key["".join(key)] = mode, tag
        self.alphabet = alphabet
        self.trie, nodes = build(list(by_key))
        self.modes = array("B", bytes(len(self.trie)))
        self.tags = [None] * len(self.trie)
        for node, (mode, tag) in zip(nodes, by_key.values()):
            self.modes[node], self.tags[node] = mode, tag
            self.removes |= mode == REMOVED
            self.forces |= mode == FORCED

    cdef int matches(
        self, Text text, int32_t start, int32_t stop, int32_t* ends, uint32_t* nodes
    ) noexcept nogil:
        """Lists the entries that start at a unit and end with one by `stop`, shortest first."""
        cdef uint32_t[2] labels
        cdef uint32_t first = 0, node = 0, whole
        cdef int32_t unit, at
        cdef int index, depth = 0, count = 0
        for unit in range(start, min(stop, start + MAX_USER_WORD)):
            for at in range(text.offsets[unit], text.offsets[unit + 1]):
                for index in range(_labels(self.alphabet, text.codes[at], labels)):
                    depth += 1
                    if depth == 1:
                        first = labels[index]
                        continue
                    if depth == 2:
                        node = pair_node(&self.trie.trie, first, labels[index])
                    else:
                        node = child_node(&self.trie.trie, node, labels[index])
                    if node == 0:
                        return count
            whole = node if depth > 1 else pair_node(&self.trie.trie, first, END_LABEL)
            if self.modes[whole] != ABSENT:
                ends[count], nodes[count] = unit + 1, whole
                count += 1
        return count

    cdef uint32_t node_of(self, Text text, int32_t start, int32_t end) noexcept nogil:
        """The node of the entry that is exactly these units, else 0."""
        cdef int32_t[MAX_USER_WORD] ends
        cdef uint32_t[MAX_USER_WORD] nodes
        cdef int count = self.matches(text, start, end, ends, nodes)
        return nodes[count - 1] if count and ends[count - 1] == end else 0

    cdef bint bars(self, Text text, int32_t start, int32_t end) noexcept nogil:
        return self.removes and self.modes[self.node_of(text, start, end)] == REMOVED

    cdef void mark(self, Text text, Patterns patterns) noexcept nogil:
        """Fixes the gaps of forced and added words, and opens those of removed ones."""
        if self.forces:
            self._mark(text, patterns, FORCED)
        self._mark(text, patterns, ADDED)
        if self.removes:
            self._mark(text, patterns, REMOVED)

    cdef void _mark(self, Text text, Patterns patterns, Mode mode) noexcept nogil:
        cdef int32_t[MAX_USER_WORD] ends
        cdef uint32_t[MAX_USER_WORD] nodes
        cdef int32_t start, end, gap
        cdef int index
        for start in range(text.count):
            if text.gaps[start] == FIXED_JOIN:
                continue
            for index in reversed(range(self.matches(text, start, text.count, ends, nodes))):
                end = ends[index]
                if self.modes[nodes[index]] != mode:
                    continue
                if mode == REMOVED:
                    for gap in range(start + 1, end):
                        if text.gaps[gap] < FIXED_JOIN:
                            text.gaps[gap] = OPEN
                elif _is_free(text, start, end) and (
                    mode == FORCED or _fits(text, patterns, start, end)
                ):
                    _fix(text, start, end)
                    break


cdef bint _is_free(Text text, int32_t start, int32_t end) noexcept nogil:
    """Whether no user word that was placed before overlaps these units."""
    cdef int32_t gap
    for gap in range(start + 1, end + 1):
        if text.gaps[gap] == FIXED_JOIN or gap < end and text.scores[gap] == TAKEN:
            return False
    return True


cdef void _fix(Text text, int32_t start, int32_t end) noexcept nogil:
    cdef int32_t gap
    for gap in range(start + 1, end):
        text.gaps[gap] = FIXED_JOIN
    text.gaps[start] = text.gaps[end] = FIXED_CUT
    text.scores[start] = text.scores[end] = TAKEN


cdef bint _fits(Text text, Patterns patterns, int32_t start, int32_t end) noexcept nogil:
    """An added word yields only to a dictionary word that surely lies across one of its ends."""
    if end - start == 1:
        return False  # a single character is a word wherever no longer one claims it
    return not (_is_inside_word(text, patterns, start) or _is_inside_word(text, patterns, end))


cdef bint _is_inside_word(Text text, Patterns patterns, int32_t gap) noexcept nogil:
    if text.gaps[gap] == FIXED_CUT or text.scores[gap] > SURE_JOIN:
        return False
    cdef int32_t start = gap - 1, end = gap + 1
    while text.gaps[start] != FIXED_CUT and text.scores[start] < 0 and gap - start < MAX_WORD:
        start -= 1
    while text.gaps[end] != FIXED_CUT and text.scores[end] < 0 and end - gap < MAX_WORD:
        end += 1
    cdef uint32_t node = find_node(&patterns.trie.trie, text.symbols + start, end - start)
    return patterns.flags(node) & WORD != 0
