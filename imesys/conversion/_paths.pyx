"""What a matcher has found: its best paths, and how well they read."""

from libc.stdint cimport int32_t, uint32_t

from imesys.conversion._matcher cimport Matcher, Prefix
from imesys.conversion._nbest cimport Path
from imesys.core._lattice cimport Edge
from imesys.pinyin._graph cimport ENGLISH, EXACT, EXTENDED, FUZZY, INITIAL, PREFIX, SLIP, Step

cdef uint32_t _UNFINISHED_OR_FUZZY = 1 << INITIAL | 1 << PREFIX | 1 << EXTENDED | 1 << FUZZY


def best_paths(Matcher matcher not None, int n):
    """The n best readings with distinct characters, as (score, words); see `Matcher.word_at`."""
    cdef Py_ssize_t index
    cdef int32_t edge
    cdef Path path
    found = []
    if n > matcher.n_best.n_paths:
        matcher.n_best.rank(matcher.lattice, n)
    for path in matcher.n_best.paths[:min(n, matcher.n_best.n_paths)]:
        words = []
        for index in range(path.length):
            edge = matcher.n_best.edges[path.first_edge + index]
            words.append(
                matcher.word_at(matcher.edge_prefixes[edge], matcher.lattice.edges[edge].label)
            )
        found.append((path.score, words))
    return found


def count_syllables(Matcher matcher not None, int most):
    """The syllables on the graph's best path, up to `most`. A Latin letter counts as one."""
    cdef Py_ssize_t position = matcher.graph.n_keys, index
    cdef const float* forward = matcher.graph.forward
    cdef const Step* step
    cdef int count = 0
    while position and count < most:
        for index in range(matcher.graph.ends[position - 1], matcher.graph.ends[position]):
            step = &matcher.graph.steps[index]
            if forward[step.start] + step.cost + step.prior <= forward[position]:
                count += step.end - step.start if step.kind >= ENGLISH else 1
                position = step.start
                break
        else:
            return most
    return min(count, most)


def is_one_syllable(Matcher matcher not None):
    """Whether the keys spell one whole syllable in ordinary use."""
    cdef Py_ssize_t n_keys = matcher.graph.n_keys
    cdef Step step
    if matcher.graph.is_spelled_out():
        for step in matcher.graph.steps[matcher.graph.ends[n_keys - 1]:matcher.graph.ends[n_keys]]:
            if step.start == 0 and step.kind == EXACT:
                return True
    return False


def count_slips(Matcher matcher not None):
    """The corrections on the best path."""
    cdef int32_t edge, prefix
    cdef int count = 0
    cdef Path best
    for best in matcher.n_best.paths[:min(1, matcher.n_best.n_paths)]:
        for edge in matcher.n_best.edges[best.first_edge:best.first_edge + best.length]:
            prefix = matcher.edge_prefixes[edge]
            while prefix >= 0:
                count += matcher.prefixes[prefix].step.kind == SLIP
                prefix = matcher.prefixes[prefix].parent
    return count


def stumbles(Matcher matcher not None, double fluent_cost, double trigger):
    """The span of keys over the best path's doubtful stretches, or None.

    Such a stretch costs `trigger` more than fluent text, which costs `fluent_cost` a key; or
    it is a lower-case Latin word or a syllable with no vowel, which may well be initials.

    The excess over fluent text is summed word by word, and starts anew once it is no longer
    positive. Take a trigger of 8, a fluent cost of 2, and four words of four keys each:

        cost      6    13    12    2
        excess   -2     5     9    2

    The stretch starts with the second word and reaches the trigger with the third: keys 4 to 12.
    (After that the excess is capped at the trigger, so one stumble does not taint the rest.)
    """
    cdef const Prefix* prefix
    cdef double excess = 0, before = 0, after
    cdef Py_ssize_t index, since = 0, first = -1, last = -1
    cdef const Edge* edge
    matcher.lattice.find_best()
    for index in range(matcher.lattice.path_length):
        edge = &matcher.lattice.edges[matcher.lattice.path[index]]
        after = matcher.lattice.best_score(edge.end)
        if index == matcher.lattice.path_length - 1:
            after = matcher.lattice.path_score
        if excess <= 0:
            excess, since = 0, edge.start
        excess += before - after - fluent_cost * (edge.end - edge.start)
        prefix = &matcher.prefixes[matcher.edge_prefixes[matcher.lattice.path[index]]]
        if excess >= trigger or (prefix.cost > 0 and not prefix.kinds & _UNFINISHED_OR_FUZZY):
            first, last = since if first < 0 else first, edge.end
            excess = min(excess, trigger)
        before = after
    return (first, last) if first >= 0 else None
