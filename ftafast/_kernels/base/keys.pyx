"""A hash table that numbers keys of one or a few limbs in the order of their arrival.

It probes linearly. Keys may be masks, pairs of numbers, or longer tuples.
"""

cdef enum:
    FIRST_SLOTS = 32
    QUICKLY_GROWING = 1 << 16  # with fewer keys a table grows fourfold, which spares rehashing
    AHEAD = 8  # keys, whose slots are fetched early while a table grows


@cython.final
cdef class Keys:
    def __cinit__(self, int n_limbs=1):
        self.reset(n_limbs)

    cdef int clear(self) except -1 nogil:
        return self.reset(self.n_limbs)

    cdef int reset(self, int n_limbs) except -1 nogil:
        """Empty it, for keys of this length."""
        self.n_limbs, self.count = n_limbs, 0
        self.keys.clear()
        return rehash(self, FIRST_SLOTS)

    cdef int32_t intern(self, uint64_t key) except -1 nogil:
        """`intern_key`, out of line."""
        return intern_key(self, key)

    cdef int32_t insert(self, int32_t* slot, const uint64_t* key) except -1 nogil:
        """Give a new key its number. `slot` is from `slot_of`."""
        if self.count == INT32_MAX:
            refuse_size("sets or tuples of states")
        if self.n_limbs == 1:
            self.keys.push(key[0])
        else:
            self.keys.extend(key, self.n_limbs)
        slot[0] = self.count
        self.count += 1
        if 3 * <int64_t>self.count > self.slots.size():
            rehash(self, (4 if self.count < QUICKLY_GROWING else 2) * self.slots.size())
        return self.count - 1


cdef int rehash(Keys table, int64_t n_slots) except -1 nogil:
    cdef int64_t number, slot
    table.slots.assign(n_slots, NONE)
    table.shift = leading_zeros(n_slots) + 1
    for number in range(table.count):
        if QUICKLY_GROWING < number < table.count - AHEAD:
            slot = mixed(limbs_at(table, number + AHEAD), table.n_limbs) >> table.shift
            prefetch(table.slots.at(slot))
        slot = mixed(limbs_at(table, number), table.n_limbs) >> table.shift
        while table.slots[slot] != NONE:
            slot = (slot + 1) & (n_slots - 1)
        table.slots[slot] = number
        pace(number)
    return 0
