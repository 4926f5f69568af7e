cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport Vec
from ftafast._kernels.diagram cimport Diagram

# One argument of a binary symbol. Sides 2i and 2i + 1 are the left and right of one symbol.
cdef struct Side:
    int32_t symbol
    int64_t first_mask
    uint64_t used  # the states that occur as this argument


@cython.final
cdef class WordAutomaton:
    cdef readonly int n
    cdef uint64_t final
    cdef Vec[int32_t] ranks
    cdef Vec[int64_t] place  # by symbol: its first mask, or if binary its left side; or NONE
    cdef Vec[int32_t] leaves, unary  # symbols
    cdef Vec[Side] sides
    cdef Vec[uint64_t] masks

    cdef int begin(self, int n, Vec[int32_t]& ranks) except -1 nogil
    cdef int add(self, int32_t symbol, const int32_t* states) except -1 nogil
    cdef int add_symbol(self, int32_t symbol) except -1 nogil
    cdef int load(self, Diagram diagram) except -1 nogil


cdef class FoundSubsets:
    cdef WordAutomaton automaton
    cdef Vec[uint64_t] found


cdef inline uint64_t* masks_of(WordAutomaton automaton, int32_t symbol) noexcept nogil:
    """A leaf symbol's targets, or a unary symbol's targets for each child."""
    return automaton.masks.at(automaton.place[symbol])


cdef inline uint64_t* row_of(WordAutomaton automaton, int64_t side, int state) noexcept nogil:
    """With `state` on this side, the targets for each state on the other."""
    return automaton.masks.at(automaton.sides[side].first_mask + state * row_stride(automaton.n))


cdef inline Fixed fix(WordAutomaton automaton, int64_t side, uint64_t subset) noexcept nogil:
    cdef Fixed fixed
    fixed.matrix = row_of(automaton, side, 0)
    fixed.n = automaton.n
    fixed.subset = subset
    return fixed
