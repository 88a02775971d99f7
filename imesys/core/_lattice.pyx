"""Viterbi with a beam and state merging, and backward A* for the n best paths."""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from imesys.core._table cimport prefetch_row
from imesys.core._containers cimport Slot, hash_step, map_clear, map_insert, reserve
from imesys.core._batch cimport answer_all, is_large
from imesys.core._ngram cimport UNKNOWN_ID, Unigram, begin_query, find_unigram, score_word, state_id

from array import array

cdef double LN_10 = log(10.0)
cdef double _ROUNDING = 1e-3
cdef Unigram _NO_UNIGRAM = Unigram(0, 0, 0, False, 0, 0)

cdef enum:
    MOST_WAITING_EDGES = 32


@cython.final
cdef class Lattice:
    """A column keeps its `beam` best hypotheses, of those within `threshold` of the best.

    Two guesses may rule a path out before it is scored in full: that context makes a word at most
    `context_gain` likelier than its frequency, and that its tokens are at most `optimism` likelier
    than the word.
    """

    def __init__(
        self,
        NgramTrie word_model=None,
        double word_weight=1.0,
        NgramTrie token_model=None,
        double token_weight=1.0,
        int beam=20,
        double threshold=INFINITY,
        double optimism=INFINITY,
        RecentWords cache=None,
        double context_gain=INFINITY,
    ):
        self.word_model, self.token_model, self.cache = word_model, token_model, cache
        self._words = &word_model.trie if word_model is not None else NULL
        self._tokens = &token_model.trie if token_model is not None else NULL
        self.word_scale, self.token_scale = word_weight * LN_10, token_weight * LN_10
        self.beam, self.threshold, self.optimism = beam, threshold, optimism
        self.context_gain = context_gain
        self._most_waiting = MOST_WAITING_EDGES * (is_large(self._words) or is_large(self._tokens))
        self.set_ending(NO_WORD, NO_WORD, 0)
        self.begin()

    def __dealloc__(self):
        free(self.edges)
        free(self.tokens)
        free(self.hypotheses)
        free(self.arcs)
        free(self.columns)
        free(self._open)
        free(self._seen.slots)
        free(self._suffixes)
        free(self._heap)
        free(self._visited.slots)
        free(self.path)

    cdef int begin(self) except -1 nogil:
        """Empties the lattice, leaving column 0 with no context."""
        reserve(&self.hypotheses, &self._hypothesis_room, 1, sizeof(Hypothesis))
        reserve(&self.columns, &self._column_room, 1, sizeof(Column))
        memset(self.hypotheses, 0, sizeof(Hypothesis))
        self.hypotheses[0].best_arc = self.hypotheses[0].last_arc = -1
        memset(self.columns, 0, sizeof(Column))
        self.columns[0].hypotheses_end = 1
        self.truncate(1)
        return 0

    cdef void add_context(self, uint32_t word, const uint32_t* tokens, int n_tokens) noexcept nogil:
        """Puts a word before column 0, such as <s>. Call it before any edge is added."""
        cdef Hypothesis before = self.hypotheses[0]
        if word != NO_WORD:
            self.hypotheses[0].word = word
            if self._words != NULL:
                score_word(self._words, &before.word_state, word, &self.hypotheses[0].word_state)
        self._score_tokens(&before.token_state, tokens, n_tokens, &self.hypotheses[0].token_state)

    cdef int add_open_start(self, double score) except -1 nogil:
        """Lets paths also begin with nothing known before them, at this score of 0 or less.

        Call it after `add_context`, and before any edge is added.
        """
        reserve(&self.hypotheses, &self._hypothesis_room, 2, sizeof(Hypothesis))
        memset(&self.hypotheses[1], 0, sizeof(Hypothesis))
        self.hypotheses[1].best_arc = self.hypotheses[1].last_arc = -1
        self.hypotheses[1].score, self.hypotheses[1].word = score, self.hypotheses[0].word
        self.n_hypotheses = self.columns[0].hypotheses_end = 2
        return 0

    cdef int add_edge(
        self, Py_ssize_t start, uint32_t word, const uint32_t* tokens, int n_tokens,
        double score, uint32_t label
    ) except -1 nogil:
        """Adds an edge from the closed column `start` to the open one."""
        cdef int index
        reserve(&self.edges, &self._edge_room, self.n_edges + 1, sizeof(Edge))
        reserve(&self.tokens, &self._token_room, self.n_tokens + n_tokens, sizeof(uint32_t))
        self.edges[self.n_edges] = Edge(
            <int32_t>start, <int32_t>self.n_columns, word, label,
            <int32_t>self.n_tokens, n_tokens, score,
        )
        for index in range(n_tokens):
            self.tokens[self.n_tokens + index] = tokens[index]
        self.n_edges += 1
        self.n_tokens += n_tokens
        if self._words != NULL:
            word = min(word, self._words.levels[0].table.n_rows)
            prefetch_row(&self._words.levels[0].table, word)
        # The first edge sets the floor that keeps most others out.
        if self.n_edges - self._n_scored > self._most_waiting or self.floor == -INFINITY:
            self.score_edges()
        return 0

    cdef int score_edges(self) except -1 nogil:
        """Extends hypotheses along the edges that are waiting."""
        cdef bint has_cache = self.cache is not None and self.cache.share() > 0, has_word, cached
        cdef Py_ssize_t index, source
        cdef const Edge* edge
        cdef Trial* trial
        cdef Unigram unigram
        cdef double ceiling, guess
        cdef int count = 0
        for index in range(self._n_scored, self.n_edges):
            edge = &self.edges[index]
            ceiling, cached = edge.score, False
            has_word = self._words != NULL and edge.word != NO_WORD
            if has_word:
                unigram = find_unigram(self._words, edge.word)
                cached = has_cache and self.cache.holds(edge.word)
                if unigram.word != UNKNOWN_ID and not cached:
                    guess = (self.word_scale + self.token_scale) * unigram.log_prob
                    ceiling += min(0.0, guess + self.context_gain)
            for source in range(
                self.columns[edge.start].first_hypothesis, self.columns[edge.start].hypotheses_end
            ):
                if self.hypotheses[source].score + ceiling < self.floor:
                    break
                trial = &self._trials[count]
                trial.source, trial.edge = <int32_t>source, <int32_t>index
                trial.has_word, trial.cached = has_word, cached
                trial.rest = self.hypotheses[source].score + edge.score
                self._queries[count].before = &self.hypotheses[source].word_state
                self._queries[count].after = &trial.new.word_state
                begin_query(&self._queries[count], &unigram if has_word else &_NO_UNIGRAM)
                count += 1
                if count == BATCH or self.floor == -INFINITY:
                    self._try(count)
                    count = 0
        self._n_scored = self.n_edges
        return self._try(count) if count else 0

    cdef int _try(self, int count) except -1 nogil:
        """Scores the trials, whose queries on the word model have begun."""
        cdef double share = self.cache.share() if self.cache is not None else 0
        cdef double static_share = log(1 - share) if share > 0 else 0, log_prob, guess
        cdef Trial* hopeful[BATCH]
        cdef Trial* trial
        cdef const Hypothesis* before
        cdef const Edge* edge
        cdef int index, n_hopeful = 0
        if self._words != NULL:
            answer_all(self._words, self._queries, count)
        for index in range(count):
            trial = hopeful[n_hopeful] = &self._trials[index]
            before = &self.hypotheses[trial.source]
            if trial.has_word:
                log_prob = self._queries[index].log_prob
                trial.step = self.word_scale * log_prob
                guess = trial.step + min(0.0, self.token_scale * log_prob + self.optimism)
                n_hopeful += (trial.rest + guess >= self.floor) | trial.cached
            else:
                trial.step, trial.new.word_state = 0, before.word_state
                n_hopeful += 1
        self._try_tokens(hopeful, n_hopeful)
        for index in range(n_hopeful):
            trial = hopeful[index]
            before, edge = &self.hypotheses[trial.source], &self.edges[trial.edge]
            if trial.has_word:
                trial.step += static_share
            if trial.cached:
                trial.step = log(
                    exp(trial.step) + share * self.cache.lookup(before.word, edge.word) + 1e-300
                )
            # Rounded as the arc will store it, so that the n-best search adds up alike.
            trial.step = <float>(edge.score + trial.step)
            trial.new.score = before.score + trial.step
            trial.new.word = edge.word if edge.word != NO_WORD else before.word
            if trial.new.score >= self.floor:
                self._merge(trial)
        return 0

    cdef inline void _try_tokens(self, Trial** trials, int count) noexcept nogil:
        """Scores the first token of every trial, then the second, while each has a chance."""
        cdef Trial* going[BATCH]
        cdef Trial* trial
        cdef Unigram unigram
        cdef int index, place = 0, n_going = 0
        for index in range(count):
            trial = going[n_going] = trials[index]
            trial.new.token_state = self.hypotheses[trial.source].token_state
            n_going += self._tokens != NULL and self.edges[trial.edge].n_tokens > 0
        while n_going:
            for index in range(n_going):
                trial = going[index]
                trial.between = trial.new.token_state
                self._queries[index].before = &trial.between
                self._queries[index].after = &trial.new.token_state
                unigram = find_unigram(
                    self._tokens, self.tokens[self.edges[trial.edge].first_token + place]
                )
                begin_query(&self._queries[index], &unigram)
            answer_all(self._tokens, self._queries, n_going)
            place, count, n_going = place + 1, n_going, 0
            for index in range(count):
                trial = going[n_going] = going[index]
                trial.step += self.token_scale * self._queries[index].log_prob
                n_going += (place < self.edges[trial.edge].n_tokens) & (
                    (trial.rest + trial.step >= self.floor - _ROUNDING) | trial.cached
                )

    cdef inline double _score_tokens(
        self, const State* before, const uint32_t* tokens, int n_tokens, State* after
    ) noexcept nogil:
        cdef State between
        cdef double total = 0
        cdef int index
        if self._tokens == NULL or n_tokens == 0:
            after[0] = before[0]
            return 0
        total = score_word(self._tokens, before, tokens[0], after)
        for index in range(1, n_tokens):
            between = after[0]
            total += score_word(self._tokens, &between, tokens[index], after)
        return self.token_scale * total

    cdef inline int _merge(self, Trial* trial) except -1 nogil:
        """Keeps the better of two hypotheses that score every future alike, and both arcs."""
        cdef const Hypothesis* new = &trial.new
        cdef Slot* slot = map_insert(&self._seen, hash_step(
            hash_step(hash_step(0, state_id(&new.word_state)), state_id(&new.token_state)),
            new.word if self.cache is not None else 0,
        ))
        cdef Hypothesis* kept
        if slot.index == 0:
            reserve(&self._open, &self._open_room, self._n_open + 1, sizeof(Hypothesis))
            self._open[self._n_open].last_arc = -1
            self._n_open += 1
            slot.index = <uint32_t>self._n_open
        kept = &self._open[slot.index - 1]
        reserve(&self.arcs, &self._arc_room, self.n_arcs + 1, sizeof(Arc))
        self.arcs[self.n_arcs] = Arc(trial.source, trial.edge, kept.last_arc, <float>trial.step)
        if kept.last_arc < 0 or new.score > kept.score:
            kept[0] = new[0]
            kept.best_arc = <int32_t>self.n_arcs
            self.floor = max(self.floor, new.score - self.threshold)
        kept.last_arc = <int32_t>self.n_arcs
        self.n_arcs += 1
        return 0

    cdef int close_column(self) except -1 nogil:
        """Prunes the open column and opens the next."""
        cdef Py_ssize_t first = self.n_hypotheses, index
        self.score_edges()
        self._n_heap = 0
        for index in range(self._n_open):
            if self._open[index].score >= self.floor:
                self._push(self._open[index].score, index)
        reserve(&self.hypotheses, &self._hypothesis_room, first + self._n_heap, sizeof(Hypothesis))
        while self._n_heap and self.n_hypotheses - first < self.beam:
            self.hypotheses[self.n_hypotheses] = self._open[self._pop()]
            self.n_hypotheses += 1
        reserve(&self.columns, &self._column_room, self.n_columns + 1, sizeof(Column))
        self.columns[self.n_columns] = Column(
            <int32_t>first, <int32_t>self.n_hypotheses,
            <int32_t>self.n_edges, <int32_t>self.n_tokens, <int32_t>self.n_arcs,
        )
        self.truncate(self.n_columns + 1)
        return 0

    cdef void truncate(self, Py_ssize_t n_columns) noexcept nogil:
        """Keeps the first `n_columns` closed columns, at least 1, and opens an empty one."""
        cdef Column* last = &self.columns[n_columns - 1]
        self.n_columns = n_columns
        self.n_hypotheses, self.n_arcs = last.hypotheses_end, last.arcs_end
        self.n_edges, self.n_tokens = last.edges_end, last.tokens_end
        self._n_scored, self.floor = self.n_edges, -INFINITY
        self._n_open = self._n_heap = 0
        map_clear(&self._seen)

    cdef double best_score(self, Py_ssize_t column) noexcept nogil:
        """The score of the best path to a closed column, or -inf if there is none."""
        cdef Column* found = &self.columns[column]
        if found.first_hypothesis == found.hypotheses_end:
            return -INFINITY
        return self.hypotheses[found.first_hypothesis].score

    cdef void set_ending(self, uint32_t word, uint32_t token, double floor) noexcept nogil:
        """Paths end with this word and token, which cost them no more than `floor`."""
        self._end_word, self._end_token, self._end_floor = word, token, floor

    cdef double _ending(self, const Hypothesis* last) noexcept nogil:
        cdef State after
        cdef double score = self._score_tokens(
            &last.token_state, &self._end_token, self._end_token != NO_WORD, &after
        )
        if self._words != NULL and self._end_word != NO_WORD:
            score += self.word_scale * score_word(
                self._words, &last.word_state, self._end_word, &after
            )
        return max(score, self._end_floor)

    cdef int find_best(self) except -1 nogil:
        """Puts the best path to the last closed column in `path`. Returns 0 if there is none."""
        cdef Column* last = &self.columns[self.n_columns - 1]
        cdef Py_ssize_t index, best = -1
        cdef double score
        self.path_length = 0
        self.path_score = -INFINITY
        for index in range(last.first_hypothesis, last.hypotheses_end):
            score = self.hypotheses[index].score + self._ending(&self.hypotheses[index])
            if best < 0 or score > self.path_score:
                best, self.path_score = index, score
        if best < 0:
            return 0
        reserve(&self.path, &self._path_room, self.n_columns, sizeof(int32_t))
        while self.hypotheses[best].best_arc >= 0:
            self.path[self.path_length] = self.arcs[self.hypotheses[best].best_arc].edge
            self.path_length += 1
            best = self.arcs[self.hypotheses[best].best_arc].source
        for index in range(self.path_length // 2):
            best = self.path_length - 1 - index
            self.path[index], self.path[best] = self.path[best], self.path[index]
        return 1

    cdef int find_paths(self, bint by_tokens) except -1 nogil:
        """Prepares `next_path`. With `by_tokens`, paths that spell the same tokens count once."""
        cdef Column* last = &self.columns[self.n_columns - 1]
        cdef int32_t index
        self._by_tokens = by_tokens
        self._n_suffixes = self._n_heap = 0
        map_clear(&self._visited)
        for index in range(last.first_hypothesis, last.hypotheses_end):
            self._push_suffix(Suffix(self._ending(&self.hypotheses[index]), 0, index, -1, -1))
        return 0

    cdef int next_path(self) except -1 nogil:
        """Puts the next best path in `path`. Returns 0 when there are no more.

        A hypothesis's score is exactly that of the best way to it, so A* never goes astray.
        """
        cdef Suffix suffix, longer
        cdef Slot* visit
        cdef const Edge* edge
        cdef int32_t index, arc, token
        cdef bint is_start
        while self._n_heap:
            index = self._pop()
            suffix = self._suffixes[index]
            is_start = suffix.hypothesis < self.columns[0].hypotheses_end
            visit = map_insert(
                &self._visited, hash_step(suffix.identity, 0 if is_start else suffix.hypothesis)
            )
            if visit.index:
                continue
            visit.index = 1
            if is_start:
                reserve(&self.path, &self._path_room, self.n_columns, sizeof(int32_t))
                self.path_score = self.hypotheses[suffix.hypothesis].score + suffix.score
                self.path_length = 0
                while suffix.edge >= 0:
                    self.path[self.path_length] = suffix.edge
                    self.path_length += 1
                    suffix = self._suffixes[suffix.rest]
                return 1
            arc = self.hypotheses[suffix.hypothesis].last_arc
            while arc >= 0:
                longer = Suffix(
                    suffix.score + self.arcs[arc].score, suffix.identity,
                    self.arcs[arc].source, self.arcs[arc].edge, index,
                )
                edge = &self.edges[longer.edge]
                if self._by_tokens:
                    for token in reversed(range(edge.n_tokens)):
                        longer.identity = hash_step(
                            longer.identity, self.tokens[edge.first_token + token]
                        )
                else:
                    longer.identity = hash_step(longer.identity, longer.edge)
                self._push_suffix(longer)
                arc = self.arcs[arc].earlier_arc
        return 0

    cdef int _push_suffix(self, Suffix suffix) except -1 nogil:
        reserve(&self._suffixes, &self._suffix_room, self._n_suffixes + 1, sizeof(Suffix))
        self._suffixes[self._n_suffixes] = suffix
        self._n_suffixes += 1
        # Of tied suffixes the longest goes first, or a row of ties would take exponential time.
        return self._push(
            self.hypotheses[suffix.hypothesis].score + suffix.score - 1e-7 * suffix.hypothesis,
            self._n_suffixes - 1,
        )

    cdef inline int _push(self, double score, Py_ssize_t index) except -1 nogil:
        cdef Py_ssize_t place = self._n_heap
        reserve(&self._heap, &self._heap_room, place + 1, sizeof(Ranked))
        self._n_heap += 1
        while place and self._heap[(place - 1) // 2].score < score:
            self._heap[place] = self._heap[(place - 1) // 2]
            place = (place - 1) // 2
        self._heap[place] = Ranked(score, <int32_t>index)
        return 0

    cdef inline int32_t _pop(self) noexcept nogil:
        cdef int32_t best = self._heap[0].index
        cdef Py_ssize_t place = 0, child = 1
        self._n_heap -= 1
        cdef Ranked moved = self._heap[self._n_heap]
        while child < self._n_heap:
            if child + 1 < self._n_heap and self._heap[child + 1].score > self._heap[child].score:
                child += 1
            if self._heap[child].score <= moved.score:
                break
            self._heap[place] = self._heap[child]
            place, child = child, 2 * child + 1
        self._heap[place] = moved
        return best

    def decode(self, columns, int n=1, context=(), ending=None, bint by_tokens=False):
        """The `n` best paths of a whole lattice, as (score, labels).

        `columns` lists, for each position from 1, the edges that end there as
        (start, word, tokens, score, label). `context` lists (word, tokens), and `ending` is
        (word, token).
        """
        cdef const uint32_t[::1] run
        cdef Py_ssize_t index
        self.begin()
        end_word, end_token = ending or (NO_WORD, NO_WORD)
        self.set_ending(end_word, end_token, -INFINITY)
        for word, tokens in context:
            run = array("I", [*tokens, 0])
            self.add_context(word, &run[0], len(tokens))
        for column in columns:
            for start, word, tokens, score, label in column:
                if not 0 <= start < self.n_columns:
                    raise ValueError("an edge must start before it ends")
                run = array("I", [*tokens, 0])
                self.add_edge(start, word, &run[0], len(tokens), score, label)
            self.close_column()
        paths = []
        self.find_paths(by_tokens)
        while len(paths) < n and (self.next_path() if n > 1 else self.find_best()):
            labels = [self.edges[self.path[index]].label for index in range(self.path_length)]
            paths.append((self.path_score, labels))
        return paths
