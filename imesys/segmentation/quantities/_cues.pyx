"""Searches for a pattern several times as fast as `re`, given the pairs that it may start with."""

cimport cython

from imesys.segmentation._sieve cimport Sieve, character_at, sieve_add, sieve_has


@cython.final
cdef class CueSearch:
    """Each match starts with one of the `openings`, of which only two characters count."""

    cdef Sieve firsts, pairs
    cdef object match

    def __init__(self, pattern, openings):
        self.match = pattern.match
        for opening in openings:
            sieve_add(&self.firsts, character_at(opening, 0), 0)
            sieve_add(&self.pairs, character_at(opening, 0), character_at(opening, 1))

    def search(self, str text not None, Py_ssize_t start=0):
        cdef Py_ssize_t at
        cdef Py_UCS4 first
        for at in range(max(start, 0), len(text)):
            first = text[at]
            if sieve_has(&self.firsts, first, 0) and (
                sieve_has(&self.pairs, first, 0)
                or sieve_has(&self.pairs, first, character_at(text, at + 1))
            ):
                found = self.match(text, at)
                if found is not None:
                    return found
        return None
