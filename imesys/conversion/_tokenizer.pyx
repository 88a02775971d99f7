"""Cuts text into the typing lexicon's words: the training text, and the context of a conversion."""

cimport cython
from cpython.mem cimport PyMem_Free
from cpython.unicode cimport PyUnicode_AsUCS4Copy
from libc.stdint cimport uint32_t, uint64_t

from imesys.core._containers cimport hash_step
from imesys.core._lattice cimport NO_WORD, Lattice
from imesys.conversion._lexicon cimport BREAK, LATIN, MAX_WORD, NUMBER, WordIndex, hash_text
from imesys.core._ngram cimport UNKNOWN_ID

cdef enum:
    LONGEST_CHINESE_WORD = 10
    LONGEST_RUN = 4096  # bounds the lattice on text without punctuation
    UNKNOWN_COST = 30
    UNLISTED_LATIN_COST = 4  # of being these letters, among all that LATIN stands for


cdef inline bint _is_han(uint32_t c) noexcept nogil:
    return 0x3400 <= c <= 0x9FFF or 0x20000 <= c <= 0x323AF or 0xF900 <= c <= 0xFAFF or c == 0x3007


cdef inline bint _is_digit(uint32_t c) noexcept nogil:
    return c'0' <= c <= c'9'


cdef inline bint _is_letter(uint32_t c) noexcept nogil:
    return c'A' <= c <= c'Z'


cdef inline bint _joins_latin(const uint32_t* text, Py_ssize_t place) noexcept nogil:
    """Whether `place` lies inside a Latin word, in a run that holds nothing else but Chinese."""
    return text[place - 1] < 128 and (_is_letter(text[place]) or _is_digit(text[place]))


cdef inline uint32_t _fold(uint32_t c) noexcept nogil:
    """To half width, and to capitals, which is how the lexicon has the letters of B站."""
    if 0xFF01 <= c <= 0xFF5E and not (c == 0xFF0C or c == 0xFF1A):
        c -= 0xFEE0
    return c - 32 if c'a' <= c <= c'z' else c


@cython.final
cdef class LexiconCutter:
    """The likeliest words by their own frequency. Not for several threads at once."""

    cdef WordIndex index
    cdef Lattice lattice

    def __init__(self, WordIndex index not None):
        self.index = index
        self.lattice = Lattice(beam=1)

    def words(self, str text not None):
        """Word ids. Any run of punctuation is one break; so is a space between Chinese words."""
        cdef Py_ssize_t length = len(text), n_words
        cdef uint32_t[::1] words = memoryview(bytearray(4 * length + 4)).cast("I")
        cdef uint32_t* code_points = <uint32_t*>PyUnicode_AsUCS4Copy(text)
        try:
            with nogil:
                n_words = self._cut(code_points, length, &words[0])
        finally:
            PyMem_Free(code_points)
        return words.base[:n_words]

    def characters(self, const uint32_t[::1] words):
        """The same text as the character model sees it."""
        cdef uint32_t spare[MAX_WORD]
        cdef Py_ssize_t index, length = 0
        for index in range(words.shape[0]):
            length += self.index.tokens_of(words[index], spare)
        cdef uint32_t[::1] tokens = memoryview(bytearray(4 * (length + MAX_WORD))).cast("I")
        length = 0
        for index in range(words.shape[0]):
            length += self.index.tokens_of(words[index], &tokens[length])
        return tokens.base[:length]

    cdef Py_ssize_t _cut(self, uint32_t* text, Py_ssize_t length, uint32_t* words) except -1 nogil:
        """`text` ends with a NUL, so looking one character ahead is safe."""
        cdef Py_ssize_t start = 0, end, n_words = 0
        cdef uint32_t word
        for end in range(length):
            text[end] = _fold(text[end])
        while start < length:
            end = start + 1
            if _is_han(text[start]) or _is_letter(text[start]):
                while end - start < LONGEST_RUN and (
                    _is_han(text[end]) or _is_letter(text[end]) or _joins_latin(text, end)
                ):
                    end += 1
                n_words += self._cut_run(text + start, end - start, words + n_words)
                start = end
                continue
            if _is_digit(text[start]):
                while _is_digit(text[end]) or text[end] == c'%' or (
                    text[end] in (c'.', c',', c':') and _is_digit(text[end + 1])
                ):
                    end += 1
                word = NUMBER
            elif text[start] == c' ' and not (
                start and _is_han(text[start - 1]) and _is_han(text[end])
            ):
                word = NO_WORD
            else:
                word = NO_WORD if n_words and words[n_words - 1] == BREAK else <uint32_t>BREAK
            if word != NO_WORD:
                words[n_words] = word
                n_words += 1
            start = end
        return n_words

    cdef int _add_latin(
        self, const uint32_t* text, Py_ssize_t start, Py_ssize_t end
    ) except -1 nogil:
        cdef uint32_t lower[MAX_WORD]
        cdef uint32_t word = 0
        cdef int index, length = <int>(end - start)
        if length <= MAX_WORD:
            for index in range(length):
                lower[index] = text[start + index] | 32
            word = self.index.lookup(hash_text(lower, length), lower, length)
        if word:
            return self.lattice.add_edge(start, word, NULL, 0, -self.index.cost_of(word), 0)
        return self.lattice.add_edge(
            start, LATIN, NULL, 0, -self.index.cost_of(LATIN) - UNLISTED_LATIN_COST, 0
        )

    cdef Py_ssize_t _cut_run(
        self, const uint32_t* text, Py_ssize_t length, uint32_t* words
    ) except -1 nogil:
        """Cuts Chinese characters and Latin words. No path stops inside a Latin word."""
        cdef Py_ssize_t start, end, last_stop = 0
        cdef uint64_t hashed
        cdef uint32_t word
        self.lattice.begin()
        for end in range(1, length + 1):
            if end < length and _joins_latin(text, end):
                self.lattice.close_column()
                continue
            if text[end - 1] < 128:
                self._add_latin(text, last_stop, end)
            hashed = 0
            for start in reversed(range(max(0, end - LONGEST_CHINESE_WORD), end)):
                hashed = hash_step(hashed, text[start])
                word = self.index.lookup(hashed, text + start, <int>(end - start))
                if word:
                    self.lattice.add_edge(start, word, NULL, 0, -self.index.cost_of(word), 0)
                elif start == end - 1 and text[start] >= 128:
                    self.lattice.add_edge(start, UNKNOWN_ID, NULL, 0, -UNKNOWN_COST, 0)
            self.lattice.close_column()
            last_stop = end
        self.lattice.find_best()
        for end in range(self.lattice.path_length):
            words[end] = self.lattice.edges[self.lattice.path[end]].word
        return self.lattice.path_length
