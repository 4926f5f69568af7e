"""Tuples of numbers, all of one length, numbered in the order of their arrival."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport NONE, Slot, Vec, double_slots, hash_bits, refuse_size


@cython.final
cdef class Tuples:
    cdef int length
    cdef int32_t count
    cdef uint32_t kept_bits  # of a hash
    cdef Vec[int32_t] numbers  # of each tuple in turn
    cdef Vec[Slot] slots  # a power of two in size, and at most half full

    def __cinit__(self, int length):
        self.length, self.kept_bits = length, hash_bits()
        self.slots.assign(1024, Slot(0, NONE))

    cdef inline const int32_t* at(self, int64_t number) noexcept nogil:
        return self.numbers.at(number * self.length)

    cdef inline bint add(self, const int32_t* added) except -1 nogil:
        """True if it is new, and so the last."""
        cdef uint64_t total = 0
        cdef int64_t i
        for i in range(self.length):
            total = (total + <uint32_t>added[i]) * 0x9E3779B97F4A7C15ULL
        cdef uint32_t hash = (total ^ total >> 32) * 0xBF58476D1CE4E5B9ULL >> 32 & self.kept_bits
        cdef int64_t last = self.slots.size() - 1, at = hash & last
        while self.slots[at].number != NONE:
            if self.slots[at].hash == hash:
                i = 0
                while i < self.length and self.at(self.slots[at].number)[i] == added[i]:
                    i += 1
                if i == self.length:
                    return False
            at = (at + 1) & last
        if self.count == INT32_MAX:
            refuse_size("tuples of states")
        self.slots[at] = Slot(hash, self.count)
        self.count += 1
        self.numbers.extend(added, self.length)
        if 2 * <int64_t>self.count > last:
            double_slots(self.slots)
        return True
