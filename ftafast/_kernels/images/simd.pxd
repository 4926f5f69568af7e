from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t

cdef extern from "images/simd.hpp" namespace "simd" nogil:
    cdef cppclass Fixed:
        const uint64_t* matrix  # a row of masks for each state, `row_stride(n)` apart
        int n  # states
        uint64_t subset  # the fixed argument, whose rows are ORed

    int supported_level()
    int row_stride(int n)
    int64_t images(
        int level, Fixed fixed, const uint64_t* sets, int64_t count, const uint64_t* seen,
        uint32_t* out,
    )
    int64_t unions_among(int level, Fixed fixed, const uint32_t* sets, int64_t count, uint32_t* out)
    void block_cells(
        int level, Fixed fixed, const uint64_t* blocks, const uint64_t* patterns, int64_t n_blocks,
        const uint16_t* cell_of, uint16_t* out, int64_t count,
    )

cdef enum:
    NARROW = 30  # up to this many states, a subset fits a lane and can index a bit set

cdef int simd_level() except -1 nogil
