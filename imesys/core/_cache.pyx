"""A cache of recent words and word pairs whose counts decay exponentially."""

cimport cython
from libc.math cimport pow
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from imesys.core._containers cimport HashMap, Slot, hash_step, map_clear, map_find, map_insert

# A count that has decayed to this share of a fresh one is dropped, which bounds the memory.
cdef double NEGLIGIBLE = 1e-3

cdef enum Kind:
    WORD = 1
    CONTEXT = 2
    PAIR = 3


cdef inline uint64_t _key(Kind kind, uint32_t previous, uint32_t word) noexcept nogil:
    return hash_step(hash_step(kind, 0), <uint64_t>previous << 32 | word)


cdef inline double _count(
    const HashMap* counts, Kind kind, uint32_t previous, uint32_t word
) noexcept nogil:
    cdef Slot* slot = map_find(counts, _key(kind, previous, word))
    return slot.weight if slot != NULL else 0


@cython.final
cdef class RecentWords:
    """P(word | previous) among recent words, to interpolate with a static model.

    A word counts half after `half_life` more words. The cache's share of the mixture rises
    towards `weight` as it fills, and is half of it at `half_full` words.
    """

    def __init__(self, half_life=2000.0, weight=0.15, bigram_share=0.5, half_full=50.0):
        if not (half_life > 0 and 0 <= weight < 1 and 0 <= bigram_share <= 1 and half_full >= 0):
            raise ValueError("a cache needs half_life > 0, 0 <= weight < 1 and a share in [0, 1]")
        self.decay = pow(0.5, 1.0 / max(half_life, 0.1))
        self.weight = weight
        self.bigram_share = bigram_share
        self.half_full = half_full
        self._unit = 1

    def __dealloc__(self):
        free(self._counts.slots)

    cpdef int add(self, uint32_t previous, uint32_t word) except -1:
        """Counts `word` after `previous`."""
        cdef Slot* slot
        self._unit /= self.decay
        self._total += self._unit
        map_insert(&self._counts, _key(CONTEXT, previous, 0)).weight += self._unit
        slot = map_insert(&self._counts, _key(WORD, 0, word))
        slot.weight += self._unit
        slot.index = word + 1
        slot = map_insert(&self._counts, _key(PAIR, previous, word))
        slot.weight += self._unit
        slot.index = word + 1
        self.revision += 1
        if self._unit * NEGLIGIBLE > 1:
            self._rescale()
        return 0

    def forget(self, uint32_t word):
        """Drops every count of `word`."""
        cdef size_t place
        self._total = max(0, self._total - _count(&self._counts, WORD, 0, word))
        for place in range(self._counts.n_slots):
            if self._counts.slots[place].index == word + 1:
                self._counts.slots[place].weight = 0
        self.revision += 1

    def clear(self):
        map_clear(&self._counts)
        self._unit = 1
        self._total = 0
        self.revision += 1

    def probability(self, uint32_t previous, uint32_t word):
        """The cache's own P(word | previous)."""
        return self.lookup(previous, word)

    @property
    def current_weight(self):
        """The cache's share of the mixture, as full as it is now."""
        return self.share()

    cdef double share(self) noexcept nogil:
        if self._total <= 0:
            return 0
        return self.weight * self._total / (self._total + self.half_full * self._unit)

    cdef bint holds(self, uint32_t word) noexcept nogil:
        return _count(&self._counts, WORD, 0, word) > 0

    cdef double lookup(self, uint32_t previous, uint32_t word) noexcept nogil:
        cdef double count = _count(&self._counts, WORD, 0, word), context, trust
        if count == 0 or self._total <= 0:
            return 0
        context = _count(&self._counts, CONTEXT, previous, 0)
        if context == 0:
            return count / self._total
        # A context seen once, or long ago, says little.
        trust = self.bigram_share * context / (context + self._unit)
        return (
            (1 - trust) * count / self._total
            + trust * _count(&self._counts, PAIR, previous, word) / context
        )

    cdef int _rescale(self) except -1:
        cdef HashMap old = self._counts
        cdef Slot slot
        cdef size_t place
        self._counts = HashMap(NULL, 0, 0)
        try:
            for place in range(old.n_slots):
                slot = old.slots[place]
                slot.weight /= self._unit
                if slot.weight >= NEGLIGIBLE:
                    map_insert(&self._counts, slot.key)[0] = slot
        finally:
            free(old.slots)
        self._total /= self._unit
        self._unit = 1
        return 0
