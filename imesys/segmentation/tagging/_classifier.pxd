from libc.stdint cimport int8_t, int16_t, uint32_t, uint64_t

cpdef enum:
    MAX_LABELS = 64
    WEIGHT_SCALE = 24  # weights to a nat


cdef class Classifier:
    cdef const int8_t[::1] weights
    cdef readonly int label_count

    cdef void expect(self, const uint32_t* features, int count) noexcept nogil
    cdef void score(self, const uint32_t* features, int count, int16_t* scores) noexcept nogil


cdef inline size_t row_of(uint32_t feature, size_t size) noexcept nogil:
    """Where a feature's weights start in a table: one for each label. Rows overlap."""
    return (<uint64_t>(feature * 0x9E3779B1u) * (size - MAX_LABELS)) >> 32
