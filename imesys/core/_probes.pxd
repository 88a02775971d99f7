"""`find_key`, taken apart so that many searches go step by step.

A look-up in a large table mostly waits for memory or for a mispredicted branch. So a batch takes
each step together, and keeps its lists of unfinished searches by arithmetic, not by branching.
"""

from libc.stdint cimport uint32_t, uint64_t

from imesys.core._containers cimport prefetch
from imesys.core._table cimport (
    BLOCK_ROWS, BLOCK_SHIFT, Block, Table, _field, _place, _row_bits, key_at, prefetch_row
)

cdef enum:
    BATCH = 64

# A binary search for `key` in the rows from `row` to `end`.
cdef struct Probe:
    void* owner
    size_t place  # of `row`, in bits
    uint32_t key
    uint32_t row
    uint32_t end
    uint32_t block
    uint32_t count  # the blocks, and later the rows, that are still in question
    uint32_t stride
    uint32_t key_bits


cdef inline void _find_blocks(const Table* table, Probe* probes, int n_probes) noexcept nogil:
    """Halves each probe's blocks by their headers alone, until one is left."""
    cdef Probe* active[BATCH]
    cdef Probe* probe
    cdef int n, n_active = 0, n_left
    cdef uint32_t half, middle
    for n in range(n_probes):
        probe = active[n_active] = &probes[n]
        probe.block = probe.row >> BLOCK_SHIFT
        probe.count = (probe.end >> BLOCK_SHIFT) - probe.block
        n_active += probe.count > 1
    while n_active:
        n_left = 0
        for n in range(n_active):
            probe = active[n_left] = active[n]
            half = probe.count >> 1
            probe.count -= half
            middle = table.blocks[probe.block + half].key_base
            probe.block += half & -<uint32_t>(middle <= probe.key)
            n_left += probe.count > 1
        n_active = n_left
    for n in range(n_probes):
        prefetch_row(table, min(probes[n].block + 1, probes[n].end >> BLOCK_SHIFT) << BLOCK_SHIFT)


cdef inline void _enter_block(const Table* table, Probe* probe) noexcept nogil:
    """Turns a probe from blocks to the rows of one, and makes its key relative to that block's."""
    cdef uint32_t border = (probe.block + 1) << BLOCK_SHIFT
    # The last block holds other rows too, so its header does not tell its first key.
    cdef bint split = (border < probe.end) & (probe.end < border + BLOCK_ROWS)
    probe.block += split & (key_at(table, border & -<uint32_t>split) <= probe.key)
    cdef const Block* block = &table.blocks[probe.block]
    probe.row = max(probe.row, probe.block << BLOCK_SHIFT)
    probe.count = min(probe.end, (probe.block + 1) << BLOCK_SHIFT) - probe.row
    probe.key -= block.key_base
    probe.key_bits = block.key_bits
    probe.stride = <uint32_t>_row_bits(block)
    probe.place = _place(block, probe.row)
    # A fixed number of requests covers the rows: an eighth of a full block is about a cache line.
    cdef size_t eighth = <size_t>probe.count * probe.stride >> 3, n
    for n in range(9):
        prefetch(table.bits + ((probe.place + n * eighth) >> 3))


cdef inline void _find_rows(const Table* table, Probe* probes, int n_probes) noexcept nogil:
    """Leaves each probe at the last row whose key is not above its own."""
    cdef Probe* active[BATCH]
    cdef Probe* probe
    cdef int n, n_active = 0, n_left
    cdef uint32_t half, middle
    for n in range(n_probes):
        probe = active[n_active] = &probes[n]
        _enter_block(table, probe)
        n_active += probe.count > 1
    while n_active:
        n_left = 0
        for n in range(n_active):
            probe = active[n_left] = active[n]
            half = probe.count >> 1
            probe.count -= half
            n_left += probe.count > 1
            middle = _field(table.bits, probe.place + half * probe.stride, probe.key_bits)
            half &= -<uint32_t>(middle <= probe.key)
            probe.row += half
            probe.place += half * probe.stride
        n_active = n_left


cdef inline bint aim(
    Probe* probe, void* owner, uint32_t begin, uint32_t end, uint32_t key
) noexcept nogil:
    """Whether there are rows to search. `end` must lie within the table."""
    probe.owner, probe.key, probe.row = owner, key, begin
    # Siblings' keys are distinct, so the frequent, small ones lie at the very start.
    probe.end = <uint32_t>min(end, <uint64_t>begin + key + 1)
    return begin < probe.end


cdef inline int find_keys(
    const Table* table, Probe* probes, int n_probes, Probe** found
) noexcept nogil:
    """Lists the probes whose key is there, each with its `row`, and returns their number."""
    cdef int n, n_found = 0
    _find_blocks(table, probes, n_probes)
    _find_rows(table, probes, n_probes)
    for n in range(n_probes):
        found[n_found] = &probes[n]
        n_found += _field(table.bits, probes[n].place, probes[n].key_bits) == probes[n].key
    return n_found
