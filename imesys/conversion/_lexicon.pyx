"""Look-ups in the lexicon that `_lexicon.pxd` describes. No content of the file is trusted."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp

from imesys.core._containers cimport prefetch
from imesys.core._table cimport MappedTable, Row, Table, find_key, offset_at, prefetch_row, row_at

from array import array

cdef uint32_t WORD_MASK = (1 << WORD_BITS) - 1


@cython.final
cdef class WordIndex:
    def __init__(self, part):
        self.words = MappedTable(part, "words", part.meta.get("words"))
        self.nodes = MappedTable(part, "nodes", part.meta.get("nodes"))
        self.entries = MappedTable(part, "entries", part.meta.get("entries"))
        self.alphabet = part.array("alphabet", "I")
        self.characters = part.array("characters", "H")
        self.slots = part.array("slots", "I")
        self.n_words = self.words.table.n_rows
        first_rare = part.meta.get("first_rare")
        first_numeral = part.meta.get("first_numeral", first_rare)
        if not (
            type(first_rare) is type(first_numeral) is int
            and N_CLASSES <= first_numeral <= first_rare <= self.n_words <= WORD_MASK
            and self.nodes.table.n_rows
            and self.slots.shape[0]
            and self.slots[self.slots.shape[0] - 1] == 0
            and self.alphabet.shape[0] >= N_CLASSES
        ):
            raise part.damaged("its tables do not fit together")
        self.first_numeral, self.first_rare = first_numeral, first_rare

    cdef int _characters_of(self, uint32_t word, uint32_t* ids) noexcept nogil:
        cdef uint32_t begin, end, index
        if word >= self.n_words:
            return 0
        begin, end = offset_at(&self.words.table, word), offset_at(&self.words.table, word + 1)
        if begin > end or end > self.characters.shape[0] or end - begin > MAX_WORD:
            return 0
        for index in range(end - begin):
            ids[index] = self.characters[begin + index]
            if ids[index] >= self.alphabet.shape[0]:
                return 0
        return end - begin

    cdef int text_of(self, uint32_t word, uint32_t* code_points) noexcept nogil:
        """Writes the word's text, at most MAX_WORD characters, and returns its length."""
        cdef int length = self._characters_of(word, code_points), index
        for index in range(length):
            code_points[index] = min(self.alphabet[code_points[index]], 0x10FFFFu)
        return length

    cdef int tokens_of(self, uint32_t word, uint32_t* tokens) noexcept nogil:
        """As `text_of`, but the word as the character model sees it: 卡拉OK is 卡, 拉, LATIN."""
        cdef int length = 0, index
        cdef uint32_t token
        for index in range(self._characters_of(word, tokens)):
            token = tokens[index]
            if token >= N_CLASSES and self.alphabet[token] < 128:
                token = LATIN
                if length and tokens[length - 1] == LATIN:
                    continue
            tokens[length] = token
            length += 1
        return length

    cdef void prefetch_tokens(self, const uint32_t* words, Py_ssize_t n) noexcept nogil:
        cdef const Table* table = &self.words.table
        cdef Py_ssize_t index
        cdef uint32_t first
        for index in range(n):
            prefetch_row(table, min(words[index], self.n_words))
        for index in range(n):
            first = offset_at(table, min(words[index], self.n_words))
            if first < self.characters.shape[0]:
                prefetch(&self.characters[first])

    cdef float cost_of(self, uint32_t word) noexcept nogil:
        if word >= self.n_words:
            return 0
        return row_at(&self.words.table, word).value / <float>COST_STEPS

    cdef uint32_t lookup(self, uint64_t hashed, const uint32_t* text, int length) noexcept nogil:
        """The word with this text and `hash_text`, or 0. The last slot is free: probes end."""
        cdef size_t place = _home(hashed, self.slots.shape[0])
        cdef uint32_t found[MAX_WORD]
        cdef uint32_t word
        while self.slots[place]:
            if self.slots[place] & ~WORD_MASK == _fingerprint(hashed):
                word = self.slots[place] & WORD_MASK
                if self.text_of(word, found) == length and memcmp(found, text, 4 * length) == 0:
                    return word
            place += 1
        return 0

    cdef uint32_t child(self, uint32_t node, uint32_t syllable) noexcept nogil:
        """The node that `syllable` leads to, or 0."""
        cdef Py_ssize_t found = find_key(
            &self.nodes.table,
            offset_at(&self.nodes.table, node),
            offset_at(&self.nodes.table, node + 1),
            syllable,
        )
        return <uint32_t>found if found > 0 else 0

    cdef (uint32_t, uint32_t) entry_range(self, uint32_t node) noexcept nogil:
        cdef uint32_t end = self.entries.table.n_rows
        if node + 1 < self.nodes.table.n_rows:
            end = min(end, row_at(&self.nodes.table, node + 1).extra)
        return row_at(&self.nodes.table, node).extra, end

    def find(self, str text):
        """The word's id, or 0."""
        cdef uint32_t code_points[MAX_WORD]
        cdef int length = _copy_text(text, code_points)
        return self.lookup(hash_text(code_points, length), code_points, length) if length else 0

    def text(self, uint32_t word):
        cdef uint32_t code_points[MAX_WORD]
        cdef int length = self.text_of(word, code_points), index
        return "".join([<Py_UCS4>code_points[index] for index in range(length)])

    def tokens(self, uint32_t word):
        cdef uint32_t tokens[MAX_WORD]
        cdef int length = self.tokens_of(word, tokens), index
        return [tokens[index] for index in range(length)]

    def cost(self, uint32_t word):
        """-ln P(word)."""
        return self.cost_of(word)

    def homophones(self, syllables):
        """The words that these syllable ids spell, likeliest first, with -ln P(reading | word)."""
        cdef uint32_t node = 0, begin, end, index
        cdef Row entry
        for syllable in syllables:
            node = self.child(node, syllable)
            if node == 0:
                return []
        begin, end = self.entry_range(node)
        found = []
        for index in range(begin, end):
            entry = row_at(&self.entries.table, index)
            found.append((entry.value, entry.extra / <float>COST_STEPS))
        return found

    @property
    def alphabet_size(self):
        return self.alphabet.shape[0]


def hash_words(list words):
    """The `slots` array for these words. The classes, and any left empty, cannot be found."""
    cdef size_t n_slots = len(words) * 4 // 3 + 1024, place
    cdef uint32_t code_points[MAX_WORD]
    cdef uint32_t word
    cdef uint64_t hashed
    slots = array("I", bytes(4 * n_slots))
    for word in range(N_CLASSES, len(words)):
        if not words[word]:
            continue
        hashed = hash_text(code_points, _copy_text(words[word], code_points))
        place = _home(hashed, n_slots)
        while slots[place]:
            place += 1
        slots[place] = _fingerprint(hashed) | word
    return slots


cdef int _copy_text(str text, uint32_t* code_points) except -1:
    """Returns the text's length, or 0 if it is too long to be a word."""
    cdef int index
    if len(text) > MAX_WORD:
        return 0
    for index in range(len(text)):
        code_points[index] = <Py_UCS4>text[index]
    return len(text)


cdef inline size_t _home(uint64_t hashed, size_t n_slots) noexcept nogil:
    # Probes never wrap around: the table's tail takes the overflow.
    return (<uint32_t>hashed * <uint64_t>(n_slots - min(n_slots, 512u))) >> 32


cdef inline uint32_t _fingerprint(uint64_t hashed) noexcept nogil:
    return <uint32_t>(hashed >> 31) & ~WORD_MASK
