@cython.final
cdef class Preorder:
    cdef int64_t n  # states
    cdef int64_t width  # limbs in a row
    cdef Vec[uint64_t] bits  # by state, a row of those above it; not initialised outside its span
    cdef Vec[Pair] span  # by state: the first limb of its row and the end; (0, 0) until it is set

    cdef bint narrow(self, State state, Set allowed) noexcept nogil
    cdef void allow_all(self, State state) noexcept nogil
    cdef void gather(self, State state, Union above) noexcept nogil


cdef inline bint is_below(Preorder order, State state, int32_t other) noexcept nogil:
    cdef Pair span = order.span[state]
    return span.key <= other >> 6 < span.value and (
        order.bits[state * order.width + (other >> 6)] & bit(other) != 0
    )
