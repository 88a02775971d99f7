"""One search over words and tags, on the paths that the segmenter leaves open.

An edge is a word with a tag. By Bayes' rule P(word | tag) is P(tag | word) P(word) / P(tag): the
classifier gives the first factor, in context and so for unknown words too, and the word n-gram the
second. The tag trigram multiplies in P(tag | two tags before).
"""

cimport cython
from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport int16_t, uint16_t, uint32_t
from libc.string cimport memset

from imesys.core._lattice cimport NO_WORD, Edge
from imesys.core._ngram cimport END_ID, START_ID, find_unigram, nats
from imesys.segmentation.cutting._classes cimport ClassChoice
from imesys.segmentation.cutting._search cimport ANY_NAME, name_key
from imesys.segmentation.tagging._classifier cimport WEIGHT_SCALE
from imesys.segmentation.cutting._boundaries cimport MAX_WORD
from imesys.segmentation.cutting._text cimport CUT, EDGE, FIXED_CUT, FIXED_JOIN, JOIN, OPEN

cdef enum:
    BEAM = 4
    THRESHOLD = 3  # nats
    TAG_MARGIN = 3 * WEIGHT_SCALE  # a tag further below the classifier's best is not tried
    MAX_COLUMNS = 512  # after which a lattice ends at the next sure cut
    MAX_OPEN = 12  # gaps between two sure cuts; only nonsense has more
    REACH = 3  # units from an open gap, beyond which the word n-gram has nothing to decide
    TAG_BITS = 8  # of an edge's label; the rest holds the span's length

NAME_TAGS = ("nr", "ns", "nt")  # those that hold through a document, with that of full names


@cython.final
cdef class Tagger:
    """`share` scales all the tagger's scores against the segmenter's."""

    def __init__(
        self,
        TagFeatures features not None,
        Classifier classifier not None,
        NgramTrie ngram not None,
        const uint8_t[::1] fixed_tags,
        list names,
        *,
        int full_name,
        int noun,
        int verb,
        float ngram_weight,
        float share,
    ):
        tags = {*fixed_tags, noun, verb} - {ANY_TAG}
        if (
            fixed_tags.shape[0] != features.classes.patterns.clusters.shape[0]
            or len(names) != classifier.label_count
            or fixed_tags[<int>EDGE] == ANY_TAG
            or not tags <= set(range(len(names)))
            or ANY_TAG in (noun, verb)
        ):
            raise ValueError("the tags do not match the classifier")
        self.features, self.classifier, self.ngram = features, classifier, ngram
        self.fixed_tags, self.names = fixed_tags, names
        self.full_name, self.noun, self.verb = full_name, noun, verb
        self.ngram_weight, self.share = ngram_weight, share
        self.name_tags = bytearray([
            tag for tag, name in enumerate(names) if tag == full_name or name in NAME_TAGS
        ])
        for tag in range(len(names)):
            self.priors[tag] = nats(find_unigram(&ngram.trie, tag + FIRST_TAG).log_prob)

    cdef Lattice new_lattice(self, GapSearch search):
        return Lattice(
            search.classes.ngram, search.ngram_weight, self.ngram, self.share * self.ngram_weight,
            BEAM, THRESHOLD,
        )

    cdef int tag(self, Text text, GapSearch search, Lattice lattice, bint joint) except -1 nogil:
        """Tags a segmented text. If `joint`, its words are chosen again where gaps were open."""
        cdef Choices[2] columns
        cdef Choices* latest = &columns[0]
        cdef Choices* waiting = &columns[1]
        cdef Span* span
        cdef uint32_t start_token = START_ID
        cdef Described[REMEMBERED] recent
        cdef int32_t gap, word, start = 0, seen = 0, open_gap = -REACH - 1
        memset(recent, 0, sizeof(recent))
        # The segmenter's words stay as every span's context.
        memset(text.word_starts, 0, text.count + 1)
        for word in range(text.word_count + 1):
            text.word_starts[text.bounds[word]] = True
        _close_gaps(text, MAX_OPEN if joint else 0)
        text.word_count = 0
        lattice.begin()
        lattice.add_context(START_ID, &start_token, 1)
        for gap in range(1, text.count + 1):
            while seen < min(gap + REACH, text.count):
                open_gap = seen if text.gaps[seen] == OPEN else open_gap
                seen += 1
            if text.gaps[gap] == JOIN or text.gaps[gap] == FIXED_JOIN:
                continue
            if start - open_gap < REACH:
                latest.count = search.spans(text, gap, latest.spans)
            else:
                latest.count, span = 1, latest.spans
                span.start, span.end, span.columns = start, gap, 1
                span.reading_count, span.readings[0] = 1, ClassChoice(NO_WORD, 0)
            # The search stays a column behind, while the latest one's weights come from memory.
            self._prepare(text, search, latest, recent)
            if start:
                self._add_column(text, lattice, waiting)
            latest, waiting, start = waiting, latest, gap
        if start:
            self._add_column(text, lattice, waiting)
        return 0

    cdef int observe_names(self, Text text, GapSearch search) except -1:
        """Remembers the words that were tagged as names, and counts the new ones."""
        cdef int32_t word, start, end
        cdef int index, new = 0
        for word in range(text.word_count):
            start, end = text.bounds[word], text.bounds[word + 1]
            for index in range(self.name_tags.shape[0]):
                if text.tags[word] != self.name_tags[index]:
                    continue
                if search.may_be_name(text, start, end):
                    new += search.remember_name(text, start, end, ANY_NAME)
                    search.remember_name(text, start, end, text.tags[word])
        return new

    cdef uint8_t _remembered_tag(
        self, GapSearch search, const uint16_t* word, int length
    ) noexcept nogil:
        """The tag that the word had as a name in the cache, else ANY_TAG."""
        cdef int index
        for index in range(self.name_tags.shape[0]):
            if search.cache.holds(name_key(word, length, self.name_tags[index])):
                return self.name_tags[index]
        return ANY_TAG

    cdef void _prepare(
        self, Text text, GapSearch search, Choices* choices, Described* recent
    ) noexcept nogil:
        cdef Word[5] window
        cdef const uint16_t* word
        cdef int index, length
        for index in range(choices.count):
            word = text.symbols + choices.spans[index].start
            length = choices.spans[index].end - choices.spans[index].start
            choices.tags[index] = self.fixed_tags[word[0]] if length == 1 else ANY_TAG
            if search.cache is not None and length > 1:
                choices.tags[index] = self._remembered_tag(search, word, length)
            if choices.tags[index] == ANY_TAG:
                self._look_around(text, &choices.spans[index], recent, window)
                self.features.extract(word, length, window, choices.features[index])
                self.classifier.expect(choices.features[index], FEATURES)

    cdef int _add_column(self, Text text, Lattice lattice, const Choices* choices) except -1 nogil:
        cdef const Span* span
        cdef int32_t end = choices.spans[0].end
        cdef int index
        for index in range(choices.count):
            span = &choices.spans[index]
            if span.start == end - 1 and text.symbols[span.start] == EDGE:
                # White space is not there for the models.
                lattice.add_edge(
                    lattice.n_columns - span.columns, NO_WORD, NULL, 0, 0,
                    1 << TAG_BITS | choices.tags[index],
                )
            else:
                self._add_edges(lattice, span, choices.tags[index], choices.features[index])
        lattice.close_column()
        if end == text.count or lattice.n_columns > MAX_COLUMNS and text.gaps[end] != OPEN:
            self._finish(text, lattice, end)
        return 0

    cdef int _add_edges(
        self, Lattice lattice, const Span* span, uint32_t tag, const uint32_t* features
    ) except -1 nogil:
        cdef int index, reading, count = 0, best = -0x8000
        cdef Py_ssize_t column = lattice.n_columns - span.columns
        cdef int16_t[MAX_LABELS] scores
        cdef uint32_t[MAX_LABELS] tags
        cdef uint32_t token, label = <uint32_t>min(span.end - span.start, 0xFFFFFF) << TAG_BITS
        cdef float total = 0, score
        if tag != ANY_TAG:
            tags[0], scores[tag], count, best, total = tag, 0, 1, 0, 1
        else:
            self.classifier.score(features, FEATURES, scores)
            for index in range(self.classifier.label_count):
                best = max(best, scores[index])
            for index in range(self.classifier.label_count):
                if scores[index] > best - TAG_MARGIN:
                    tags[count] = index
                    count += 1
                    total += expf((scores[index] - best) / <float>WEIGHT_SCALE)
        total = logf(total) if count > 1 else 0
        for index in range(count):
            tag = tags[index]
            token = tag + FIRST_TAG
            score = self.share * (
                (scores[tag] - best) / <float>WEIGHT_SCALE - total
                - self.ngram_weight * self.priors[tag]
            )
            for reading in range(span.reading_count):
                lattice.add_edge(
                    column, span.readings[reading].word, &token, 1,
                    span.readings[reading].log_prob + score, label | tag,
                )
        return 0

    cdef void _look_around(
        self, Text text, const Span* span, Described* recent, Word* window
    ) noexcept nogil:
        """Describes a span and the segmenter's two words on either side, less white space."""
        cdef int32_t near, far
        cdef int place
        window[2] = self._describe(text, span.start, span.end, recent)
        near = span.start
        for place in range(1, -1, -1):
            near -= near > 0 and text.symbols[near - 1] == EDGE
            far = near - 1
            while far > 0 and not text.word_starts[far] and near - far < MAX_WORD:
                far -= 1
            window[place] = self._describe(text, far, near, recent)
            near = max(far, 0)
        near = span.end
        for place in range(3, 5):
            near += near < text.count and text.symbols[near] == EDGE
            far = near + 1
            while far < text.count and not text.word_starts[far] and far - near < MAX_WORD:
                far += 1
            window[place] = self._describe(text, near, far, recent)
            near = min(far, text.count)

    cdef inline Word _describe(
        self, Text text, int32_t start, int32_t end, Described* recent
    ) noexcept nogil:
        cdef Described* found = &recent[start & (REMEMBERED - 1)]
        if found.start != start or found.end != end:
            found[0] = Described(start, end, self.features.describe(text.symbols, start, end))
        return found.word

    cdef int _finish(self, Text text, Lattice lattice, int32_t end) except -1 nogil:
        """Appends the best path, which ends at `end`, and starts a new lattice."""
        cdef const Edge* edge
        cdef Py_ssize_t index
        cdef uint32_t ending = END_ID if end == text.count else NO_WORD
        lattice.set_ending(ending, ending, -INFINITY)
        if not lattice.find_best():  # only a damaged model leaves no path
            text.tags[text.word_count] = self.noun
            text.word_count += 1
        for index in range(lattice.path_length):
            edge = &lattice.edges[lattice.path[index]]
            text.tags[text.word_count] = edge.label & ((1 << TAG_BITS) - 1)
            text.word_count += 1
            text.bounds[text.word_count] = (
                text.bounds[text.word_count - 1] + (edge.label >> TAG_BITS)
            )
        text.bounds[text.word_count] = end
        return lattice.begin()


cdef void _close_gaps(Text text, int kept) noexcept nogil:
    """Takes the segmenter's answer at all but the first `kept` open gaps after each sure cut."""
    cdef int32_t gap, count = 0
    for gap in range(text.count):
        if text.gaps[gap] == OPEN:
            count += 1
            if count > kept:
                text.gaps[gap] = CUT if text.word_starts[gap] else JOIN
        elif text.gaps[gap] == CUT or text.gaps[gap] == FIXED_CUT:
            count = 0
