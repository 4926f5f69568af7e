"""The subset construction over masks, for up to 64 states.

At one argument of a symbol a subset matters only through the states that occur there, so all pairs
of such projections are tried, not all pairs of subsets. Given context sets, only the first subset
of each signature goes on.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, NONE, VISIT, WIDE_IMAGE, Keys, Vec, find_key, report_states, spend, work_done,
)
from ftafast._kernels.images cimport (
    FoundSubsets, MaskAutomaton, MaskRow, fix, image, load_row, masks_of, row_image,
)
from ftafast._kernels.minimize cimport ContextMasks

cdef enum:
    PROBED_PAIRS = 4096
    SPARSE = 8  # pairs for each one with an image


@cython.final
cdef class AllPairs(FoundSubsets):
    cdef ContextMasks contexts  # finished, or None for a plain subset construction
    cdef Keys seen  # the empty set, and all of `found`
    cdef Keys signatures  # of `states`, under `contexts`
    cdef Vec[uint64_t] states  # the subsets that go on
    cdef int64_t n_done  # the states below this have met all earlier ones
    cdef int64_t n_pairs  # pairs tried
    cdef int64_t n_images  # those of them whose image is not empty
    cdef list owned_projections  # keeps those of `projections` alive
    cdef Vec[PyObject*] projections  # by side: Keys

    def __cinit__(self, MaskAutomaton automaton not None, ContextMasks contexts):
        cdef int64_t i
        self.automaton = automaton
        self.contexts = contexts
        self.seen = Keys()
        self.signatures = Keys()
        self.owned_projections = [Keys() for _ in range(automaton.sides.size())]
        for keys in self.owned_projections:
            self.projections.push(<PyObject*>keys)
        self.seen.intern(0)
        for i in range(automaton.leaves.size()):
            self.add(masks_of(automaton, automaton.leaves[i])[0])

    @property
    def n_states(self):
        return self.states.size()

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t start = work_done()
        with nogil:
            while self.may_step(start + work):
                self.step()
        return self.n_done == self.states.size()

    def proves_sparse(self, int64_t work):
        """Work on for up to `work` units. True if many pairs were tried, and few had an image."""
        cdef int64_t start = work_done()
        with nogil:
            while self.n_pairs < PROBED_PAIRS and self.may_step(start + work):
                self.step()
        return self.n_pairs >= PROBED_PAIRS and self.n_pairs > SPARSE * self.n_images

    cdef inline bint may_step(self, int64_t deadline) noexcept nogil:
        return self.n_done < self.states.size() and work_done() < deadline

    cdef int step(self) except -1 nogil:
        cdef uint64_t subset = self.states[self.n_done]
        cdef int64_t i
        self.n_done += 1
        for i in range(self.automaton.unary.size()):
            self.add(image(masks_of(self.automaton, self.automaton.unary[i]), subset))
        for i in range(self.automaton.sides.size()):
            self.pair(
                i, subset & self.automaton.sides[i].used, <Keys>self.projections[i],
                <Keys>self.projections[i ^ 1],
            )
        return spend(VISIT * (self.automaton.unary.size() + self.automaton.sides.size()))

    cdef int pair(self, int64_t side, uint64_t fixed, Keys own, Keys others) except -1 nogil:
        cdef MaskRow row
        cdef uint64_t targets
        cdef int64_t i, known = own.keys.size()
        if fixed == 0 or own.intern(fixed) < known or others.keys.size() == 0:
            return 0
        load_row(&row, fix(self.automaton, side, fixed))
        for i in range(others.keys.size()):
            targets = row_image(&row, others.keys[i])
            self.n_images += targets != 0
            self.add(targets)
        self.n_pairs += others.keys.size()
        return spend(HOP * self.automaton.n + WIDE_IMAGE * others.keys.size())

    cdef inline int add(self, uint64_t subset) except -1 nogil:
        if find_key(self.seen, subset) != NONE:
            return 0
        self.seen.intern(subset)
        self.found.push(subset)
        if self.contexts is not None:
            spend(VISIT + self.contexts.contexts.size())
            if self.signatures.intern(self.contexts.signature(subset)) < self.states.size():
                return 0
        self.states.push(subset)
        return report_states("subsets", self.states.size())
