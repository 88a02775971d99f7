"""A lattice's best paths, reordered by the word vectors and, for a word alone, by its frequency."""

cimport cython
from libc.stdint cimport int32_t

from imesys.conversion._lone cimport LoneWords
from imesys.conversion._vectors cimport VectorScorer
from imesys.core._lattice cimport Lattice

cdef struct Path:
    double score
    int32_t first_edge
    int32_t length


@cython.final
cdef class NBest:
    cdef VectorScorer scorer
    cdef LoneWords lone
    cdef int pool
    cdef double margin

    # The result of `rank`, best first. A path's edges are indices into the lattice's.
    cdef Path* paths
    cdef int32_t* edges
    cdef Py_ssize_t n_paths, _path_room, _edge_room

    cdef int rank(self, Lattice lattice, Py_ssize_t n) except -1
