"""What the tagger sees of a word and the two on either side, in training and in use."""

from array import array

cimport cython

from imesys.core._double_array cimport find_node
from imesys.segmentation.cutting._classes cimport FIRST_WORD
from imesys.segmentation.cutting._search cimport hash_word
from imesys.segmentation.cutting._text cimport EDGE


cdef inline uint32_t _mix(uint32_t template, uint32_t first, uint32_t second) noexcept nogil:
    cdef uint32_t value = (first + template * 0x632BE5ABu) * 0x85EBCA6Bu
    value = ((value ^ value >> 15) + second) * 0xC2B2AE35u
    return value ^ value >> 16


@cython.final
cdef class TagFeatures:
    def __init__(self, Classes classes not None, const uint8_t[::1] profiles):
        if profiles.shape[0] != 2 * len(classes.patterns.trie):
            raise ValueError("the profiles do not match the patterns")
        self.classes, self.profiles = classes, profiles

    cdef Word describe(self, const uint16_t* symbols, int32_t start, int32_t end) noexcept nogil:
        cdef uint32_t node = find_node(
            &self.classes.patterns.trie.trie, symbols + start, end - start
        )
        return Word(
            hash_word(symbols + start, end - start), node, symbols[start], symbols[end - 1],
            min(end - start, 5), self.profiles[2 * node], self.profiles[2 * node + 1],
        )

    cdef void extract(
        self, const uint16_t* word, int length, const Word* window, uint32_t* features
    ) noexcept nogil:
        """`window` describes five words, with this one in the middle."""
        cdef const Word* own = &window[2]
        cdef const Word* left = &window[1]
        cdef const Word* right = &window[3]
        cdef const uint8_t* clusters = &self.classes.patterns.clusters[0]
        features[0] = _mix(0, own.hash, 0)
        features[1] = _mix(1, own.hash, left.hash)
        features[2] = _mix(2, own.hash, right.hash)
        features[3] = _mix(3, own.hash, left.cluster)
        features[4] = _mix(4, own.hash, right.cluster)
        features[5] = _mix(5, left.hash, 0)
        features[6] = _mix(6, right.hash, 0)
        features[7] = _mix(7, window[0].hash, 0)
        features[8] = _mix(8, window[4].hash, 0)
        features[9] = _mix(9, own.first, own.length)
        features[10] = _mix(10, own.last, own.length)
        features[11] = _mix(11, own.last, own.length > 1)
        features[12] = _mix(12, own.cluster, own.length > 1)
        features[13] = _mix(13, own.listing, own.length)
        features[14] = _mix(14, left.cluster, 0)
        features[15] = _mix(15, right.cluster, 0)
        features[16] = _mix(16, left.cluster, window[0].cluster)
        features[17] = _mix(17, right.cluster, window[4].cluster)
        features[18] = _mix(18, own.cluster, left.cluster)
        features[19] = _mix(19, own.cluster, right.cluster)
        features[20] = _mix(20, left.cluster, right.cluster)
        features[21] = _mix(21, right.listing, right.length << 3 | own.length)
        features[22] = _mix(22, left.listing, left.length << 3 | own.length)
        features[23] = _mix(23, right.last, right.length > 1)
        features[24] = _mix(24, clusters[own.first], own.length)
        features[25] = _mix(25, clusters[own.last], own.length)
        features[26] = _mix(26, _repetition(word, length), own.length)

        cdef float lead = 0
        cdef uint32_t word_class = self.classes.patterns.word_id(own.node)
        if word_class == 0:
            word_class = self.classes.likeliest(word, length, own.node, &lead).word
        features[27] = _mix(
            27, min(word_class, <uint32_t>FIRST_WORD) << 3 | own.length, <int>min(lead / 1.5, 6)
        )

    def of_words(self, const uint16_t[::1] symbols, const int32_t[::1] bounds):
        """FEATURES for each word of a segmented text, whose sentences lie between EDGE words."""
        cdef Py_ssize_t count = bounds.shape[0] - 1, word
        cdef int place, step
        cdef Word[5] window
        cdef uint16_t edge = EDGE
        result = array("I", [0]) * (count * FEATURES)
        cdef uint32_t[::1] features = result
        for word in range(count):
            for place in range(5):
                if 0 <= word + place - 2 < count:
                    window[place] = self.describe(
                        &symbols[0], bounds[word + place - 2], bounds[word + place - 1]
                    )
                else:
                    window[place] = self.describe(&edge, 0, 1)
            for step in range(-1, 2, 2):
                if window[2 + step].first == EDGE:
                    window[2 + 2 * step] = window[2 + step]
            self.extract(
                &symbols[bounds[word]], bounds[word + 1] - bounds[word], window,
                &features[word * FEATURES],
            )
        return result


cdef inline uint32_t _repetition(const uint16_t* word, int length) noexcept nogil:
    """Tells AA, AAB, ABB, AABB and ABAB apart."""
    if length < 2:
        return 0
    return (
        (word[0] == word[1])
        | (word[length - 2] == word[length - 1]) << 1
        | (length > 2 and word[0] == word[2]) << 2
    )
