cimport cython
from libc.stdint cimport int32_t

from ftafast._kernels.base cimport Chunk, Set, Union, Vec


@cython.final
cdef class Holders:
    # Parts of bit sets of holders; `link` is the vertex's chunk before, or NONE.
    cdef Vec[Chunk] chunks
    cdef Vec[int32_t] newest  # by vertex: its list of chunks
    cdef Vec[int32_t] labels  # by holder, in the order of adding

    cdef int add(self, Set added, int32_t label) except -1 nogil
    cdef int gather(self, Set probe, Union holders) except -1 nogil
    cdef int meeting(self, Set probe, Union scratch, Vec[int32_t]& labels) except -1 nogil
