"""The minimal sets among those that each owner has been offered."""


@cython.final
cdef class Antichain:
    def __cinit__(self, SetList sets not None, int64_t n_owners):
        self.sets = sets
        self.newest.assign(n_owners, NONE)

    cdef bint keep(self, int32_t owner, int32_t subset, int32_t item) except -1 nogil:
        """Keep a set in place of its supersets. False if a kept set lies within it."""
        cdef Set offered = listed_set(self.sets, subset)
        cdef uint64_t sketch = 0
        cdef int64_t i, steps = 1
        cdef Kept* other
        for i in range(offered.count):
            sketch |= offered.chunks[i].bits
        self.kept.reserve_more(1)
        cdef int32_t* link = self.newest.at(owner)
        while link[0] != NONE:
            other, steps = self.kept.at(link[0]), steps + 1
            if not other.sketch & ~sketch and is_subset(
                listed_set(self.sets, other.subset), offered
            ):
                spend(HOP * steps)
                return False
            if not self.keeps_supersets and not sketch & ~other.sketch and is_subset(
                offered, listed_set(self.sets, other.subset)
            ):
                link[0] = other.older
            else:
                link = &other.older
        link[0] = self.kept.size()
        self.kept.push(Kept(sketch, subset, item, NONE))
        spend(HOP * steps)
        return True
