cdef int64_t follow(str name, int64_t* variable) except? -1
