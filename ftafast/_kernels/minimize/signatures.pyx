"""Finished context sets as masks. Equivalent subsets are those with the same *signature*."""


@cython.final
cdef class Signatures:
    def count_distinct(self, FoundSubsets subsets not None):
        """Count the classes of a construction that lists all its subsets."""
        cdef Keys distinct = Keys()
        cdef int64_t i
        if tells_all_apart(self):
            return subsets.found.size()
        with nogil:
            for i in range(subsets.found.size()):
                distinct.intern(signature_of(self, subsets.found[i]))
                spend(LOOKUP + STREAM * self.contexts.size())
        return distinct.keys.size()

    cdef int add(self, uint64_t context) except -1 nogil:
        cdef int64_t i, kept = 0
        if context & (context - 1):
            self.contexts.push(context)
            return 0
        self.told_apart |= context
        for i in range(self.contexts.size()):
            if self.contexts[i] & ~self.told_apart:
                self.contexts[kept] = self.contexts[i]
                kept += 1
        self.contexts.resize(kept)
        return 0
