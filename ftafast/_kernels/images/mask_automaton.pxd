# One argument of a binary symbol. Sides 2i and 2i + 1 are the left and right of one symbol.
cdef struct Side:
    Symbol symbol  # whose argument it is
    int64_t first_mask  # of its matrix: a row for each state on this side
    uint64_t used  # the states that occur as this argument


@cython.final
cdef class MaskAutomaton:
    cdef readonly int n  # states; at most 64
    cdef uint64_t final  # a bit for each final state
    cdef Vec[int32_t] ranks  # by symbol
    cdef Vec[int64_t] place  # by symbol: its first mask, or if binary its left side; or NONE
    cdef Vec[int32_t] firsts  # by symbol: the first of its class, which alone has a place; or empty
    cdef Vec[int32_t] leaves  # the symbols of rank 0 that have transitions
    cdef Vec[int32_t] unary  # and those of rank 1
    cdef Vec[Side] sides  # two for each binary symbol that has transitions
    cdef Vec[uint64_t] masks  # targets, as `masks_of` and `row_of` find them

    cdef int begin(self, int n, Vec[int32_t]& ranks) except -1 nogil
    cdef int add(self, Symbol symbol, const int32_t* states) except -1 nogil
    cdef int add_symbol(self, Symbol symbol) except -1 nogil
    cdef int load(self, Diagram diagram, int top_rank) except -1 nogil


cdef class FoundSubsets:
    cdef MaskAutomaton automaton  # whose subsets they are
    cdef Vec[uint64_t] found  # non-empty, each once

    cdef object table_bytes(self, Vec[uint64_t]& states)


cdef inline uint64_t* masks_of(MaskAutomaton automaton, Symbol symbol) noexcept nogil:
    """A leaf symbol's targets, or a unary symbol's targets for each child."""
    return automaton.masks.at(automaton.place[symbol])


cdef inline uint64_t* row_of(MaskAutomaton automaton, int64_t side, int state) noexcept nogil:
    """The targets for each state on the other side, with `state` on this one."""
    return automaton.masks.at(automaton.sides[side].first_mask + state * row_stride(automaton.n))


cdef inline Fixed fix(MaskAutomaton automaton, int64_t side, uint64_t subset) noexcept nogil:
    cdef Fixed fixed
    fixed.matrix = row_of(automaton, side, 0)
    fixed.n = automaton.n
    fixed.subset = subset
    return fixed
