"""Asks for the memory that queries on many words will read, so that their cache misses overlap."""

from libc.stdint cimport uint32_t

from imesys.core._table cimport BLOCK_SHIFT, Table, _place

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define imesys_prefetch(address) __builtin_prefetch(address)
    #else
    #define imesys_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "imesys_prefetch" (const void* address) noexcept nogil


cdef inline void prefetch_row(const Table* table, uint32_t row) noexcept nogil:
    prefetch(table.bits + (_place(&table.blocks[row >> BLOCK_SHIFT], row) >> 3))
