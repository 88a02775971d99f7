"""Finds the best paths by word frequency, as `_outline.pxd` describes."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from imesys.conversion._lexicon cimport COST_STEPS, LATIN, WordIndex
from imesys.core._containers cimport reserve
from imesys.core._table cimport Row, find_key, key_at, offset_at, row_at
from imesys.pinyin._graph cimport ENGLISH, Step, SyllableGraph

cdef enum:
    WALK_MARGIN = 5  # in nats behind the best path to the same place
    FAR = 100  # the slack where no word ends


@cython.final
cdef class Outline:
    def __init__(self, WordIndex index not None):
        self.index = index

    def __dealloc__(self):
        free(self.walks)
        free(self.boundaries)

    cdef int draw(self, SyllableGraph graph) except -1:
        cdef Py_ssize_t position, index, walk
        cdef const Step* step
        cdef Boundary* start
        cdef Walk root = Walk(
            0, offset_at(&self.index.nodes.table, 0), offset_at(&self.index.nodes.table, 1), 0, 0
        )
        self.n_keys, self.n_walks = graph.n_keys, 0
        reserve(&self.boundaries, &self.boundary_room, self.n_keys + 1, sizeof(Boundary))
        self.boundaries[0] = Boundary(0, INFINITY, 0)
        for position in range(1, self.n_keys + 1):
            self.boundaries[position] = Boundary(INFINITY, INFINITY, 0)
            for index in range(graph.ends[position - 1], graph.ends[position]):
                step = &graph.steps[index]
                root.start = step.start
                self._extend(root, step)
                if step.start and step.kind < ENGLISH:
                    start = &self.boundaries[step.start]
                    for walk in range((start - 1).walks_end, start.walks_end):
                        self._extend(self.walks[walk], step)
            self.boundaries[position].walks_end = <int32_t>self.n_walks
        self.boundaries[self.n_keys].backward = 0
        for position in range(self.n_keys, 0, -1):
            for walk in range(
                self.boundaries[position - 1].walks_end, self.boundaries[position].walks_end
            ):
                start = &self.boundaries[self.walks[walk].start]
                start.backward = min(
                    start.backward,
                    self.walks[walk].cost + self.walks[walk].word_cost
                    + self.boundaries[position].backward,
                )
        return 0

    cdef float slack(self, Py_ssize_t position) noexcept:
        """How much worse than the best path is the best one with a word's end here."""
        cdef const Boundary* here = &self.boundaries[position]
        cdef float best = self.boundaries[self.n_keys].forward
        return min(here.forward + here.backward - best, FAR) if best < INFINITY else 0

    cdef int _extend(self, Walk walk, const Step* step) except -1:
        cdef Py_ssize_t node
        cdef uint32_t begin, end
        cdef Row row
        cdef Boundary* reached = &self.boundaries[step.end]
        cdef float before = self.boundaries[walk.start].forward
        walk.cost += step.cost
        if step.kind >= ENGLISH:
            walk.first_child = walk.children_end = 0
            walk.word_cost = self.index.cost_of(step.symbol if step.kind == ENGLISH else LATIN)
            # Letters that may be part of a word, as in U盘, cost what the graph expects of them.
            if step.kind != ENGLISH and step.symbol:
                walk.word_cost = step.prior
        else:
            node = find_key(
                &self.index.nodes.table, walk.first_child, walk.children_end, step.symbol
            )
            if node < 0:
                return 0
            row = row_at(&self.index.nodes.table, <uint32_t>node)
            if before + walk.cost + <float>row.value / COST_STEPS > reached.forward + WALK_MARGIN:
                return 0
            walk.first_child = row.offset
            walk.children_end = offset_at(&self.index.nodes.table, <uint32_t>node + 1)
            begin, end = self.index.entry_range(<uint32_t>node)
            walk.word_cost = (
                <float>key_at(&self.index.entries.table, begin) / COST_STEPS
                if begin < end else INFINITY
            )
        reached.forward = min(reached.forward, before + walk.cost + walk.word_cost)
        reserve(&self.walks, &self.walk_room, self.n_walks + 1, sizeof(Walk))
        self.walks[self.n_walks] = walk
        self.n_walks += 1
        return 0
