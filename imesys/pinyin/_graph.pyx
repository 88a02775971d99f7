"""Lays spellings over keys, then drops the steps that lie on no plausible path."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from imesys.core._containers cimport reserve

cdef enum:
    LONGEST_SPELLING = 12  # five bits a letter
    LONGEST_LITERAL = 24

# Letters kept as typed cost more than any pinyin does, unless a capital asks for them.
cdef float LITERAL_LETTER_COST = 5
cdef float CAPITALISED_LETTER_COST = 3.5
cdef float CAPITALISED_SYLLABLE_COST = 6
# For each letter short of four: nearly every pair of letters is a Latin word, and initials too.
cdef float SHORT_ENGLISH_COST = 1.5
cdef float ENGLISH_PRIOR = 10
cdef float LITERAL_PRIOR = 5


@cython.final
cdef class SpellingTable:
    """Sorted spellings and their meanings, as `spellings.pack_spellings` makes them."""

    def __init__(self, const uint64_t[::1] spellings, const uint32_t[::1] meanings):
        cdef uint32_t row = 0, head
        self._spellings, self._meanings = spellings, meanings
        for head in range(1025):
            while (
                row < min(spellings.shape[0], meanings.shape[0])
                and spellings[row] >> (5 * (LONGEST_SPELLING - 2)) < head
            ):
                row += 1
            self._by_two_letters[head] = row


@cython.final
cdef class SyllableGraph:
    """The graph under one style of typing, which prices each kind of step."""

    def __init__(self, tables, const float[::1] syllable_costs, style):
        self._tables = [<SpellingTable?>table for table in tables]
        self._syllable_costs = syllable_costs
        self._margin, self._slip_scale = style.margin, style.slip_scale
        for kind in range(N_KINDS):
            self._inner_costs[kind] = style.costs.get(kind, INFINITY)
            self._last_costs[kind] = style.last_costs.get(kind, self._inner_costs[kind])

    def __dealloc__(self):
        free(self._all)
        free(self.forward)
        free(self._backward)
        free(self.steps)
        free(self.ends)

    cdef int build(
        self, const uint8_t* keys, Py_ssize_t n_keys, Py_ssize_t rough_start, Py_ssize_t rough_end
    ) except -1:
        """Abbreviations and slips may start only in [rough_start, rough_end)."""
        cdef Py_ssize_t start
        cdef bint literals = False
        self.n_keys = n_keys
        reserve(&self.forward, &self._forward_room, n_keys + 1, sizeof(float))
        for start in range(n_keys):
            literals |= (keys[start] & CAPITAL) != 0
        while True:
            self._n_all = 0
            for start in range(n_keys + 1):
                self.forward[start] = INFINITY if start else 0
            for start in range(n_keys):
                if self.forward[start] == INFINITY:
                    continue
                self._marked_end = 0
                for table in self._tables:
                    self._spell(<SpellingTable>table, keys, start, rough_start <= start < rough_end)
                if literals:
                    self._keep_as_typed(keys, start)
            if literals or self.forward[n_keys] < INFINITY:
                return self._gate()
            literals = True

    cdef int _spell(
        self, SpellingTable table, const uint8_t* keys, Py_ssize_t start, bint rough
    ) except -1:
        cdef uint64_t spelling = 0
        cdef uint32_t row = 0, stop = 0, high, middle, head, meaning
        cdef int length, n_toned = 0, n_capitals = 0
        cdef uint8_t key
        cdef Step step
        cdef const float* costs
        step.start = <int32_t>start
        for length in range(1, min(<Py_ssize_t>LONGEST_SPELLING, self.n_keys - start) + 1):
            key = keys[start + length - 1]
            n_toned += (key & TONED) != 0
            n_capitals += (key & CAPITAL) != 0
            if n_toned > 1 or (length > 1 and key & AFTER_BOUNDARY):
                break
            spelling |= <uint64_t>(key & LETTER) << (5 * (LONGEST_SPELLING - length))
            if length <= 2:
                head = <uint32_t>(spelling >> (5 * (LONGEST_SPELLING - 2)))
                row, stop = table._by_two_letters[head], table._by_two_letters[head + 1]
            elif row == stop:
                break
            high = stop
            while row < high:
                middle = (row + high) >> 1
                if table._spellings[middle] < spelling:
                    row = middle + 1
                else:
                    high = middle
            step.end = <int32_t>(start + length)
            costs = &self._last_costs[0] if step.end == self.n_keys else &self._inner_costs[0]
            while row < stop and table._spellings[row] == spelling:
                meaning = table._meanings[row]
                row += 1
                step.symbol, step.kind = meaning >> 11, (meaning >> 8) & 7
                if costs[step.kind] == INFINITY or (INITIAL <= step.kind <= SLIP and not rough):
                    continue
                step.cost = (meaning & 255) / 8.0
                if step.kind == SLIP:
                    # Whoever marks a syllable off means that syllable: pi'ao is not piyao.
                    if step.end == self._marked_end:
                        continue
                    step.cost *= self._slip_scale
                elif step.kind == EXACT and (
                    keys[start] | (keys[step.end] if step.end < self.n_keys else 0)
                ) & AFTER_BOUNDARY:
                    self._marked_end = step.end
                step.cost += costs[step.kind]
                if step.kind == ENGLISH:
                    step.prior = ENGLISH_PRIOR
                    step.cost += SHORT_ENGLISH_COST * max(0, 4 - length)
                    if n_capitals:
                        step.cost = 0
                elif step.symbol < self._syllable_costs.shape[0]:
                    step.prior = self._syllable_costs[step.symbol]
                    if n_capitals:
                        # Only a whole syllable may have a capital, and only at its head: Beijing.
                        if step.kind or length == 1 or n_capitals > 1 or not keys[start] & CAPITAL:
                            continue
                        step.cost += CAPITALISED_SYLLABLE_COST
                else:
                    continue
                self._add(step)
        return 0

    cdef int _keep_as_typed(self, const uint8_t* keys, Py_ssize_t start) except -1:
        cdef bint capitalised = keys[start] & CAPITAL
        cdef float cost = 0 if capitalised else self._inner_costs[LITERAL]
        cdef Py_ssize_t end
        for end in range(start + 1, min(start + LONGEST_LITERAL, self.n_keys) + 1):
            if end > start + 1 and keys[end - 1] & AFTER_BOUNDARY:
                break
            if not keys[end - 1] & CAPITAL:
                cost += CAPITALISED_LETTER_COST if capitalised else LITERAL_LETTER_COST
            # A run of capitals is never cut.
            if end == self.n_keys or end == start + LONGEST_LITERAL or not (
                keys[end - 1] & keys[end] & CAPITAL and not keys[end] & AFTER_BOUNDARY
            ):
                self._add(Step(<int32_t>start, <int32_t>end, 0, LITERAL, cost, LITERAL_PRIOR))
        return 0

    cdef inline int _add(self, Step step) except -1:
        cdef float reached = self.forward[step.start] + step.cost + step.prior
        if reached <= self.forward[step.end] + self._margin:
            self.forward[step.end] = min(self.forward[step.end], reached)
            reserve(&self._all, &self._all_room, self._n_all + 1, sizeof(Step))
            self._all[self._n_all] = step
            self._n_all += 1
        return 0

    cdef int _gate(self) except -1:
        """Keeps the steps whose best path, by syllable frequency alone, is within the margin."""
        cdef Py_ssize_t index, position
        cdef float limit = self.forward[self.n_keys] + self._margin, onward
        cdef Step* step
        reserve(&self._backward, &self._backward_room, self.n_keys + 1, sizeof(float))
        reserve(&self.ends, &self._end_room, self.n_keys + 2, sizeof(int32_t))
        reserve(&self.steps, &self._step_room, self._n_all, sizeof(Step))
        memset(self.ends, 0, (self.n_keys + 2) * sizeof(int32_t))
        for position in range(self.n_keys + 1):
            self._backward[position] = INFINITY if position < self.n_keys else 0
        for index in reversed(range(self._n_all)):
            step = &self._all[index]
            onward = step.cost + step.prior + self._backward[step.end]
            self._backward[step.start] = min(self._backward[step.start], onward)
            if self.forward[step.start] + onward <= limit:
                self.ends[step.end + 1] += 1
            else:
                step.kind = N_KINDS
        for position in range(1, self.n_keys + 2):
            self.ends[position] += self.ends[position - 1]
        for index in range(self._n_all):
            step = &self._all[index]
            if step.kind != N_KINDS:
                self.steps[self.ends[step.end]] = step[0]
                self.ends[step.end] += 1
        return 0

    cdef float slack(self, Py_ssize_t position) noexcept:
        """How much worse than the best path is the best one with a boundary here."""
        return self.forward[position] + self._backward[position] - self.forward[self.n_keys]

    def list_steps(self, bytes keys):
        """The graph of these keys as (start, end, symbol, kind, cost)."""
        cdef Step step
        self.build(keys, len(keys), 0, len(keys))
        return [
            (step.start, step.end, step.symbol, step.kind, step.cost)
            for step in self.steps[:self.ends[self.n_keys]]
        ]
