"""Proposes the spans of words that may be a name, and describes each by hashed features.

A feature is the CRC-32 of its number and of its values as Python prints a tuple. For a span that
starts with 杭州 and ends in 公司, feature 1 is that of the text `1('杭州', '公司')`. Trained models
depend on that form. The text is never built: each piece goes straight into the checksum.
"""

from array import array

cimport cython
from cpython.unicode cimport Py_UNICODE_ISPRINTABLE
from libc.stdint cimport int16_t, uint32_t, uint64_t

from imesys.segmentation._sieve cimport Sieve, character_at, sieve_add, sieve_has
from imesys.segmentation.tagging._classifier cimport MAX_LABELS, WEIGHT_SCALE, Classifier

from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG

cpdef enum:
    MAX_WORDS = 10
    OWN_FEATURES = 4  # the first ones, which name the span itself

cdef enum:
    MAX_FEATURES = 32 + 3 * (MAX_WORDS + 4)  # a word in brackets makes a span three longer
    NEAR = 256

cdef list PROPER_IN_ORDER = sorted(["nr", FULL_NAME_TAG, "ns", "nt", "nz", "nx"])
cdef frozenset PROPER_TAGS = frozenset(PROPER_IN_ORDER)
cdef frozenset BARRIER_TAGS = frozenset("wupyre")
cdef frozenset CLAUSE_TAGS = BARRIER_TAGS | frozenset("vcd")
cdef frozenset NO_START_TAGS = frozenset(["c", "q", "f", "k", "d", "vd", "ad"])
cdef frozenset NO_HEAD_TAGS = frozenset("vuqf")

cdef uint32_t[256] CRC_TABLE


cdef void _fill_table() noexcept:
    cdef uint32_t byte, crc
    for byte in range(256):
        crc = byte
        for _ in range(8):
            crc = (crc >> 1) ^ (0xEDB88320u * (crc & 1))
        CRC_TABLE[byte] = crc


_fill_table()


cdef inline uint32_t _byte(uint32_t crc, uint32_t byte) noexcept:
    return CRC_TABLE[(crc ^ byte) & 0xFF] ^ (crc >> 8)


cdef inline uint32_t _ascii(uint32_t crc, const char* text) noexcept:
    while text[0]:
        crc = _byte(crc, text[0])
        text += 1
    return crc


cdef uint32_t _utf8(uint32_t crc, str text) noexcept:
    cdef Py_UCS4 character
    cdef uint32_t code
    for character in text:
        code = character
        if code < 0x80:
            crc = _byte(crc, code)
            continue
        if code < 0x800:
            crc = _byte(crc, 0xC0 | code >> 6)
        elif code < 0x10000:
            crc = _byte(_byte(crc, 0xE0 | code >> 12), 0x80 | code >> 6 & 0x3F)
        else:
            crc = _byte(_byte(crc, 0xF0 | code >> 18), 0x80 | code >> 12 & 0x3F)
            crc = _byte(crc, 0x80 | code >> 6 & 0x3F)
        crc = _byte(crc, 0x80 | code & 0x3F)
    return crc


cdef inline uint32_t _hash(str text) noexcept:
    return ~_utf8(0xFFFFFFFFu, text)


cdef inline uint32_t _hash_joined(str left, const char* between, str right) noexcept:
    return ~_utf8(_ascii(_utf8(0xFFFFFFFFu, left), between), right)


cdef uint32_t _printed(uint32_t crc, value) except? 0:
    """Takes in `repr(value)`, which for nearly every word is the word between quotes."""
    cdef Py_UCS4 character
    if value is True or value is False:
        return _ascii(crc, b"True" if value is True else b"False")
    if type(value) is int and 0 <= <long>value < 10:
        return _byte(crc, c'0' + <long>value)
    if type(value) is not str:
        return _utf8(crc, repr(value))
    for character in <str>value:
        if not 0x4E00 <= <uint32_t>character <= 0x9FA5:
            if character in "'\\" or not Py_UNICODE_ISPRINTABLE(character):
                return _utf8(crc, repr(value))
    return _byte(_utf8(_byte(crc, c'\''), value), c'\'')


ctypedef struct Features:
    uint32_t[MAX_FEATURES] hashes
    int count


cdef inline void _add(Features* features, uint32_t feature) noexcept:
    features.hashes[features.count] = feature
    features.count += 1


cdef int _describe(Features* features, first, second=None, third=None, fourth=None) except -1:
    """Adds the next numbered feature."""
    cdef uint32_t crc = 0xFFFFFFFFu
    if features.count >= 10:
        crc = _byte(crc, c'0' + features.count // 10)
    crc = _printed(_byte(_byte(crc, c'0' + features.count % 10), c'('), first)
    crc = _byte(crc, c',') if second is None else _printed(_ascii(crc, ", "), second)
    if third is not None:
        crc = _printed(_ascii(crc, ", "), third)
    if fourth is not None:
        crc = _printed(_ascii(crc, ", "), fourth)
    _add(features, ~_byte(crc, c')'))
    return 0


cdef inline str _last_of(str word):
    return word[max(len(word) - 1, 0):]


@cython.final
cdef class Spans:
    """`heads` are the words that end names, and with a `$` the characters that end such words.

    `listed` holds the sorted hashes of names from word lists.
    """

    cdef frozenset heads, head_ends
    cdef Sieve endings  # a head's last two characters, or 0 and the one character
    cdef const uint32_t[::1] listed

    def __init__(self, heads, listed):
        self.heads = frozenset(heads)
        self.head_ends = frozenset([head[:len(head) - 1] for head in heads if head.endswith("$")])
        for head in self.heads | self.head_ends:
            size = len(head)
            sieve_add(&self.endings, character_at(head, size - 2), character_at(head, size - 1))
        self.listed = array("I", listed) if isinstance(listed, list) else listed

    def candidates(self, list words not None, list tags not None):
        """The first and the end word of each span, by its end."""
        cdef list found = []
        cdef Py_ssize_t last, start
        _check_lengths(words, tags)
        for last in range(len(words)):
            if not self._may_end_name(words[last], tags[last]):
                continue
            start = last - 1
            while start > max(last - MAX_WORDS, -1):
                if start > 2 and words[start] == ")" and words[start - 2] == "(":
                    start -= 3  # a name may hold one word in brackets: (集团)
                if tags[start] in BARRIER_TAGS:
                    break
                if tags[start] not in NO_START_TAGS:
                    found.append((start, last + 1))
                start -= 1
        return found

    def features(self, list words not None, list tags not None, Py_ssize_t start, Py_ssize_t end):
        cdef Features features
        _check_lengths(words, tags)
        if not (0 <= start < end - 1 < len(words) and end - start <= MAX_WORDS + 3):
            raise ValueError("no candidate has these bounds")
        self._features(&features, words, tags, start, end)
        return [features.hashes[index] for index in range(features.count)]

    def likely(self, list words, list tags, Classifier classifier not None, double bias):
        """(start, end, label, log odds) for each candidate that is likelier a name than not."""
        cdef Features features
        cdef int16_t[MAX_LABELS] scores
        cdef int label, best
        cdef double odds
        cdef list found = []
        for start, end in self.candidates(words, tags):
            if _is_hopeless(tags, start, end) or _runs_into_company(words, tags, start, end):
                continue
            self._features(&features, words, tags, start, end)
            classifier.expect(features.hashes, features.count)
            classifier.score(features.hashes, features.count, scores)
            best = 1
            for label in range(2, classifier.label_count):
                if scores[label] > scores[best]:
                    best = label
            odds = (scores[best] - scores[0]) / <double>WEIGHT_SCALE + bias
            if odds > 0:
                found.append((start, end, best, odds))
        return found

    cdef bint _may_end_name(self, str word, str tag) except -1:
        cdef Py_UCS4 last = character_at(word, len(word) - 1)
        if sieve_has(&self.endings, character_at(word, len(word) - 2), last) and word in self.heads:
            return True
        if sieve_has(&self.endings, 0, last) and tag != "v" and _last_of(word) in self.head_ends:
            return True
        return tag == "nt"

    cdef int _features(
        self, Features* out, list words, list tags, Py_ssize_t start, Py_ssize_t end
    ) except -1:
        cdef str before = words[start - 1] if start else ""
        cdef str after = words[end] if end < len(words) else ""
        cdef str first = words[start], head = words[end - 1], text = "".join(words[start:end])
        cdef str left = "", right, head_end = _last_of(head)
        cdef Py_ssize_t at
        before_tag = tags[start - 1] if start else ""
        after_tag = tags[end] if end < len(words) else ""
        first_tag = tags[start]
        shape = " ".join(tags[start:end - 1])
        length = min(end - start, 6)
        proper = _proper_tags(tags, start, end)
        listed = self._is_listed(_hash(text))

        out.count = 0
        _describe(out, text)
        _describe(out, first, head)
        _describe(out, words[end - 2], head)
        _describe(out, first)
        _describe(out, head)
        _describe(out, head_end, len(head))
        _describe(out, head_end, first_tag)
        _describe(out, head, first_tag)
        _describe(out, head, shape)
        _describe(out, head_end, shape)
        _describe(out, shape)
        _describe(out, head, proper)
        _describe(out, proper, length)
        _describe(out, first_tag, length)
        _describe(out, first_tag, _last_of(first))
        _describe(out, first_tag, before_tag)
        _describe(out, first_tag, before)
        _describe(out, first_tag, _last_of(before), before_tag)
        _describe(out, _class_of(first, first_tag), tags[start + 1])
        _describe(out, after)
        _describe(out, after_tag, head_end)
        _describe(out, after_tag, after in self.heads, _last_of(after) in self.head_ends)
        _describe(out, after_tag, self._heads_ahead(words, tags, end))
        _describe(out, listed, length)
        _describe(
            out,
            listed,
            self._is_listed(_hash_joined(before, "", text)),
            self._is_listed(_hash_joined(text, "", after)),
            first_tag,
        )
        for at in range(start, end):
            right = _class_of(words[at], tags[at])
            _add(out, _hash_joined(left, " ", right))
            left = right
        for at in range(start, end - 1):
            _add(out, _hash_joined(tags[at], "/", tags[at + 1]))
        for at in range(start, end - 1):
            _add(out, _hash_joined("", "in ", _class_of(words[at], tags[at])))
        return 0

    cdef int _heads_ahead(self, list words, list tags, Py_ssize_t end) except -1:
        """How far on a longer name could end, or 0."""
        cdef Py_ssize_t ahead
        for ahead in range(end, min(end + 4, len(words))):
            if tags[ahead] in CLAUSE_TAGS:
                break
            if words[ahead] in self.heads:
                return ahead - end + 1
        return 0

    cdef bint _is_listed(self, uint32_t wanted) noexcept:
        """Hashes are spread evenly, so the place of one is near its share of the list."""
        cdef Py_ssize_t size = self.listed.shape[0], middle = (<uint64_t>wanted * size) >> 32
        cdef Py_ssize_t low = max(middle - NEAR, 0), high = min(middle + NEAR, size)
        if low > 0 and self.listed[low] > wanted or high < size and self.listed[high] < wanted:
            low, high = 0, size
        while low < high:
            middle = (low + high) // 2
            if self.listed[middle] < wanted:
                low = middle + 1
            else:
                high = middle
        return low < self.listed.shape[0] and self.listed[low] == wanted


cdef bint _is_hopeless(list tags, Py_ssize_t start, Py_ssize_t end) except -1:
    """Whether a span reads as a clause. A third do, and the classifier would refuse them anyway."""
    cdef Py_ssize_t at
    cdef bint has_verb = False
    if tags[end - 1] in NO_HEAD_TAGS:
        return True
    if end - start == 2:  # 解放/v 日报
        return False
    for at in range(start, end):
        if tags[at] in PROPER_TAGS or tags[at] == "j":
            return at > start and tags[start] == "v"
        has_verb |= tags[at] == "v"
    return has_verb


cdef bint _runs_into_company(list words, list tags, Py_ssize_t start, Py_ssize_t end) except -1:
    """Whether a verb leads up to a name with brackets, as in 寄给/某某/科技/(/成都/)/公司.

    The two words before the bracket are the brand and the trade, which may pass for verbs.
    """
    cdef Py_ssize_t at
    for at in range(start + 3, end - 3):
        if words[at] == "(":
            return "v" in tags[start:at - 2]
    return False


cdef inline str _class_of(word, tag):
    return tag if tag in PROPER_TAGS else word


cdef str _proper_tags(list tags, Py_ssize_t start, Py_ssize_t end):
    cdef list present = [tag for tag in tags[start:end] if tag in PROPER_TAGS]
    if len(present) < 2:
        return present[0] if present else ""
    return "".join([tag for tag in PROPER_IN_ORDER if tag in present])


cdef int _check_lengths(list words, list tags) except -1:
    if len(words) != len(tags):
        raise ValueError("each word needs one tag")
    return 0
