@cython.final
cdef class Steps:
    cdef Diagram diagram  # whose steps they are
    cdef Relation entering  # (state, layer, vertex)
    cdef Relation stepping  # (node, group, head) and (group, node, head)


@cython.final
cdef class Stepper:
    cdef Diagram diagram  # whose steps are taken
    cdef Row entered  # the row of a set of states in `Steps.entering`
    cdef Row row  # the row of a set of nodes or groups in `Steps.stepping`
    cdef Union result  # gathers an image; whoever takes that empties it
    cdef Union scratch  # gathers holders; empty between calls
    cdef Vec[int32_t] partners  # what `find_partners` found last

    cdef void gather_leaves(self, Symbol symbol) noexcept nogil
    cdef int find_partners(self, Set fixed, Holders holders) except -1 nogil
