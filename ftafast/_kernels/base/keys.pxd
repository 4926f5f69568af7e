@cython.final
cdef class Keys:
    cdef int n_limbs  # of each key
    cdef int32_t count
    cdef Vec[uint64_t] keys  # by number, one after the other
    cdef Vec[int32_t] slots  # numbers or NONE; a power of two in size, and at most a third full
    cdef int shift  # turns a 64-bit hash into a slot

    cdef int clear(self) except -1 nogil
    cdef int reset(self, int n_limbs) except -1 nogil
    cdef int32_t intern(self, uint64_t key) except -1 nogil
    cdef int32_t insert(self, int32_t* slot, const uint64_t* key) except -1 nogil


cdef inline uint64_t mixed(const uint64_t* limbs, int64_t count) noexcept nogil:
    """A hash, which is good in its high bits."""
    cdef uint64_t total = 0
    cdef int64_t i
    for i in range(count):
        total ^= limbs[i]
        total = (total ^ total >> 29) * 0x9E3779B97F4A7C15ULL
    return total


cdef inline bint are_equal(const uint64_t* a, const uint64_t* b, int64_t count) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        if a[i] != b[i]:
            return False
    return True


cdef inline int32_t* slot_of(Keys table, const uint64_t* key, int64_t n_limbs) noexcept nogil:
    """Where `key` is, or the empty slot where it belongs. A constant `n_limbs` is fastest."""
    invariant(n_limbs == table.n_limbs, "a table's keys are of one length")
    cdef int64_t slot = mixed(key, n_limbs) >> table.shift
    while table.slots[slot] != NONE and not are_equal(
        table.keys.at(table.slots[slot] * n_limbs), key, n_limbs
    ):
        slot = (slot + 1) & (table.slots.size() - 1)
    return table.slots.at(slot)


cdef inline int32_t find_key(Keys table, uint64_t key) noexcept nogil:
    return slot_of(table, &key, 1)[0]


cdef inline int32_t intern_key(Keys table, uint64_t key) except -1 nogil:
    """The number of `key`. A new key gets the next one."""
    cdef int32_t* slot = slot_of(table, &key, 1)
    return table.insert(slot, &key) if slot[0] == NONE else slot[0]


cdef inline int32_t find_limbs(Keys table, const uint64_t* key) noexcept nogil:
    return slot_of(table, key, table.n_limbs)[0]


cdef inline int32_t intern_limbs(Keys table, const uint64_t* key) except -1 nogil:
    cdef int32_t* slot = slot_of(table, key, table.n_limbs)
    return table.insert(slot, key) if slot[0] == NONE else slot[0]


cdef inline const uint64_t* limbs_at(Keys table, int64_t number) noexcept nogil:
    return table.keys.at(number * table.n_limbs)


cdef inline int32_t first_with(
    Keys table, Vec[int32_t]& firsts, uint64_t key, int32_t item
) except -1 nogil:
    """The first item that came with this key. `firsts` has them by the keys' numbers."""
    cdef int32_t number = table.intern(key)
    if number == firsts.size():
        firsts.push(item)
    return firsts[number]
