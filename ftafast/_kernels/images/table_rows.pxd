@cython.final
cdef class CellWriter:
    cdef Vec[int32_t] states  # the caller lists the state of each subset, then calls `index`
    cdef int32_t width  # bytes in a cell
    cdef Vec[uint8_t] cell_of  # by mask: its state as a cell; empty if such a table would not pay
    cdef Keys known  # else the subsets, numbered as in `states`

    cdef int index(
        self, Vec[uint64_t]& subsets, int n, int32_t width, double n_cells
    ) except -1 nogil
    cdef int write_row(
        self, Fixed fixed, const uint64_t* columns, int64_t count, uint8_t* cells
    ) except -1 nogil


cdef inline State state_of(CellWriter writer, uint64_t subset) noexcept nogil:
    if writer.cell_of.size():
        return read_cell(writer.cell_of.at(subset * writer.width), writer.width)
    return writer.states[find_key(writer.known, subset)] if subset else NONE
