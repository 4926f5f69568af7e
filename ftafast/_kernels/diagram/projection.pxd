cdef Diagram project(Diagram diagram, Vec[int32_t]& stand_in)
