"""The two steps over the rows of a trie that numpy cannot take quickly."""

import numpy as np

from libc.stdint cimport int64_t, uint32_t


def find_rows(
    const uint32_t[::1] starts,
    const uint32_t[::1] words,
    const int64_t[::1] contexts,
    const uint32_t[::1] wanted,
):
    """The row of each wanted word after its context, or -1."""
    cdef Py_ssize_t i, count = contexts.shape[0]
    cdef int64_t context, row, end, span, half
    if wanted.shape[0] != count:
        raise ValueError("the arrays differ in length")
    rows = np.full(count, -1, np.int64)
    cdef int64_t[::1] found = rows
    with nogil:
        for i in range(count):
            context = contexts[i]
            if context < 0 or context + 1 >= starts.shape[0]:
                continue
            row = starts[context]
            end = starts[context + 1]
            if row >= end or end > words.shape[0]:
                continue
            span = end - row
            while span > 1:
                half = span >> 1
                row += half if words[row + half] <= wanted[i] else 0
                span -= half
            if words[row] == wanted[i]:
                found[i] = row
    return rows


def draw_numbers(uint32_t[::1] counters, const uint32_t[::1] rows):
    """For each of `rows` in turn, the value of its counter, which then goes up by one."""
    cdef Py_ssize_t i
    numbers = np.empty(rows.shape[0], np.uint32)
    cdef uint32_t[::1] drawn = numbers
    for i in range(rows.shape[0]):
        if rows[i] >= <size_t>counters.shape[0]:
            raise IndexError("a row lies outside its table")
        drawn[i] = counters[rows[i]]
        counters[rows[i]] += 1
    return numbers
