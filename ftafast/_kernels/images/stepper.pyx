"""What the constructions on subsets share: a Diagram's relations, and room to apply them."""


@cython.final
cdef class Steps:
    """Never changes, so threads may share it."""

    def __cinit__(self, Diagram diagram not None, bint backwards=False):
        self.diagram = diagram
        self.entering = entering(diagram, backwards)
        self.stepping = stepping(diagram, backwards)


@cython.final
cdef class Stepper:
    """One thread's rows over Steps."""

    def __cinit__(self, Steps steps not None):
        self.diagram = steps.diagram
        self.entered = Row(steps.entering)
        self.row = Row(steps.stepping)
        self.result = Union(steps.diagram.n_vertices)
        self.scratch = Union(0)

    cdef void gather_leaves(self, int32_t symbol) noexcept nogil:
        cdef Edges leaves = leaves_of(self.diagram, symbol)
        cdef int64_t i
        for i in range(leaves.count):
            add_bits(self.result, leaves.listed[i].value >> 6, bit(leaves.listed[i].value))

    cdef int find_partners(self, Set fixed, Holders holders) except -1 nogil:
        """Load the row of `pinned`, and list the sets on which it is not empty."""
        self.row.load(fixed)
        return holders.meeting(keys_of(self.row), self.scratch, self.partners)
