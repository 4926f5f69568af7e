# What 64 generators make of a set, a byte at a time.
cdef struct HullTables:
    uint64_t[4][256] holding  # [b][v]: the generators that meet the states v << 8b
    Subset[8][256] unions  # [b][v]: the union of the generators v << 8b
    int n_bytes  # the rows of `unions` in use


@cython.final
cdef class Hull:
    cdef Subset flip  # it is about the sets XORed with this: no state, or all
    cdef Subset span  # all states
    cdef Subset singles  # the states that count as generators by themselves
    cdef Vec[Subset] generators  # the others
    cdef Vec[HullTables] tables  # of those
    cdef Vec[uint64_t] answers  # a cache of (set, its hull), if the generators are many
    cdef Vec[Subset] former  # room for the generators before a `rebuild`
    cdef Subset block  # the first set of the block that `find_misfits` is to test
    cdef Vec[Subset] near  # the generators that fit some set of that block's region
    cdef int64_t n_sifted  # generators that have been considered for `near`
    cdef uint64_t[BLOCK_LIMBS] misfits  # the sets in it that are no union of generators

    cdef bint rebuild(self, Known known, Subset flip) except -1 nogil
    cdef int tabulate(self, int n) except -1 nogil
