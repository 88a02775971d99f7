"""Opens the packed trie that `_ngram.pxd` queries."""

from libc.stdint cimport uint32_t

from imesys.core._table cimport MappedTable


cdef class NgramTrie:
    """The n-grams of a model part, by word id."""

    def __init__(self, part):
        counts = part.meta.get("counts")
        if not (isinstance(counts, list) and 1 <= len(counts) <= MAX_ORDER and counts[0]):
            raise part.damaged("its n-gram counts are wrong")
        self.trie.order = len(counts)
        self.tables = []
        self._codebooks = []
        cdef MappedTable table
        cdef Level* level
        for depth, count in enumerate(counts):
            name = f"{depth + 1}-grams"
            table = MappedTable(part, name, count)
            self.tables.append(table)
            level = &self.trie.levels[<int>depth]
            level.table = table.table
            level.log_probs = _codebook(self, part, f"{name}.log_probs", table.value_bits)
            level.backoffs = _codebook(self, part, f"{name}.backoffs", table.extra_bits)

    @property
    def order(self):
        return self.trie.order

    def log_probs(self, words):
        """log10 P of each word id given those before it. The first has no context."""
        cdef State before, after
        cdef uint32_t word
        before.length = 0
        scores = []
        for word in words:
            scores.append(score_word(&self.trie, &before, word, &after))
            before = after
        return scores

    def next_log_probs(self, context, const uint32_t[::1] words):
        """log10 P(word | context) for each of `words`."""
        cdef State before, after
        cdef uint32_t word
        cdef Py_ssize_t index
        before.length = 0
        for word in context:
            score_word(&self.trie, &before, word, &after)
            before = after
        return [
            score_word(&self.trie, &before, words[index], &after)
            for index in range(words.shape[0])
        ]


cdef const float* _codebook(NgramTrie owner, part, name, int code_bits) except? NULL:
    if name not in part:
        return NULL
    cdef const float[::1] codebook = part.array(name, "f")
    if code_bits > 16 or codebook.shape[0] < 1 << code_bits:
        raise part.damaged(f"codebook {name!r} is too short")
    owner._codebooks.append(codebook)
    return &codebook[0]
