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

cdef extern from "images/simd.hpp" nogil:
    int64_t tuned "TUNED"(int level, int64_t (*function)(void*) noexcept nogil, void* argument)

cdef extern from "images/flips.hpp" namespace "simd" nogil:
    cdef cppclass Flips:
        int n  # states
        int count  # of arguments
        const uint32_t* arguments  # whole tuples, one after the other
        const uint32_t* tables  # the rows of a binary symbol, or NULL if `images` has the rows
        uint32_t* images  # by argument, LANES apart: the image with each of its states flipped
        const uint64_t* seen  # a bit set that has the images of the tuples themselves
        uint32_t* unseen  # by argument: the states whose flip gives an image outside that set

    int flip_states(int level, Flips& job, uint16_t* listed)
    int part_size(int n)

cdef enum:
    LANES = 32  # up to this many states, a subset fits a lane and can index a bit set
    PARTS = 4  # a table of unions is indexed by a quarter of the states at a time

cdef int simd_level() except -1 nogil
