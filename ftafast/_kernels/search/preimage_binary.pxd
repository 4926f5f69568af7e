cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.images cimport MaskAutomaton

cdef enum:
    LEAST_STATES = 9  # threads claim 2⁹ subsets at a time
    MOST_MASKS = 16  # for one symbol's transitions

cdef struct Transition:
    uint8_t left
    uint8_t right
    uint8_t target


@cython.final
cdef class SymbolIndex:
    cdef int n, third, n_masks
    cdef uint32_t targets
    cdef Transition[64 * MOST_MASKS] transitions
    cdef uint64_t[MOST_MASKS] firsts, lasts  # of each field
    cdef uint64_t[32] fields  # by target
    cdef Vec[uint64_t] by_left, by_right, by_target
    cdef Vec[uint32_t] conflicts

    cdef bint build(self, MaskAutomaton automaton, int64_t side) except -1 nogil
    cdef bint lay_out(self, MaskAutomaton automaton, int64_t side) noexcept nogil


@cython.final
cdef class Searcher:
    cdef SymbolIndex symbol
    cdef const uint32_t* up
    cdef const uint32_t* down
    cdef const uint64_t* known
    cdef const uint32_t* conflicts[3]
    cdef uint64_t[MOST_MASKS] wanted, blamed
    cdef uint32_t reason
    cdef int64_t steps, steps_spent, most_steps
    cdef Vec[uint32_t] found

    cdef bint sweep(
        self, Hulls hulls, const uint64_t* known, uint64_t* open_sets, int64_t* cursor,
        int64_t most_steps,
    ) except -1 nogil
