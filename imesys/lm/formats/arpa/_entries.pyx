"""Parses and formats the n-gram lines of an ARPA file."""

import numpy as np

from cpython.conversion cimport PyOS_string_to_double
from libc.math cimport INFINITY, fabs, rint
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from imesys.lm.corpus._words cimport Cursor, WordTable, char_at, cursor_on, next_token

cdef enum:
    LONGEST_NUMBER = 63
    MOST_DECIMALS = 12
    LARGEST = 99  # and its negative stands for log 0


class EntryError(ValueError):
    """The arguments are the cause and the offset of the line."""


def parse_entries(str text not None, Py_ssize_t start, int order, WordTable table not None):
    """Reads lines from `start` up to one that opens with a backslash.

    Returns where it stopped, a row of word ids for each entry, and a row of its two values.
    """
    cdef Cursor cursor = cursor_on(text)
    cdef Py_ssize_t count = 0, place
    capacity = (cursor.length - start) // (2 * order + 1) + 1
    ids, values = np.empty((capacity, order), np.uint32), np.zeros((capacity, 2), np.float32)
    cdef uint32_t[:, ::1] id_rows = ids
    cdef float[:, ::1] value_rows = values
    while 0 <= start < cursor.length:
        cursor.end = start
        if next_token(&cursor, False):
            if char_at(&cursor, cursor.start) == 92:
                break
            value_rows[count, 0] = _number(&cursor, start)
            for place in range(order):
                if not next_token(&cursor, False):
                    raise EntryError(f"a {order}-gram needs a number and {order} words", start)
                id_rows[count, place] = table.intern(text, &cursor)
            if next_token(&cursor, False):
                value_rows[count, 1] = _number(&cursor, start)
                if next_token(&cursor, False):
                    raise EntryError(f"too many fields for a {order}-gram", start)
            count += 1
        start = cursor.end + 1
    return min(start, cursor.length), ids[:count].copy(), values[:count].copy()


cdef float _number(const Cursor* token, Py_ssize_t line_start) except? -1000:
    cdef char digits[LONGEST_NUMBER + 1]
    cdef char* end = NULL
    cdef Py_ssize_t length = min(token.end - token.start, LONGEST_NUMBER), place
    cdef double value = INFINITY
    for place in range(length):
        digits[place] = <char>min(char_at(token, token.start + place), 127)
    digits[length] = 0
    try:
        value = PyOS_string_to_double(digits, &end, NULL)
    except ValueError:
        pass
    if end != digits + (token.end - token.start) or not value <= LARGEST:
        shown = "".join([chr(char_at(token, token.start + place)) for place in range(length)])
        raise EntryError(f"expected a log10 value, not {shown!r}", line_start)
    return <float>max(value, -LARGEST)


def format_entries(
    const uint8_t[::1] spellings,
    const int64_t[::1] starts,
    const uint32_t[:, ::1] ids,
    const float[::1] log_probs,
    const float[::1] backoffs,
):
    """The lines of some entries. Word i is spellings[starts[i]:starts[i + 1]], with a last byte
    to spare. Without `backoffs` that column is left out.
    """
    cdef Py_ssize_t row, place, length, size = 0
    for row in range(ids.shape[0]):
        size += 2 * (MOST_DECIMALS + 6)
        for place in range(ids.shape[1]):
            size += starts[ids[row, place] + 1] - starts[ids[row, place]]
    lines = bytearray(size)
    cdef char* first = lines
    cdef char* out = first
    for row in range(ids.shape[0]):
        out = _write_number(out, log_probs[row])
        for place in range(ids.shape[1]):
            length = starts[ids[row, place] + 1] - starts[ids[row, place]]
            out[0] = b" " if place else b"\t"
            memcpy(out + 1, &spellings[starts[ids[row, place]]], length - 1)
            out += length
        if backoffs is not None:
            out[0] = b"\t"
            out = _write_number(out + 1, backoffs[row])
        out[0] = b"\n"
        out += 1
    del lines[out - first:]
    return lines


cdef char* _write_number(char* out, float value) noexcept:
    """Writes the fewest decimals that read back as the same 32-bit value."""
    cdef float size = <float>fabs(value) if fabs(value) < LARGEST else <float>LARGEST
    cdef double scale = 1
    cdef int decimals = 0, length, place
    while decimals < MOST_DECIMALS and <float>(rint(size * scale) / scale) != size:
        decimals += 1
        scale *= 10
    cdef uint64_t digits = <uint64_t>rint(size * scale)
    if value < 0 and digits:
        out[0] = b"-"
        out += 1
    length = (2 if size >= 10 else 1) + (decimals + 1 if decimals else 0)
    for place in reversed(range(length)):
        if decimals and place == length - decimals - 1:
            out[place] = b"."
        else:
            out[place] = <char>(48 + digits % 10)
            digits //= 10
    return out + length
