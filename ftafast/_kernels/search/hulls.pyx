"""Questions about the order of subsets, of up to 24 states, that directed searches ask."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec, bit, n_subsets, spend


@cython.final
cdef class Hulls:
    """up[S]: the AND of the known supersets of S. down[S]: the OR of its known subsets."""

    cdef int build(self, int n, Vec[uint64_t]& known) except -1 nogil:
        cdef int64_t i
        self.up.assign(n_subsets(n), ~<uint32_t>0)
        self.down.assign(n_subsets(n), 0)
        for i in range(known.size()):
            self.up[known[i]] = self.down[known[i]] = known[i]
        spend(n_subsets(n) + 4 * known.size())
        return spread(self.up.data(), self.down.data(), n)


cdef inline void spread_across(uint32_t* up, uint32_t* down, int64_t half) noexcept nogil:
    cdef int64_t i
    for i in range(half):
        up[i] &= up[half + i]
    for i in range(half):
        down[half + i] |= down[i]


cdef int spread(uint32_t* up, uint32_t* down, int n) except -1 nogil:
    """Halves first, which keeps the work in the cache. n is at least 4."""
    cdef int64_t half = n_subsets(n - 1), i
    if n == 4:  # loops of constant length, which the compiler unrolls
        for i in range(8):
            spread_across(up + 2 * i, down + 2 * i, 1)
        for i in range(4):
            spread_across(up + 4 * i, down + 4 * i, 2)
        for i in range(2):
            spread_across(up + 8 * i, down + 8 * i, 4)
        spread_across(up, down, 8)
        return 0
    spread(up, down, n - 1)
    spread(up + half, down + half, n - 1)
    spread_across(up, down, half)
    return spend(4 * n_subsets(n)) if n == 12 else 0


cdef void fill_order() noexcept:
    cdef int subset, other
    for subset in range(64):
        for other in range(64):
            if subset & other == subset:
                ABOVE[subset] |= bit(other)
                BELOW[other] |= bit(subset)


fill_order()
