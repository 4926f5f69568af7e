cdef extern from "base/common.hpp":
    void* (*resize_block_hook)(void*, size_t, size_t) except? NULL nogil

cdef void* resize_block(void* block, size_t old_bytes, size_t new_bytes) except? NULL nogil
cdef int spend(int64_t work) except -1 nogil
cdef int64_t work_done() noexcept nogil
cdef void report(const char* what, int64_t count) noexcept nogil
cdef int report_states(const char* what, int64_t count) except -1 nogil
cdef int limit_sets(int64_t count, int64_t n_states) except -1 nogil
cdef int64_t state_limit() noexcept nogil
cdef int refuse_size(const char* what) except -1 nogil


cdef inline void import_budget() noexcept:
    """Every module that uses a Vec calls this once, at its top."""
    global resize_block_hook
    resize_block_hook = resize_block


cdef inline int pace(int64_t index) except -1 nogil:
    """`spend` for a loop whose steps are too short to pay for a call each."""
    return spend(STEP * PACE) if index & (PACE - 1) == PACE - 1 else 0
