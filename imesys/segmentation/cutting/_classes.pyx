"""Word classes: a lexicon word is its own, and a character bigram spells the words of the rest."""

cimport cython

from imesys.core._double_array cimport find_node
from imesys.core._ngram cimport END_ID, START_ID, find_unigram, nats, score_word
from imesys.segmentation.cutting._boundaries cimport FOREIGN, MAX_WORD, PLACE_SUFFIX, SURNAME


@cython.final
cdef class Classes:
    def __init__(self, Patterns patterns not None, NgramTrie ngram not None, dict spelling_models):
        cdef NgramTrie model
        cdef State empty
        empty.length = empty.row = 0
        self.patterns, self.ngram = patterns, ngram
        self._spelling_models = list(spelling_models.values())
        for word_class in (UNKNOWN, PERSON, FOREIGNER, PLACE):
            model = spelling_models[word_class]
            self.spellings[<int>word_class] = &model.trie
            score_word(&model.trie, &empty, START_ID, &self.openings[<int>word_class])

    cdef int readings(
        self, const uint16_t* word, int length, uint32_t node, ClassChoice* found
    ) noexcept nogil:
        """Lists the classes that a span may belong to, and counts them."""
        if self.patterns.word_id(node):
            found[0] = ClassChoice(self.patterns.word_id(node), 0)
            return 1
        length = min(length, 2 * MAX_WORD)
        found[0] = self._score_characters(UNKNOWN, word, length)
        if length == 1:
            return 1
        cdef int count = 1
        cdef int first = self.patterns.symbol_flags(word[0])
        cdef int last = self.patterns.symbol_flags(word[length - 1])
        if self.surname_length(word, length):
            found[count] = self._score_characters(PERSON, word, length)
            count += 1
        if first & last & FOREIGN:
            found[count] = self._score_characters(FOREIGNER, word, length)
            count += 1
        if last & PLACE_SUFFIX:
            found[count] = self._score_characters(PLACE, word, length)
            count += 1
        return count

    cdef ClassChoice likeliest(
        self, const uint16_t* word, int length, uint32_t node, float* lead
    ) noexcept nogil:
        """The best class out of context, with log P(class, text). `lead` is over the first."""
        cdef ClassChoice[MAX_READINGS] found
        cdef int index, best = 0
        for index in range(self.readings(word, length, node, found)):
            found[index].log_prob += (
                nats(find_unigram(&self.ngram.trie, found[index].word).log_prob)
            )
            if found[index].log_prob > found[best].log_prob:
                best = index
        lead[0] = found[best].log_prob - found[0].log_prob
        return found[best]

    cdef int surname_length(self, const uint16_t* word, int length) noexcept nogil:
        """The units of the surname, if the span has the shape of a full name, else 0."""
        if 2 < length <= 4:
            if self.patterns.flags(find_node(&self.patterns.trie.trie, word, 2)) & SURNAME:
                return 2
        return 1 < length <= 3 and self.patterns.symbol_flags(word[0]) & SURNAME != 0

    cdef ClassChoice _score_characters(
        self, uint32_t word_class, const uint16_t* word, int length
    ) noexcept nogil:
        cdef const Trie* model = self.spellings[word_class]
        cdef State[2] states
        cdef float total = 0
        cdef int index
        states[0] = self.openings[word_class]
        for index in range(length):
            total += score_word(
                model, &states[index & 1], word[index] + FIRST_SPELLING, &states[1 - (index & 1)]
            )
        total += score_word(model, &states[length & 1], END_ID, &states[1 - (length & 1)])
        return ClassChoice(word_class, nats(total))
