"""Queries on a packed back-off model: (state, word) -> (log10 p, state).

The trie is reversed: the children of `b c` are the n-grams `a b c`. A rare word thus has few
children, whatever stands before it. A child's key is the rank of its context `a b` among the
children of `b`, which is far smaller than a word id and already known from the last query.
A row's value is its probability. Its extra is its back-off, with 0 for a dead end: an n-gram
that nothing extends, and that a state therefore leaves out so that more states merge.

For the words a, b and c (ids 0, 1 and 2) and the n-grams `a b`, `c b`, `b c` and `c b c`:

    unigrams              bigrams                         trigrams
    row      offset       row        key      offset      row          key
    0   a    0            0   a b    0 (a)    0           0   c b c    1 (`c b` is child 1 of b)
    1   b    0            1   c b    2 (c)    0
    2   c    2            2   b c    1 (b)    0
    end      3            end                 1

The children of row r run from its offset to that of row r + 1. Scoring b after c finds `c b`
among the children of b, and leaves the keys (b, 1) in the state. Scoring c next finds the key b
among the children of c, and then the key 1 among the children of `b c`. Both `b c` and `a b` are
dead ends, since no trigram begins with them.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from imesys.core._table cimport Row, Table, find_key, offset_at, row_at

cpdef enum:
    MAX_ORDER = 6
    UNKNOWN_ID = 0
    START_ID = 1
    END_ID = 2

# What a model remembers of the words so far. With `length` and `row` at 0 it is no context.
cdef struct State:
    uint32_t length
    uint32_t row  # of the longest context; with `length`, it identifies the state
    uint32_t keys[MAX_ORDER - 1]  # by context length
    float backoffs[MAX_ORDER - 1]

cdef struct Level:
    Table table
    const float* log_probs  # codebooks; NULL where the values are exact
    const float* backoffs

cdef struct Trie:
    uint32_t order
    Level levels[MAX_ORDER]

# A word's own row, looked up once for all the states that it follows.
cdef struct Unigram:
    uint32_t word
    uint32_t begin
    uint32_t end
    bint extends
    float log_prob
    float backoff

# A word after a state, while the longest n-gram is sought.
cdef struct Query:
    const State* before
    State* after
    float log_prob
    uint32_t depth  # words of context found so far
    uint32_t begin  # the rows that would add one more
    uint32_t end


cdef class NgramTrie:
    cdef Trie trie
    cdef readonly list tables
    cdef list _codebooks


cdef inline float nats(float log10) noexcept nogil:
    return <float>2.302585 * log10


cdef inline float _decode(const float* codebook, uint32_t code) noexcept nogil:
    cdef float value
    if codebook != NULL:
        return codebook[code]
    # Exact values are stored negated, which saves the sign bit of nearly all of them.
    memcpy(&value, &code, 4)
    return -value


cdef inline uint64_t state_id(const State* state) noexcept nogil:
    return <uint64_t>state.length << 32 | state.row


cdef inline Unigram find_unigram(const Trie* trie, uint32_t word) noexcept nogil:
    """Any id beyond the vocabulary is the unknown word."""
    cdef const Level* level = &trie.levels[0]
    cdef Unigram unigram
    unigram.word = word if word < level.table.n_rows else <uint32_t>UNKNOWN_ID
    cdef Row row = row_at(&level.table, unigram.word)
    unigram.begin = row.offset
    unigram.end = offset_at(&level.table, unigram.word + 1)
    unigram.extends = row.extra != 0 and trie.order > 1
    unigram.log_prob = _decode(level.log_probs, row.value)
    unigram.backoff = _decode(level.backoffs, row.extra)
    return unigram


cdef inline void begin_query(Query* query, const Unigram* unigram) noexcept nogil:
    cdef State* after = query.after
    query.log_prob, query.depth = unigram.log_prob, 0
    query.begin, query.end = unigram.begin, unigram.end
    after.length = unigram.extends
    after.row = unigram.word if unigram.extends else 0
    after.keys[0] = unigram.word
    after.backoffs[0] = unigram.backoff


cdef inline void extend_query(const Trie* trie, Query* query, uint32_t found) noexcept nogil:
    """Takes in the row of an n-gram that is one word longer."""
    cdef uint32_t depth = query.depth + 1
    cdef const Level* level = &trie.levels[depth]
    cdef Row row = row_at(&level.table, found)
    cdef State* after = query.after
    query.log_prob, query.depth = _decode(level.log_probs, row.value), depth
    if depth + 1 == trie.order:
        return
    after.keys[depth] = found - query.begin
    after.backoffs[depth] = _decode(level.backoffs, row.extra)
    if row.extra != 0:
        after.length, after.row = depth + 1, found
    query.begin, query.end = row.offset, offset_at(&level.table, found + 1)


cdef inline void back_off(Query* query) noexcept nogil:
    cdef uint32_t unused
    for unused in range(query.depth, query.before.length):
        query.log_prob += query.before.backoffs[unused]


cdef inline void answer(const Trie* trie, Query* query) noexcept nogil:
    """Finishes a query that has begun."""
    cdef Py_ssize_t found
    while query.depth < query.before.length:
        found = find_key(
            &trie.levels[query.depth + 1].table,
            query.begin,
            query.end,
            query.before.keys[query.depth],
        )
        if found < 0:
            break
        extend_query(trie, query, <uint32_t>found)
    back_off(query)


cdef inline float score_word(
    const Trie* trie, const State* before, uint32_t word, State* after
) noexcept nogil:
    """log10 P(word | before). `after` must not be `before`."""
    cdef Unigram unigram = find_unigram(trie, word)
    cdef Query query
    query.before, query.after = before, after
    begin_query(&query, &unigram)
    answer(trie, &query)
    return query.log_prob
