"""Scores whole sentences with a packed model, a batch of tokens and one order at a time."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from imesys.core._containers cimport Slot, map_find, prefetch
from imesys.core._ngram cimport (
    END_ID,
    MAX_ORDER,
    START_ID,
    UNKNOWN_ID,
    Level,
    NgramTrie,
    State,
    Trie,
    _decode,
    score_word,
)
from imesys.core._probes cimport BATCH, Probe, aim, find_keys
from imesys.core._table cimport BLOCK_SHIFT, Row, Table, offset_at, prefetch_row, row_at
from imesys.lm.corpus._words cimport Cursor, WordTable, cursor_on, next_token

from imesys.lm.corpus._words import MarkerError

# The search for the longest n-gram that ends at one token.
cdef struct Match:
    uint32_t word
    uint32_t length
    uint32_t begin  # the rows that would make it one word longer
    uint32_t end
    float log_prob
    uint32_t keys[MAX_ORDER]  # as in `State`
    float backoffs[MAX_ORDER]


cdef inline void _extend(const Trie* trie, Match* match, uint32_t found) noexcept nogil:
    cdef const Level* level = &trie.levels[match.length]
    cdef Row row = row_at(&level.table, found)
    match.log_prob = _decode(level.log_probs, row.value)
    match.keys[match.length] = found - match.begin
    match.backoffs[match.length] = _decode(level.backoffs, row.extra)
    match.length += 1
    if match.length < trie.order:
        match.begin = row.offset
        match.end = min(offset_at(&level.table, found + 1), level[1].table.n_rows)
        prefetch(&level[1].table.blocks[min(match.begin, match.end) >> BLOCK_SHIFT])


cdef void _score_batch(const Trie* trie, Match* matches, int count) noexcept nogil:
    """Scores matches[1] to matches[count], whose words are set. matches[0] is what came before."""
    cdef const Table* table = &trie.levels[0].table
    cdef Probe probes[BATCH]
    cdef Probe* found[BATCH]
    cdef Match* match
    cdef int i, n_probes
    cdef uint32_t depth, key
    for i in range(1, count + 1):
        prefetch_row(table, matches[i].word)
    for i in range(1, count + 1):
        matches[i].length = matches[i].begin = 0
        _extend(trie, &matches[i], matches[i].word)
    for depth in range(1, trie.order):
        table = &trie.levels[depth].table
        n_probes = 0
        for i in range(1, count + 1):
            match, key = &matches[i], matches[i - 1].keys[depth - 1]
            n_probes += (
                aim(&probes[n_probes], match, match.begin, match.end, key)
                & (match.length == depth)
                & (matches[i - 1].length >= depth)
                & _has_context(match)
            )
        for i in range(find_keys(table, probes, n_probes, found)):
            _extend(trie, <Match*>found[i].owner, found[i].row)
    for i in range(1, count + 1):
        if _has_context(&matches[i]):
            for depth in range(matches[i].length, min(matches[i - 1].length + 1, trie.order)):
                matches[i].log_prob += matches[i - 1].backoffs[depth - 1]
        elif matches[i].word == START_ID:
            matches[i].log_prob = 0
    matches[0] = matches[count]


cdef inline bint _has_context(const Match* match) noexcept nogil:
    return (match.word != START_ID) & ((match - 1).word != END_ID)


@cython.final
cdef class Scorer:
    """`table` must have a word for each unigram. A score up to `zero` stands for probability 0."""

    cdef NgramTrie _model
    cdef WordTable _table
    cdef bint _by_character
    cdef float _zero

    def __init__(
        self, NgramTrie model not None, WordTable table not None, bint by_character, float zero
    ):
        if len(table.words) != len(model.tables[0]):
            raise ValueError("the vocabulary and the unigrams differ in number")
        self._model = model
        self._table = table
        self._by_character = by_character
        self._zero = zero

    def score(self, sentence, bint bos, bint eos):
        """The total of a string or list of tokens."""
        cdef str text = sentence if type(sentence) is str else " ".join(
            [sentence] if isinstance(sentence, str) else sentence
        )
        cdef Cursor cursor = cursor_on(text)
        cdef Match matches[BATCH + 1]
        cdef uint64_t keys[BATCH + 1]
        cdef int first = 1 + bos, count = bos, i
        cdef bint is_last = False
        cdef double total = 0
        cdef Slot* slot
        matches[0].word, matches[0].length = END_ID, 0
        matches[1].word = START_ID
        while not is_last:
            while count < BATCH - 1 and cursor.end < cursor.length:
                if next_token(&cursor, self._by_character):
                    count += 1
                    keys[count] = cursor.key
                    prefetch(&self._table.ids.slots[cursor.key & (self._table.ids.n_slots - 1)])
                else:
                    cursor.end += 1
            for i in range(first, count + 1):
                slot = map_find(&self._table.ids, keys[i])
                matches[i].word = <uint32_t>UNKNOWN_ID if slot == NULL else slot.index - 1
                if matches[i].word == START_ID or matches[i].word == END_ID:
                    raise MarkerError(self._table.words[matches[i].word])
            is_last = cursor.end >= cursor.length
            if is_last and eos:
                count += 1
                matches[count].word = END_ID
            _score_batch(&self._model.trie, matches, count)
            for i in range(1, count + 1):
                total += matches[i].log_prob if matches[i].log_prob > self._zero else -INFINITY
            first, count = 1, 0
        return total

    def score_ids(self, const uint32_t[::1] ids):
        """The score of each token, and 0 for each sentence start."""
        cdef const Trie* trie = &self._model.trie
        cdef Match matches[BATCH + 1]
        cdef Py_ssize_t start = 0
        cdef int count, i
        cdef uint32_t word, n_words = trie.levels[0].table.n_rows
        scores = np.empty(ids.shape[0], np.float64)
        cdef double[::1] out = scores
        matches[0].word, matches[0].length = END_ID, 0
        with nogil:
            while start < ids.shape[0]:
                count = <int>min(ids.shape[0] - start, BATCH)
                for i in range(count):
                    word = ids[start + i]
                    matches[i + 1].word = word if word < n_words else <uint32_t>UNKNOWN_ID
                _score_batch(trie, matches, count)
                for i in range(count):
                    out[start + i] = matches[i + 1].log_prob
                start += count
        return scores

    def score_next(self, const uint32_t[::1] history):
        """The score of every word after `history`."""
        cdef const Trie* trie = &self._model.trie
        cdef State before, after
        cdef Py_ssize_t i
        scores = np.empty(trie.levels[0].table.n_rows, np.float64)
        cdef double[::1] out = scores
        before.length = 0
        with nogil:
            for i in range(history.shape[0]):
                if history[i] == START_ID:
                    before.length = 0
                score_word(trie, &before, history[i], &after)
                before = after
            for i in range(out.shape[0]):
                out[i] = score_word(trie, &before, <uint32_t>i, &after)
        return scores
