"""The one decoder: Viterbi over a lattice that its caller fills from left to right.

    begin, add_context ...              column 0 holds what came before
    add_edge ..., close_column          once for each further column, even an empty one
    find_best, or find_paths            the result is in `path`

An edge's word is scored by one n-gram model and its tokens (characters, or a tag) by another,
plus a fixed score. Scores are natural logarithms. With a large model, edges wait to be scored in
batches. Adding likely edges first prunes soonest. A lattice is scratch space: one for each thread,
reused from input to input.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from imesys.core._containers cimport HashMap
from imesys.core._cache cimport RecentWords
from imesys.core._ngram cimport NgramTrie, Query, State, Trie
from imesys.core._probes cimport BATCH

cdef enum:
    NO_WORD = 0x7FFFFFFF  # an edge or an ending that the word model does not see

cdef struct Edge:
    int32_t start
    int32_t end
    uint32_t word
    uint32_t label  # the caller's own
    int32_t first_token
    int32_t n_tokens
    double score

# The best way to reach a column in one state of the models.
cdef struct Hypothesis:
    double score
    int32_t best_arc  # -1 in column 0
    int32_t last_arc  # heads the list of all arcs that merged here
    uint32_t word
    State word_state
    State token_state

# A hypothesis and an edge from it, while they are scored.
cdef struct Trial:
    Hypothesis new
    State between  # the token model's state before the token in hand
    double step  # what the models have given so far
    double rest  # the hypothesis's and the edge's own scores
    int32_t source
    int32_t edge
    bint has_word  # that the word model sees
    bint cached

cdef struct Arc:
    int32_t source  # a hypothesis
    int32_t edge
    int32_t earlier_arc
    float score

# Where each array ended when the column closed. Its hypotheses are sorted, best first.
cdef struct Column:
    int32_t first_hypothesis
    int32_t hypotheses_end
    int32_t edges_end
    int32_t tokens_end
    int32_t arcs_end

# A path from a hypothesis to the end, in the n-best search.
cdef struct Suffix:
    double score
    uint64_t identity
    int32_t hypothesis
    int32_t edge
    int32_t rest

cdef struct Ranked:
    double score
    int32_t index


@cython.final
cdef class Lattice:
    cdef readonly NgramTrie word_model, token_model
    cdef public RecentWords cache
    cdef public int beam
    cdef public double threshold, optimism, context_gain
    cdef const Trie* _words
    cdef const Trie* _tokens
    cdef readonly double word_scale, token_scale  # the weights, from log10 to natural
    cdef uint32_t _end_word, _end_token
    cdef double _end_floor

    cdef Edge* edges
    cdef uint32_t* tokens
    cdef Hypothesis* hypotheses
    cdef Arc* arcs
    cdef Column* columns
    cdef Py_ssize_t n_edges, n_tokens, n_hypotheses, n_arcs
    cdef readonly Py_ssize_t n_columns  # closed ones; also the position of the open one
    cdef Py_ssize_t _edge_room, _token_room, _hypothesis_room, _arc_room, _column_room

    # The open column. No path that scores under `floor` enters it.
    cdef double floor
    cdef Hypothesis* _open
    cdef Py_ssize_t _n_open, _open_room
    cdef HashMap _seen
    cdef Py_ssize_t _n_scored, _most_waiting  # edges
    cdef Trial _trials[BATCH]
    cdef Query _queries[BATCH]

    cdef Suffix* _suffixes
    cdef Ranked* _heap
    cdef Py_ssize_t _n_suffixes, _suffix_room, _n_heap, _heap_room
    cdef HashMap _visited
    cdef bint _by_tokens

    # The path found last: indices into `edges`, in order.
    cdef int32_t* path
    cdef Py_ssize_t path_length, _path_room
    cdef double path_score

    cdef int begin(self) except -1 nogil
    cdef void add_context(self, uint32_t word, const uint32_t* tokens, int n_tokens) noexcept nogil
    cdef int add_open_start(self, double score) except -1 nogil
    cdef int add_edge(
        self, Py_ssize_t start, uint32_t word, const uint32_t* tokens, int n_tokens,
        double score, uint32_t label
    ) except -1 nogil
    cdef int score_edges(self) except -1 nogil
    cdef int close_column(self) except -1 nogil
    cdef void truncate(self, Py_ssize_t n_columns) noexcept nogil
    cdef double best_score(self, Py_ssize_t column) noexcept nogil
    cdef void set_ending(self, uint32_t word, uint32_t token, double floor) noexcept nogil
    cdef int find_best(self) except -1 nogil
    cdef int find_paths(self, bint by_tokens) except -1 nogil
    cdef int next_path(self) except -1 nogil

    cdef inline void narrow(self, double threshold) noexcept nogil:
        """From now on a column keeps only the paths within `threshold` of its best."""
        self.threshold = threshold

    cdef inline void expect(self, double floor) noexcept nogil:
        """Keeps paths under `floor` out of the open column, before any has shown how high it is."""
        self.floor = floor

    cdef inline bint is_reached(self) noexcept nogil:
        """Whether any path has entered the open column."""
        return self._n_open > 0

    cdef double _score_tokens(
        self, const State* before, const uint32_t* tokens, int n_tokens, State* after
    ) noexcept nogil
    cdef int _try(self, int count) except -1 nogil
    cdef void _try_tokens(self, Trial** trials, int count) noexcept nogil
    cdef int _merge(self, Trial* trial) except -1 nogil
    cdef double _ending(self, const Hypothesis* last) noexcept nogil
    cdef int _push_suffix(self, Suffix suffix) except -1 nogil
    cdef int _push(self, double score, Py_ssize_t index) except -1 nogil
    cdef int32_t _pop(self) noexcept nogil
