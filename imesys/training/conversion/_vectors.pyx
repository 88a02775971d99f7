"""Fits the word vectors of `imesys.conversion._vectors` by stochastic gradient descent.

Each word of the text is set against noise, words drawn by frequency, which teaches the size of
ln P(word | context) / P(word); and against rivals, words that sound like it, which teaches the
choices that conversion must make.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memset

from imesys.core._containers cimport prefetch
from imesys.conversion._vectors cimport (
    DIMENSIONS, NEAR, Context, Vector, add_gated, add_scaled, dot, enter, fading, gather
)

cdef enum:
    BLANKS = 5  # the empty places before a passage: NEAR + 1
    MAX_PLACES = 69
    N_NOISE = 3
    CACHE_LINE = 16  # floats

NOISE = N_NOISE

cdef float _LOG_NOISE = 1.0986123
cdef float _BIAS_RATE = 0.5
cdef float _NEAR_GATE_RATE = 0.02
cdef float _FAR_GATE_RATE = 0.005


@cython.final
cdef class VectorTrainer:
    """Changes the given arrays in place. `rates` scales each word's steps."""

    cdef float[:, ::1] contexts, targets, gates
    cdef float[::1] biases
    cdef const float[::1] rates
    cdef float rate
    # A passage's places, and the gradient at each.
    cdef Context places[MAX_PLACES]
    cdef Context slopes[MAX_PLACES]
    cdef Vector gate_slopes[BLANKS]

    def __init__(self, contexts, targets, biases, gates, rates):
        self.contexts, self.targets, self.biases = contexts, targets, biases
        self.gates, self.rates = gates, rates

    def learn(
        self, const uint32_t[:, ::1] rows not None, const uint8_t[::1] cuts not None, float rate
    ):
        """A row holds a word of the text, NOISE words, and its rivals. Context is lost at a cut."""
        cdef Py_ssize_t start = 0, end
        self.rate = rate
        with nogil:
            for end in range(1, rows.shape[0]):
                if cuts[end] or end - start == MAX_PLACES - BLANKS - 1:
                    self._learn_passage(&rows[start, 0], end - start + 1, rows.shape[1])
                    start = end

    cdef void _learn_passage(
        self, const uint32_t* rows, Py_ssize_t length, Py_ssize_t width
    ) noexcept nogil:
        """The first word is only context. Contexts and gates move once, at the end."""
        cdef Vector* contexts = <Vector*>&self.contexts[0, 0]
        cdef Vector* gates = <Vector*>&self.gates[0, 0]
        cdef Context* slope
        cdef Py_ssize_t index, column
        cdef uint32_t word
        memset(self.slopes, 0, (BLANKS + length) * sizeof(Context))
        memset(self.gate_slopes, 0, sizeof(self.gate_slopes))
        for index in range(length - 1):
            enter(&self.places[BLANKS + index], &contexts[rows[index * width]])
        for index in range(1, length):
            for column in range(width if index + 1 < length else 0):
                _prefetch_vector(&self.targets[rows[(index + 1) * width + column], 0])
            self._learn_word(BLANKS + index, &rows[index * width], width)
        for index in reversed(range(length - 1)):
            slope, word = &self.slopes[BLANKS + index], rows[index * width]
            add_scaled(&slope.faded, fading(), &(slope + 1).faded)
            add_scaled(&slope.own, 1, &slope.faded)
            add_scaled(&contexts[word], self.rate * self.rates[word], &slope.own)
        for index in range(NEAR):
            add_scaled(&gates[index], self.rate * _NEAR_GATE_RATE, &self.gate_slopes[index])
        add_scaled(&gates[NEAR], self.rate * _FAR_GATE_RATE, &self.gate_slopes[NEAR])

    cdef void _learn_word(
        self, Py_ssize_t place, const uint32_t* row, Py_ssize_t width
    ) noexcept nogil:
        cdef Vector* targets = <Vector*>&self.targets[0, 0]
        cdef const Vector* gates = <Vector*>&self.gates[0, 0]
        cdef Vector context = gather(gates, &self.places[place]), slope
        cdef float right = self.biases[row[0]] + dot(&context, &targets[row[0]])
        cdef float pull = _sigmoid(_LOG_NOISE - right), push, wrong
        cdef Py_ssize_t column, back
        memset(&slope, 0, sizeof(Vector))
        for column in range(1, width):
            if column > N_NOISE and row[column] == row[0]:
                continue
            wrong = self.biases[row[column]] + dot(&context, &targets[row[column]])
            if column <= N_NOISE:
                push = _sigmoid(wrong - _LOG_NOISE)
            else:
                push = _sigmoid(wrong - right)
                pull += push
            self._move(row[column], -push, &context, &slope)
        self._move(row[0], pull, &context, &slope)
        for back in range(NEAR):
            add_gated(&self.slopes[place - 1 - back].own, &gates[back], &slope)
            add_gated(&self.gate_slopes[back], &self.places[place - 1 - back].own, &slope)
        add_gated(&self.slopes[place - BLANKS].faded, &gates[NEAR], &slope)
        add_gated(&self.gate_slopes[NEAR], &self.places[place - BLANKS].faded, &slope)

    cdef inline void _move(
        self, uint32_t word, float force, const Vector* context, Vector* slope
    ) noexcept nogil:
        cdef Vector* target = <Vector*>&self.targets[word, 0]
        cdef float step = force * self.rate * self.rates[word]
        if fabs(force) > 0.002:
            add_scaled(slope, force, target)
            add_scaled(target, step, context)
            self.biases[word] += step * _BIAS_RATE


cdef inline float _sigmoid(float logit) noexcept nogil:
    """With exp(x) as (1 + x / 256) ** 256, since libraries differ in its last digit."""
    cdef float power = 1 - min(max(logit, <float>-16), <float>16) / 256
    cdef int _squaring
    for _squaring in range(8):
        power *= power
    return 1 / (1 + power)


cdef inline void _prefetch_vector(const float* values) noexcept nogil:
    cdef int line
    for line in range(DIMENSIONS // CACHE_LINE):
        prefetch(values + line * CACHE_LINE)
