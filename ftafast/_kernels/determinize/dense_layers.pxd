cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from ftafast._kernels.base cimport Keys, Pair, SetPool, Vec
from ftafast._kernels.diagram cimport Diagram
from ftafast._kernels.images cimport CellWriter, Fixed


@cython.final
cdef class Grid:
    cdef Diagram diagram
    cdef SetPool pool
    cdef int32_t first_group
    cdef Vec[Pair] rows  # (set of nodes, how many columns it has met)
    cdef Vec[uint64_t] columns  # sets of groups
    cdef bint is_dense
    cdef int64_t cursor, n_behind  # this many rows from the cursor on, in a circle, may be behind

    cdef bint add(self, int32_t number) except -1 nogil
    cdef bint turns_dense(self, int64_t n_edges) noexcept nogil
    cdef int load(self, int32_t nodes, uint64_t* masks) except -1 nogil
    cdef int write_row(self, int32_t nodes, CellWriter writer, uint8_t* cells) except -1 nogil


@cython.final
cdef class DenseLayers:
    cdef int32_t n, n_dense
    cdef list owned_grids
    cdef Vec[PyObject*] grids  # by layer; NULL where it can never be dense
    cdef Vec[PyObject*] behind  # the grids with rows that have not met every column
    cdef Vec[uint64_t] fresh  # new images, which the caller takes after each step
    cdef Vec[uint64_t] seen_bits
    cdef Keys seen_keys
    cdef uint64_t n_seen

    cdef int add_combined(self, int32_t layer, int32_t number, int64_t n_edges) except -1 nogil
    cdef int combine(self, Grid grid, int32_t number) except -1 nogil
    cdef int catch_up(self, Grid grid) except -1 nogil
    cdef int meet_columns(self, Grid grid, int64_t row) except -1 nogil
    cdef int add_wide_images(
        self, Fixed fixed, const uint64_t* columns, int64_t count
    ) except -1 nogil


cdef inline bint is_dense(DenseLayers layers, int32_t layer) noexcept nogil:
    return layers.n_dense and layers.grids[layer] != NULL and (<Grid>layers.grids[layer]).is_dense
