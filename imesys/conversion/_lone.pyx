"""Blends a word's own frequency into its score, as `_lone.pxd` describes."""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport uint32_t

from imesys.conversion._lexicon cimport BREAK, COST_STEPS
from imesys.core._lattice cimport Lattice

KIND = "lone-words"
VERSION = 1


@cython.final
cdef class LoneWords:
    """Without a `part`, and for words that it lacks, scores stay as they are."""

    def __init__(self, part, tuning, double bonus):
        self._costs = b"" if part is None else part.array("costs", "B")
        self._bonus, self._scale = bonus, tuning.lone_scale
        self._weight_at_start, self._weight_inside = tuning.lone_weight, tuning.lone_weight_inside

    cdef void set_context(self, uint32_t last_word) noexcept:
        self._weight = self._weight_at_start if last_word == BREAK else self._weight_inside

    cdef double blend(self, Lattice lattice, uint32_t word, double score) noexcept:
        """The new score of a path that is this word alone."""
        if word >= self._costs.shape[0]:
            return score
        cdef double alone = self._bonus - self._scale * self._cost(lattice, word)
        return score + self._weight * (alone - score)

    cdef double blend_first(self, Lattice lattice, uint32_t word, double score) noexcept:
        """The same for the word's score by the n-grams alone, which is a log probability."""
        if word >= self._costs.shape[0]:
            return score
        return score + self._weight * (-self._cost(lattice, word) - score)

    cdef double _cost(self, Lattice lattice, uint32_t word) noexcept:
        cdef double cost = <double>self._costs[word] / COST_STEPS
        if lattice.cache is None or not lattice.cache.holds(word):
            return cost
        cdef double recent = lattice.cache.lookup(lattice.hypotheses[0].word, word)
        return -log(exp(-cost) + lattice.cache.share() * recent)
