@cython.final
cdef class Layered:
    cdef Diagram diagram  # the input
    cdef Steps steps  # its relations
    cdef Stepper stepper  # applies them
    cdef SetPool pool  # every set found: of states, of one layer's nodes, or of its groups
    cdef SetPool signatures  # by state of the result: the context sets that it meets
    cdef Holders combined  # the sets of nodes and groups that have been combined
    cdef Holders contexts  # the context sets, or None for a plain subset construction
    cdef Holders inner_contexts  # those of nodes and groups, or None
    cdef SetPool inner_signatures  # the ones of those that a set of nodes or groups meets
    cdef Vec[int32_t] first_inner  # by inner signature: the first set with it
    cdef Vec[int32_t] stand_in  # by set: the first equivalent set of nodes or groups; or itself
    cdef DenseLayers dense  # takes over last layers
    cdef Vec[int32_t] states  # the set of each state of the result
    cdef Vec[int32_t] number  # by set: its number as a state, or within its layer
    cdef Vec[int64_t] n_edges  # by layer
    cdef Vec[Pair] leaves  # (symbol, set)
    cdef Lists entries  # by layer: (state of the result, the set that it enters as)
    cdef int32_t n_sorted  # the sets below this have a `number`
    cdef int32_t n_combined  # those below this have met all earlier ones; at most `n_sorted`
    cdef bint keeps_entries  # whether `entries` is filled, as writing a Diagram needs
    cdef double work_per_set  # what the latest sets took to combine, as a moving average

    cdef bint has_work(self) noexcept nogil
    cdef int sort_out(self, int32_t subset) except -1 nogil
    cdef int32_t first_equivalent(self, int32_t vertices) except -1 nogil
    cdef int enter(self, State state) except -1 nogil
    cdef int combine(self, int32_t fixed) except -1 nogil


cdef inline int32_t layer_of(Layered subsets, int32_t number) noexcept nogil:
    """The layer that a set lies in; NONE for a set of states."""
    return subsets.diagram.layer_of[least(set_at(subsets.pool, number))]


cdef inline bint goes_on(Layered subsets, int32_t number) noexcept nogil:
    """Whether a set is known to be the first of its kind, among those of nodes or of groups."""
    return subsets.inner_contexts is None or (
        number < subsets.stand_in.size() and subsets.stand_in[number] == number
    )
