"""Finite-state rules for what is not Chinese: addresses, numbers, Latin words and symbols.

A rule that fails has read a bounded stretch of text, so scanning takes linear time.
"""

from libc.string cimport strchr, strstr

cdef enum:
    MAX_MAILBOX = 64
    MAX_SCHEME = 10
    MAX_MEASURE = 4
    MIDDLE_DOT = 0xB7
    MU = 0x3BC
    EM_DASH = 0x2014
    ELLIPSIS = 0x2026
    RULE_LINE = 0x2500

# One letter is a unit only in the case given here: 5g is a weight and 5G a name.
cdef const char* LETTER_MEASURES = "gmsVWL"
cdef const char* MEASURES = (
    " nm um mm cm dm km ug ng mg kg ul ml dl ms ns us min hz khz mhz ghz kb mb gb tb bps kbps"
    " mbps gbps kv mv ma mah kw mw kwh db pa kpa mpa mol mmol umol ppm rpm fps px dpi kcal kj"
    " mmhg iu bp "
)


cdef inline bint _among(uint32_t code, const char* characters) noexcept nogil:
    return 0 < code < 128 and strchr(characters, <int>code) != NULL


cdef inline bint _is_alphanumeric(const Reader* reader, int32_t at) noexcept nogil:
    return DIGIT <= kind_at(reader, at) <= LETTER


cdef inline bint _is_plain(const Reader* reader, int32_t at) noexcept nogil:
    """Whether this is a letter or digit of ASCII, in either width."""
    return folded(reader, at) < 128 and _is_alphanumeric(reader, at)


cdef inline int32_t _digits_end(const Reader* reader, int32_t at) noexcept nogil:
    while kind_at(reader, at) == DIGIT:
        at += 1
    return at


cdef bint _reads(const Reader* reader, int32_t at, const char* expected) noexcept nogil:
    while expected[0]:
        if folded(reader, at) != <uint32_t>expected[0]:
            return False
        at += 1
        expected += 1
    return True


cdef int32_t address_end(const Reader* reader, int32_t at) noexcept nogil:
    cdef int32_t end = at
    if folded(reader, at) == c'@' and not _is_alphanumeric(reader, at - 1):
        return word_end(reader, at + 1) if _is_plain(reader, at + 1) else at
    if not _is_plain(reader, at):
        return at
    while end - at < MAX_SCHEME and _is_plain(reader, end):
        end += 1
    if _reads(reader, end, "://") and _is_plain(reader, end + 3) or _reads(reader, at, "www."):
        return _url_end(reader, at)
    return _email_end(reader, at)


cdef int32_t _url_end(const Reader* reader, int32_t start) noexcept nogil:
    """A URL keeps to one width, so Chinese punctuation ends it. So does an unopened bracket."""
    cdef bint wide = reader.codes[start] >= 128
    cdef int32_t at = start, end = start, depth = 0
    cdef uint32_t code
    while True:
        code = folded(reader, at)
        if not (_is_plain(reader, at) or _among(code, "-._~:/?#@!$&*+,;=%()")):
            return end
        if (reader.codes[at] >= 128) != wide or wide and _among(code, ",;!()"):
            return end
        depth += (code == c'(') - (code == c')')
        if depth < 0:
            return end
        at += 1
        if not _among(code, ".,;:?!(*"):
            end = at


cdef int32_t _email_end(const Reader* reader, int32_t start) noexcept nogil:
    cdef int32_t at = start, end = start
    cdef bint dotted = False
    while at - start < MAX_MAILBOX and (
        _is_plain(reader, at) or _among(folded(reader, at), "._+-")
    ):
        at += 1
    if folded(reader, at) != c'@':
        return start
    while _among(folded(reader, at), ".-" if dotted or folded(reader, at) != c'@' else "@"):
        if not _is_plain(reader, at + 1):
            break
        dotted |= folded(reader, at) == c'.'
        at += 1
        while _is_plain(reader, at):
            at += 1
        if dotted:
            end = at
        elif folded(reader, at) == c'@':
            break
    return end


cdef int32_t number_end(const Reader* reader, int32_t start) noexcept nogil:
    """Digits with a sign, groups, decimals, or the separators of times, dates and versions."""
    cdef int32_t at = start, end, following
    cdef uint32_t code
    if folded(reader, at) == c'-' and _may_precede_sign(reader, at - 1):
        at += 1
    end = _digits_end(reader, at)
    if end == at:
        return start
    if end - at <= 3:
        while reader.codes[end] == c',' and _digits_end(reader, end + 1) == end + 4:
            end += 4
    following = _hyphenated_end(reader, at, end)
    if following > end:
        return following
    while kind_at(reader, end + 1) == DIGIT:
        code = folded(reader, end)
        if not (_among(code, ".:/") or code == MIDDLE_DOT):
            break
        end = _digits_end(reader, end + 1)
    return end


cdef bint _may_precede_sign(const Reader* reader, int32_t at) noexcept nogil:
    # After a digit, a unit or a date's character, a hyphen marks a range: 3-5, 5%-8%, 3月-5月.
    if kind_at(reader, at) == HAN:
        return kind_at(reader, at - 1) != DIGIT and kind_at(reader, at - 2) != DIGIT
    if kind_at(reader, at) == SPACE:
        return not _is_alphanumeric(reader, at - 1)
    return reader.codes[at] == 0 or _among(folded(reader, at), "(,:;=[")


cdef int32_t _hyphenated_end(const Reader* reader, int32_t start, int32_t end) noexcept nogil:
    """Three groups or more make a date or a code, and 010-12345678 a phone number; two a range."""
    cdef int32_t at = end, groups = 1
    while folded(reader, at) == c'-' and kind_at(reader, at + 1) == DIGIT:
        at = _digits_end(reader, at + 1)
        groups += 1
    if groups > 2 or folded(reader, start) == c'0' and 3 <= end - start <= 4 and at - end > 7:
        return at
    return end


cdef int32_t measure_end(const Reader* reader, int32_t start) noexcept nogil:
    cdef char[MAX_MEASURE + 3] spaced
    cdef int32_t length = 0
    cdef uint32_t code
    while _is_alphanumeric(reader, start + length):
        code = folded(reader, start + length)
        if code == MU:
            code = c'u'
        if length == MAX_MEASURE or code >= 128:
            return start
        length += 1
        spaced[length] = <char>code
    if length == 1:
        code = reader.codes[start]
        return start + _among(code - 0xFEE0 if code > 0xFEE0 else code, LETTER_MEASURES)
    spaced[0] = spaced[length + 1] = c' '
    spaced[length + 2] = 0
    return start + length if strstr(MEASURES, spaced) != NULL else start


cdef int32_t word_end(const Reader* reader, int32_t start) noexcept nogil:
    """Letters and digits, tied as in snake_case, GPT-4, node.js, don't, AT&T, C++ and C#."""
    cdef int32_t at = start
    cdef uint32_t code
    while folded(reader, at) == c'_' and at - start < 2:
        at += 1
    if not _is_alphanumeric(reader, at):
        return start
    while True:
        while _is_alphanumeric(reader, at) or folded(reader, at) == c'_':
            at = cluster_end(reader, at + 1)
        code = reader.codes[at]
        if not (_among(folded(reader, at), ".-&'") or code == 0x2019):
            break
        if not _is_alphanumeric(reader, at + 1):
            break
        at += 1
    if at == start + 1 and not _is_plain(reader, at + 1):
        if folded(reader, at) == c'#' and _among(folded(reader, start), "cf"):
            return at + 1
    return at + 2 if _reads(reader, at, "++") and at - start <= 7 else at


cdef int32_t symbol_end(const Reader* reader, int32_t at) noexcept nogil:
    """One symbol, or a run of those that are written in runs: ……, ——, ..., ---."""
    cdef uint32_t code = folded(reader, at)
    at += 1
    if code == ELLIPSIS or code == EM_DASH or code == RULE_LINE or _among(code, ".-=*_"):
        while folded(reader, at) == code:
            at += 1
    return at
