cdef enum:
    IMAGES_AT_ONCE = 4096


@cython.final
cdef class Seen:
    cdef int n  # states
    cdef Keys keys  # the masks so far and the empty one, until `bits` takes over
    cdef Vec[uint64_t] bits  # the same as a bit set; empty until the work justifies its size
    cdef int64_t n_tried  # images looked up in `keys`

    cdef bint has(self, uint64_t subset) noexcept nogil
    cdef bint add(self, uint64_t subset) except -1 nogil
    cdef int add_images(
        self, Fixed fixed, const uint64_t* sets, int64_t count, Vec[uint64_t]& fresh
    ) except -1 nogil
    cdef int change_to_bits(self) except -1 nogil


cdef inline int clear_seen(Vec[uint64_t]& seen, int n) except -1 nogil:
    """Reset a bit set to what `images` needs: at least 16 masks, and the empty set in it."""
    seen.assign(max(16, n_subsets(n) // 64), 0)
    seen[0] = 1
    return 0


cdef inline int add_unseen(
    uint64_t subset, Vec[uint64_t]& seen, Vec[uint64_t]& found
) except -1 nogil:
    if not seen[subset >> 6] & bit(subset):
        seen[subset >> 6] |= bit(subset)
        found.push(subset)
    return 0


cdef inline int add_images(
    int level, Fixed fixed, Vec[uint64_t]& sets, int64_t first, int64_t end, Vec[uint64_t]& seen,
    Vec[uint64_t]& found,
) except -1 nogil:
    """Add the images of sets[first:end]. `sets` may be `found`."""
    cdef uint32_t[IMAGES_AT_ONCE + 16] unseen
    cdef int64_t i, count
    while first < end:
        count = min(IMAGES_AT_ONCE, end - first)
        for i in range(images(level, fixed, sets.at(first), count, seen.data(), unseen)):
            add_unseen(unseen[i], seen, found)
        first += count
    return 0
