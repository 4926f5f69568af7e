cdef enum:
    BLOCK_STATES = 9  # the sets that differ only in the lowest so many states are a *block*
    BLOCK_LIMBS = 8

cdef uint64_t[64] ABOVE  # by six states: the places of their supersets within a mask
cdef uint64_t[64] BELOW  # and of their subsets

cdef struct Interval:
    Subset least  # the states that each of its sets has
    Subset most  # and those that they may have


@cython.final
cdef class Known:
    cdef int n  # states, and at least those of a block
    cdef Subset all_states  # the mask of all n
    cdef int level  # of the vector instructions
    cdef Vec[uint64_t] bits  # the subsets found so far, and the empty set
    cdef Vec[uint64_t] occupied  # a bit for each limb of `bits`: it had a set when the pass began
    cdef bint is_shared  # whether other threads may add to `bits` right now
    cdef int64_t count  # of the subsets that were handed in
    cdef Vec[uint64_t] listed  # all of those, or once they are too many the latest

    cdef int restart(self, int n) except -1 nogil
    cdef int take(self, Vec[uint64_t]& finds) except -1 nogil


cdef inline bint has(const uint64_t* bits, Subset subset) noexcept nogil:
    return bits[subset >> 6] >> (subset & 63) & 1


cdef inline uint64_t pattern_of(Interval interval) noexcept nogil:
    """An interval is this pattern of bits, at each limb between those of its ends."""
    return ABOVE[interval.least & 63] & BELOW[interval.most & 63]


cdef inline bint is_within(Subset subset, Interval interval) noexcept nogil:
    return (interval.least & ~subset | subset & ~interval.most) == 0
