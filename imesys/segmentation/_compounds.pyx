"""Finds the runs of words that the dictionary also has as one word: 招商 银行."""

from libc.stdint cimport uint16_t, uint32_t

from imesys.core._double_array cimport find_node
from imesys.segmentation.cutting._boundaries cimport MAX_WORD, WORD, Patterns
from imesys.segmentation.cutting._text cimport Alphabet


def dictionary_runs(Alphabet alphabet not None, Patterns patterns not None, list words not None):
    """The first and the end word of each run, by the first and then the end."""
    cdef uint16_t[MAX_WORD] symbols
    cdef Py_ssize_t first, last
    cdef uint32_t node
    cdef int length
    cdef list runs = []
    for first in range(len(words) - 1):
        length = 0
        for last in range(first, len(words)):
            length = _append(alphabet, <str?>words[last], symbols, length)
            if length == 0:
                break
            if last > first:
                node = find_node(&patterns.trie.trie, symbols, length)
                if node == 0:
                    break
                if patterns.flags(node) & WORD:
                    runs.append((first, last + 1))
    return runs


cdef int _append(Alphabet alphabet, str word, uint16_t* symbols, int length) noexcept:
    """The length with the word's symbols, or 0 if no dictionary word could hold them."""
    cdef Py_UCS4 character
    if word is None or not 0 < len(word) <= MAX_WORD - length:
        return 0
    for character in word:
        if <uint32_t>character > 0xFFFF or alphabet.symbols[<uint32_t>character] == 0:
            return 0
        symbols[length] = alphabet.symbols[<uint32_t>character]
        length += 1
    return length
