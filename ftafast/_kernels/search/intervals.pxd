# Intervals in a bit set of subsets. A subset's low six bits are its place within a mask, and the
# others its limb. So an interval is one pattern of bits, at each limb between those of its ends.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport RELAXED, atomic_load, atomic_store

cdef uint64_t[64] ABOVE  # by six bits: the places of their supersets
cdef uint64_t[64] BELOW  # and of their subsets

cdef struct Interval:
    uint32_t least  # the states that each of its subsets has
    uint32_t most  # and those that they may have


cdef inline uint64_t pattern_of(Interval interval) noexcept nogil:
    return ABOVE[interval.least & 63] & BELOW[interval.most & 63]


cdef inline int64_t flip_interval(uint64_t* bits, Interval interval, bint value) noexcept nogil:
    """Set or clear its subsets, and return the limbs visited.

    Two threads that clear may overwrite each other. That only leaves a subset to be searched.
    """
    cdef uint64_t mask, pattern = pattern_of(interval)
    cdef uint32_t free = (interval.most & ~interval.least) >> 6, added = free
    cdef uint64_t* place
    cdef int64_t visited = 1
    while True:
        place = bits + (interval.least >> 6 | added)
        mask = atomic_load(place, RELAXED)
        if value or mask & pattern:  # a needless store would take the line from another core
            atomic_store(place, mask | pattern if value else mask & ~pattern, RELAXED)
        if added == 0:
            return visited
        added = (added - 1) & free
        visited += 1
