@cython.final
cdef class Grid:
    cdef Diagram diagram  # the input
    cdef SetPool pool  # holds the sets of `rows`
    cdef Group first_group  # of the layer; bit 0 of a column
    cdef Vec[Pair] rows  # (set of nodes, how many columns it has met)
    cdef Vec[uint64_t] columns  # sets of groups
    cdef bint is_dense  # once set, the layer is no longer the general kernel's
    cdef int64_t n_met  # the cells tried so far
    cdef int64_t cursor  # the next row to catch up
    cdef int64_t n_behind  # this many rows from the cursor on, in a circle, may be behind

    cdef bint add(self, int32_t number) except -1 nogil
    cdef bint turns_dense(self, int64_t n_edges) noexcept nogil
    cdef int load(self, int32_t nodes, uint64_t* masks) except -1 nogil
    cdef int write_row(self, int32_t nodes, CellWriter writer, uint8_t* cells) except -1 nogil


@cython.final
cdef class DenseLayers:
    cdef int32_t n  # the input's states
    cdef int32_t n_dense  # the grids that are dense
    cdef list owned_grids  # keeps those of `grids` alive
    cdef Vec[PyObject*] grids  # by layer; NULL where it can never be dense
    cdef Vec[PyObject*] behind  # the grids with rows that have not met every column
    cdef Vec[uint64_t] fresh  # new images, which the caller takes after each step
    cdef Seen seen  # the images so far
    cdef uint64_t n_seen  # how many; nothing is left to find once they are 2ⁿ - 1

    cdef int add_combined(self, int32_t layer, int32_t number, int64_t n_edges) except -1 nogil
    cdef int combine(self, Grid grid, int32_t number) except -1 nogil
    cdef int catch_up(self, Grid grid) except -1 nogil
    cdef int meet_columns(self, Grid grid, int64_t row) except -1 nogil
    cdef int64_t cells_ahead(self) noexcept nogil


cdef inline bint is_dense(DenseLayers layers, int32_t layer) noexcept nogil:
    return layers.n_dense and layers.grids[layer] != NULL and (<Grid>layers.grids[layer]).is_dense
