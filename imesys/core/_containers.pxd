"""The containers that kernels share: a growing array and a hash map. Neither needs the GIL."""

from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

# Asks for memory that will soon be read, so that many cache misses overlap.
cdef extern from *:
    """
    #if defined(__GNUC__)
    #define imesys_prefetch(address) __builtin_prefetch(address)
    #else
    #define imesys_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "imesys_prefetch" (const void* address) noexcept nogil


cdef inline int reserve(
    void* pointer, Py_ssize_t* capacity, Py_ssize_t needed, size_t item_size
) except -1 nogil:
    """Grows the array whose pointer lies at `pointer` until it holds `needed` items."""
    cdef void* grown
    if needed <= capacity[0]:
        return 0
    grown = realloc((<void**>pointer)[0], (2 * needed + 16) * item_size)
    if grown == NULL:
        with gil:
            raise MemoryError()
    (<void**>pointer)[0] = grown
    capacity[0] = 2 * needed + 16
    return 0


cdef inline uint64_t hash_step(uint64_t state, uint64_t item) noexcept nogil:
    """Extends the hash of a sequence by one item. The result is never 0."""
    state = (state + item + 1) * 0x9E3779B97F4A7C15ULL
    return (state ^ (state >> 29)) | 0x8000000000000000ULL


cdef struct Slot:
    uint64_t key  # 0 marks a free slot
    float weight
    uint32_t index


# Open addressing over keys that `hash_step` made. A zeroed struct is an empty map.
cdef struct HashMap:
    Slot* slots
    size_t n_slots
    size_t n_used


cdef inline Slot* _probe(const HashMap* map, uint64_t key) noexcept nogil:
    cdef size_t place = key & (map.n_slots - 1)
    while map.slots[place].key != 0 and map.slots[place].key != key:
        place = (place + 1) & (map.n_slots - 1)
    return &map.slots[place]


cdef inline Slot* map_find(const HashMap* map, uint64_t key) noexcept nogil:
    """The key's slot, or NULL."""
    cdef Slot* slot
    if map.n_used == 0:
        return NULL
    slot = _probe(map, key)
    return slot if slot.key != 0 else NULL


cdef inline Slot* map_insert(HashMap* map, uint64_t key) except NULL nogil:
    """The key's slot, zeroed if it is new. Earlier slot pointers become invalid."""
    cdef HashMap grown
    cdef Slot* slot
    cdef size_t place
    if 2 * map.n_used >= map.n_slots:
        grown.n_slots = 2 * map.n_slots if map.n_slots else 64
        grown.n_used = map.n_used
        grown.slots = <Slot*>calloc(grown.n_slots, sizeof(Slot))
        if grown.slots == NULL:
            with gil:
                raise MemoryError()
        for place in range(map.n_slots):
            if map.slots[place].key != 0:
                _probe(&grown, map.slots[place].key)[0] = map.slots[place]
        free(map.slots)
        map[0] = grown
    slot = _probe(map, key)
    if slot.key == 0:
        slot.key = key
        map.n_used += 1
    return slot


cdef inline void map_clear(HashMap* map) noexcept nogil:
    if map.n_used:
        memset(map.slots, 0, map.n_slots * sizeof(Slot))
        map.n_used = 0
