from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

# As imesys.segmentation.cutting.characters.CharacterKind.
cdef enum:
    SYMBOL, HAN, SPACE, DIGIT, LETTER, MARK, FLAG

cdef enum:
    ZERO_WIDTH_JOINER = 0x200D

ctypedef struct Reader:
    const uint32_t* codes  # with NULs before and after
    int32_t length
    const uint16_t* folds
    const uint8_t* kinds


cdef inline uint32_t folded(const Reader* reader, int32_t at) noexcept nogil:
    cdef uint32_t code = reader.codes[at]
    return reader.folds[code] if code < 0x10000 else code


cdef inline int kind_at(const Reader* reader, int32_t at) noexcept nogil:
    cdef uint32_t code = reader.codes[at]
    if code < 0x20000:
        return reader.kinds[code]
    if code < 0x40000:
        return HAN
    return MARK if 0xE0020 <= code <= 0xE01EF else SYMBOL  # tags and variation selectors


cdef inline int32_t cluster_end(const Reader* reader, int32_t end) noexcept nogil:
    """Moves an end past the marks that follow, and the pictographs that joiners tie on."""
    while kind_at(reader, end) == MARK:
        end += 1
        if reader.codes[end - 1] == ZERO_WIDTH_JOINER and _is_pictograph(reader, end):
            end += 1
    return end


cdef inline bint _is_pictograph(const Reader* reader, int32_t at) noexcept nogil:
    cdef uint32_t code = reader.codes[at]
    return 0x2190 <= code <= 0x2BFF or 0x1F000 <= code <= 0x1FAFF and kind_at(reader, at) != FLAG


# Each rule gives the end of its match, which is `at` if there is none.
cdef int32_t address_end(const Reader* reader, int32_t at) noexcept nogil
cdef int32_t number_end(const Reader* reader, int32_t at) noexcept nogil
cdef int32_t measure_end(const Reader* reader, int32_t at) noexcept nogil
cdef int32_t word_end(const Reader* reader, int32_t at) noexcept nogil
cdef int32_t symbol_end(const Reader* reader, int32_t at) noexcept nogil
