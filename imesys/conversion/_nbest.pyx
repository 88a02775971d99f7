"""Takes a pool of paths from the lattice, and sorts it by the scores with the vectors'."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from imesys.conversion._lexicon cimport WordIndex
from imesys.conversion._lone cimport LoneWords
from imesys.conversion._vectors cimport VectorScorer, WordVectors
from imesys.core._containers cimport reserve
from imesys.core._lattice cimport Edge, Lattice


@cython.final
cdef class NBest:
    """Rescores up to `pool` paths within `margin` of the best. Without vectors, the order stays."""

    def __init__(self, WordVectors vectors, WordIndex index, LoneWords lone not None, tuning):
        self.scorer, self.lone = VectorScorer(vectors, index, tuning), lone
        self.pool = tuning.rerank_pool if vectors is not None else 1
        self.margin = tuning.rerank_margin

    def __dealloc__(self):
        free(self.paths)
        free(self.edges)

    cdef int rank(self, Lattice lattice, Py_ssize_t n) except -1:
        """Finds the pool, and at least `n` paths if there are so many.

        Paths beyond the pool keep their order, so the first ones do not depend on `n`.
        """
        cdef Py_ssize_t n_edges = 0, place
        cdef double best = -INFINITY
        cdef bint in_pool
        cdef Path path
        cdef const Edge* edge
        self.n_paths = 0
        lattice.find_paths(True)
        while self.n_paths < max(n, self.pool) and lattice.next_path():
            best = max(best, lattice.path_score)
            in_pool = self.n_paths < self.pool and lattice.path_score >= best - self.margin
            if self.n_paths >= n and not in_pool:
                break
            path = Path(
                lattice.path_score + self.scorer.gain(lattice),
                <int32_t>n_edges,
                <int32_t>lattice.path_length,
            )
            if path.length == 1:
                # What the spelling costs, and what the user's picks add, keep their full weight.
                edge = &lattice.edges[lattice.path[0]]
                path.score = edge.score + self.lone.blend(
                    lattice, edge.label, path.score - edge.score
                )
            n_edges += path.length
            reserve(&self.edges, &self._edge_room, n_edges + 1, sizeof(int32_t))
            memcpy(&self.edges[path.first_edge], lattice.path, path.length * sizeof(int32_t))
            reserve(&self.paths, &self._path_room, self.n_paths + 1, sizeof(Path))
            place = self.n_paths
            if place and not in_pool:
                path.score = min(path.score, self.paths[place - 1].score)
            while place and self.paths[place - 1].score < path.score:
                self.paths[place] = self.paths[place - 1]
                place -= 1
            self.paths[place] = path
            self.n_paths += 1
        return 0
