"""Context sets in one mask each. context_sets.pyx explains the method."""


cdef uint64_t covered_by(Vec[uint64_t]& kept, uint64_t subset) noexcept nogil:
    cdef uint64_t covered = 0
    cdef int64_t i
    for i in range(kept.size()):
        covered |= 0 if kept[i] & ~subset else kept[i]
    return covered


cdef inline uint64_t preimage(const uint64_t* row, int n, uint64_t targets) noexcept nogil:
    cdef uint64_t children = 0
    cdef int state
    for state in range(n):
        children |= <uint64_t>(row[state] & targets != 0) << state
    return children


@cython.final
cdef class ContextMasks:
    """The context sets of a trim automaton, each as one mask."""

    def __cinit__(self, MaskAutomaton automaton not None):
        self.automaton = automaton
        self.offered = Keys.__new__(Keys)
        self.signatures = Signatures.__new__(Signatures)
        self.restart()

    @property
    def of_states(self):
        """The finished context sets as an index."""
        cdef Holders holders = Holders(64)
        cdef Chunk chunk
        cdef int32_t i
        for i in range(self.contexts.size()):
            chunk = Chunk(self.contexts[i], 0, 0)
            holders.add(Set(&chunk, 1), i)
        return holders

    def sets(self):
        """The finished context sets."""
        cdef SetList sets = SetList()
        cdef int64_t i
        for i in range(self.contexts.size()):
            sets.add_mask(0, self.contexts[i])
        return sets

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all context sets are found."""
        cdef bint finished
        with nogil:
            finished = self.run(work)
        return finished

    cdef int restart(self) except -1 nogil:
        cdef int64_t i
        self.reachable.clear()
        self.contexts.clear()
        self.waiting.clear()
        self.offered.clear()
        self.going_down = False
        self.signatures.n, self.signatures.told_apart = self.automaton.n, 0
        self.signatures.contexts.clear()
        if self.automaton.sides.size():  # strings have no siblings
            for i in range(self.automaton.leaves.size()):
                self.offer(masks_of(self.automaton, self.automaton.leaves[i])[0])
        return 0

    cdef bint run(self, int64_t work) except -1 nogil:
        cdef int64_t start = work_done()
        cdef uint64_t subset
        while self.waiting.size() or not self.going_down:
            if work_done() - start >= work:
                return False
            if self.waiting.size() == 0:
                self.going_down = True
                self.offered.clear()
                self.offer(self.automaton.final)
                continue
            subset = self.offered.keys[dequeue(self.waiting)]
            if self.going_down:
                self.step_down(subset)
            else:
                self.step_up(subset)
        return True

    cdef int offer(self, uint64_t subset) except -1 nogil:
        cdef int64_t number = self.offered.keys.size()
        if subset & ~self.signatures.told_apart and self.offered.intern(subset) == number:
            enqueue(self.waiting, count_bits(subset), number)
        return 0

    cdef int step_up(self, uint64_t subset) except -1 nogil:
        cdef uint64_t[64] row
        cdef int64_t i, side
        spend(VISIT + self.reachable.size())
        if covered_by(self.reachable, subset) == subset:
            return 0
        self.reachable.push(subset)
        report("subsets", self.reachable.size())
        limit_sets(self.reachable.size(), 0)
        for i in range(self.automaton.unary.size()):
            self.offer(image(masks_of(self.automaton, self.automaton.unary[i]), subset))
        for side in range(self.automaton.sides.size()):
            fill_masks(fix(self.automaton, side, subset), row)
            for i in range(self.reachable.size()):
                self.offer(image(row, self.reachable[i]))
            spend(SETUP + (HOP + LOOKUP) * self.reachable.size())
        return spend((HOP + LOOKUP) * self.automaton.unary.size())

    cdef int step_down(self, uint64_t context) except -1 nogil:
        cdef uint64_t[64] children  # for each state as a sibling
        cdef int64_t i, side
        cdef int state, n = self.automaton.n
        spend(VISIT + self.contexts.size())
        if covered_by(self.contexts, context) == context:
            return 0
        self.contexts.push(context)
        report("context sets", self.contexts.size())
        limit_sets(self.contexts.size(), 0)
        self.signatures.add(context)
        if tells_all_apart(self.signatures):
            self.waiting.clear()
            return 0
        for i in range(self.automaton.unary.size()):
            self.offer(preimage(masks_of(self.automaton, self.automaton.unary[i]), n, context))
        for side in range(self.automaton.sides.size()):
            for state in range(n):
                children[state] = preimage(row_of(self.automaton, side, state), n, context)
            for i in range(self.reachable.size()):
                self.offer(image(children, self.reachable[i]))
            spend(n * n + (HOP + LOOKUP) * self.reachable.size())
        return spend(MERGE * n * self.automaton.unary.size())
