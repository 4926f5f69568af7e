cdef struct Kept:
    uint64_t sketch  # the OR of its set's masks, which settles most comparisons
    int32_t subset  # its number in the SetList
    int32_t item  # what the caller calls it
    int32_t older  # the next kept set of its owner, or NONE


@cython.final
cdef class Antichain:
    cdef SetList sets  # the caller's
    cdef Vec[int32_t] newest  # by owner: the first of its kept sets, or NONE
    cdef bint keeps_supersets  # of later sets, since the earlier ones are better in another way
    cdef Vec[Kept] kept  # all that were ever kept

    cdef bint keep(self, int32_t owner, int32_t subset, int32_t item) except -1 nogil
