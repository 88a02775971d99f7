"""Prices letters by a trigram, and finds those that belong to a word such as U盘."""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from imesys.core._containers cimport Slot, hash_step, map_find, map_insert

cdef enum:
    LONGEST_SYLLABLE = 7


@cython.final
cdef class LatinLetters:
    def __init__(self, const uint8_t[::1] costs not None):
        if costs.shape[0] != CODES * CODES * CODES:
            raise ValueError("the costs must cover every three letters")
        self._costs = costs

    def __dealloc__(self):
        free(self._patterns.slots)

    def add_run(self, bytes before not None, bytes run not None, bytes after not None):
        """Wherever these keys follow one another, `run` may be the letters of a word.

        One syllable beside the run is enough to find it: (b"", u, pan) for U盘, and (la, ok, b"")
        for 卡拉OK. So at most one of `before` and `after` holds keys.
        """
        cdef uint64_t hashed = 0
        cdef Slot* slot = NULL
        cdef uint8_t key
        if not 0 < len(run) <= LONGEST_RUN or len(before + after) > LONGEST_SYLLABLE:
            return
        for key in before + run + after:
            hashed = hash_step(hashed, key)
            slot = map_insert(&self._patterns, hashed)
        slot.index |= 256 << len(after) if after else 1 << len(before)

    cdef void mark_runs(self, const uint8_t* keys, Py_ssize_t n_keys, uint32_t* runs) noexcept:
        """For the patterns at the start of `keys`, sets bit n of runs[k] for n letters from k."""
        cdef uint64_t hashed = 0
        cdef const Slot* slot
        cdef Py_ssize_t length, beside
        for length in range(1, n_keys + 1):
            hashed = hash_step(hashed, keys[length - 1] % CODES)
            slot = map_find(&self._patterns, hashed)
            if slot == NULL:
                return
            for beside in range(LONGEST_SYLLABLE + 1 if slot.index else 0):
                if slot.index & 1 << beside:
                    runs[beside] |= 1u << (length - beside)
                if slot.index & 256 << beside:
                    runs[0] |= 1u << (length - beside)
