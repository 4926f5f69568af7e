cimport cython
from libc.stdint cimport int32_t, int64_t

from ftafast._kernels.base cimport Keys, Vec


@cython.final
cdef class Names:
    cdef Vec[char] text  # all names, one after the other
    cdef Vec[int64_t] start  # by name: where it starts in `text`; then the end
    cdef Keys hashes  # by name: its hash, stirred until no other name has it

    cdef int32_t intern(self, const char* name, int64_t length) except -1 nogil
    cdef int append(self, const char* name, int64_t length) except -1 nogil
    cdef int copy_to(self, Vec[char]& out, int32_t number) except -1 nogil
