"""A bit-packed table of four unsigned columns: one level of a sorted-array trie.

Rows lie in blocks of 64, and each block gives every column just the bits that it needs there.
`key` and `offset` are stored above the block's minimum, since they are sorted in runs.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from imesys.core._containers cimport prefetch

cdef enum:
    BLOCK_SHIFT = 6
    BLOCK_ROWS = 64

cdef struct Block:
    uint32_t first_word  # where its rows start, in 8-byte words
    uint32_t key_base
    uint32_t offset_base
    uint8_t key_bits
    uint8_t offset_bits
    uint8_t value_bits
    uint8_t extra_bits

cdef struct Row:
    uint32_t key     # sorted among siblings
    uint32_t offset  # the first child; the next row's offset ends the children
    uint32_t value
    uint32_t extra

cdef struct Table:
    const Block* blocks
    const uint8_t* bits
    uint32_t n_rows  # one more row follows them, to end the last one's children


cdef class MappedTable:
    cdef Table table
    cdef const uint32_t[::1] _blocks
    cdef const uint8_t[::1] _bits
    cdef readonly int value_bits, extra_bits  # the widest in any block


cdef inline uint32_t _field(const uint8_t* bits, size_t place, uint32_t width) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, bits + (place >> 3), 8)
    return <uint32_t>((word >> (place & 7)) & ((<uint64_t>1 << width) - 1))


cdef inline size_t _row_bits(const Block* block) noexcept nogil:
    return block.key_bits + block.offset_bits + block.value_bits + block.extra_bits


cdef inline size_t _place(const Block* block, uint32_t index) noexcept nogil:
    return (<size_t>block.first_word << 6) + (index & (BLOCK_ROWS - 1)) * _row_bits(block)


cdef inline void prefetch_row(const Table* table, uint32_t row) noexcept nogil:
    prefetch(table.bits + (_place(&table.blocks[row >> BLOCK_SHIFT], row) >> 3))


cdef inline uint32_t key_at(const Table* table, uint32_t index) noexcept nogil:
    cdef const Block* block = &table.blocks[index >> BLOCK_SHIFT]
    return block.key_base + _field(table.bits, _place(block, index), block.key_bits)


cdef inline uint32_t offset_at(const Table* table, uint32_t index) noexcept nogil:
    cdef const Block* block = &table.blocks[index >> BLOCK_SHIFT]
    return block.offset_base + _field(
        table.bits, _place(block, index) + block.key_bits, block.offset_bits
    )


cdef inline Row row_at(const Table* table, uint32_t index) noexcept nogil:
    cdef const Block* block = &table.blocks[index >> BLOCK_SHIFT]
    cdef size_t place = _place(block, index)
    cdef Row row
    row.key = block.key_base + _field(table.bits, place, block.key_bits)
    place += block.key_bits
    row.offset = block.offset_base + _field(table.bits, place, block.offset_bits)
    place += block.offset_bits
    row.value = _field(table.bits, place, block.value_bits)
    row.extra = _field(table.bits, place + block.value_bits, block.extra_bits)
    return row


cdef inline Py_ssize_t find_key(
    const Table* table, uint32_t begin, uint32_t end, uint32_t key
) noexcept nogil:
    """The row in [begin, end) with this key, or -1. Any range is safe, as a file may be damaged."""
    cdef uint32_t low, count, half, block_end
    cdef const Block* block
    cdef size_t place, stride
    if end > table.n_rows or begin >= end:
        return -1
    # Siblings' keys are distinct, so the frequent, small ones lie at the very start.
    if end - begin > key:
        end = begin + key + 1

    # A block that lies wholly among the siblings has its first key as its base.
    low = begin >> BLOCK_SHIFT
    count = (end >> BLOCK_SHIFT) - low
    while count > 1:
        half = count >> 1
        low += half if table.blocks[low + half].key_base <= key else 0
        count -= half
    block_end = (low + 1) << BLOCK_SHIFT
    if block_end < end and key_at(table, block_end) <= key:
        low += 1
        block_end += BLOCK_ROWS
    begin = max(begin, low << BLOCK_SHIFT)
    count = min(end, block_end) - begin

    block = &table.blocks[low]
    key -= block.key_base
    stride = _row_bits(block)
    place = _place(block, begin)
    while count > 1:
        half = count >> 1
        count -= half
        half &= -<uint32_t>(_field(table.bits, place + half * stride, block.key_bits) <= key)
        begin += half
        place += half * stride
    return <Py_ssize_t>begin if _field(table.bits, place, block.key_bits) == key else -1
