"""Runs the kernels over strings, without the GIL, and makes Python objects of the result."""

from array import array

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SET_ITEM
from cpython.unicode cimport (
    PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND, PyUnicode_READ, PyUnicode_Substring,
)
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport free

from imesys.core._containers cimport reserve
from imesys.core._lattice cimport Lattice
from imesys.core._double_array cimport find_node
from imesys.segmentation.cutting._boundaries cimport MAX_WORD, WORD
from imesys.segmentation.cutting._search cimport GapSearch
from imesys.segmentation.tagging._standards cimport Standard, make_tokens
from imesys.segmentation.tagging._tagger cimport Tagger
from imesys.segmentation.cutting._text cimport CUT, EDGE, FIXED_CUT, JOIN, Alphabet, Text
from imesys.segmentation.cutting._user_words cimport MAX_USER_WORD, REMOVED

cdef extern from "Python.h":
    object PyUnicode_New(Py_ssize_t size, Py_UCS4 largest)
    object PyType_GenericAlloc(PyTypeObject* type, Py_ssize_t items)
    bint Py_UNICODE_ISSPACE(Py_UCS4 character) nogil
    void PyObject_GC_UnTrack(void* container)

cdef enum:
    KEPT_CAPACITY = 1 << 17  # larger working arrays are freed after their call
    SHORT_TEXT = 64  # characters

# Nearly half of all tokens are one character, so each of those is made only once.
cdef list characters = [None] * 0x10000

ctypedef struct Job:
    const void* data
    int width
    Py_ssize_t length
    Py_ssize_t token_count

ctypedef struct Found:
    int32_t end
    uint32_t user_node
    uint8_t tag
    uint8_t blank


@cython.final
cdef class Worker:
    """All that one call writes to."""

    cdef Text text
    cdef Lattice word_lattice, tag_lattice
    cdef Worker next_idle
    cdef Job* jobs
    cdef Found* found
    cdef Py_ssize_t job_room, found_room, found_count

    def __dealloc__(self):
        free(self.jobs)
        free(self.found)


@cython.final
cdef class SegmenterEngine:
    """Never changes, so threads share it. With a tagger it tags, `joint`ly or after segmenting."""

    cdef Alphabet alphabet
    cdef GapSearch search
    cdef Tagger tagger
    cdef Standard standard
    cdef bint joint
    cdef Worker idle

    def __init__(
        self,
        Alphabet alphabet not None,
        GapSearch search not None,
        Standard standard,
        Tagger tagger=None,
        bint joint=True,
    ):
        if alphabet.size > search.patterns.clusters.shape[0]:
            raise ValueError("the characters do not match the patterns")
        self.alphabet, self.search, self.standard = alphabet, search, standard
        self.tagger, self.joint = tagger, joint

    def words(self, texts):
        """The tokens of each text, as strings."""
        cdef tuple held = tuple(texts)
        cdef Worker worker = self._run(held)
        cdef const Found* found = worker.found
        cdef Py_ssize_t index
        cdef list results = []
        for index in range(len(held)):
            results.append(_words(held[index], &worker.jobs[index], found))
            found += worker.jobs[index].token_count
        self._release(worker)
        return results

    def words_of(self, text, /):
        """The tokens of one text, with the least work for the call itself."""
        cdef Job job = _job(text)
        # Other threads would gain less from a clause than letting go of the GIL costs.
        if job.length > SHORT_TEXT or self.search.cache is not None:
            return self.words((text,))[0]
        cdef Worker worker = self._take_worker()
        self._analyse(worker, &job)
        words = _words(text, &job, worker.found)
        self._release(worker)
        return words

    def spaced(self, texts):
        """Each text's tokens but for white space, with one space between them."""
        cdef tuple held = tuple(texts)
        cdef Worker worker = self._run(held)
        cdef const Found* found = worker.found
        cdef const Job* job
        cdef Py_ssize_t index, length
        cdef list results = []
        for index in range(len(held)):
            job = &worker.jobs[index]
            worker.text.reserve(2 * job.length)
            length = _space_out(job, found, worker.text.codes)
            results.append(PyUnicode_FromKindAndData(4, worker.text.codes, length))
            found += job.token_count
        self._release(worker)
        return results

    def tokens(self, texts, type token_type not None, list names not None):
        """The tokens of each text, as tuples of that type: text, name of the tag, start, end."""
        if self.tagger is None or len(names) != len(self.tagger.names):
            raise ValueError("each of the tagger's tags needs a name")
        if not issubclass(token_type, tuple):
            raise TypeError("a token is a tuple")
        cdef tuple held = tuple(texts)
        cdef Worker worker = self._run(held)
        cdef const Found* found = worker.found
        cdef Py_ssize_t index, _token, start
        cdef list results = [], tokens
        for index in range(len(held)):
            tokens = []
            start, boxed_start = 0, <object>0
            for _token in range(worker.jobs[index].token_count):
                word = _substring(held[index], &worker.jobs[index], start, found.end)
                name = self.search.user_words.tags[found.user_node] if found.user_node else None
                boxed_end = <object>found.end
                tokens.append(_token_of(
                    token_type, word, name or names[found.tag], boxed_start, boxed_end
                ))
                start, boxed_start = found.end, boxed_end
                found += 1
            results.append(tokens)
        self._release(worker)
        return results

    def label(self, str string):
        """For training: the state of each gap between units, and the tag of each word."""
        cdef Worker worker = self._run((string,))
        cdef Text text = worker.text
        cdef int32_t gap, token
        for gap in range(text.count):
            if text.gaps[gap] != FIXED_CUT:
                text.gaps[gap] = JOIN
        for token in range(text.token_count):
            if text.gaps[text.token_bounds[token]] == JOIN:
                text.gaps[text.token_bounds[token]] = CUT
        result = (
            array("B", (<char*>text.gaps)[:text.count + 1]),
            array("B", (<char*>text.token_tags)[:text.token_count]),
        )
        self._release(worker)
        return result

    def known_spans(self, str string, str particles):
        """The start and end, in one list, of each token that is a longer dictionary word.

        One of the `particles` counts too, if it spells a word with its neighbour's nearest
        character, as 着 does in 忙/着/重装.
        """
        cdef Worker worker = self._run((string,))
        cdef Text text = worker.text
        cdef const int32_t* bounds = text.token_bounds
        cdef int32_t token, start, end
        cdef bint known
        cdef list offsets = []
        for token in range(text.token_count):
            start, end = bounds[token], bounds[token + 1]
            if end - start > 1:
                known = self._is_word(text, start, end)
            else:
                known = <Py_UCS4>text.codes[text.offsets[start]] in particles and (
                    token > 0 and start - bounds[token - 1] > 1
                    and self._is_word(text, start - 1, end)
                    or token + 1 < text.token_count and bounds[token + 2] - end > 1
                    and self._is_word(text, start, end + 1)
                )
            if known:
                offsets.append(text.offsets[start])
                offsets.append(text.offsets[end])
        self._release(worker)
        return offsets

    cdef inline bint _is_word(self, Text text, int32_t start, int32_t end) noexcept:
        patterns = self.search.patterns
        cdef uint32_t node = find_node(&patterns.trie.trie, text.symbols + start, end - start)
        return patterns.flags(node) & WORD != 0

    def dictionary_spans(self, str string, bint built_in):
        """The offsets of every user word, and perhaps every built-in one, in order."""
        cdef int32_t[MAX_USER_WORD] ends
        cdef uint32_t[MAX_USER_WORD] nodes
        cdef Text text = Text()
        cdef int32_t start, end
        cdef int index
        cdef list spans = []
        cdef set found = set()
        text.load(string)
        self.alphabet.scan(text)
        patterns, user_words = self.search.patterns, self.search.user_words
        for start in range(text.count):
            for end in range(start + 1, min(start + MAX_WORD * built_in, text.count) + 1):
                nodes[0] = find_node(&patterns.trie.trie, text.symbols + start, end - start)
                if patterns.flags(nodes[0]) & WORD:
                    found.add(end)
                elif nodes[0] == 0 and end > start + 1:
                    break
            if user_words is not None:
                for index in range(user_words.matches(text, start, text.count, ends, nodes)):
                    if user_words.modes[nodes[index]] == REMOVED:
                        found.discard(ends[index])
                    else:
                        found.add(ends[index])
            for end in sorted(found):
                spans.append((text.offsets[start], text.offsets[end]))
            found.clear()
        return spans

    cdef Worker _run(self, tuple texts):
        cdef Worker worker = self._take_worker()
        cdef Py_ssize_t index, count = len(texts)
        reserve(&worker.jobs, &worker.job_room, count + 1, sizeof(Job))
        for index in range(count):
            worker.jobs[index] = _job(texts[index])
        if self.search.cache is None:
            with nogil:
                for index in range(count):
                    self._analyse(worker, &worker.jobs[index])
        else:  # the GIL guards the cache
            for index in range(count):
                self._adapt(worker, &worker.jobs[index])
        return worker

    cdef int _adapt(self, Worker worker, Job* job) except -1:
        """Analyses a text, again if it has brought new names, and puts its words into the cache."""
        self._analyse(worker, job)
        if (
            self.search.observe_names(worker.text) if self.tagger is None
            else self.tagger.observe_names(worker.text, self.search)
        ):
            worker.found_count -= job.token_count
            self._analyse(worker, job)
        return self.search.observe(worker.text)

    cdef int _analyse(self, Worker worker, Job* job) except -1 nogil:
        cdef int32_t token
        cdef Found* found
        worker.text.read(job.width, job.data, job.length)
        self.alphabet.scan(worker.text)
        self.search.segment(worker.text, worker.word_lattice)
        if self.tagger is not None:
            self.tagger.tag(worker.text, self.search, worker.tag_lattice, self.joint)
        make_tokens(worker.text, self.standard, self.search, self.tagger)

        job.token_count = worker.text.token_count
        reserve(
            &worker.found, &worker.found_room, worker.found_count + job.token_count, sizeof(Found)
        )
        found = worker.found + worker.found_count
        worker.found_count += job.token_count
        cdef const int32_t* bounds = worker.text.token_bounds
        for token in range(job.token_count):
            found[token] = Found(
                worker.text.offsets[bounds[token + 1]], 0, worker.text.token_tags[token],
                _is_blank(worker.text, bounds[token], bounds[token + 1]),
            )
        if self.tagger is not None and self.search.user_words is not None:
            for token in range(job.token_count):
                found[token].user_node = self.search.user_words.node_of(
                    worker.text, bounds[token], bounds[token + 1]
                )
        return 0

    cdef Worker _take_worker(self):
        cdef Worker worker = self.idle
        if worker is not None:
            self.idle, worker.next_idle, worker.found_count = worker.next_idle, None, 0
            return worker
        worker = Worker()
        worker.text = Text()
        worker.word_lattice = self.search.new_lattice()
        if self.tagger is not None:
            worker.tag_lattice = self.tagger.new_lattice(self.search)
        return worker

    cdef int _release(self, Worker worker) except -1:
        if max(worker.text.capacity, worker.found_room, worker.job_room) <= KEPT_CAPACITY:
            self.idle, worker.next_idle = worker, self.idle
        return 0


cdef inline bint _is_blank(Text text, int32_t start, int32_t end) noexcept nogil:
    """White space that bears a combining mark is not blank."""
    if text.symbols[start] != EDGE or end > start + 1:
        return False
    return Py_UNICODE_ISSPACE(text.codes[text.offsets[end] - 1])


cdef inline Job _job(text) except *:
    if not isinstance(text, str):
        raise TypeError(_not_text(text))
    return Job(PyUnicode_DATA(text), PyUnicode_KIND(text), len(<str>text), 0)


cdef inline list _words(text, const Job* job, const Found* found):
    cdef list words = PyList_New(job.token_count)
    cdef Py_ssize_t token, start = 0
    for token in range(job.token_count):
        word = _substring(text, job, start, found[token].end)
        Py_INCREF(word)
        PyList_SET_ITEM(words, token, word)
        start = found[token].end
    return words


cdef inline object _substring(text, const Job* job, Py_ssize_t start, Py_ssize_t end):
    cdef const uint16_t* codes = <const uint16_t*>job.data + start
    cdef uint16_t* copy
    cdef Py_ssize_t index
    # A string must be stored in the narrowest form that holds it, which a wide first code fixes.
    if job.width != 2 or codes[0] < 0x100:
        return PyUnicode_Substring(text, start, end)
    if end - start == 1:
        if characters[codes[0]] is None:
            characters[codes[0]] = chr(codes[0])
        return characters[codes[0]]
    word = PyUnicode_New(end - start, 0xFFFF)
    copy = <uint16_t*>PyUnicode_DATA(word)
    for index in range(end - start):
        copy[index] = codes[index]
    return word


cdef Py_ssize_t _space_out(const Job* job, const Found* found, uint32_t* out) noexcept:
    cdef Py_ssize_t token, at, start = 0, length = 0
    for token in range(job.token_count):
        if not found[token].blank:
            for at in range(start, found[token].end):
                out[length] = PyUnicode_READ(job.width, <void*>job.data, at)
                length += 1
            out[length] = c' '
            length += 1
        start = found[token].end
    return max(length - 1, 0)


cdef inline object _token_of(type token_type, word, name, start, end):
    token = PyType_GenericAlloc(<PyTypeObject*>token_type, 4)
    # Strings and numbers make no cycle, and millions of tracked tokens would slow the collector.
    PyObject_GC_UnTrack(<PyObject*>token)
    _set_item(token, 0, word)
    _set_item(token, 1, name)
    _set_item(token, 2, start)
    _set_item(token, 3, end)
    return token


cdef inline void _set_item(token, Py_ssize_t index, item) noexcept:
    Py_INCREF(item)
    PyTuple_SET_ITEM(token, index, item)


cdef str _not_text(value):
    cure = "decode it first" if isinstance(value, (bytes, bytearray)) else "pass '' for no text"
    return f"the text must be a str, not {type(value).__name__}; {cure}"
