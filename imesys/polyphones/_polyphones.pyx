"""Chooses each character's reading with a linear model over the characters around it."""

cimport cython
from libc.stdint cimport int8_t, int16_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc

cdef enum:
    # Symbols that stand for no character.
    HIDDEN = 0
    EDGE = 1
    # A template is its name and up to this many (view, offset) pairs; a view of -1 ends it.
    TEMPLATE_PAIRS = 5
    TEMPLATE_SIZE = 11
    VIEWS = 3
    MOST_CHOICES = 8
    MOST_PROBES = 512
    LONGEST_WORD = 12
    REACH = 8  # of the templates
    UNREAD = -2
    SURE = 20  # in steps of the weights, of which 32 make a nat
    # A slot holds, from the top: 13 bits of a feature's key, a reading (11) and a weight (8).
    KEY_SHIFT = 19
    READING_SHIFT = 8
    READING_MASK = 0x7FF


@cython.final
cdef class Features:
    """What the model sees of a text: each feature is a template's view of nearby symbols."""

    cdef const uint16_t[::1] pages, symbols, views
    cdef const int16_t[::1] templates
    cdef readonly Py_ssize_t symbol_count, template_count

    def __init__(self, pages, symbols, views, templates):
        self.pages, self.symbols, self.views, self.templates = pages, symbols, views, templates
        self.symbol_count = self.views.shape[0] // VIEWS
        self.template_count = self.templates.shape[0] // TEMPLATE_SIZE
        if (
            self.pages.shape[0] != 0x1100
            or self.symbol_count <= EDGE
            or largest(self.pages) >= self.symbols.shape[0] // 256
            or largest(self.symbols) >= self.symbol_count
        ):
            raise ValueError("its character table points outside itself")

    def fill_keys(
        self, const uint16_t[::1] text, const uint32_t[::1] positions, uint64_t[:, ::1] keys
    ):
        """For training: a row of keys for each position in a text of symbols; 0 is no feature."""
        cdef Py_ssize_t row, template
        if keys.shape[0] != positions.shape[0] or keys.shape[1] != self.template_count:
            raise ValueError("keys must have a row a position and a column a template")
        for row in range(positions.shape[0]):
            for template in range(self.template_count):
                keys[row, template] = self.key(&text[0], text.shape[0], positions[row], template)

    cdef inline uint16_t symbol(self, uint32_t code) noexcept nogil:
        return self.symbols[self.pages[code >> 8] * 256 + (code & 255)]

    cdef inline uint64_t key(
        self, const uint16_t* text, Py_ssize_t length, Py_ssize_t at, Py_ssize_t template
    ) noexcept nogil:
        cdef const int16_t* fields = &self.templates[template * TEMPLATE_SIZE]
        cdef uint64_t key = mix(<uint64_t>fields[0] << 16, self.views[text[at] * VIEWS])
        cdef Py_ssize_t pair, position
        cdef uint16_t view, symbol
        for pair in range(TEMPLATE_PAIRS):
            view = fields[1 + 2 * pair]
            if view >= VIEWS:
                break
            position = at + fields[2 + 2 * pair]
            symbol = text[position] if 0 <= position < length else <uint16_t>EDGE
            if symbol == HIDDEN:
                return 0
            key = mix(key, self.views[symbol * VIEWS + view])
        return key


@cython.final
cdef class Chooser:
    """A symbol's readings are `choices[starts[symbol]:starts[symbol + 1]]`, the default first."""

    cdef Features features
    cdef const uint16_t[::1] starts, choices
    cdef const uint32_t[::1] slots
    cdef Py_ssize_t reading_count

    def __init__(self, Features features not None, starts, choices, slots, reading_count):
        cdef Py_ssize_t symbol
        self.features, self.starts, self.choices, self.slots = features, starts, choices, slots
        self.reading_count = reading_count
        if (
            self.starts.shape[0] != features.symbol_count + 1
            or largest(self.starts) > self.choices.shape[0]
            or largest(self.choices) >= self.reading_count
            or self.slots.shape[0] == 0
        ):
            raise ValueError("its readings point outside their table")
        for symbol in range(features.symbol_count):
            if not 0 <= self.starts[symbol + 1] - self.starts[symbol] <= MOST_CHOICES:
                raise ValueError("a character has too many readings")

    def read(self, str text not None, tuple spellings not None, list words not None):
        """For each character the spelling of its reading, or else the character itself.

        `words` holds the start and end of each word that is to be read without its context.
        """
        cdef Py_ssize_t at, word, start, end, length = len(text)
        cdef Py_UCS4 character
        if len(spellings) != self.reading_count:
            raise ValueError("there must be one spelling for each reading")
        cdef uint16_t* symbols = <uint16_t*>malloc((2 * length + 1) * sizeof(uint16_t))
        if symbols == NULL:
            raise MemoryError
        cdef int16_t* chosen = <int16_t*>(symbols + length)
        try:
            for at, character in enumerate(text):
                symbols[at] = self.features.symbol(character)
                chosen[at] = UNREAD
            for word in range(0, len(words) - 1, 2):
                start, end = words[word], words[word + 1]
                if 0 <= start < end <= min(length, start + LONGEST_WORD):
                    self.choose_alone(symbols + start, end - start, chosen + start)
            with nogil:
                for at in range(length):
                    if chosen[at] == UNREAD:
                        chosen[at] = self.choose(symbols, length, at, 0)
            return [spellings[chosen[at]] if chosen[at] >= 0 else text[at] for at in range(length)]
        finally:
            free(symbols)

    cdef void choose_alone(
        self, const uint16_t* word, Py_ssize_t length, int16_t* chosen
    ) noexcept nogil:
        """Reads a word amid unknown text, as training shows the dictionary's words.

        A character stays UNREAD if the word alone leaves doubt, as one with two readings does.
        """
        cdef uint16_t[LONGEST_WORD + 2 * REACH] text
        cdef Py_ssize_t at
        for at in range(length + 2 * REACH):
            text[at] = word[at - REACH] if REACH <= at < REACH + length else <uint16_t>HIDDEN
        for at in range(length):
            chosen[at] = self.choose(text, length + 2 * REACH, REACH + at, SURE)

    cdef int16_t choose(
        self, const uint16_t* text, Py_ssize_t length, Py_ssize_t at, int lead
    ) noexcept nogil:
        """The best reading, or UNREAD if it does not have this `lead` over every other."""
        cdef Py_ssize_t first = self.starts[text[at]]
        cdef Py_ssize_t count = self.starts[text[at] + 1] - first
        cdef Py_ssize_t template, choice, best = 0
        cdef int scores[MOST_CHOICES]
        if count <= 1:
            return self.choices[first] if count else -1
        for choice in range(count):
            scores[choice] = 0
        for template in range(self.features.template_count):
            self.add_weights(
                self.features.key(text, length, at, template), &self.choices[first], count, scores
            )
        for choice in range(1, count):
            if scores[choice] > scores[best]:
                best = choice
        for choice in range(count):
            if choice != best and scores[best] - scores[choice] < lead:
                return UNREAD
        return self.choices[first + best]

    cdef inline void add_weights(
        self, uint64_t key, const uint16_t* choices, Py_ssize_t count, int* scores
    ) noexcept nogil:
        cdef Py_ssize_t choice, place = home(key, self.slots.shape[0])
        cdef uint32_t slot
        cdef int _probe
        for _probe in range(MOST_PROBES):
            slot = self.slots[place]
            if slot == 0:
                return
            if slot >> KEY_SHIFT == <uint32_t>key >> KEY_SHIFT:
                for choice in range(count):
                    if choices[choice] == slot >> READING_SHIFT & READING_MASK:
                        scores[choice] += <int8_t>slot
            place = place + 1 if place + 1 < self.slots.shape[0] else 0


def fill_slots(
    uint32_t[::1] slots,
    const uint64_t[::1] keys,
    const uint16_t[::1] readings,
    const int8_t[::1] weights,
):
    """For training: put weights, none of them 0, in an empty table with room to spare."""
    cdef Py_ssize_t row, place
    if not keys.shape[0] == readings.shape[0] == weights.shape[0] < slots.shape[0]:
        raise ValueError("the weights do not fit the table")
    for row in range(keys.shape[0]):
        place = home(keys[row], slots.shape[0])
        while slots[place]:
            place = (place + 1) % slots.shape[0]
        slots[place] = (
            <uint32_t>keys[row] >> KEY_SHIFT << KEY_SHIFT
            | <uint32_t>readings[row] << READING_SHIFT
            | weights[row] & 0xFF
        )


cdef inline uint64_t mix(uint64_t key, uint64_t value) noexcept nogil:
    key = (key + value + 1) * 0x9E3779B97F4A7C15ULL
    return key ^ key >> 29


cdef inline Py_ssize_t home(uint64_t key, Py_ssize_t size) noexcept nogil:
    return (key >> 32) * <uint64_t>size >> 32


cdef Py_ssize_t largest(const uint16_t[::1] values) noexcept:
    cdef Py_ssize_t index, most = -1
    for index in range(values.shape[0]):
        most = max(most, values[index])
    return most
