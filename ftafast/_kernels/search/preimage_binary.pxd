cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec

cdef enum Answer:
    NO
    YES
    UNDECIDED  # the steps ran out

# What a search for one set X has done, under a symbol of any rank.
cdef struct Attempt:
    uint32_t reason  # the states of X that it has tried to cover; after NO, they cannot all be
    bint may_change  # whether it has failed for want of a known subset that the hulls permit
    int64_t steps_left  # negative once it has given up

cdef struct Transition:
    uint8_t left  # a child
    uint8_t right  # the other
    uint8_t target  # the state that they lead to

# Up to 64 transitions as the bits of a mask. Those into one state lie side by side, as its *field*.
cdef struct Fields:
    Transition[64] transitions  # by bit
    uint64_t firsts  # the lowest bit of each field
    uint64_t lasts  # and the highest
    uint64_t wanted  # the `lasts` of the states of X
    uint64_t blamed  # the `lasts` of the states in the reason so far


@cython.final
cdef class BinarySearch:
    cdef Known known  # where the arguments come from
    cdef int n  # states
    cdef int third  # a table is indexed by this many states at a time, and has three parts
    cdef Vec[Fields] fields  # the transitions into all states but `crowded`
    cdef uint64_t[32] field_of  # by target: its bits, in whichever mask has them
    cdef Vec[uint64_t] by_left  # by mask, then a table: the transitions with their left child there
    cdef Vec[uint64_t] by_right  # the same for right children
    cdef Vec[uint64_t] by_target  # and for targets
    cdef uint32_t crowded  # the states with more transitions into them than a mask has bits
    cdef uint32_t[32][32] crowds  # [crowded target][left child]: the right children
    # A table by targets. Its rows have for each left child the right children that lead into those
    # targets, and then for each right child the left ones.
    cdef Vec[uint32_t] conflicts
    cdef const uint32_t* forbidden[3]  # the rows of `conflicts` for the states outside X
    cdef uint32_t wanted_crowded  # the crowded states of X
    cdef Attempt attempt  # the search under way

    cdef int build(self, int n, const uint8_t* transitions, int64_t count) except -1 nogil
    cdef int lay_out(self, const Transition* transitions, int64_t count) except -1 nogil
    cdef int is_image(self, uint32_t subset, int64_t most_steps) noexcept nogil
