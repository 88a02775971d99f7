"""Lays spellings over keys, then drops the steps that lie on no plausible path."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from imesys.core._containers cimport hash_step, reserve
from imesys.pinyin._latin cimport CODES, LatinLetters

cdef enum:
    LONGEST_SPELLING = 12  # five bits a letter
    LONGEST_LITERAL = 31
    LONGEST_UNIT = 3

# How the keys up to a place can be read, at best.
cdef enum:
    NO_PINYIN
    PINYIN  # but with a rare, fuzzy or unfinished syllable
    SPELLED_OUT

# Syllables that cost more, such as den and rua, are as often the abbreviations that they look like.
cdef float DEAREST_ORDINARY_SYLLABLE = 11.5
cdef float CAPITALISED_SYLLABLE_COST = 6
# Lower case after two capitals is more often pinyin, as in PDFwenjian, than a word, as in XMLFile.
cdef float AFTER_ACRONYM_COST = 3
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

    def __init__(self, tables, const float[::1] syllable_costs, LatinLetters latin not None, style):
        self._tables = [<SpellingTable?>table for table in tables]
        self._syllable_costs = syllable_costs
        self._latin, self._seeks_latin = latin, style.seeks_latin
        self._margin, self._slip_scale = style.margin, style.slip_scale
        self._surcharge, self._short_english_cost = style.surcharge, style.short_english_cost
        self._letter_scale, self._capitalised_scale = style.letter_scale, style.capitalised_scale
        self._unit_cost = style.unit_cost
        for kind in range(N_KINDS):
            self._inner_costs[kind] = style.costs.get(kind, INFINITY)
            self._last_costs[kind] = style.last_costs.get(kind, self._inner_costs[kind])

    def __dealloc__(self):
        free(self._all)
        free(self.forward)
        free(self._backward)
        free(self.steps)
        free(self.ends)
        free(self.keys)
        free(self._spelled)
        free(self._runs)

    cdef int build(
        self, const uint8_t* keys, Py_ssize_t n_keys, Py_ssize_t rough_start, Py_ssize_t rough_end,
        int digits,
    ) except -1:
        """Abbreviations and slips may start only in [rough_start, rough_end), but the last
        syllable may always be unfinished.

        Keeping any letters as typed makes many steps. So that is tried only where there are
        capitals, or else in a second pass, if the keys turn out to be no pinyin.
        """
        cdef Py_ssize_t start
        cdef bint literals = False
        self.n_keys, self._digits = n_keys, digits
        reserve(&self.forward, &self._forward_room, n_keys + 1, sizeof(float))
        reserve(&self._spelled, &self._spelled_room, n_keys + 1, sizeof(uint8_t))
        reserve(&self._runs, &self._run_room, n_keys + 1, sizeof(uint32_t))
        reserve(&self.keys, &self._key_room, n_keys + 1, sizeof(uint8_t))
        memcpy(self.keys, keys, n_keys)
        for start in range(n_keys):
            literals |= (keys[start] & CAPITAL) != 0
        while True:
            self._n_all = 0
            for start in range(n_keys + 1):
                self.forward[start], self._spelled[start] = INFINITY, NO_PINYIN
                self._runs[start] = 0
            self.forward[0], self._spelled[0] = 0, SPELLED_OUT
            for start in range(n_keys):
                if self.forward[start] == INFINITY:
                    continue
                self._marked_end = 0
                for table in self._tables:
                    self._spell(<SpellingTable>table, keys, start, rough_start <= start < rough_end)
                self._latin.mark_runs(keys + start, n_keys - start, self._runs + start)
                if literals or digits or self._runs[start]:
                    self._keep_as_typed(keys, start, literals)
            if literals or self._spelled[n_keys] or (
                self.forward[n_keys] < INFINITY and not self._seeks_latin
            ):
                break
            literals = True
        if self.is_spelled_out():
            self._charge_abbreviations()
        return self._gate()

    cdef bint is_spelled_out(self) noexcept:
        """Whether all the keys can be read as whole syllables in ordinary use."""
        return self._spelled[self.n_keys] == SPELLED_OUT

    cdef void _charge_abbreviations(self) noexcept:
        """Whoever types qun nearly always means that syllable, and not qu and an initial."""
        cdef Py_ssize_t index
        cdef Step* step
        for index in range(1, self.n_keys + 1):
            self.forward[index] = INFINITY
        for index in range(self._n_all):
            step = &self._all[index]
            if INITIAL <= step.kind <= PREFIX:
                step.cost += self._surcharge
            self.forward[step.end] = min(
                self.forward[step.end], self.forward[step.start] + step.cost + step.prior
            )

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
                if costs[step.kind] == INFINITY or (
                    INITIAL <= step.kind <= SLIP and not rough
                    and (step.kind == SLIP or step.end < self.n_keys)
                ):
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
                    # The is of isReady needs no excuse.
                    if step.end == self.n_keys or not keys[step.end] & CAPITAL:
                        step.cost += self._short_english_cost * max(0, 4 - length)
                    if n_capitals:
                        step.cost = 0
                elif step.symbol < self._syllable_costs.shape[0]:
                    step.prior = self._syllable_costs[step.symbol]
                    if n_capitals:
                        # Only a whole syllable may have a capital, and only at its head: Beijing.
                        if step.kind or length == 1 or n_capitals > 1 or not keys[start] & CAPITAL:
                            continue
                        step.cost += CAPITALISED_SYLLABLE_COST
                    # A spelling with a cost of its own, such as r for er, may well be English.
                    if step.kind != SLIP and not meaning & 255:
                        self._spelled[step.end] = max(
                            self._spelled[step.end], min(self._spelled[start], _plainness(&step))
                        )
                else:
                    continue
                self._add(step)
        return 0

    cdef int _keep_as_typed(self, const uint8_t* keys, Py_ssize_t start, bint any) except -1:
        """Adds letters from `start` on: any, or just those beside a digit or of a known word.

        Lower-case letters are priced by how much they look like a Latin word. Capitals are free,
        and begin a new word, as in getUserName.
        """
        cdef bint capitalised = keys[start] & CAPITAL, parted = False, is_run, is_unit
        cdef float scale = self._capitalised_scale if capitalised else self._letter_scale
        cdef float cost = 0 if capitalised else self._inner_costs[LITERAL]
        cdef uint32_t history = 0, letter
        cdef uint64_t hashed = 0
        cdef Step step = Step(<int32_t>start, 0, 0, LITERAL, 0, 0)
        cdef Py_ssize_t length
        for length in range(1, min(<Py_ssize_t>LONGEST_LITERAL, self.n_keys - start) + 1):
            if not (any or length <= LONGEST_UNIT or self._runs[start] >> length):
                break
            step.end = <int32_t>(start + length)
            letter = keys[step.end - 1] & LETTER
            parted |= length > 1 and keys[step.end - 1] & AFTER_BOUNDARY
            if keys[step.end - 1] & CAPITAL:
                if length > 1 and not keys[step.end - 2] & CAPITAL:
                    parted = True
                history = 0
            else:
                if length > 2 and keys[step.end - 2] & keys[step.end - 3] & CAPITAL:
                    cost += AFTER_ACRONYM_COST
                cost += scale * self._latin.cost(history, letter)
            history, hashed = history * CODES + letter, hash_step(hashed, letter)
            step.cost = cost
            if not keys[step.end - 1] & CAPITAL:
                step.cost += scale * self._latin.cost(history, 0)
            is_run = self._runs[start] >> length & 1
            is_unit = length <= LONGEST_UNIT and (
                (start == 0 and self._digits & DIGIT_BEFORE)
                or (step.end == self.n_keys and self._digits & DIGIT_AFTER)
            )
            if is_unit:
                step.cost = min(step.cost, self._unit_cost * length * length)
            # A run of capitals is never cut.
            if is_run or (any or is_unit) and not parted and (
                step.end == self.n_keys or length == LONGEST_LITERAL
                or not keys[step.end - 1] & keys[step.end] & CAPITAL
                or keys[step.end] & AFTER_BOUNDARY
            ):
                step.symbol = <uint32_t>hashed | 1 if is_run else 0
                step.prior = LITERAL_PRIOR
                if is_run:
                    step.prior = min(LITERAL_PRIOR, ENGLISH_PRIOR - step.cost)
                self._add(step)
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
        self.build(keys, len(keys), 0, len(keys), 0)
        return [
            (step.start, step.end, step.symbol, step.kind, step.cost)
            for step in self.steps[:self.ends[self.n_keys]]
        ]


cdef inline uint8_t _plainness(const Step* step) noexcept:
    return SPELLED_OUT if step.kind == EXACT and step.prior <= DEAREST_ORDINARY_SYLLABLE else PINYIN
