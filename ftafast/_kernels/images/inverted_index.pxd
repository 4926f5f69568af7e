@cython.final
cdef class Holders:
    # Parts of bit sets of holders; `link` is the vertex's chunk before, or NONE.
    cdef Vec[Chunk] chunks
    cdef Vec[int32_t] newest  # by vertex: its list of chunks
    cdef Vec[int32_t] labels  # by holder, in the order of adding
    cdef Vec[uint64_t] rows  # after `fill`, and then in place of chunks: by vertex, its holders
    cdef int64_t width  # masks in such a row

    cdef int fill(self, const uint64_t* sets, int64_t count, int64_t set_width) except -1 nogil
    cdef int gather_rows(self, Set probe, Union holders) except -1 nogil
    cdef int add(self, Set added, int32_t label) except -1 nogil
    cdef int gather(self, Set probe, Union holders) except -1 nogil
    cdef int meeting(self, Set probe, Union scratch, Vec[int32_t]& labels) except -1 nogil
