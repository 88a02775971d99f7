"""Joins the user's words to the lexicon's, and maps both onto the models' ids."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from imesys.core._containers cimport Slot, map_clear, map_find, map_insert, reserve
from imesys.conversion._lexicon cimport COST_STEPS, LATIN, N_CLASSES, hash_text
from imesys.core._ngram cimport UNKNOWN_ID
from imesys.core._table cimport Row, row_at
from imesys.conversion._user_index cimport (
    LISTED, PICKED_BIT, Record, UserIndex, boost_of, bound_in, count_syllables, least_score,
    place_in, reading_hashes,
)

from imesys.pinyin.syllables import has_letters

# A general dictionary's character that the lexicon lacks, or reads otherwise, comes after the rest.
cdef float LISTED_CHARACTER_COST = 6
# log10 P(<unk>) is raised to this in a user's model, so that words which it lacks can be typed.
cdef float LEAST_UNKNOWN = -3


@cython.final
cdef class TypableWords:
    """`word_ids` or `token_ids` map the lexicon's ids to those of a model that the user trained."""

    def __init__(
        self, WordIndex index not None, Lattice lattice not None, word_ids=None, token_ids=None
    ):
        self.index, self._lattice = index, lattice
        self._word_ids, self._token_ids = word_ids, token_ids
        if word_ids is not None and len(word_ids) != index.n_words:
            raise ValueError("word_ids must cover the lexicon")
        if token_ids is not None and len(token_ids) != index.alphabet_size:
            raise ValueError("token_ids must cover the alphabet")
        self._n_model_words = len(lattice.word_model.tables[0])
        unknown = lattice.word_model.log_probs([UNKNOWN_ID])[0]
        self._unknown_score = lattice.word_scale * max(0, LEAST_UNKNOWN - unknown)
        self.indexes, self.lettered, self._known_lettered = [], [], set()
        self.phrases = {}
        self._new_ids = {}
        self._new_texts = []
        reserve(&self._token_ends, &self._end_room, 1, sizeof(int32_t))
        self._token_ends[0] = 0

    def __dealloc__(self):
        free(self.readings.slots)
        free(self._unpacked.slots)
        free(self.entries)
        free(self._new_tokens)
        free(self._token_ends)
        free(self._stand_ins)

    cdef uint32_t model_word(self, uint32_t word) noexcept:
        """A word that the user's model lacks is unknown to it, but distinct in the cache."""
        if self.index.n_words <= word < self.index.n_words + len(self._new_texts):
            word = self._stand_ins[word - self.index.n_words]
        if self._word_ids is None:
            return word
        if word < self.index.n_words and self._word_ids[word] != UNKNOWN_ID:
            return self._word_ids[word]
        return self._n_model_words + word

    cdef void describe(self, uint32_t word, Scored* scored) noexcept:
        cdef int32_t first
        cdef int place
        scored.word, scored.score = self.model_word(word), 0
        if word < self.index.n_words:
            scored.n_tokens = self.index.tokens_of(word, scored.tokens)
        else:
            first = self._token_ends[word - self.index.n_words]
            scored.n_tokens = self._token_ends[word - self.index.n_words + 1] - first
            for place in range(scored.n_tokens):
                scored.tokens[place] = self._new_tokens[first + place]
        if self._token_ids is not None:
            for place in range(scored.n_tokens):
                scored.tokens[place] = self._token_ids[scored.tokens[place]]
        if self._word_ids is not None and scored.word >= self._n_model_words:
            # Such words share P(<unk>) by their frequency in the lexicon.
            scored.score = self._unknown_score - (
                self._lattice.word_scale / log(10) * self.index.cost_of(word)
            )

    cdef double score_first(self, Lattice lattice, uint32_t word) except? 0:
        """The word's score right after the lattice's context. The open column must be empty."""
        cdef Scored scored
        cdef double score = -INFINITY
        cdef Py_ssize_t n_arcs = lattice.n_arcs
        self.describe(word, &scored)
        lattice.add_edge(0, scored.word, scored.tokens, scored.n_tokens, scored.score, 0)
        if lattice.n_arcs > n_arcs:
            score = lattice.arcs[n_arcs].score
        lattice.truncate(lattice.n_columns)
        return score

    def find(self, str text):
        """The word's id, or 0."""
        return self._new_ids.get(text) or self.index.find(text)

    def text(self, uint32_t word):
        if word < self.index.n_words:
            return self.index.text(word)
        return self._new_texts[word - self.index.n_words]

    def model_ids(self, uint32_t word):
        """The word's id in the word model, and its tokens in the character model."""
        cdef Scored scored
        if word >= self.index.n_words + len(self._new_texts):
            raise IndexError(word)
        self.describe(word, &scored)
        return scored.word, [scored.tokens[place] for place in range(scored.n_tokens)]

    def add(self, str text not None, reading, float boost):
        """Lets `reading` spell `text`, `boost` nats likelier than it would be."""
        cdef list hashes = reading_hashes(reading)
        cdef int32_t previous, entry = self._find_added(text, reading, &previous)
        if not hashes:
            raise KeyError(reading)
        cdef uint32_t word = self._number(text)
        cdef float plain = self.score_first(self._lattice, word), score = boost
        cdef Slot* slot = NULL
        if len(reading) > 1 or word >= self.index.n_words:
            score += max(0, least_score(count_syllables(reading), 0) - plain)
        self._change()
        for hashed in hashes:
            slot = map_insert(&self.readings, hashed)
            slot.weight = max(slot.weight, plain + score) if slot.weight else plain + score
        if entry < 0:
            entry = self._new_entry(word, 0, <int32_t>slot.index - 1)
            slot.index, self._n_added = entry + 1, self._n_entries
        self.entries[entry].score = score
        if has_letters(reading):
            self._note_lettered([tuple(reading)])

    def remove(self, str text not None, reading):
        """Undoes `add`. A word of the lexicon stays, as likely as it was before."""
        cdef int32_t previous, entry = self._find_added(text, reading, &previous)
        if entry < 0:
            return
        cdef int32_t following = self.entries[entry].next
        if previous < 0:
            map_find(&self.readings, reading_hashes(reading).pop()).index = following + 1
        else:
            self.entries[previous].next = following
        self._change()

    def swap_index(self, UserIndex old, UserIndex new):
        """Offers the words of `new` in place of those of `old`. Either may be None."""
        if new is not None:
            self._note_lettered(new.lettered())
        self.indexes = [
            index for index in (*self.indexes, new) if index is not None and index is not old
        ]
        self._change()

    def is_added(self, str text not None, reading):
        """Whether the user added or picked the word. A general dictionary's words do not count."""
        cdef int32_t previous
        cdef int least_picks = 1 if self.index.find(text) else 0
        for index in self.indexes:
            picks = index.picks(text, reading)
            if picks is not None and picks >= least_picks:
                return True
        return self._find_added(text, reading, &previous) >= 0

    def _note_lettered(self, readings):
        for reading in readings:
            if reading not in self._known_lettered:
                self._known_lettered.add(reading)
                self.lettered.append(reading)

    cdef void prefetch(self, uint64_t hashed) noexcept:
        """Call it for many hashes ahead of `begins_word`, so that their cache misses overlap."""
        for index in self.indexes:
            (<UserIndex>index).prefetch_slot(hashed)

    cdef int begins_word(self, uint64_t hashed, uint32_t node, double* bound) except -1:
        """Whether a word of the user's begins with the reading that has this hash.

        `bound` rises to the best score that one of them may have. `node` is the reading's in the
        lexicon's trie, or any number beyond the trie.
        """
        cdef const Slot* added = map_find(&self.readings, hashed)
        cdef bint begins = added != NULL
        cdef uint64_t slot
        if begins:
            bound[0] = max(bound[0], added.weight)
        for index in self.indexes:
            slot = (<UserIndex>index).slot(hashed)
            if slot:
                begins = True
                bound[0] = max(bound[0], bound_in(slot))
                # A common word that was picked scores above what the index can know.
                if slot >> PICKED_BIT & 1:
                    bound[0] = max(bound[0], self._unpack(hashed, node).weight)
        return begins

    cdef int32_t first_entry(self, uint64_t hashed, uint32_t node) except -2:
        """The first of the user's words with this reading, or -1. `entries` may move."""
        for index in self.indexes:
            if place_in((<UserIndex>index).slot(hashed)):
                return <int32_t>self._unpack(hashed, node).index - 1
        cdef const Slot* added = map_find(&self.readings, hashed)
        return <int32_t>added.index - 1 if added != NULL else -1

    cdef Slot* _unpack(self, uint64_t hashed, uint32_t node) except NULL:
        cdef Slot* slot = map_find(&self._unpacked, hashed)
        if slot != NULL:
            return slot
        slot = map_find(&self.readings, hashed)
        cdef int32_t first = <int32_t>slot.index - 1 if slot != NULL else -1
        cdef double best = -INFINITY, plain = 0, score
        cdef uint32_t place, word
        cdef Record record
        for index in self.indexes:
            place = place_in((<UserIndex>index).slot(hashed))
            while place:
                if text := (<UserIndex>index).read(place, &record):
                    word = self._number(text)
                    score = self._stored_score(text, word, node, &record, &plain)
                    if score > -INFINITY:
                        first = self._new_entry(word, score, first)
                        best = max(best, plain + score)
                        if record.picks == LISTED:
                            self.entries[first].estimate = plain + score
                place = record.previous
        slot = map_insert(&self._unpacked, hashed)
        slot.weight, slot.index = best, first + 1
        return slot

    cdef double _stored_score(
        self, str text, uint32_t word, uint32_t node, const Record* record, double* plain
    ) except? 0:
        """What a stored word gains over `plain`, its score by the models alone, which this sets.

        A word that the lexicon has with this reading gains by picks only. Without any it scores
        -INFINITY, and the lexicon's own entry is all that there is.
        """
        cdef double reading_cost = _reading_cost(self.index, node, word)
        if reading_cost < INFINITY and record.picks <= 0:
            return -INFINITY
        plain[0] = self.score_first(self._lattice, word)
        cdef double lift = least_score(record.n_syllables, record.picks) - plain[0]
        if len(text) == 1 and record.picks == LISTED:
            return min(lift, 0) - LISTED_CHARACTER_COST
        if reading_cost < INFINITY:
            lift = max(lift, -reading_cost) if len(text) > 1 else -reading_cost
        elif word >= self.index.n_words and record.picks != LISTED:
            lift = max(lift, 0)
        elif len(text) == 1:
            lift = min(lift, 0)
        return lift + boost_of(len(text), record.picks)

    cdef int32_t _new_entry(self, uint32_t word, float score, int32_t next) except -1:
        reserve(&self.entries, &self._entry_room, self._n_entries + 1, sizeof(UserEntry))
        self.entries[self._n_entries] = UserEntry(word, score, INFINITY, next)
        self._n_entries += 1
        return <int32_t>self._n_entries - 1

    cdef int32_t _find_added(self, str text, reading, int32_t* previous) except -2:
        """The entry of an added word, or -1; and the entry before it, or -1."""
        cdef list hashes = reading_hashes(reading)
        cdef uint32_t word = self.find(text)
        cdef const Slot* slot = map_find(&self.readings, hashes.pop()) if hashes else NULL
        cdef int32_t entry = <int32_t>slot.index - 1 if slot != NULL else -1
        previous[0] = -1
        while entry >= 0 and self.entries[entry].word != word:
            previous[0], entry = entry, self.entries[entry].next
        return entry

    cdef void _change(self) noexcept:
        """Drops what was unpacked, and makes every matcher start afresh."""
        map_clear(&self._unpacked)
        self._n_entries = self._n_added
        self.revision += 1

    cdef uint32_t _number(self, str text) except 0:
        """The word's id, a new one if need be."""
        cdef uint32_t word = self.find(text), code_point, character
        cdef uint32_t tokens[MAX_WORD]
        cdef bint after_ascii = False
        cdef Py_ssize_t n_new = len(self._new_texts), end = self._token_ends[n_new]
        if word:
            return word
        reserve(&self._token_ends, &self._end_room, n_new + 2, sizeof(int32_t))
        reserve(&self._new_tokens, &self._token_room, end + MAX_WORD, sizeof(uint32_t))
        for code_point in text[-MAX_WORD:]:
            character = self.index.lookup(hash_text(&code_point, 1), &code_point, 1)
            if character < N_CLASSES or not self.index.tokens_of(character, tokens):
                tokens[0] = LATIN
            # To the character model, a run of Latin letters is one token.
            if not (after_ascii and code_point < 128):
                self._new_tokens[end] = tokens[0]
                end += 1
            after_ascii = code_point < 128
        self._token_ends[n_new + 1] = <int32_t>end
        word = self.index.n_words + n_new
        reserve(&self._stand_ins, &self._stand_in_room, n_new + 1, sizeof(uint32_t))
        self._stand_ins[n_new] = (text.isascii() and self.index.find(text.lower())) or word
        self._new_texts.append(text)
        self._new_ids[text] = word
        return word


cdef double _reading_cost(WordIndex index, uint32_t node, uint32_t word) noexcept:
    """-ln P(reading | word) by the lexicon, where `node` is the reading's."""
    cdef uint32_t begin, end, place
    cdef Row entry
    if word < index.n_words and node < index.nodes.table.n_rows:
        begin, end = index.entry_range(node)
        for place in range(begin, end):
            entry = row_at(&index.entries.table, place)
            if entry.value == word:
                return <double>entry.extra / COST_STEPS
    return INFINITY
