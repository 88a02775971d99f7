"""Chooses the names of a tagged text. names.py describes the method."""

from cpython.unicode cimport PyUnicode_Tailmatch

from imesys.segmentation._sieve cimport Sieve, character_at, sieve_add, sieve_has

from imesys.core._lattice import Lattice
from imesys.segmentation.tagging.tagsets import FULL_NAME_TAG

SPAN_LABELS = ("", "ON", "LN")

cdef enum:
    MAX_KNOWN_WORDS = 4

cdef dict LABEL_OF_TAG = {"nr": "PN", FULL_NAME_TAG: "PN", "ns": "LN", "nt": "ON"}
cdef dict TAG_OF_LABEL = {"PN": "nr", "LN": "ns", "ON": "nz"}
cdef frozenset KEPT_TAGS = frozenset(["nt", "j", FULL_NAME_TAG])
cdef frozenset SHORT_FORM_TAGS = frozenset(["j", "ns", "nt", "nz"])
cdef frozenset NAME_TAGS = SHORT_FORM_TAGS | frozenset(LABEL_OF_TAG)
cdef frozenset GOODS_MEASURES = frozenset("台部辆款瓶杯箱盒包袋罐桶双件支块副套")
cdef frozenset TRADES = frozenset(
    "电子 科技 电器 电气 控股 股份 证券 保险 地产 置业 影业 传媒 制药 重工 航空 物流".split()
)
# No short form of a place stands after these words, and seldom one before these tags.
cdef frozenset BEFORE_NO_PLACE = frozenset(["的", "@", "很", "太", "真", "最", "更", "好"])
cdef frozenset AFTER_NO_PLACE = frozenset(["u", "y", "t"])
cdef frozenset KIN = frozenset([title * 2 for title in "爸妈爷奶叔伯婶姑舅哥姐弟妹公婆姥太嫂"])
cdef object new_tuple = tuple.__new__


cdef class NameSearch:
    """`known` and `abbreviations` give the label of a folded name."""

    cdef object likely_spans, classifier, bias
    cdef dict known, abbreviations
    cdef Sieve openings  # the first two characters of each known name

    def __init__(self, spans, classifier, bias, dict known not None, dict abbreviations not None):
        self.likely_spans, self.classifier, self.bias = spans.likely, classifier, bias
        # A short form of three characters is no ordinary word too, so it needs no tag.
        known = {name: label for name, label in abbreviations.items() if _is_plain(name)} | known
        self.known, self.abbreviations = known, abbreviations
        for name in known:
            sieve_add(&self.openings, character_at(name, 0), character_at(name, 1))

    def find(self, str text not None, str folded not None, list tokens not None, entity_type):
        """The names in order, as tuples of that type: text, label, start, end and None."""
        cdef list words = [], tags = [], found = []
        cdef Py_ssize_t start = 0, end
        cdef str word
        for token in tokens:
            word, tag = _field(token, 0), _field(token, 1)
            end = start + len(word)
            if not PyUnicode_Tailmatch(folded, word, start, end, -1):
                word = folded[start:end]
            start = end
            if sieve_has(&self.openings, character_at(word, 0), character_at(word, 1)):
                if tag not in KEPT_TAGS:
                    tag = TAG_OF_LABEL.get(self.known.get(word), tag)
            words.append(word)
            tags.append(tag)
        for first, stop, label in self._names(words, tags):
            start, end = _field(tokens[first], 2), _field(tokens[stop - 1], 3)
            found.append(new_tuple(entity_type, (text[start:end], label, start, end, None)))
        return found

    cdef list _names(self, list words, list tags):
        """The first word, the end word and the label of each name."""
        cdef list names = []
        cdef Py_ssize_t at = 0, stop
        for phrase in self._phrases(words, tags) + [(len(words), len(words), "")]:
            stop = phrase[0]
            while at < stop:
                at = self._add_simple_name(names, words, tags, at, stop)
            if phrase[2]:
                names.append(phrase)
            at = phrase[1]
        return names

    cdef list _phrases(self, list words, list tags):
        cdef list found = self.likely_spans(words, tags, self.classifier, self.bias)
        if len(found) > 1:
            found = _without_overlaps(found)
        return [(start, end, SPAN_LABELS[label]) for start, end, label, _ in found]

    cdef Py_ssize_t _add_simple_name(
        self, list names, list words, list tags, Py_ssize_t start, Py_ssize_t stop
    ) except -1:
        """Adds the name without a head word that starts here, if any. Returns the next word."""
        cdef str word = words[start]
        cdef Py_UCS4 second = character_at(word, 1)
        cdef Py_ssize_t end
        if len(word) == 1 and start + 1 < len(words):
            second = character_at(words[start + 1], 0)
        if sieve_has(&self.openings, character_at(word, 0), second):
            for end in range(min(start + MAX_KNOWN_WORDS, stop), start, -1):
                label = self.known.get("".join(words[start:end]))
                if label:
                    if label != "ON":
                        names.append((start, end, label))
                    elif not _is_counted(words, tags, start):
                        end += end < stop and words[end] in TRADES
                        names.append((start, end, label))
                    return end
        tag, end = tags[start], start + 1
        if tag not in NAME_TAGS or len(word) == 1 and _is_stray(words, tags, start):
            return end
        label, short_form = LABEL_OF_TAG.get(tag), self.abbreviations.get(word)
        if tag == "nr":  # a foreign name in parts, with or without dots
            while end < stop and "nr" in tags[end:end + 1 + (words[end] == "·")]:
                end += 1
            if end == start + 1 and short_form == "ON":
                label = short_form
            elif end < stop and len(word) == end - start == 1:
                end += _is_doubled(words[end]) and words[end] not in KIN
        elif short_form and tag in SHORT_FORM_TAGS:
            label = short_form
        if label == "PN" and any(map(str.isdecimal, word)):
            return end
        if label == "ON" and tag == "nz":
            if _is_counted(words, tags, start):
                return end
            end += end < stop and words[end] in TRADES
        if label:
            names.append((start, end, label))
        return end


cdef bint _is_plain(str name):
    return len(name) > 2 and not name.isascii()


cdef bint _is_stray(list words, list tags, Py_ssize_t at) except -1:
    """Whether one character, though tagged as a name, stands where none does: [耶], 秋天的美."""
    before, before_tag = (words[at - 1], tags[at - 1]) if at else ("", "")
    after, after_tag = (words[at + 1], tags[at + 1]) if at + 1 < len(words) else ("", "")
    if tags[at] == "nr":
        return before == "[" and after == "]"
    if tags[at] != "j" or before_tag == "j" or after_tag == "j" or after == "、":
        return False
    if before in BEFORE_NO_PLACE:
        return after_tag not in ("n", "s") or before != "的"
    return after_tag in AFTER_NO_PLACE and before_tag not in ("p", "v", "c") and before != "、"


cdef inline bint _is_doubled(str word):
    return len(word) == 2 and word[0] == word[1]


cdef bint _is_counted(list words, list tags, Py_ssize_t start) except -1:
    """Whether a brand stands for its goods, as in 两台联想. Companies are counted with 家."""
    return start > 0 and words[start - 1] in GOODS_MEASURES and tags[start - 1] == "q"


cdef inline object _field(token, Py_ssize_t index):
    if not isinstance(token, tuple) or len(<tuple>token) != 4:
        raise TypeError("a token is a tuple of four")
    return (<tuple>token)[index]


cdef list _without_overlaps(list spans):
    """Those of (start, end, label, log odds) on the best path. They come sorted by their ends."""
    cdef dict columns_at = {}
    cdef list columns, best = []
    cdef Py_ssize_t at
    for span in spans:
        at = len(best) - 1
        if at < 0 or best[at][1] != span[1]:
            best.append(span)
        elif span[3] > best[at][3]:
            best[at] = span
    # Mostly the best spans of each end do not overlap, and then no path is better.
    if all([best[at - 1][1] <= best[at][0] for at in range(1, len(best))]):
        return best
    # The lattice needs only the gaps at which some span starts or ends.
    for gap in sorted({span[side] for span in spans for side in range(2)}):
        columns_at[gap] = len(columns_at)
    columns = [[(column, 0, (), 0.0, 0)] for column in range(len(columns_at) - 1)]
    for number, (start, end, _, odds) in enumerate(spans, 1):
        columns[columns_at[end] - 1].append((columns_at[start], 0, (), odds, number))
    ((_, numbers),) = Lattice().decode(columns)
    return [spans[number - 1] for number in numbers if number]
