cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Pair, Vec, bit

# What 64 generators make of a set, a byte at a time.
cdef struct HullTables:
    uint64_t[4][256] holding  # [b][v]: the generators that meet the states v << 8b
    uint32_t[8][256] unions  # [b][v]: the union of the generators v << 8b
    int n_bytes  # the rows of `unions` in use


@cython.final
cdef class Hull:
    cdef uint32_t singles  # the states that count as generators by themselves
    cdef Vec[uint32_t] generators  # the others; after `reduce`, none is a union of others
    cdef Vec[HullTables] tables  # of the generators as `reduce` left them
    cdef Vec[uint32_t] spelled_out  # by set: its hull; empty unless that was worth its cost
    cdef Vec[Pair] by_size  # room to sort them
    cdef Vec[uint32_t] pending  # room for the new sets that they do not cover
    cdef bint is_coarse  # whether some of `singles` stand in for generators that were too many

    cdef void clear(self) noexcept nogil
    cdef bint extend(self, const uint64_t* sets, int64_t count, uint32_t flip) except -1 nogil
    cdef int reduce(self) except -1 nogil
    cdef int tabulate(self) except -1 nogil
    cdef int spell_out(self, int n) except -1 nogil
    cdef int spell_out_exactly(self, int n, const uint64_t* known, uint32_t flip) except -1 nogil
    cdef int spread(self, int n, int64_t half) except -1 nogil


@cython.final
cdef class Known:
    cdef uint32_t all_states  # the mask of all n
    cdef Vec[uint64_t] bits  # the subsets found so far, and the empty set; other threads may add
    cdef Hull below  # of the subsets that were known when the current pass began, or more
    cdef Hull above  # of their complements


cdef inline uint32_t hull_of(Hull hull, uint32_t states) noexcept nogil:
    """The union of the generators within `states`."""
    cdef uint32_t outside = ~states, covered = states & hull.singles
    cdef uint64_t within
    cdef const HullTables* tables
    cdef int i, byte
    if hull.spelled_out.size():
        return hull.spelled_out[states]
    if covered == states:
        return states
    for i in range(hull.tables.size()):
        tables = hull.tables.at(i)
        within = ~(
            tables.holding[0][outside & 255] | tables.holding[1][outside >> 8 & 255]
            | tables.holding[2][outside >> 16 & 255] | tables.holding[3][outside >> 24]
        )
        for byte in range(tables.n_bytes):
            covered |= tables.unions[byte][within & 255]
            within >>= 8
    return covered


cdef inline uint32_t round_down(Known known, uint32_t allowed) noexcept nogil:
    """Every known subset within `allowed` is within the result."""
    return hull_of(known.below, allowed)


cdef inline uint32_t round_up(Known known, uint32_t required) noexcept nogil:
    """Every known subset that holds `required` holds the result."""
    return known.all_states ^ hull_of(known.above, known.all_states ^ required)


cdef inline bint is_known(Known known, uint32_t subset) noexcept nogil:
    return known.bits[subset >> 6] & bit(subset) != 0
