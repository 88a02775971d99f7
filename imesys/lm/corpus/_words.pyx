"""Turns text into word ids without making a string of each word."""

cimport cython
from libc.stdint cimport uint32_t
from libc.stdlib cimport free

from imesys.core._containers cimport Slot, map_find, map_insert
from imesys.core._ngram cimport END_ID, START_ID

from imesys.errors import InputError


class MarkerError(InputError):
    """A sentence marker in the text, on the line with the index `line`."""

    def __init__(self, marker, line=0):
        super().__init__(f"the text holds {marker}, but sentence markers are added; remove it")
        self.line = line


cdef inline bint _is_one_token(Cursor* cursor) noexcept:
    return next_token(cursor, False) and cursor.end - cursor.start == cursor.length


@cython.final
cdef class WordTable:
    """Ids in order of first appearance. As in KenLM, a word is known by its 64-bit hash."""

    def __init__(self, words):
        cdef Cursor cursor
        self.words = []
        for index, word in enumerate(words):
            cursor = cursor_on(word)
            if not _is_one_token(&cursor):
                raise ValueError(f"the word {word!r} is empty or holds white space")
            if self.intern(word, &cursor) != index:
                raise ValueError(f"the word {word!r} is listed twice")

    def __dealloc__(self):
        free(self.ids.slots)

    def find(self, str word not None):
        """The word's id, or -1."""
        cdef Cursor cursor = cursor_on(word)
        if not _is_one_token(&cursor):
            return -1
        cdef Slot* slot = map_find(&self.ids, cursor.key)
        return -1 if slot == NULL else <long long>slot.index - 1

    cdef uint32_t intern(self, str text, const Cursor* token) except? 0xFFFFFFFF:
        cdef Slot* slot = map_insert(&self.ids, token.key)
        if slot.index == 0:
            self.words.append(text[token.start:token.end])
            slot.index = len(self.words)
        return slot.index - 1

    def encode(
        self, str text not None, bint by_character, bint grow, bint keep_blank, bint is_open
    ):
        """The ids of `text` as bytes. A line's first word starts a sentence, and its LF ends it.

        With `grow` a new word gets a new id, and without it that of the unknown word.
        `is_open` says that the text goes on with a sentence that has already started.
        """
        cdef Cursor cursor = cursor_on(text)
        encoded = bytearray(4 * (2 * cursor.length + 2))
        cdef uint32_t* ids = <uint32_t*><char*>encoded
        cdef Py_ssize_t count = 0, line = 0
        cdef uint32_t word
        cdef bint has_word
        while cursor.end < cursor.length:
            has_word = next_token(&cursor, by_character)
            if not has_word and cursor.end == cursor.length:
                break
            if not is_open and (has_word or keep_blank):
                ids[count] = START_ID
                count += 1
                is_open = True
            if has_word:
                word = self.intern(text, &cursor) if grow else known_id(self, &cursor)
                if word == START_ID or word == END_ID:
                    raise MarkerError(self.words[word], line)
                ids[count] = word
                count += 1
            else:
                ids[count] = END_ID
                count += is_open
                is_open = False
                cursor.end += 1
                line += 1
        del encoded[4 * count:]
        return encoded
