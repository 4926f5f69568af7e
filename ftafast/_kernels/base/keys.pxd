cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t


@cython.final
cdef class Keys:
    cdef Vec[uint64_t] keys  # by number
    cdef Vec[int32_t] slots  # numbers or NONE; a power of two in size, and at most a third full
    cdef int shift  # turns a 64-bit hash into a slot

    cdef int clear(self) except -1 nogil
    cdef int32_t intern(self, uint64_t key) except -1 nogil
    cdef int rehash(self, int64_t n_slots) except -1 nogil


cdef inline int64_t slot_of(Keys table, uint64_t key) noexcept nogil:
    """Where `key` is, or the empty slot where it belongs."""
    cdef int64_t slot = ((key ^ key >> 29) * 0x9E3779B97F4A7C15ULL) >> table.shift
    while table.slots[slot] != NONE and table.keys[table.slots[slot]] != key:
        slot = (slot + 1) & (table.slots.size() - 1)
    return slot


cdef inline int32_t find_key(Keys table, uint64_t key) noexcept nogil:
    return table.slots[slot_of(table, key)]


cdef inline int32_t first_with(
    Keys table, Vec[int32_t]& firsts, uint64_t key, int32_t item
) except -1 nogil:
    """The first item that came with this key. `firsts` has them by the keys' numbers."""
    cdef int32_t number = table.intern(key)
    if number == firsts.size():
        firsts.push(item)
    return firsts[number]
