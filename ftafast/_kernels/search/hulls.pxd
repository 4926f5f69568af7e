cimport cython
from libc.stdint cimport uint32_t, uint64_t

from ftafast._kernels.base cimport RELAXED, Vec, atomic_load, atomic_store

# Within one mask of a bit set of subsets: the supersets and the subsets of each.
cdef uint64_t[64] ABOVE, BELOW


@cython.final
cdef class Hulls:
    cdef Vec[uint32_t] up, down

    cdef int build(self, int n, Vec[uint64_t]& known) except -1 nogil


cdef inline uint64_t between(uint32_t least, uint32_t most) noexcept nogil:
    return ABOVE[least & 63] & BELOW[most & 63]


cdef inline void close_between(uint64_t* open_sets, uint32_t least, uint32_t most) noexcept nogil:
    """Two threads may overwrite each other here. That only leaves a subset to be searched."""
    cdef uint64_t kept = ~between(least, most)
    cdef uint32_t free = (most & ~least) >> 6, added = free
    cdef uint64_t* limb
    while True:
        limb = open_sets + (least >> 6 | added)
        atomic_store(limb, atomic_load(limb, RELAXED) & kept, RELAXED)
        if added == 0:
            return
        added = (added - 1) & free
