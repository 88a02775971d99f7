"""Scores paths with the word vectors that `_vectors.pxd` describes."""

cimport cython
from libc.math cimport exp, fabs, log
from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from imesys.conversion._lexicon cimport NUMBER, WordIndex
from imesys.core._containers cimport prefetch, reserve
from imesys.core._lattice cimport Edge, Lattice

KIND = "word-vectors"
VERSION = 1
SHAPE = DIMENSIONS, NEAR

cdef enum:
    LARGEST_FIT = 50  # in nats; only a damaged file goes beyond it


@cython.final
cdef class WordVectors:
    """The vectors of the commonest words. Every other word shares those of <unk>."""

    def __init__(self, part):
        self._bytes, self._gates = part.array("words", "B"), part.array("gates", "f")
        self.n_words = self._bytes.shape[0] // sizeof(StoredWord)
        if not self.n_words or self._gates.shape[0] != (NEAR + 1) * DIMENSIONS:
            raise part.damaged("its vectors have the wrong size")


@cython.final
cdef class VectorScorer:
    """Scores one path after another. Without vectors, it adds nothing."""

    def __init__(self, WordVectors vectors, WordIndex index not None, tuning):
        self.vectors, self.index = vectors, index
        self.frequency_weight = tuning.frequency_weight
        self.fit_weight, self.ending_weight = tuning.fit_weight, tuning.ending_fit_weight
        self.set_context(())

    def __dealloc__(self):
        free(self._places)
        free(self._words)

    cdef int set_context(self, tuple words) except -1:
        # Blank places come first, so that every word has NEAR + 1 before it.
        self._n_places = NEAR + 1
        reserve(&self._places, &self._place_room, self._n_places, sizeof(Context))
        memset(self._places, 0, self._n_places * sizeof(Context))
        for word in words if self.vectors is not None else ():
            self._advance(self._n_places, word)
        self._n_context = self._n_places
        return 0

    cdef double gain(self, Lattice lattice) except? 0:
        """What the vectors add to the score of the lattice's path, whose labels are words."""
        cdef Py_ssize_t index, place = self._n_context
        cdef const Edge* edge
        cdef uint32_t before = lattice.hypotheses[0].word, word
        cdef double share = lattice.cache.share() if lattice.cache is not None else 0
        cdef double cost, gain = 0
        if self.vectors is None:
            return 0
        for index in range(lattice.path_length):
            _prefetch_word(_stored(self.vectors, lattice.edges[lattice.path[index]].label))
        for index in range(lattice.path_length):
            edge = &lattice.edges[lattice.path[index]]
            if self.index.is_numeral(edge.label):
                word, cost = NUMBER, self.index.cost_of(edge.label)
            else:
                word, cost = edge.label, _bounded(_stored(self.vectors, edge.label).cost)
            # The path before this one mostly began alike.
            if place >= self._n_places or self._words[place].word != word:
                self._advance(place, word)
            if share > 0 and lattice.cache.holds(edge.word):
                cost = -log(exp(-cost) + share * lattice.cache.lookup(before, edge.word))
            gain += self.fit_weight * self._words[place].fit - self.frequency_weight * cost
            place, before = place + 1, edge.word
        return gain + self.ending_weight * _fit(self.vectors, &self._places[place], self.ending)

    cdef int _advance(self, Py_ssize_t place, uint32_t word) except -1:
        """Puts the word at this place, and drops the places after it."""
        cdef const StoredWord* stored = _stored(self.vectors, word)
        cdef Vector own = _unpack(stored.context, stored.context_scale)
        reserve(&self._places, &self._place_room, place + 1, sizeof(Context))
        reserve(&self._words, &self._word_room, place + 1, sizeof(Seen))
        self._words[place] = Seen(word, _fit(self.vectors, &self._places[place], word))
        enter(&self._places[place], &own)
        self._n_places = place + 1
        return 0


cdef inline const StoredWord* _stored(WordVectors vectors, uint32_t word) noexcept:
    return <const StoredWord*>&vectors._bytes[0] + (word if word < vectors.n_words else 0)


cdef inline void _prefetch_word(const StoredWord* stored) noexcept:
    """A word's 112 bytes lie in up to three cache lines."""
    prefetch(stored)
    prefetch(<const char*>stored + sizeof(StoredWord) // 2)
    prefetch(<const char*>(stored + 1) - 1)


cdef float _fit(WordVectors vectors, const Context* place, uint32_t word) noexcept:
    """ln P(word | the places before this one) / P(word)."""
    cdef const StoredWord* stored = _stored(vectors, word)
    cdef Vector context = gather(<const Vector*>&vectors._gates[0], place)
    cdef Vector target = _unpack(stored.target, stored.target_scale)
    return _bounded(stored.bias + dot(&context, &target))


cdef inline Vector _unpack(const uint8_t* codes, float scale) noexcept:
    cdef Vector vector
    cdef int index
    for index in range(CODE_BYTES):
        vector.values[index] = ((codes[index] & 15) - <float>7.5) * scale
        vector.values[index + CODE_BYTES] = ((codes[index] >> 4) - <float>7.5) * scale
    return vector


cdef inline float _bounded(float nats) noexcept:
    return nats if fabs(nats) < LARGEST_FIT else 0
