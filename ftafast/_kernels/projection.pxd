from libc.stdint cimport int32_t

from .common cimport Vec
from .diagram cimport Diagram


cdef Diagram project(Diagram diagram, Vec[int32_t]& stand_in)
