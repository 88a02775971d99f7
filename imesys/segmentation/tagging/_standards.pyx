"""Turns the words that the models found into the tokens of a standard."""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from imesys.core._double_array cimport find_node
from imesys.segmentation.cutting._classes cimport PERSON
from imesys.segmentation.cutting._boundaries cimport FULL_NAME, NO_NAME, VERBAL
from imesys.segmentation.cutting._text cimport FIXED_CUT, FIXED_JOIN, LATIN
from imesys.segmentation.cutting._user_words cimport TAKEN


cdef void make_tokens(Text text, Standard standard, GapSearch search, Tagger tagger) noexcept nogil:
    """Fills in `token_bounds`, and `token_tags` if there is a tagger."""
    cdef int32_t word = 0, count = 0, start, last, surname
    cdef const int32_t* bounds = text.bounds
    cdef int32_t* token_bounds = text.token_bounds
    cdef uint8_t tag = 0
    token_bounds[0] = 0
    while word < text.word_count:
        start = bounds[word]
        if tagger is not None:
            tag = text.tags[word]
        if standard == DEFAULT and text.derived[start]:
            last = _last_part(text, search, word)
            if tagger is not None:
                tag = _derived_tag(text, search, tagger, word, last)
            word = last
        elif standard == PKU:
            surname = _surname_length(text, search, tagger, word)
            if surname:
                text.token_tags[count] = tag
                count += 1
                token_bounds[count] = start + surname
        text.token_tags[count] = tag
        word += 1
        count += 1
        token_bounds[count] = bounds[word]
    text.token_count = count


cdef uint8_t _derived_tag(
    Text text, GapSearch search, Tagger tagger, int32_t first, int32_t last
) noexcept nogil:
    cdef bint verbal = _flags(text, search, first, last) & VERBAL
    cdef uint8_t tag = text.tags[first]
    if last > first:
        return tagger.verb if verbal else tagger.noun
    # The corpus has no such verb in one piece, so the tagger may take it for a new noun or name.
    if verbal and text.bounds[last + 1] - text.bounds[first] > 2:
        if tag == tagger.noun or tag == tagger.full_name:
            return tagger.verb
    return tag


cdef inline int _flags(Text text, GapSearch search, int32_t first, int32_t last) noexcept nogil:
    cdef int32_t start = text.bounds[first]
    return search.patterns.flags(
        find_node(&search.patterns.trie.trie, text.symbols + start, text.bounds[last + 1] - start)
    )


cdef int32_t _last_part(Text text, GapSearch search, int32_t word) noexcept nogil:
    """The last of the words that make a derived word with this one; this one if none do."""
    cdef int32_t start = text.bounds[word], end = start + text.derived[start], last = word
    # The patterns know all Latin words as one symbol, so a list says which are meant.
    cdef bint lettered = LATIN in (text.symbols[start], text.symbols[end - 1])
    if lettered and (search.lettered is None or not search.lettered.node_of(text, start, end)):
        return word
    while last + 1 < text.word_count and text.bounds[last + 1] < end:
        last += 1
        if text.gaps[text.bounds[last]] == FIXED_CUT:
            if not lettered or text.scores[text.bounds[last]] == TAKEN:
                return word
    if text.bounds[last + 1] != end:
        return word
    if search.user_words is not None and search.user_words.bars(text, start, end):
        return word
    return last


cdef int _surname_length(Text text, GapSearch search, Tagger tagger, int32_t word) noexcept nogil:
    """Where to part a word that is a full name, else 0. A user's word is never parted."""
    cdef const uint16_t* symbols = text.symbols + text.bounds[word]
    cdef int length = text.bounds[word + 1] - text.bounds[word], flags
    cdef float lead
    if length < 2 or text.gaps[text.bounds[word] + 1] == FIXED_JOIN:
        return 0
    cdef int surname = search.classes.surname_length(symbols, length)
    if surname == 0:
        return 0
    if tagger is not None:
        return surname if text.tags[word] == tagger.full_name else 0
    cdef uint32_t node = find_node(&search.patterns.trie.trie, symbols, length)
    flags = search.patterns.flags(node)
    if flags & (FULL_NAME | NO_NAME):
        return surname if flags & FULL_NAME else 0
    return surname if search.classes.likeliest(symbols, length, node, &lead).word == PERSON else 0
