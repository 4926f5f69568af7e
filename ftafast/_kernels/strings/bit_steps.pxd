# What eight states' worth of a subset adds to its successors.
cdef struct Addition:
    int64_t first  # in `rows` or in `chunks`; NONE until it is needed
    int64_t count  # of chunks


@cython.final
cdef class BitSteps:
    cdef Moves source  # the automaton
    cdef int64_t width  # masks in a subset
    cdef bint has_rows  # whether an addition is all masks of `after`, and not a list of some
    cdef Vec[Addition] additions  # by byte of a subset, and its value
    cdef Vec[uint64_t] rows  # of those additions
    cdef Vec[Chunk] chunks  # or else these; a limb is a place in `after`
    cdef Union gathered  # room to merge one
    cdef Vec[int32_t] wanted  # the additions of the subset at hand
    cdef Vec[uint64_t] after  # by class: its successor

    cdef int prepare(self, int64_t number) except -1 nogil
    cdef int gather(self, const uint64_t* subset) except -1 nogil
