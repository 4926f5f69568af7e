from libc.stdint cimport int64_t, uint32_t, uint64_t

cdef extern from "images/simd.hpp" namespace "simd" nogil:
    cdef cppclass Fixed:
        const uint64_t* matrix
        int n
        uint64_t subset

    int supported_level()
    int row_stride(int n)
    int64_t images(
        int level, Fixed fixed, const uint64_t* sets, int64_t count, const uint64_t* seen,
        uint32_t* out,
    )

cdef enum:
    NARROW = 24  # up to this many states, subsets index tables directly

cdef int simd_level() except -1 nogil
