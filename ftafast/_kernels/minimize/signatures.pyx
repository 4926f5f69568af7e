"""Finished context sets as masks. Equivalent subsets are those with the same *signature*."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport LOOKUP, STEP, STREAM, Keys, Vec, bit, lowest_bit, spend
from ftafast._kernels.images cimport FoundSubsets

cdef enum:
    SIGNATURES_AT_ONCE = 256
    LANES = 4  # in the vectors that every CPU has


@cython.final
cdef class Signatures:
    def count_distinct(self, FoundSubsets subsets not None):
        """For a construction that lists all its subsets."""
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

    cdef int64_t count_among(self, Vec[uint64_t]& subsets, int64_t count) except -1 nogil:
        """The classes of the `count` non-empty subsets in a bit set."""
        cdef uint32_t[SIGNATURES_AT_ONCE + 64] block
        cdef Vec[uint64_t] seen
        cdef int64_t limb, size = 0, classes = 0
        cdef uint64_t bits
        if tells_all_apart(self):
            return count
        seen.assign(subsets.size(), 0)
        for limb in range(subsets.size()):
            bits = subsets[limb] & ~<uint64_t>(limb == 0)
            while bits:
                block[size] = 64 * limb + lowest_bit(bits)
                size += 1
                bits &= bits - 1
            if size >= SIGNATURES_AT_ONCE:
                classes += count_new(self, block, size, seen.data())
                size = 0
        return classes + count_new(self, block, size, seen.data())


cdef int64_t count_new(
    Signatures signatures, const uint32_t* block, int64_t size, uint64_t* seen
) except -1 nogil:
    """A block of subsets against each context set in turn, a loop that compilers vectorize."""
    cdef uint32_t[SIGNATURES_AT_ONCE + 64] missed
    cdef uint32_t context
    cdef int64_t i, j, count = 0
    for i in range(size):
        missed[i] = signatures.told_apart & ~block[i]
    for j in range(signatures.contexts.size()):
        context = signatures.contexts[j]
        for i in range(size):
            missed[i] |= 0 if block[i] & context else context
    for i in range(size):
        count += not seen[missed[i] >> 6] & bit(missed[i])
        seen[missed[i] >> 6] |= bit(missed[i])
    spend(size * (STEP + signatures.contexts.size() // LANES))
    return count
