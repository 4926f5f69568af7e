from libc.stdint cimport int64_t


cdef int64_t follow(str name, int64_t* variable) except? -1
