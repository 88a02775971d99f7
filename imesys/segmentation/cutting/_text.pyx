"""A text being segmented, and the rules that cut it into units.

A unit is never split: a Han character, a number, a Latin word, an address, a run of white space
or any other grapheme cluster. The models see one symbol for each unit.
"""

from array import array

cimport cython
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND
from libc.stdlib cimport free, malloc

from imesys.segmentation.cutting._rules cimport (
    DIGIT, FLAG, HAN, LETTER, SPACE, SYMBOL, Reader, address_end, cluster_end, folded, kind_at,
    measure_end, number_end, symbol_end, word_end,
)

from imesys.errors import InputError

MAX_LENGTH = 1 << 30
cdef Py_ssize_t max_length = MAX_LENGTH
cdef enum:
    MIDDLE_DOT = 0xB7  # inside foreign names, and the only punctuation that a word may hold
    PER_MILLE = 0x2030


@cython.final
cdef class Text:
    """The working arrays of one call, kept for the next."""

    def __dealloc__(self):
        free(self.block)

    cdef int reserve(self, Py_ssize_t length) except -1 nogil:
        if length < self.capacity:
            return 0
        if length > max_length:
            with gil:
                raise InputError(f"a text may have at most {MAX_LENGTH:,} characters")
        cdef Py_ssize_t capacity = max(length + 1, 1024), size = capacity + 2 * PADDING
        free(self.block)
        self.capacity = 0
        self.block = malloc(size * (4 * 4 + 2 * 2 + 5))
        if self.block == NULL:
            with gil:
                raise MemoryError
        self.capacity = capacity
        self.codes = <uint32_t*>self.block + PADDING
        self.offsets = <int32_t*>(self.codes + size)
        self.bounds = self.offsets + size
        self.token_bounds = self.bounds + size
        self.symbols = <uint16_t*>(self.token_bounds + size - PADDING) + PADDING
        self.scores = <int16_t*>(self.symbols + size)
        self.gaps = <uint8_t*>(self.scores + size - PADDING) + PADDING
        self.derived = self.gaps + size
        self.word_starts = self.derived + size
        self.tags = self.word_starts + size
        self.token_tags = self.tags + size
        return 0

    cdef int read(self, int width, const void* data, Py_ssize_t length) except -1 nogil:
        """Takes the characters of a string that stores `width` bytes for each."""
        cdef Py_ssize_t at
        self.reserve(length)
        cdef uint32_t* codes = self.codes
        self.length = <int32_t>length
        if width == 2:
            for at in range(length):
                codes[at] = (<const uint16_t*>data)[at]
        elif width == 1:
            for at in range(length):
                codes[at] = (<const uint8_t*>data)[at]
        else:
            for at in range(length):
                codes[at] = (<const uint32_t*>data)[at]
        for at in range(1, PADDING + 1):  # NUL ends every rule, so rules may look around freely
            codes[-at] = codes[length - 1 + at] = 0
        return 0

    cdef int load(self, str text) except -1:
        return self.read(PyUnicode_KIND(text), PyUnicode_DATA(text), len(text))


@cython.final
cdef class Alphabet:
    """The model's tables of characters."""

    def __init__(
        self, const uint16_t[::1] folds, const uint16_t[::1] symbols, const uint8_t[::1] kinds
    ):
        cdef Py_ssize_t code
        if folds.shape[0] != 0x10000 or symbols.shape[0] != 0x10000 or kinds.shape[0] != 0x20000:
            raise ValueError("a table of characters has the wrong size")
        if kinds[0] != SYMBOL or folds[0] != 0:
            raise ValueError("NUL is not a symbol")
        self.folds, self.symbols, self.kinds = folds, symbols, kinds
        self.size = FIRST_CHARACTER
        for code in range(0x10000):
            self.size = max(self.size, symbols[code] + 1)

    cdef void scan(self, Text text) noexcept nogil:
        """Cuts the characters into units, and opens the gaps that a word may span."""
        cdef Reader reader = Reader(text.codes, text.length, &self.folds[0], &self.kinds[0])
        cdef const uint16_t* table = &self.symbols[0]
        cdef int32_t at = 0, end, count = 0, after_number = -1
        cdef uint32_t code
        cdef uint16_t symbol
        cdef int kind
        cdef bint joins, previous_joins = False
        while at < reader.length:
            code = reader.codes[at]
            kind = kind_at(&reader, at)
            symbol = table[code] if code < 0x10000 else 0
            end = at + 1
            if kind == HAN:
                joins = True
                if symbol == 0:
                    symbol = RARE_HAN
            elif kind == SPACE:
                while kind_at(&reader, end) == SPACE:
                    end += 1
                symbol, joins = EDGE, False
            elif at == after_number and measure_end(&reader, at) > at:
                end, symbol, joins = measure_end(&reader, at), MEASURE, False
            else:
                end = _match_rules(&reader, at, kind, &symbol)
                if NUMBER <= symbol <= YEAR_NUMBER:
                    after_number = end
                joins = after_number == end or (
                    symbol >= FIRST_CHARACTER
                    and (kind == LETTER or folded(&reader, at) == MIDDLE_DOT)
                )
            text.symbols[count] = symbol
            text.offsets[count] = at
            text.gaps[count] = OPEN if joins and previous_joins else FIXED_CUT
            previous_joins = joins
            count += 1
            at = cluster_end(&reader, end)
        text.count = count
        text.offsets[count] = reader.length
        text.gaps[count] = FIXED_CUT
        for at in range(1, PADDING + 1):
            text.symbols[-at] = text.symbols[count - 1 + at] = EDGE

    def units(self, str string):
        """The symbol of each unit, and the offset and the state of each gap."""
        cdef Text text = Text()
        text.load(string)
        self.scan(text)
        return (
            array("H", (<char*>text.symbols)[:2 * text.count]),
            array("i", (<char*>text.offsets)[:4 * text.count + 4]),
            array("B", (<char*>text.gaps)[:text.count + 1]),
        )

    def key(self, str word):
        """The word as the models know it: a string whose code points are symbols."""
        cdef Text text = Text()
        text.load(word)
        self.scan(text)
        return "".join([chr(text.symbols[unit]) for unit in range(text.count)])

    def fold(self, str text):
        """The text in narrow, Simplified, lower-case characters, at the same offsets."""
        cdef Text folding = Text()
        cdef int32_t at
        folding.load(text)
        for at in range(folding.length):
            if folding.codes[at] < 0x10000:
                folding.codes[at] = self.folds[folding.codes[at]]
        return PyUnicode_FromKindAndData(4, folding.codes, folding.length)


cdef int32_t _match_rules(
    const Reader* reader, int32_t at, int kind, uint16_t* symbol
) noexcept nogil:
    """The end of the unit that starts with neither Han nor space. May replace its symbol."""
    cdef int32_t end = address_end(reader, at)
    if end > at:
        symbol[0] = ADDRESS
        return end
    end = number_end(reader, at)
    if end > at:
        if folded(reader, end) == c'%' or folded(reader, end) == PER_MILLE:
            symbol[0] = PERCENTAGE
            return end + 1
        if word_end(reader, end) == end or measure_end(reader, end) > end:
            symbol[0] = _number_symbol(reader, at, end)
            return end
        symbol[0] = LATIN
        return word_end(reader, end)
    end = word_end(reader, at)
    if end > at:
        if end > at + 1 or symbol[0] == 0:
            symbol[0] = LATIN
        return end
    if symbol[0] == 0:
        symbol[0] = RARE_SYMBOL
    if kind == FLAG and kind_at(reader, at + 1) == FLAG:
        return at + 2
    return symbol_end(reader, at)


cdef uint16_t _number_symbol(const Reader* reader, int32_t start, int32_t end) noexcept nogil:
    cdef int32_t at
    for at in range(start, end):
        if kind_at(reader, at) != DIGIT:
            return NUMBER
    if end - start <= 2:
        return SMALL_NUMBER
    if end - start == 4 and c'1' <= folded(reader, start) <= c'2':
        return YEAR_NUMBER
    return NUMBER
