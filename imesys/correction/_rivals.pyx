"""Lays a clause, and every word that sounds like a part of it, over the lattice."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from imesys.conversion._lexicon cimport COST_STEPS, MAX_WORD, WordIndex
from imesys.core._containers cimport hash_step
from imesys.core._lattice cimport Lattice
from imesys.core._ngram cimport UNKNOWN_ID
from imesys.core._table cimport Row, row_at

cpdef enum:
    LONGEST_CLAUSE = 64

cdef enum:
    LONGEST_WORD = 8
    MOST_PREFIXES = 1024
    MOST_CHANGES = 2  # in one word
    MOST_MIX_UPS = 12  # of one character

# Some syllables that end at the open column, and begin a word of the lexicon.
cdef struct Prefix:
    uint32_t node
    int start
    float cost
    bint is_exact  # no syllable is a near sound
    bint needs_company  # see `Sound`


@cython.final
cdef class RivalFinder:
    """A changed character costs `typo_cost`, or `mix_up_cost` if the two are often mixed up.

    Not for several threads at once.
    """

    cdef WordIndex index
    cdef Lattice lattice
    cdef double typo_cost, mix_up_cost
    cdef uint32_t written[LONGEST_CLAUSE]
    cdef uint32_t mix_ups[LONGEST_CLAUSE][MOST_MIX_UPS]  # 0 where there are fewer
    cdef Prefix prefixes[MOST_PREFIXES]
    cdef int n_prefixes

    def __init__(
        self, WordIndex index not None, Lattice lattice not None, typo_cost, mix_up_cost
    ):
        self.index, self.lattice = index, lattice
        self.typo_cost, self.mix_up_cost = typo_cost, mix_up_cost

    def rivals(
        self, str clause not None, list options not None, uint32_t before, uint32_t after, int n
    ):
        """Up to `n` texts that score above `clause`, best first.

        `options` has each character's sounds and mix-ups. `before` and `after` are classes, such
        as BREAK.
        """
        cdef int end, index
        cdef str mix_ups
        if len(clause) > LONGEST_CLAUSE or len(options) != len(clause):
            raise ValueError("the clause is too long, or does not match its options")
        self.lattice.begin()
        self.lattice.add_context(before, &before, 1)
        self.lattice.set_ending(after, after, -INFINITY)
        self.n_prefixes = 0
        for end in range(1, len(clause) + 1):
            self.written[end - 1] = <Py_UCS4>clause[end - 1]
            sounds, mix_ups = options[end - 1]
            for index in range(MOST_MIX_UPS):
                self.mix_ups[end - 1][index] = ord(mix_ups[index]) if index < len(mix_ups) else 0
            self._add_written_words(end)
            self._extend_prefixes(end, sounds)
            self._add_other_words(end)
            self.lattice.close_column()
        found = []
        self.lattice.find_paths(True)
        while len(found) < n and self.lattice.next_path():
            text = self._path_text(clause)
            if text == clause:
                break
            found.append(text)
        return found

    cdef int _add_word(self, int start, uint32_t word, double cost, bint is_changed) except -1:
        cdef uint32_t tokens[MAX_WORD]
        cdef int n_tokens = self.index.tokens_of(word, tokens)
        return self.lattice.add_edge(start, word, tokens, n_tokens, -cost, is_changed)

    cdef int _add_written_words(self, int end) except -1:
        cdef uint64_t hashed = 0
        cdef uint32_t word
        cdef int start
        for start in reversed(range(max(0, end - LONGEST_WORD), end)):
            hashed = hash_step(hashed, self.written[start])
            word = self.index.lookup(hashed, &self.written[start], end - start)
            if word != UNKNOWN_ID or start == end - 1:
                self._add_word(start, word, 0, False)
        return 0

    cdef int _extend_prefixes(self, int end, sounds) except -1:
        """Adds each sound to the empty prefix and to those of the column before."""
        cdef Prefix shorter[MOST_PREFIXES + 1]
        cdef Prefix* prefix
        cdef int n_shorter = self.n_prefixes + 1, index
        cdef uint32_t syllable, node
        cdef float cost
        cdef bint is_exact, needs_company
        shorter[0] = Prefix(0, end - 1, 0, True, False)
        for index in range(self.n_prefixes):
            shorter[index + 1] = self.prefixes[index]
        self.n_prefixes = 0
        for syllable, cost, is_exact, needs_company in sounds:
            for index in range(n_shorter):
                prefix = &shorter[index]
                if not (is_exact or prefix.is_exact) or end - prefix.start > LONGEST_WORD:
                    continue
                node = self.index.child(prefix.node, syllable)
                if node and self.n_prefixes < MOST_PREFIXES:
                    self.prefixes[self.n_prefixes] = Prefix(
                        node, prefix.start, prefix.cost + cost,
                        is_exact and prefix.is_exact, needs_company or prefix.needs_company,
                    )
                    self.n_prefixes += 1
        return 0

    cdef int _add_other_words(self, int end) except -1:
        cdef const Prefix* prefix
        cdef uint32_t first, last, row
        cdef Row entry
        cdef int index
        cdef double cost, reach
        self.lattice.score_edges()
        for index in range(self.n_prefixes):
            prefix = &self.prefixes[index]
            if prefix.needs_company and end - prefix.start == 1:
                continue
            # The most that a word may cost by its frequency, and still enter the column.
            reach = self.lattice.best_score(prefix.start) + self.lattice.context_gain
            reach -= self.lattice.floor + prefix.cost + self.mix_up_cost
            first, last = self.index.entry_range(prefix.node)
            for row in range(first, last):
                entry = row_at(&self.index.entries.table, row)
                if entry.key > reach * <int>COST_STEPS:
                    break
                # The n-grams know neither the spelled-out numerals nor the rare characters.
                if entry.value >= self.index.first_numeral:
                    continue
                cost = self._cost_of_changes(entry.value, prefix, end)
                if cost < INFINITY:
                    cost += prefix.cost + entry.extra / <float>COST_STEPS
                    self._add_word(prefix.start, entry.value, cost, True)
        return 0

    cdef double _cost_of_changes(self, uint32_t word, const Prefix* prefix, int end) noexcept:
        """Infinite if the word changes nothing, or too much."""
        cdef uint32_t text[MAX_WORD]
        cdef int place, changes = 0
        cdef double cost = 0
        if self.index.text_of(word, text) != end - prefix.start:
            return INFINITY
        for place in range(prefix.start, end):
            if text[place - prefix.start] != self.written[place]:
                changes += 1
                cost += self._cost_of_change(place, text[place - prefix.start])
        return cost if 0 < changes <= (1 if prefix.needs_company else MOST_CHANGES) else INFINITY

    cdef double _cost_of_change(self, int place, uint32_t character) noexcept:
        cdef int index
        for index in range(MOST_MIX_UPS):
            if self.mix_ups[place][index] == character:
                return self.mix_up_cost
        return self.typo_cost

    cdef str _path_text(self, str clause):
        cdef Py_ssize_t step
        words = []
        for step in range(self.lattice.path_length):
            edge = &self.lattice.edges[self.lattice.path[step]]
            words.append(self.index.text(edge.word) if edge.label else clause[edge.start:edge.end])
        return "".join(words)
