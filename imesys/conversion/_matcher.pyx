"""Fills a lattice from a syllable graph, as `_matcher.pxd` describes."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free, qsort
from libc.string cimport memcmp, memcpy

from imesys.core._containers cimport hash_step, reserve
from imesys.conversion._nbest cimport NBest
from imesys.conversion._vocabulary cimport Scored, TypableWords
from imesys.core._lattice cimport NO_WORD, Lattice
from imesys.conversion._lexicon cimport COST_STEPS, MAX_WORD, N_CLASSES, NUMBER, hash_text
from imesys.core._table cimport Row, find_key, offset_at, row_at
from imesys.pinyin._graph cimport CAPITAL, ENGLISH, EXACT, LETTER, LITERAL, Step, SyllableGraph

from imesys.pinyin.syllables import SYMBOL_IDS

cdef enum:
    CACHED_HOMOPHONES = 200  # how far down a reading's words the cache can reach
    LEAST_CACHED_COST = 9  # in nats, before the gain from context
    RARE_CHARACTER_COST = 12  # so that any standard character with its reading comes before it
    # Capitals that stay as typed pay nothing for being those letters. This evens that out.
    CAPITAL_GAIN = 2


@cython.final
cdef class Matcher:
    def __init__(
        self,
        TypableWords vocabulary not None,
        SyllableGraph graph not None,
        Lattice lattice not None,
        NBest n_best not None,
        tuning,
    ):
        self.vocabulary, self.index = vocabulary, vocabulary.index
        self.graph, self.lattice, self.n_best = graph, lattice, n_best
        self.threshold, self.slack_share = tuning.threshold, tuning.slack_share
        self.context_gain, self.prefix_margin = tuning.context_gain, tuning.prefix_margin
        self.word_cost, self.max_prefixes = tuning.word_cost, tuning.max_prefixes
        self.expected_gain = tuning.expected_gain
        self.outline, self.outline_share = Outline(self.index), tuning.outline_share
        self.open_start_cost, self.numeral_bonus = tuning.open_start_cost, tuning.numeral_bonus
        self.joining_weight = tuning.joining_weight
        self.first_letter = SYMBOL_IDS["A"]
        reserve(&self.places, &self.place_room, 1, sizeof(Place))
        self.places[0] = Place(0, 0, 0, 0)
        self._enter(&self.root, 0)

    def __dealloc__(self):
        free(self.prefixes)
        free(self.places)
        free(self.steps)
        free(self.edge_prefixes)

    def build_graph(
        self, bytes keys not None, Py_ssize_t rough_start, Py_ssize_t rough_end, int digits
    ):
        """Builds the syllable graph, with abbreviations and slips only in the given span.

        Returns the cost of its best path, by syllable frequency alone. Call `decode` next.
        """
        self.graph.build(keys, len(keys), rough_start, rough_end, digits)
        return self.graph.forward[self.graph.n_keys]

    def decode(self, tuple context, tuple ending, bint is_open):
        """The score of the best reading of the keys.

        `context` holds the word ids before the keys, and `ending` the word after them with the
        most that it may cost. With `is_open`, the keys may also follow words that we never saw.
        """
        cdef Py_ssize_t position, kept = 1, n_keys = self.graph.n_keys
        cdef Scored scored
        cache = self.lattice.cache
        situation = context, is_open, self.vocabulary.revision, cache is not None and cache.revision
        if situation != self.situation:
            self.situation = situation
            self.lattice.begin()
            self.n_best.scorer.set_context(context)
            for word in context:
                self.vocabulary.describe(word, &scored)
                self.lattice.add_context(scored.word, scored.tokens, scored.n_tokens)
            self.last_before = context[len(context) - 1]
            self.n_best.lone.set_context(self.last_before)
            if is_open:
                self.lattice.add_open_start(-self.open_start_cost)
        if self.outline_share:
            self.outline.draw(self.graph)
        while kept < min(self.lattice.n_columns, n_keys + 1) and self._is_unchanged(kept):
            kept += 1
        self.lattice.truncate(kept)
        self.n_prefixes = self.places[kept - 1].prefixes_end
        for position in range(kept, n_keys + 1):
            self._fill_column(position)
        self.vocabulary.describe(ending[0], &scored)
        self.lattice.set_ending(
            scored.word, scored.tokens[0] if scored.n_tokens else <uint32_t>NO_WORD, -ending[1]
        )
        self.n_best.scorer.ending = ending[0]
        self.n_best.rank(self.lattice, 1)
        return self.n_best.paths[0].score if self.n_best.n_paths else -INFINITY

    cdef int32_t _slack(self, Py_ssize_t position) noexcept:
        # Whole nats, so that later keys seldom change it.
        return <int32_t>min(self.graph.slack(position) * self.slack_share, self.threshold - 2)

    cdef int32_t _narrowing(self, Py_ssize_t position) noexcept:
        """What comes off the threshold where a syllable or a word is unlikely to end."""
        cdef float by_words = 0
        if self.outline_share:
            by_words = min(self.outline.slack(position) * self.outline_share, self.threshold)
        return max(self._slack(position), <int32_t>by_words)

    cdef bint _is_unchanged(self, Py_ssize_t position) noexcept:
        cdef int32_t first = self.graph.ends[position - 1], end = self.graph.ends[position]
        return end == self.places[position].steps_end and (end == first or (
            self._slack(position) == self.places[position].slack
            and self._narrowing(position) == self.places[position].narrowing
            and memcmp(&self.steps[first], &self.graph.steps[first], (end - first) * sizeof(Step))
            == 0
        ))

    cdef int _fill_column(self, Py_ssize_t position) except -1:
        cdef int32_t first_step = self.graph.ends[position - 1], end = self.graph.ends[position]
        cdef Py_ssize_t first = self.n_prefixes, index
        cdef int32_t slack = 0, narrowing = 0
        if end > first_step:
            reserve(&self.steps, &self.step_room, end, sizeof(Step))
            memcpy(
                &self.steps[first_step], &self.graph.steps[first_step],
                (end - first_step) * sizeof(Step),
            )
            slack, narrowing = self._slack(position), self._narrowing(position)
            self.lattice.narrow(self.threshold - narrowing)
            self.best_estimate = self.best_opening = -INFINITY
            for index in range(first_step, end):
                self._take_step(&self.steps[index])
            self._prune_prefixes(first, slack)
            # A guess at the floor lets the whole column be scored in one batch.
            self._add_edges(first, self.best_estimate + self.expected_gain - self.lattice.threshold)
            if not self.lattice.is_reached():
                self._add_edges(first, -INFINITY)
        self.lattice.close_column()
        reserve(&self.places, &self.place_room, position + 1, sizeof(Place))
        self.places[position] = Place(<int32_t>self.n_prefixes, end, slack, narrowing)
        return 0

    cdef int _take_step(self, const Step* step) except -1:
        """Begins a word with the step, and extends each word that was under way where it starts."""
        cdef Py_ssize_t parent, first, end
        cdef bint is_run = step.kind == LITERAL and step.symbol != 0
        if self.lattice.best_score(step.start) > -INFINITY:
            self.root.start = step.start
            self._extend(&self.root, -1, step)
            if is_run:
                self._extend_by_letters(-1, step)
        if not (step.start and (step.kind < ENGLISH or is_run)):
            return 0
        first = self.places[step.start - 1].prefixes_end
        end = self.places[step.start].prefixes_end
        if not is_run and self.vocabulary.indexes:
            for parent in range(first, end):
                if self.prefixes[parent].user_hash and _may_go_on(self, parent, step):
                    self.vocabulary.prefetch(
                        hash_step(self.prefixes[parent].user_hash, step.symbol)
                    )
        for parent in range(first, end):
            if is_run:
                self._extend_by_letters(parent, step)
            elif _may_go_on(self, parent, step):
                self._extend(&self.prefixes[parent], parent, step)
        return 0

    cdef inline double _enter(self, Prefix* prefix, Py_ssize_t node) noexcept:
        """Moves to a node of the lexicon's trie, or off it. Returns the best word score below."""
        cdef Row row
        if node < 0:
            prefix.node, prefix.first_child, prefix.children_end = NO_NODE, 0, 0
            return -INFINITY
        row = row_at(&self.index.nodes.table, <uint32_t>node)
        prefix.node, prefix.first_child = <uint32_t>node, row.offset
        prefix.children_end = offset_at(&self.index.nodes.table, <uint32_t>node + 1)
        return -<double>row.value / COST_STEPS

    cdef int _extend(self, const Prefix* before, Py_ssize_t parent, const Step* step) except -1:
        cdef Prefix prefix = before[0]
        cdef double bound
        if step.kind >= ENGLISH:
            self._enter(&prefix, -1)
            bound = -self.index.cost_of(latin_word(self.index, step))
        elif not self._advance(&prefix, step.symbol, &bound):
            return 0
        return self._keep(&prefix, parent, step, bound)

    cdef int _extend_by_letters(self, Py_ssize_t parent, const Step* step) except -1:
        """Takes the step's keys as the Latin letters within a word."""
        cdef Prefix prefix = self.prefixes[parent] if parent >= 0 else self.root
        cdef Step letters = Step(step.start, step.end, LETTERS, EXACT, 0, 0)
        cdef double bound = 0
        cdef uint8_t key
        for key in self.graph.keys[step.start:step.end]:
            if not self._advance(&prefix, self.first_letter + (key & LETTER) - 1, &bound):
                return 0
            letters.cost -= CAPITAL_GAIN * (key & CAPITAL != 0)
        return self._keep(&prefix, parent, &letters, bound)

    cdef inline bint _advance(self, Prefix* prefix, uint32_t symbol, double* bound) except -1:
        """Whether any word goes on with the symbol. If so, `bound` is the best score of those."""
        cdef Py_ssize_t node = find_key(
            &self.index.nodes.table, prefix.first_child, prefix.children_end, symbol
        )
        cdef double user_bound = -INFINITY
        if prefix.node == 0 or prefix.user_hash:
            prefix.user_hash = hash_step(prefix.user_hash, symbol)
            if not self.vocabulary.begins_word(prefix.user_hash, <uint32_t>node, &user_bound):
                prefix.user_hash = 0
        if node < 0 and not prefix.user_hash:
            return False
        bound[0] = max(self._enter(prefix, node), user_bound)
        return True

    cdef inline int _keep(
        self, Prefix* prefix, Py_ssize_t parent, const Step* step, double bound
    ) except -1:
        prefix.cost += step.cost
        prefix.kinds |= 1 << step.kind
        prefix.parent, prefix.step = <int32_t>parent, step[0]
        prefix.estimate = self.lattice.best_score(prefix.start) - prefix.cost + bound
        self.best_estimate = max(self.best_estimate, prefix.estimate)
        if parent < 0:
            self.best_opening = max(self.best_opening, prefix.estimate)
        reserve(&self.prefixes, &self.prefix_room, self.n_prefixes + 1, sizeof(Prefix))
        self.prefixes[self.n_prefixes] = prefix[0]
        self.n_prefixes += 1
        return 0

    cdef void _prune_prefixes(self, Py_ssize_t first, int32_t slack) noexcept:
        """Keeps this column's hopeful prefixes, best first. They lie from `first` on.

        With a margin of 8, no slack and room for 2, of the estimates -10, -13, -16 and -19 the
        margin drops the last and the room drops -16. Two kinds stay regardless: the best prefix of
        one step, so that some word ends here, and any that spells the first keys in full, so that
        the user can pick it.
        """
        cdef Py_ssize_t index, kept = first
        cdef double least = min(self.best_estimate - self.prefix_margin + slack, self.best_opening)
        for index in range(first, self.n_prefixes):
            if self.prefixes[index].estimate >= least or is_plain_opening(&self.prefixes[index]):
                self.prefixes[kept] = self.prefixes[index]
                kept += 1
        if kept - first > 1:
            qsort(&self.prefixes[first], kept - first, sizeof(Prefix), _by_estimate)
        self.n_prefixes = min(kept, first + self.max_prefixes)
        for index in range(self.n_prefixes, kept):
            if (
                is_plain_opening(&self.prefixes[index])
                or self.prefixes[index].estimate == self.best_opening
            ):
                self.prefixes[self.n_prefixes] = self.prefixes[index]
                self.n_prefixes += 1

    cdef int _add_edges(self, Py_ssize_t first_prefix, double floor) except -1:
        cdef Py_ssize_t index
        self.lattice.expect(floor)
        for index in range(first_prefix, self.n_prefixes):
            self._add_words(index)
        return self._flush()

    cdef int _add_words(self, Py_ssize_t index) except -1:
        """Queues the words that the prefix completes, while their frequency leaves a chance."""
        cdef const Prefix* prefix = &self.prefixes[index]
        cdef double reach = self.lattice.best_score(prefix.start) - prefix.cost + self.context_gain
        cdef bint has_cache = self.lattice.cache is not None and self.lattice.cache.share() > 0
        cdef uint32_t begin, end, place
        cdef Row entry
        cdef double cost
        if prefix.step.kind >= ENGLISH:
            return self._queue(index, latin_word(self.index, &prefix.step), 0)
        has_cache = has_cache and reach - LEAST_CACHED_COST >= self.lattice.floor
        if not has_cache and prefix.estimate + self.context_gain < self.lattice.floor:
            return 0
        cdef int32_t user_entry = self.first_user_entry(prefix)
        while user_entry >= 0:
            if reach + self.vocabulary.entries[user_entry].estimate >= self.lattice.floor:
                self._queue(
                    index,
                    self.vocabulary.entries[user_entry].word,
                    self.vocabulary.entries[user_entry].score,
                )
            user_entry = self.vocabulary.entries[user_entry].next
        if prefix.node == NO_NODE:
            return 0
        begin, end = self.index.entry_range(prefix.node)
        for place in range(begin, end):
            entry = row_at(&self.index.entries.table, place)
            if entry.value >= self.index.n_words:
                break
            if reach - <double>entry.key / COST_STEPS < self.lattice.floor:
                if not has_cache or place > begin + CACHED_HOMOPHONES:
                    break
                if not self.lattice.cache.holds(self.vocabulary.model_word(entry.value)):
                    continue
            cost = <double>entry.extra / COST_STEPS
            if entry.value >= self.index.first_rare:
                cost += RARE_CHARACTER_COST
            elif entry.value >= self.index.first_numeral:
                # The models score the class, which leaves the choice among its members.
                cost += self.index.cost_of(entry.value) - self.index.cost_of(NUMBER)
                cost -= self.numeral_bonus
            self._queue(index, entry.value, -cost)
        return 0

    cdef int32_t first_user_entry(self, const Prefix* prefix) except -2:
        if not prefix.user_hash:
            return -1
        return self.vocabulary.first_entry(prefix.user_hash, prefix.node)

    cdef int _queue(self, Py_ssize_t prefix, uint32_t word, double score) except -1:
        self.queue[self.n_queued] = Queued(<int32_t>prefix, word, score)
        self.n_queued += 1
        # The first word sets the floor that keeps most others out.
        if self.n_queued == QUEUE_LENGTH or self.lattice.floor == -INFINITY:
            self._flush()
        return 0

    cdef int _flush(self) except -1:
        """Makes edges of the queued words. Time goes to cache misses, which overlap in a batch."""
        cdef Scored scored
        cdef uint32_t words[QUEUE_LENGTH]
        cdef Py_ssize_t index, n_words = self.n_queued
        cdef const Prefix* prefix
        self.n_queued = 0
        for index in range(n_words):
            words[index] = self.queue[index].word
        self.index.prefetch_tokens(words, n_words)
        reserve(
            &self.edge_prefixes, &self.edge_room, self.lattice.n_edges + n_words, sizeof(int32_t)
        )
        for index in range(n_words):
            self.vocabulary.describe(
                <uint32_t>NUMBER if self.index.is_numeral(words[index]) else words[index], &scored
            )
            prefix = &self.prefixes[self.queue[index].prefix]
            if prefix.start == 0 and self.last_before >= N_CLASSES:
                scored.score += self.joining_weight * _cohesion(
                    self.index, self.last_before, words[index]
                )
            self.edge_prefixes[self.lattice.n_edges] = self.queue[index].prefix
            self.lattice.add_edge(
                prefix.start, scored.word, scored.tokens, scored.n_tokens,
                self.queue[index].score + scored.score - prefix.cost - self.word_cost,
                words[index],
            )
        return self.lattice.score_edges()

    cdef tuple word_at(self, int32_t prefix, uint32_t word):
        """(text, kinds, steps), a step being (symbol, end). Letters kept as typed have no text."""
        cdef uint32_t kinds = self.prefixes[prefix].kinds
        cdef const Step* step
        cdef int32_t end
        steps = []
        while prefix >= 0:
            step = &self.prefixes[prefix].step
            if step.symbol == LETTERS and step.kind == EXACT:
                for end in range(step.end, step.start, -1):
                    steps.append((self.first_letter + (self.graph.keys[end - 1] & LETTER) - 1, end))
            else:
                steps.append((step.symbol, step.end))
            prefix = self.prefixes[prefix].parent
        steps.reverse()
        return None if kinds >> ENGLISH else self.vocabulary.text(word), kinds, steps


cdef float _cohesion(WordIndex index, uint32_t first, uint32_t second) noexcept:
    """How much likelier, in nats, two words are as one word of the lexicon than by chance.

    The training text has 一杯酒 as one word, so the word models never saw 酒 after 一杯. But the
    user may well commit 一杯 and then type jiu. After a single character, the character model
    knows enough.
    """
    cdef uint32_t text[2 * MAX_WORD]
    cdef int head = index.text_of(first, text), length = head + index.text_of(second, text + head)
    cdef uint32_t joined = 0
    if 1 < head < length <= MAX_WORD and text[head] >= 128:
        joined = index.lookup(hash_text(text, length), text, length)
    if not joined:
        return 0
    return max(0, index.cost_of(first) + index.cost_of(second) - index.cost_of(joined))


cdef inline bint _may_go_on(Matcher matcher, Py_ssize_t parent, const Step* step) noexcept:
    cdef const Prefix* prefix = &matcher.prefixes[parent]
    return (
        prefix.estimate - step.cost >= matcher.best_estimate - matcher.prefix_margin
        or is_plain_opening(prefix)
    )


cdef int _by_estimate(const void* left, const void* right) noexcept nogil:
    cdef const Prefix* a = <const Prefix*>left
    cdef const Prefix* b = <const Prefix*>right
    if a.estimate != b.estimate:
        return -1 if a.estimate > b.estimate else 1
    return (a.node > b.node) - (a.node < b.node)
