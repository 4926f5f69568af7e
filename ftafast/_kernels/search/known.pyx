"""The subsets found so far, as a bit for each of the 2ⁿ sets."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport (
    NONE, RELAXED, STREAM, Vec, atomic_load, atomic_store, bit, count_bits, follow, low_bits,
    lowest_bit, spend,
)
from ftafast._kernels.images cimport clear_seen, simd_level

cdef int64_t LONGEST_LIST = follow("LONGEST_LIST", &LONGEST_LIST)


@cython.final
cdef class Known:
    cdef int restart(self, int n) except -1 nogil:
        self.n = max(n, BLOCK_STATES)
        self.all_states = low_bits(self.n)
        self.level = simd_level()
        self.count = 0
        self.listed.clear()
        clear_seen(self.bits, self.n)
        return spend(STREAM * self.bits.size())

    cdef int take(self, Vec[uint64_t]& finds) except -1 nogil:
        """Count and list subsets whose bits are set already."""
        cdef int64_t i, fitting = min(finds.size(), LONGEST_LIST - self.listed.size())
        self.listed.extend(finds.data(), fitting)
        for i in range(fitting, finds.size()):
            self.listed[(self.count + i) & (LONGEST_LIST - 1)] = finds[i]
        self.count += finds.size()
        finds.clear()
        return 0


cdef inline int64_t n_limbs_in(Interval interval) noexcept nogil:
    return <int64_t>1 << count_bits((interval.most & ~interval.least) >> 6)


cdef inline int64_t member_of(const uint64_t* bits, Interval interval) noexcept nogil:
    """The first set of the interval that is in the bit set, or NONE."""
    cdef uint64_t members, pattern = pattern_of(interval)
    cdef Subset free = (interval.most & ~interval.least) >> 6, added = 0
    while True:
        members = bits[interval.least >> 6 | added] & pattern
        if members:
            return (interval.least >> 6 | added) << 6 | lowest_bit(members)
        added = (added - free) & free
        if added == 0:
            return NONE


cdef inline void fill_interval(uint64_t* bits, Interval interval, bint value) noexcept nogil:
    """Two threads that clear may overwrite each other. That only leaves a set to be searched."""
    cdef uint64_t mask, pattern = pattern_of(interval)
    cdef Subset free = (interval.most & ~interval.least) >> 6, added = 0
    cdef uint64_t* place
    while True:
        place = bits + (interval.least >> 6 | added)
        mask = atomic_load(place, RELAXED)
        atomic_store(place, mask | pattern if value else mask & ~pattern, RELAXED)
        added = (added - free) & free
        if added == 0:
            return


cdef void fill_order() noexcept:
    cdef int subset, other
    for subset in range(64):
        for other in range(64):
            if subset & other == subset:
                ABOVE[subset] |= bit(other)
                BELOW[other] |= bit(subset)


fill_order()
