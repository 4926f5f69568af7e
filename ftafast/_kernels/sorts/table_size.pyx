"""The least memory that one patch of an unfinished result will need."""


cdef double patch_bytes(Patches patches, Side left, double width) except -1:
    """Its rows so far as a table, or their images as a list, whichever is smaller."""
    cdef Side right = <Side>left.opposite
    cdef double n_images = left.n_images + right.n_images
    cdef double n_pairs = <double>left.n_rows * right.n_rows
    if n_pairs - n_images > left.n_rows * left.sort.size + right.n_rows * right.sort.size:
        n_images = max(n_images, pairs_of_the_best_rule(patches, left, right))
    return min(width * n_pairs, sizeof(Pair) * n_images)


cdef double pairs_of_the_best_rule(Patches patches, Side left, Side right) except -1:
    """Each row that holds a rule's left child has an image with each that holds its right one."""
    cdef Vec[int64_t] of_left, of_right
    cdef int64_t vertex, owner, at
    cdef double most = 0
    count_rows_that_hold(left, of_left)
    count_rows_that_hold(right, of_right)
    for vertex in range(left.sort.size):
        owner = left.first_owner + vertex
        for at in range(patches.start[owner], patches.start[owner + 1]):
            most = max(
                most,
                <double>of_left[vertex] * of_right[patches.entries[at].limb // left.target.n_limbs],
            )
    return most


cdef int count_rows_that_hold(Side side, Vec[int64_t]& counts) except -1:
    cdef int64_t at
    cdef uint64_t bits
    counts.assign(side.sort.size, 0)
    for at in range(side.sets.size()):
        bits = side.sets[at]
        while bits:
            counts[64 * (at % side.sort.n_limbs) + lowest_bit(bits)] += 1
            bits &= bits - 1
    return 0
