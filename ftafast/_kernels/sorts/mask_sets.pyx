"""Different masks of a few limbs each, numbered in the order of their arrival."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport NONE, Vec, pace, refuse_size

cdef enum:
    MOST_LIMBS = 8  # of a mask, so that one fits a buffer on the stack


cdef inline uint64_t mixed(const uint64_t* limbs, int64_t count) noexcept nogil:
    """A hash, which is good in its high bits."""
    cdef uint64_t total = 0
    cdef int64_t i
    for i in range(count):
        total = (total ^ total >> 31 ^ limbs[i]) * 0x9E3779B97F4A7C15ULL
    return total


cdef inline bint are_equal(const uint64_t* a, const uint64_t* b, int64_t count) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        if a[i] != b[i]:
            return False
    return True


cdef inline bint meet(const uint64_t* a, const uint64_t* b, int n_limbs) noexcept nogil:
    cdef uint64_t shared = 0
    cdef int limb
    for limb in range(n_limbs):
        shared |= a[limb] & b[limb]
    return shared != 0


@cython.final
cdef class MaskSet:
    cdef int n_limbs
    cdef int32_t count
    cdef Vec[uint64_t] masks  # one after the other
    cdef Vec[int32_t] slots  # numbers or NONE; a power of two in size, and at most a third full
    cdef int shift  # turns a hash into a slot

    def __cinit__(self, int n_limbs):
        self.clear(n_limbs)

    cdef int clear(self, int n_limbs) except -1 nogil:
        self.n_limbs, self.count, self.shift = n_limbs, 0, 60
        self.masks.clear()
        self.slots.assign(16, NONE)
        return 0

    cdef inline const uint64_t* at(self, int64_t number) noexcept nogil:
        return self.masks.at(number * self.n_limbs)

    cdef inline int32_t* slot(self, const uint64_t* mask) noexcept nogil:
        cdef int64_t at = mixed(mask, self.n_limbs) >> self.shift
        while self.slots[at] != NONE and not are_equal(self.at(self.slots[at]), mask, self.n_limbs):
            at = (at + 1) & (self.slots.size() - 1)
        return self.slots.at(at)

    cdef inline int32_t find(self, const uint64_t* mask) noexcept nogil:
        return self.slot(mask)[0]

    cdef inline int32_t intern(self, const uint64_t* mask) except -1 nogil:
        cdef int32_t* slot = self.slot(mask)
        return self.insert(slot, mask) if slot[0] == NONE else slot[0]

    cdef int32_t insert(self, int32_t* slot, const uint64_t* mask) except -1 nogil:
        cdef int32_t number
        if self.count == INT32_MAX:
            refuse_size("subsets of one sort")
        self.masks.extend(mask, self.n_limbs)
        slot[0] = self.count
        self.count += 1
        if 3 * <int64_t>self.count > self.slots.size():
            self.slots.assign(2 * self.slots.size(), NONE)
            self.shift -= 1
            for number in range(self.count):
                self.slot(self.at(number))[0] = number
                pace(number)
        return self.count - 1
