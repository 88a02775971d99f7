"""Packs and opens the tables that `_table.pxd` describes."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy


def pack_table(
    name,
    const uint32_t[::1] keys,
    const uint32_t[::1] offsets,
    const uint32_t[::1] values,
    const uint32_t[::1] extras,
):
    """The table's arrays, for a model part. `offsets` has one more item than the other columns."""
    cdef Py_ssize_t n_rows = keys.shape[0], first, last, index
    if not offsets.shape[0] - 1 == values.shape[0] == extras.shape[0] == n_rows:
        raise ValueError("the columns differ in length")
    headers = bytearray((n_rows // BLOCK_ROWS + 1) * sizeof(Block))
    cdef Block* blocks = <Block*><char*>headers
    cdef Block* block
    cdef size_t n_words = 0, place
    for first in range(0, n_rows + 1, BLOCK_ROWS):
        block = &blocks[first >> BLOCK_SHIFT]
        last = min(first + BLOCK_ROWS, n_rows)
        block.first_word = <uint32_t>n_words
        block.key_base = _minimum(keys, first, last)
        block.key_bits = _width(keys, first, last, block.key_base)
        block.value_bits = _width(values, first, last, 0)
        block.extra_bits = _width(extras, first, last, 0)
        last = min(first + BLOCK_ROWS, n_rows + 1)
        block.offset_base = _minimum(offsets, first, last)
        block.offset_bits = _width(offsets, first, last, block.offset_base)
        n_words += _row_bits(block)
    if n_words >> 32:
        raise OverflowError("a table holds at most 32 GiB")

    packed = bytearray(8 * (n_words + 1))
    cdef uint8_t* bits = <uint8_t*><char*>packed
    for index in range(n_rows + 1):
        block = &blocks[index >> BLOCK_SHIFT]
        place = _place(block, <uint32_t>index)
        _put(bits, place + block.key_bits, offsets[index] - block.offset_base)
        if index < n_rows:
            _put(bits, place, keys[index] - block.key_base)
            place += block.key_bits + block.offset_bits
            _put(bits, place, values[index])
            _put(bits, place + block.value_bits, extras[index])
    return {f"{name}.blocks": memoryview(headers).cast("I"), f"{name}.bits": packed}


cdef uint32_t _minimum(const uint32_t[::1] column, Py_ssize_t first, Py_ssize_t last) noexcept:
    cdef uint32_t least = column[first] if first < last else 0
    cdef Py_ssize_t index
    for index in range(first, last):
        least = min(least, column[index])
    return least


cdef uint8_t _width(
    const uint32_t[::1] column, Py_ssize_t first, Py_ssize_t last, uint32_t base
) noexcept:
    cdef uint64_t used = 0
    cdef uint8_t width = 0
    cdef Py_ssize_t index
    for index in range(first, last):
        used |= column[index] - base
    while used >> width:
        width += 1
    return width


cdef inline void _put(uint8_t* bits, size_t place, uint32_t value) noexcept:
    cdef uint64_t word
    memcpy(&word, bits + (place >> 3), 8)
    word |= <uint64_t>value << (place & 7)
    memcpy(bits + (place >> 3), &word, 8)


cdef class MappedTable:
    """A table in a model part, checked so that reading any of its rows stays inside the file."""

    def __init__(self, part, name, n_rows):
        self._blocks = part.array(f"{name}.blocks", "I")
        self._bits = part.array(f"{name}.bits", "B")
        cdef Py_ssize_t n_blocks = self._blocks.shape[0] * 4 // sizeof(Block), index
        if not (
            type(n_rows) is int
            and 0 <= n_rows < 2**32 - 2 * BLOCK_ROWS
            and n_rows // BLOCK_ROWS + 1 == n_blocks
            and self._bits.shape[0] >= 8
        ):
            raise part.damaged(f"table {name!r} has the wrong size")
        self.table.blocks = <const Block*>&self._blocks[0]
        self.table.bits = &self._bits[0]
        self.table.n_rows = n_rows
        cdef const Block* block
        for index in range(n_blocks):
            block = &self.table.blocks[index]
            self.value_bits = max(self.value_bits, block.value_bits)
            self.extra_bits = max(self.extra_bits, block.extra_bits)
            if (
                max(block.key_bits, block.offset_bits, self.value_bits, self.extra_bits) > 32
                or 8 * (block.first_word + _row_bits(block) + 1) > <size_t>self._bits.shape[0]
            ):
                raise part.damaged(f"table {name!r} points outside itself")

    def __len__(self):
        return self.table.n_rows

    def columns(self):
        """The four columns, as `pack_table` took them."""
        cdef uint32_t n_rows = self.table.n_rows, index
        cdef Row row
        views = [memoryview(bytearray(4 * (<size_t>n_rows + 1))).cast("I") for _ in range(4)]
        cdef uint32_t[::1] keys = views[0], offsets = views[1], values = views[2], extras = views[3]
        for index in range(n_rows + 1):
            row = row_at(&self.table, index)
            keys[index], offsets[index] = row.key, row.offset
            values[index], extras[index] = row.value, row.extra
        return views[0][:n_rows], views[1], views[2][:n_rows], views[3][:n_rows]
