"""Writes a table's rows: the images of masks, as the states that they have become."""

# A direct index from masks to cells may be this much larger than the table
cdef int64_t SMALL_INDEX = 1 << 16

cdef enum:
    BLOCK = 2048


cdef int look_up(
    Fixed fixed, const uint64_t* columns, int64_t count, Cell* cell_of, Cell* cells
) except -1 nogil:
    cdef uint32_t[BLOCK + 16] block
    cdef int64_t i, size, first = 0
    while first < count:
        size = images(simd_level(), fixed, columns + first, min(BLOCK, count - first), NULL, block)
        for i in range(0, size - 3, 4):  # unrolled, as the loop's own steps would double its cost
            cells[i] = cell_of[block[i]]
            cells[i + 1] = cell_of[block[i + 1]]
            cells[i + 2] = cell_of[block[i + 2]]
            cells[i + 3] = cell_of[block[i + 3]]
        for i in range(size & ~3, size):
            cells[i] = cell_of[block[i]]
        first += size
        cells += size
    return spend(SETUP + count)


@cython.final
cdef class CellWriter:
    """Once indexed it never changes, so threads may share it."""

    def __cinit__(self):
        self.known = Keys.__new__(Keys)

    cdef int index(
        self, Vec[uint64_t]& subsets, int n, int32_t width, double n_cells
    ) except -1 nogil:
        """Prepare to write about `n_cells` cells."""
        cdef int64_t i
        self.width = width
        if n <= LANES and n_subsets(n) <= SMALL_INDEX + n_cells:
            self.cell_of.assign(n_subsets(n) * width, 0)
            for i in range(subsets.size()):
                write_cell(self.cell_of.at(subsets[i] * width), width, self.states[i])
            return spend(HOP * subsets.size())
        for i in range(subsets.size()):
            self.known.intern(subsets[i])
            pace(i)
        return 0

    cdef int write_row(
        self, Fixed fixed, const uint64_t* columns, int64_t count, uint8_t* cells
    ) except -1 nogil:
        cdef int64_t column
        cdef MaskRow row
        if self.cell_of.size():
            if self.width == 1:
                return look_up(fixed, columns, count, self.cell_of.data(), cells)
            if self.width == 2:
                return look_up(
                    fixed, columns, count, <uint16_t*>self.cell_of.data(), <uint16_t*>cells
                )
            return look_up(fixed, columns, count, <uint32_t*>self.cell_of.data(), <uint32_t*>cells)
        load_row(&row, fixed)
        for column in range(count):
            write_cell(cells, self.width, state_of(self, row_image(&row, columns[column])))
            cells += self.width
        return spend(TABULATE + WIDE_IMAGE * count)
