"""Finds the words of a text: the scorer settles the clear gaps, and the lattice the rest."""

from array import array

cimport cython
from libc.math cimport INFINITY, expf, log1pf

from imesys.core._lattice cimport NO_WORD
from imesys.core._double_array cimport find_node
from imesys.core._ngram cimport END_ID, START_ID, UNKNOWN_ID, find_unigram, nats
from imesys.segmentation.cutting._boundaries cimport MAX_WORD, NO_NAME, SCALE
from imesys.segmentation.cutting._classes cimport FOREIGNER, PERSON
from imesys.segmentation.cutting._text cimport (
    CUT, FIRST_CHARACTER, FIXED_CUT, FIXED_JOIN, JOIN, OPEN,
)

from imesys.core._double_array import build

cdef enum:
    BEAM = 4
    THRESHOLD = 6  # nats
    MAX_STRETCH = 256  # columns of one lattice, so that memory stays flat on any text
    ABSENCE_COST = 1  # nats for a word that a domain model lacks
    MAX_SETTLED = 6  # open gaps in a stretch that may be settled without the lattice
    NO_PATH = -0x100000
    MAX_NAME = 6  # units in a name that the cache remembers
    NAME_PULL = 4 * SCALE  # what such a name adds to the cuts at its ends, and takes from the rest


@cython.final
cdef class DomainModel:
    """A user's word n-gram, with the id of each of its words by the word's key."""

    def __init__(self, NgramTrie ngram not None, dict word_ids):
        self.ngram = ngram
        self.trie, nodes = build(list(word_ids))
        self.word_ids = array("I", [UNKNOWN_ID]) * len(self.trie)
        for node, word_id in zip(nodes, word_ids.values()):
            self.word_ids[node] = word_id


@cython.final
cdef class GapSearch:
    """Models and weights, which threads share.

    A gap within `doubt` nats of even is open. A stretch of open gaps is still not searched if,
    with the weights of its words, one way to cut it leads the next by `margin` nats.
    """

    def __init__(
        self,
        Classes classes not None,
        UserWords user_words=None,
        DomainModel domain=None,
        RecentWords cache=None,
        UserWords lettered=None,
        *,
        double doubt,
        double margin,
        float ngram_weight,
        float word_bonus,
        float domain_weight,
        float cache_weight,
    ):
        self.patterns, self.classes, self.user_words = classes.patterns, classes, user_words
        self.domain, self.cache, self.lettered = domain, cache, lettered
        self.doubt, self.margin = int(doubt * <int>SCALE), int(margin * <int>SCALE)
        self.ngram_weight, self.word_bonus = ngram_weight, word_bonus
        self.domain_weight, self.cache_weight = domain_weight, cache_weight

    cdef Lattice new_lattice(self):
        domain = None if self.domain is None else self.domain.ngram
        return Lattice(
            self.classes.ngram, self.ngram_weight, domain, self.domain_weight, BEAM, THRESHOLD
        )

    cdef int segment(self, Text text, Lattice lattice) except -1 nogil:
        """Scores the gaps of a scanned text, and fills in its `bounds`."""
        cdef int32_t gap, end, count = 0
        cdef int score, doubt = self.doubt
        cdef unsigned char state
        cdef unsigned char* gaps = text.gaps
        cdef int32_t* bounds = text.bounds
        self.patterns.score(text)
        if self.cache is not None:
            self._favour_names(text)
        for gap in range(text.count):
            score = text.scores[gap]
            state = OPEN if -doubt < score < doubt else score > 0
            gaps[gap] = state if gaps[gap] == OPEN else gaps[gap]
        if self.user_words is not None:
            self.user_words.mark(text, self.patterns)

        bounds[0] = 0
        gap = 1
        while gap <= text.count:
            state = gaps[gap]
            if state == OPEN:
                end = _stretch_end(text, gap)
                text.word_count = count
                if not self._settle(text, bounds[count], end):
                    self._decode(text, lattice, bounds[count], end)
                count, gap = text.word_count, end
            else:
                bounds[count + 1] = gap
                count += (state == CUT) | (state == FIXED_CUT)
            gap += 1
        text.word_count = count
        return 0

    cdef bint _settle(self, Text text, int32_t start, int32_t end) noexcept nogil:
        """Appends the best words between two sure cuts, if the scorer's weights leave no doubt.

        This is Viterbi without the n-gram, which keeps the two best scores at each open gap.
        """
        cdef int32_t[MAX_SETTLED + 2] places
        cdef int[MAX_SETTLED + 2] best, second, previous
        cdef int32_t gap
        cdef int first, last, step, count = 1, words = 0
        if end - start > MAX_WORD:
            return False
        places[0], best[0], second[0] = start, 0, NO_PATH
        for gap in range(start + 1, end):
            if text.gaps[gap] == OPEN:
                if count > MAX_SETTLED:
                    return False
                places[count] = gap
                count += 1
        places[count] = end
        for last in range(1, count + 1):
            best[last] = second[last] = NO_PATH
            for first in range(last):
                if self.user_words is not None and self.user_words.bars(
                    text, places[first], places[last]
                ):
                    return False
                step = self._word_weight(text, places[first], places[last])
                step += text.scores[places[last]] if last < count else 0
                if best[first] + step > best[last]:
                    second[last] = max(best[last], second[first] + step)
                    best[last], previous[last] = best[first] + step, first
                else:
                    second[last] = max(second[last], best[first] + step)
        if best[count] - second[count] < self.margin:
            return False
        last = count
        while last:
            last, words = previous[last], words + 1
        text.word_count += words
        for step in range(words):
            text.bounds[text.word_count - step] = places[count]
            count = previous[count]
        return True

    cdef inline int _word_weight(self, Text text, int32_t start, int32_t end) noexcept nogil:
        cdef uint32_t node = find_node(&self.patterns.trie.trie, text.symbols + start, end - start)
        return self.patterns.word_weight(text.symbols + start, end - start, node)

    cdef int _decode(self, Text text, Lattice lattice, int32_t start, int32_t end) except -1 nogil:
        """Appends the best words between two sure cuts."""
        cdef Span[MAX_SPANS] spans
        cdef Span* span
        cdef int32_t gap, word
        cdef int index, reading, tokens = self.domain is not None
        cdef uint32_t token = START_ID
        cdef float cost = 0
        lattice.begin()
        if text.word_count == 0:
            lattice.add_context(START_ID, &token, tokens)
        for word in range(max(0, text.word_count - 2), text.word_count):
            token = self._domain_id(text, text.bounds[word], text.bounds[word + 1])
            lattice.add_context(
                self._word_id(text, text.bounds[word], text.bounds[word + 1]), &token, tokens
            )
        for gap in range(start + 1, end + 1):
            if text.gaps[gap] == JOIN or text.gaps[gap] == FIXED_JOIN:
                continue
            for index in range(self.spans(text, gap, spans)):
                span = &spans[index]
                if tokens:
                    token = self._domain_id(text, span.start, gap)
                    cost = self.domain_weight * _baseline(self, text, span, token)
                for reading in range(span.reading_count):
                    lattice.add_edge(
                        lattice.n_columns - span.columns, span.readings[reading].word, &token,
                        tokens, span.readings[reading].log_prob - cost, gap,
                    )
            lattice.close_column()

        gap = end + 1
        while gap < min(text.count, end + MAX_WORD) and (
            text.gaps[gap] == FIXED_JOIN or text.gaps[gap] != FIXED_CUT and text.scores[gap] <= 0
        ):
            gap += 1
        token = self._domain_id(text, end, gap) if tokens else NO_WORD
        lattice.set_ending(self._word_id(text, end, gap), token, -INFINITY)
        if not lattice.find_best():  # only a damaged model leaves no path
            text.word_count += 1
            text.bounds[text.word_count] = end
        for index in range(lattice.path_length):
            text.word_count += 1
            text.bounds[text.word_count] = lattice.edges[lattice.path[index]].label
        return 0

    cdef int spans(self, Text text, int32_t end, Span* found) noexcept nogil:
        """Lists the words that may end at a gap, and counts them. The shortest is always one."""
        cdef int32_t start = end - 1
        cdef int count = 0, columns = 0
        cdef int gap_weight = text.scores[end] if text.gaps[end] == OPEN else 0
        while True:
            while text.gaps[start] == JOIN or text.gaps[start] == FIXED_JOIN:
                start -= 1
            columns += 1
            if count and end - start > MAX_WORD:
                return count
            if count == 0 or self.user_words is None or not self.user_words.bars(text, start, end):
                found[count].start, found[count].end, found[count].columns = start, end, columns
                self._weigh(text, &found[count], gap_weight)
                count += 1
            if text.gaps[start] != OPEN or count == MAX_SPANS:
                return count
            start -= 1

    cdef void _weigh(self, Text text, Span* span, int gap_weight) noexcept nogil:
        cdef const uint16_t* word = text.symbols + span.start
        cdef int index, length = span.end - span.start
        cdef float recent, lead
        span.node = find_node(&self.patterns.trie.trie, word, length)
        cdef float score = self.word_bonus + (
            gap_weight + self.patterns.word_weight(word, length, span.node)
        ) / <float>SCALE
        if self.cache is not None and length > 1:
            recent = self.cache.share() * self.cache.lookup(NO_WORD, hash_word(word, length) >> 1)
            if recent > 0:
                recent *= expf(min(
                    60, -self.classes.likeliest(word, length, span.node, &lead).log_prob
                ))
                score += self.cache_weight * log1pf(recent)
        span.reading_count = self.classes.readings(word, length, span.node, span.readings)
        for index in range(span.reading_count):
            span.readings[index].log_prob *= self.ngram_weight
            span.readings[index].log_prob += score

    cdef void _favour_names(self, Text text) noexcept nogil:
        """Moves the scores towards the names in the cache: at each unit, the commonest one."""
        cdef int32_t start = 0, gap
        cdef int length, chosen
        cdef double share, most
        while start < text.count:
            chosen, most = 0, 0
            for length in range(2, min(MAX_NAME, text.count - start) + 1):
                share = self.cache.lookup(NO_WORD, name_key(text.symbols + start, length, ANY_NAME))
                if share > most:
                    chosen, most = length, share
            if chosen:
                for gap in range(start + 1, start + chosen):
                    text.scores[gap] = min(text.scores[gap], 0) - NAME_PULL
                text.scores[start] += NAME_PULL
                text.scores[start + chosen] += NAME_PULL
            start += max(chosen, 1)

    cdef bint may_be_name(self, Text text, int32_t start, int32_t end) noexcept nogil:
        """Whether a word could be remembered as a name: it is spelled out, and nothing else."""
        cdef int32_t unit
        for unit in range(start, end):
            if text.symbols[unit] < FIRST_CHARACTER:
                return False
        cdef uint32_t node = find_node(&self.patterns.trie.trie, text.symbols + start, end - start)
        return 1 < end - start <= MAX_NAME and not self.patterns.flags(node) & NO_NAME

    cdef int remember_name(self, Text text, int32_t start, int32_t end, uint32_t tag) except -1:
        """Puts a name into the cache, with its tag or ANY_NAME. Returns whether it is new there."""
        cdef uint32_t key = name_key(text.symbols + start, end - start, tag)
        cdef bint is_new = not self.cache.holds(key)
        self.cache.add(START_ID, key)
        return is_new

    cdef int observe_names(self, Text text) except -1:
        """Remembers the words that are spelled as persons' names are, and counts the new ones."""
        cdef int32_t word, start, end
        cdef uint32_t node, word_class
        cdef float lead
        cdef int new = 0
        for word in range(text.word_count):
            start, end = text.bounds[word], text.bounds[word + 1]
            if self.may_be_name(text, start, end):
                node = find_node(&self.patterns.trie.trie, text.symbols + start, end - start)
                word_class = self.classes.likeliest(
                    text.symbols + start, end - start, node, &lead
                ).word
                if word_class == PERSON or word_class == FOREIGNER:
                    new += self.remember_name(text, start, end, ANY_NAME)
        return new

    cdef int observe(self, Text text) except -1:
        """Puts the words that were found into the cache."""
        cdef int32_t word, start
        cdef uint32_t previous = START_ID, current
        for word in range(text.word_count):
            start = text.bounds[word]
            current = hash_word(text.symbols + start, text.bounds[word + 1] - start) >> 1
            self.cache.add(previous, current)
            previous = current
        return 0

    cdef inline uint32_t _word_id(self, Text text, int32_t start, int32_t end) noexcept nogil:
        if start == text.count:
            return END_ID
        return self.patterns.word_id(
            find_node(&self.patterns.trie.trie, text.symbols + start, end - start)
        )

    cdef inline uint32_t _domain_id(self, Text text, int32_t start, int32_t end) noexcept nogil:
        if self.domain is None or start == text.count:
            return END_ID
        return self.domain.word_ids[
            find_node(&self.domain.trie.trie, text.symbols + start, end - start)
        ]


cdef float _baseline(GapSearch search, Text text, const Span* span, uint32_t token) noexcept nogil:
    """The log probability that a domain model's is measured against.

    A word gains as far as the domain favours it over text at large. A small model lacks most
    words, and that must say little against them.
    """
    cdef float lead
    if token == UNKNOWN_ID:
        return nats(find_unigram(&search.domain.ngram.trie, token).log_prob) + ABSENCE_COST
    return search.classes.likeliest(
        text.symbols + span.start, span.end - span.start, span.node, &lead
    ).log_prob


cdef int32_t _stretch_end(Text text, int32_t gap) noexcept nogil:
    """The first sure cut after an open gap. An endless run of doubt is cut short."""
    cdef int columns = 0
    while text.gaps[gap] != CUT and text.gaps[gap] != FIXED_CUT:
        columns += text.gaps[gap] == OPEN
        if columns > MAX_STRETCH:
            text.gaps[gap] = CUT
            break
        gap += 1
    return gap
