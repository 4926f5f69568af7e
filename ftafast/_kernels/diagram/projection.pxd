from libc.stdint cimport int32_t

from ftafast._kernels.base cimport Vec

cdef Diagram project(Diagram diagram, Vec[int32_t]& stand_in)
