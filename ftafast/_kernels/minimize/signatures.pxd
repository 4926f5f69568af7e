@cython.final
cdef class Signatures:
    cdef int n  # states; at most 64
    cdef uint64_t told_apart  # the states that are context sets by themselves
    cdef Vec[uint64_t] contexts  # the context sets of several states

    cdef int add(self, uint64_t context) except -1 nogil


cdef inline bint tells_all_apart(Signatures signatures) noexcept nogil:
    return signatures.told_apart == low_bits(signatures.n)


cdef inline uint64_t signature_of(Signatures signatures, uint64_t subset) noexcept nogil:
    """The largest subset equivalent to this one: all but the context sets that it misses."""
    cdef uint64_t missed = signatures.told_apart & ~subset
    cdef int64_t i
    for i in range(signatures.contexts.size()):
        missed |= 0 if signatures.contexts[i] & subset else signatures.contexts[i]
    return low_bits(signatures.n) & ~missed
