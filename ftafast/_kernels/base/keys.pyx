"""A hash table that numbers 64-bit keys in the order of their arrival. Linear probing."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

cdef int64_t QUICKLY_GROWING_TABLE = follow("QUICKLY_GROWING_TABLE", &QUICKLY_GROWING_TABLE)


@cython.final
cdef class Keys:
    def __cinit__(self):
        self.clear()

    cdef int clear(self) except -1 nogil:
        self.keys.clear()
        return self.rehash(64)

    cdef int32_t intern(self, uint64_t key) except -1 nogil:
        """The number of `key`. A new key gets the next one."""
        cdef int64_t slot = slot_of(self, key), number = self.keys.size()
        if self.slots[slot] != NONE:
            return self.slots[slot]
        if number == INT32_MAX:
            refuse_size("sets or pairs of states")
        self.keys.push(key)
        self.slots[slot] = number
        if 3 * number > self.slots.size():
            self.rehash((4 if number < QUICKLY_GROWING_TABLE else 2) * self.slots.size())
        return number

    cdef int rehash(self, int64_t n_slots) except -1 nogil:
        cdef int64_t number
        self.slots.assign(n_slots, NONE)
        self.shift = leading_zeros(n_slots) + 1
        for number in range(self.keys.size()):
            self.slots[slot_of(self, self.keys[number])] = number
            pace(number)
        return 0
