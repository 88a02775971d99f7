"""Ranks the words that a matcher's keys may begin with, for the user to pick from."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free, qsort

from imesys.core._containers cimport reserve
from imesys.conversion._matcher cimport NO_NODE, Matcher, Prefix, is_plain_opening, latin_word
from imesys.conversion._lexicon cimport COST_STEPS, LATIN
from imesys.core._table cimport Row, row_at
from imesys.pinyin._graph cimport CAPITAL, ENGLISH, LITERAL, SLIP

cdef enum:
    RESCORED_WORDS = 48  # the first candidates, which are ordered by their context
    NUMERAL_COST = 3  # its frequency is mostly that of digits
    RARE_COST = 1000  # characters outside the standard come after everything else

# In nats: longer words go first, and above all those that the keys spell in full.
cdef double KEY_BONUS = 2.5
cdef double WHOLE_BONUS = 8

cdef struct Offer:
    double rank
    int32_t prefix
    uint32_t word
    float score

cdef struct Offers:
    Offer* items
    Py_ssize_t count
    Py_ssize_t room
    Py_ssize_t wanted
    double floor  # so many are known to rank at least this high


def first_words(Matcher matcher not None, Py_ssize_t limit):
    """The best words as (rank, word); see `Matcher.word_at`. A larger limit only adds more."""
    cdef Offers offers = Offers(NULL, 0, 0, max(limit, <Py_ssize_t>RESCORED_WORDS), -INFINITY)
    cdef Offer offer
    cdef Py_ssize_t index
    try:
        for index in range(matcher.n_prefixes):
            if matcher.prefixes[index].start == 0:
                _offer_words(matcher, &offers, index)
        if offers.count:
            _sort(matcher, &offers)
        return [
            (offer.rank, matcher.word_at(offer.prefix, offer.word))
            for offer in offers.items[:min(offers.count, limit)]
        ]
    finally:
        free(offers.items)


cdef int _offer_words(Matcher matcher, Offers* offers, Py_ssize_t index) except -1:
    cdef const Prefix* prefix = &matcher.prefixes[index]
    cdef int32_t user_entry = matcher.first_user_entry(prefix)
    cdef uint32_t begin = 0, end = 0, place, word
    cdef double rank = KEY_BONUS * prefix.step.end - prefix.cost, cost
    cdef Row entry
    if prefix.step.end == matcher.graph.n_keys and prefix.kinds < 1 << SLIP:
        rank += WHOLE_BONUS if is_plain_opening(prefix) else WHOLE_BONUS / 2
    if prefix.step.kind == LITERAL:
        if _is_leading_capitals(matcher, prefix.step.end):
            _offer(offers, index, LATIN, rank, -matcher.index.cost_of(LATIN))
        return 0
    if prefix.step.kind == ENGLISH:
        if prefix.step.end < matcher.graph.n_keys and matcher.graph.slack(prefix.step.end) > 0:
            return 0  # nih is not what nihao begins with
        word = latin_word(matcher.index, &prefix.step)
        return _offer(offers, index, word, rank, -matcher.index.cost_of(word))
    while user_entry >= 0:
        word = matcher.vocabulary.entries[user_entry].word
        _offer(
            offers, index, word, rank + matcher.vocabulary.entries[user_entry].score,
            matcher.vocabulary.score_first(matcher.lattice, word),
        )
        user_entry = matcher.vocabulary.entries[user_entry].next
    if prefix.node != NO_NODE:
        begin, end = matcher.index.entry_range(prefix.node)
    for place in range(begin, end):
        entry = row_at(&matcher.index.entries.table, place)
        if rank - <double>entry.key / COST_STEPS < offers.floor:
            break
        if entry.value >= matcher.index.n_words:
            break
        cost = <double>entry.extra / COST_STEPS
        cost += NUMERAL_COST * matcher.index.is_numeral(entry.value)
        cost += RARE_COST * (entry.value >= matcher.index.first_rare)
        _offer(offers, index, entry.value, rank - cost, -matcher.index.cost_of(entry.value))
    return 0


cdef bint _is_leading_capitals(Matcher matcher, Py_ssize_t end) noexcept:
    """Whether the keys up to `end` are capitals and pinyin follows: the Y of Yxuan."""
    cdef Py_ssize_t index
    for index in range(end):
        if not matcher.graph.keys[index] & CAPITAL:
            return False
    return end < matcher.graph.n_keys and not matcher.graph.keys[end] & CAPITAL


cdef int _offer(
    Offers* offers, Py_ssize_t prefix, uint32_t word, double rank, float score
) except -1:
    if rank + score < offers.floor:
        return 0
    reserve(&offers.items, &offers.room, offers.count + 1, sizeof(Offer))
    offers.items[offers.count] = Offer(rank + score, <int32_t>prefix, word, score)
    offers.count += 1
    if offers.count == 2 * offers.wanted:
        qsort(offers.items, offers.count, sizeof(Offer), _by_rank)
        offers.count, offers.floor = offers.wanted, offers.items[offers.wanted - 1].rank
    return 0


cdef int _sort(Matcher matcher, Offers* offers) except -1:
    """By frequency, and then the first ones again by their context and as lone words."""
    cdef Py_ssize_t index, n_rescored = min(offers.count, <Py_ssize_t>RESCORED_WORDS)
    cdef Offer* offer
    cdef double score
    qsort(offers.items, offers.count, sizeof(Offer), _by_rank)
    for index in range(n_rescored):
        offer = &offers.items[index]
        if not matcher.index.first_numeral <= offer.word < matcher.index.n_words:
            score = matcher.vocabulary.score_first(matcher.lattice, offer.word)
            score = matcher.n_best.lone.blend_first(matcher.lattice, offer.word, score)
            offer.rank += score - offer.score
    qsort(offers.items, n_rescored, sizeof(Offer), _by_rank)
    return 0


cdef int _by_rank(const void* left, const void* right) noexcept nogil:
    cdef const Offer* a = <const Offer*>left
    cdef const Offer* b = <const Offer*>right
    if a.rank != b.rank:
        return -1 if a.rank > b.rank else 1
    if a.prefix != b.prefix:  # the ids of the user's words depend on what was typed before
        return a.prefix - b.prefix
    return (a.word > b.word) - (a.word < b.word)
