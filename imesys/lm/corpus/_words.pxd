cimport cython
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport uint32_t, uint64_t

from imesys.core._containers cimport HashMap, Slot, hash_step, map_find
from imesys.core._ngram cimport UNKNOWN_ID


# A place in a string, and the token that was last read there.
cdef struct Cursor:
    int kind
    void* data
    Py_ssize_t length
    Py_ssize_t start
    Py_ssize_t end
    uint64_t key


@cython.final
cdef class WordTable:
    cdef HashMap ids
    cdef readonly list words

    cdef uint32_t intern(self, str text, const Cursor* token) except? 0xFFFFFFFF


cdef inline Cursor cursor_on(str text) noexcept:
    return Cursor(PyUnicode_KIND(text), PyUnicode_DATA(text), len(text), 0, 0, 0)


cdef inline uint32_t char_at(const Cursor* cursor, Py_ssize_t place) noexcept:
    return PyUnicode_READ(cursor.kind, cursor.data, place)


cdef inline bint is_space(uint32_t code) noexcept:
    """ASCII white space alone parts tokens, as in ARPA files: U+3000 can be a word."""
    return code <= 32 and (code == 32 or 9 <= code <= 13)


cdef inline bint next_token(Cursor* cursor, bint by_character) noexcept:
    """Reads the next token of the line. Where there is none, stops at the LF or the text's end."""
    cdef Py_ssize_t place = cursor.end
    cdef uint64_t key = 0
    cdef uint32_t code
    while place < cursor.length:
        code = char_at(cursor, place)
        if code == 10 or not is_space(code):
            break
        place += 1
    cursor.start = place
    while place < cursor.length:
        code = char_at(cursor, place)
        if is_space(code):
            break
        key = hash_step(key, code)
        place += 1
        if by_character:
            break
    cursor.end = place
    cursor.key = key
    return place > cursor.start


cdef inline uint32_t known_id(WordTable table, const Cursor* token) noexcept:
    cdef Slot* slot = map_find(&table.ids, token.key)
    return <uint32_t>UNKNOWN_ID if slot == NULL else slot.index - 1
