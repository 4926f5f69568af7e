# Images of masks, with all arguments but one fixed: a mask of targets for each state.

# A row that is ready for many subsets: a table for each four bits.
cdef struct MaskRow:
    int n_tables  # one for every four states
    uint64_t[16][16] tables  # [t][v]: the image of the states 4t + i with bit i in v


cdef inline Fixed single_row(const uint64_t* masks, int n) noexcept nogil:
    """One row as a fixed argument. `masks` has `row_stride(n)` entries."""
    cdef Fixed fixed
    fixed.matrix = masks
    fixed.n = n
    fixed.subset = 1
    return fixed


cdef inline void fill_masks(Fixed fixed, uint64_t* masks) noexcept nogil:
    cdef int state
    cdef uint64_t bits = fixed.subset
    cdef const uint64_t* row
    for state in range(fixed.n):
        masks[state] = 0
    while bits:
        row = fixed.matrix + lowest_bit(bits) * row_stride(fixed.n)
        bits &= bits - 1
        for state in range(fixed.n):
            masks[state] |= row[state]


cdef inline uint64_t image(const uint64_t* masks, uint64_t subset) noexcept nogil:
    cdef uint64_t targets = 0
    while subset:
        targets |= masks[lowest_bit(subset)]
        subset &= subset - 1
    return targets


cdef inline void load_row(MaskRow* row, Fixed fixed) noexcept nogil:
    cdef uint64_t[64] masks
    cdef int table, value, state
    fill_masks(fixed, masks)
    row.n_tables = (fixed.n + 3) // 4
    for state in range(fixed.n, 4 * row.n_tables):
        masks[state] = 0
    for table in range(row.n_tables):
        row.tables[table][0] = 0
        for value in range(1, 16):
            row.tables[table][value] = (
                row.tables[table][value & (value - 1)] | masks[4 * table + lowest_bit(value)]
            )


cdef inline uint64_t row_image(const MaskRow* row, uint64_t subset) noexcept nogil:
    cdef uint64_t targets = 0
    cdef int table
    for table in range(row.n_tables):
        targets |= row.tables[table][subset >> 4 * table & 15]
    return targets
