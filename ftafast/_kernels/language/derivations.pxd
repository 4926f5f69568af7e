cdef struct Derivation:
    Symbol symbol  # at the root
    int32_t prefix  # the derivation of all children but the last, or NONE
    int32_t last  # the last child, or NONE for a leaf


@cython.final
cdef class Derivations:
    cdef Vec[Derivation] all  # each refers only to earlier ones

    cdef int32_t add(self, Symbol symbol, int32_t prefix, int32_t last) except -1 nogil
    cdef tuple tree(self, int32_t root)
