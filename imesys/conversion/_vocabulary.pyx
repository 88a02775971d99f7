"""Joins the user's words to the lexicon's, and maps both onto the models' ids."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from imesys.core._containers cimport Slot, hash_step, map_find, map_insert, reserve
from imesys.conversion._lexicon cimport LATIN, N_CLASSES, hash_text
from imesys.core._ngram cimport UNKNOWN_ID

from imesys.pinyin.syllables import SYLLABLE_IDS

# A word that the user adds scores at least as a rare word does. That beats a sentence of odd
# pieces, and yet a large imported dictionary leaves common words first.
cdef float ADDED_WORD_SCORE = -11.5
cdef float ADDED_SYLLABLE_SCORE = -1.0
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
        self._new_ids = {}
        self._new_texts = []
        reserve(&self._token_ends, &self._end_room, 1, sizeof(int32_t))
        self._token_ends[0] = 0

    def __dealloc__(self):
        free(self.readings.slots)
        free(self.entries)
        free(self._new_tokens)
        free(self._token_ends)

    cdef uint32_t model_word(self, uint32_t word) noexcept:
        """A word that the user's model lacks is unknown to it, but distinct in the cache."""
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

    def add(self, str text not None, syllables, float boost):
        """Lets `syllables` spell `text`, `boost` nats likelier than it would be."""
        cdef uint64_t hashed = self._hash(syllables)
        cdef uint32_t word = self._number(text)
        cdef float plain = self.score_first(self._lattice, word), score = boost
        cdef Slot* slot = NULL
        if len(syllables) > 1 or word >= self.index.n_words:
            score += max(0, ADDED_WORD_SCORE + ADDED_SYLLABLE_SCORE * len(syllables) - plain)
        hashed = 0
        for syllable in syllables:
            hashed = hash_step(hashed, SYLLABLE_IDS[syllable])
            slot = map_insert(&self.readings, hashed)
            slot.weight = max(slot.weight, plain + score) if slot.weight else plain + score
        cdef int32_t entry = slot.index - 1
        while entry >= 0 and self.entries[entry].word != word:
            entry = self.entries[entry].next
        if entry < 0:
            reserve(&self.entries, &self._entry_room, self._n_entries + 1, sizeof(UserEntry))
            entry = <int32_t>self._n_entries
            self._n_entries += 1
            self.entries[entry] = UserEntry(word, 0, slot.index - 1)
            slot.index = entry + 1
        self.entries[entry].score = score
        self.revision += 1

    def remove(self, str text not None, syllables):
        """Undoes `add`. A word of the lexicon stays, as likely as it was before."""
        cdef Slot* slot = map_find(&self.readings, self._hash(syllables))
        cdef uint32_t word = self.find(text)
        cdef int32_t entry = <int32_t>slot.index - 1 if slot != NULL else -1, previous = -1
        while entry >= 0 and self.entries[entry].word != word:
            previous, entry = entry, self.entries[entry].next
        if entry < 0:
            return
        if previous < 0:
            slot.index = self.entries[entry].next + 1
        else:
            self.entries[previous].next = self.entries[entry].next
        self.revision += 1

    cdef uint64_t _hash(self, syllables) except 0:
        cdef uint64_t hashed = 0
        if not syllables:
            raise KeyError("")
        for syllable in syllables:
            hashed = hash_step(hashed, SYLLABLE_IDS[syllable])
        return hashed

    cdef uint32_t _number(self, str text) except 0:
        """The word's id, a new one if need be."""
        cdef uint32_t word = self.find(text), code_point, character
        cdef uint32_t tokens[MAX_WORD]
        cdef Py_ssize_t n_new = len(self._new_texts), end = self._token_ends[n_new]
        if word:
            return word
        reserve(&self._token_ends, &self._end_room, n_new + 2, sizeof(int32_t))
        reserve(&self._new_tokens, &self._token_room, end + MAX_WORD, sizeof(uint32_t))
        for code_point in text[-MAX_WORD:]:
            character = self.index.lookup(hash_text(&code_point, 1), &code_point, 1)
            if character < N_CLASSES or not self.index.tokens_of(character, tokens):
                tokens[0] = LATIN
            self._new_tokens[end] = tokens[0]
            end += 1
        self._token_ends[n_new + 1] = <int32_t>end
        self._new_texts.append(text)
        word = self._new_ids[text] = self.index.n_words + n_new
        return word
