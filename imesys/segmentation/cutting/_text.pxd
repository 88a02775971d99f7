from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint32_t

# The symbols of units that are not one known character. Characters follow, commonest first.
cpdef enum Symbol:
    EDGE = 0  # white space, and either end of the text
    RARE_HAN
    RARE_SYMBOL
    LATIN  # a run of letters, or of letters and digits
    MEASURE  # a Latin unit of measure after a number
    ADDRESS  # a URL, an e-mail address or a mention
    NUMBER
    SMALL_NUMBER  # one or two digits, as in a month, a day or an hour
    YEAR_NUMBER
    PERCENTAGE
    FIRST_CHARACTER

# The state of the gap before a unit.
cpdef enum Gap:
    JOIN = 0  # the scorer's sure answers
    CUT
    OPEN  # for the scorer to decide, and then for the lattice
    FIXED_JOIN  # set by rules and user words
    FIXED_CUT

cdef enum:
    PADDING = 16  # spare items at both ends of each array of a Text


cdef class Text:
    cdef Py_ssize_t capacity
    cdef void* block
    cdef int32_t length         # in characters
    cdef int32_t count          # in units
    cdef uint32_t* codes        # by character
    cdef uint16_t* symbols      # by unit, with EDGE before the first and after the last
    cdef int32_t* offsets       # by gap: its offset in characters
    cdef uint8_t* gaps          # by gap: a Gap
    cdef int16_t* scores        # by gap: the log odds of a cut
    cdef uint8_t* derived       # by unit: the length of the longest derived word that starts here
    cdef uint8_t* word_starts   # by gap: scratch for the tagger
    cdef int32_t word_count
    cdef int32_t* bounds        # by word: its first unit; then `count`
    cdef uint8_t* tags          # by word
    cdef int32_t token_count    # the words in the standard that was asked for
    cdef int32_t* token_bounds
    cdef uint8_t* token_tags

    cdef int reserve(self, Py_ssize_t length) except -1 nogil
    cdef int read(self, int width, const void* data, Py_ssize_t length) except -1 nogil
    cdef int load(self, str text) except -1


cdef class Alphabet:
    cdef const uint16_t[::1] folds    # by code point of the basic plane
    cdef const uint16_t[::1] symbols  # the same; 0 for a character without a symbol
    cdef const uint8_t[::1] kinds     # by code point of the first two planes
    cdef readonly Py_ssize_t size

    cdef void scan(self, Text text) noexcept nogil
