# The subsets found so far, of up to 24 states: a bit set, and a list of them.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport Vec, bit, n_subsets

cdef enum:
    IMAGES_AT_ONCE = 4096


cdef inline int clear_seen(Vec[uint64_t]& seen, int n) except -1 nogil:
    """As `images` needs it: at least 16 masks, with the empty set."""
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
