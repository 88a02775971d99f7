"""Answers many queries on one model together, so that their cache misses overlap."""

from libc.stdint cimport uint32_t

from imesys.core._containers cimport prefetch
from imesys.core._ngram cimport Query, Trie, answer, back_off, extend_query
from imesys.core._probes cimport BATCH, Probe, aim, find_keys
from imesys.core._table cimport BLOCK_SHIFT, Table

cdef enum:
    CACHED_BIGRAMS = 500_000  # a model with fewer stays in the processor's cache


cdef inline bint is_large(const Trie* trie) noexcept nogil:
    return trie != NULL and trie.order > 1 and trie.levels[1].table.n_rows > CACHED_BIGRAMS


cdef inline void answer_all(const Trie* trie, Query* queries, int count) noexcept nogil:
    """Finishes up to BATCH queries that have begun."""
    cdef Probe probes[BATCH]
    cdef Probe* found[BATCH]
    cdef Query* going[BATCH]
    cdef Query* query
    cdef const Table* table
    cdef int n, n_probes, n_going = count
    cdef uint32_t depth
    if not is_large(trie):
        for n in range(count):
            answer(trie, &queries[n])
        return
    for n in range(count):
        going[n] = &queries[n]
    for depth in range(trie.order - 1):
        table = &trie.levels[depth + 1].table
        n_probes = 0
        for n in range(n_going):
            query = going[n]
            query.end = min(query.end, table.n_rows)
            prefetch(&table.blocks[min(query.begin, query.end) >> BLOCK_SHIFT])
            n_probes += (depth < query.before.length) & aim(
                &probes[n_probes], query, query.begin, query.end, query.before.keys[depth]
            )
        n_going = find_keys(table, probes, n_probes, found)
        for n in range(n_going):
            going[n] = <Query*>found[n].owner
            extend_query(trie, going[n], found[n].row)
    for n in range(count):
        back_off(&queries[n])
