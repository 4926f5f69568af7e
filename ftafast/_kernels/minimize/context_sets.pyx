"""Context sets, which tell equivalent subsets without determinizing.

The context set of a tree with a hole holds the states from which it leads to a final state. Two
subsets are equivalent exactly when they meet the same context sets. Every step distributes over
union, so a set that is a union of kept sets is dropped: first among the reachable sets, which serve
as siblings, then among the context sets. Taking small sets first keeps few. The cost is one
`Row.gather` for each pair of kept sets; at worst they are exponentially many.
"""


@cython.final
cdef class Basis:
    """Sets wait, smallest first; each is then kept unless it is a union of kept sets."""

    cdef SetPool pool  # every set that was offered
    cdef Union uncovered  # what no kept set covers of the candidate; empty between calls
    cdef Union offered  # the candidate as a full bit set; the same
    cdef Vec[uint64_t] waiting  # a heap of the sets not yet judged, by size
    cdef Vec[int32_t] newest  # by vertex: the last kept set whose least element it is, or NONE
    cdef Vec[int32_t] older  # by kept set: the one before it in that list, or NONE

    def __cinit__(self, int32_t n_vertices):
        self.pool = SetPool()
        self.uncovered = Union(n_vertices)
        self.offered = Union(n_vertices)
        self.newest.assign(n_vertices, NONE)

    cdef int offer(self, Union gathered) except -1 nogil:
        cdef int32_t number = n_sets(self.pool)
        if gathered.count and self.pool.intern(gathered) == number:
            self.older.push(NONE)
            enqueue(self.waiting, cardinality(set_at(self.pool, number)), number)
        return 0

    cdef int32_t take(self) except -2 nogil:
        """The next waiting set if it is kept, else NONE."""
        cdef int32_t number = dequeue(self.waiting)
        cdef Set candidate = set_at(self.pool, number)
        if self.is_covered(candidate):
            return NONE
        self.older[number] = self.newest[least(candidate)]
        self.newest[least(candidate)] = number
        return number

    cdef bint is_covered(self, Set candidate) except -1 nogil:
        """Whether it is a union of kept sets. Those start at or before what they cover."""
        cdef int64_t i, steps = 0
        cdef int32_t limb, kept
        cdef uint64_t bits
        cdef bint covered = True
        add_set(self.offered, candidate)
        add_set(self.uncovered, candidate)
        for i in range(candidate.count):
            limb = candidate.chunks[i].limb
            bits = candidate.chunks[i].bits
            while bits and covered:
                kept = self.newest[limb * 64 + lowest_bit(bits)]
                while kept != NONE:
                    self.cover_with(set_at(self.pool, kept))
                    kept = self.older[kept]
                    steps += 1
                covered = not self.uncovered.masks[limb] & bits & -bits
                bits &= bits - 1
        empty(self.offered)
        empty(self.uncovered)
        spend(SETUP + HOP * (steps + candidate.count))
        return covered

    cdef inline void cover_with(self, Set kept) noexcept nogil:
        cdef int64_t i
        cdef uint64_t* uncovered = self.uncovered.masks.data()
        for i in range(kept.count):
            if kept.chunks[i].bits & ~self.offered.masks[kept.chunks[i].limb]:
                return
        for i in range(kept.count):
            uncovered[kept.chunks[i].limb] &= ~kept.chunks[i].bits


@cython.final
cdef class ContextSets:
    """A trim automaton's context sets.

    A deterministic Diagram may stand for its Steps, since its reachable sets are its vertices.
    """

    cdef Diagram diagram  # trim
    cdef Stepper up  # applies its relations
    cdef Stepper down  # and the backward ones
    cdef Basis reachable  # sets that trees reach; complete before `contexts` starts
    cdef Basis contexts  # sets from which a context leads to a final state
    cdef Holders siblings  # the kept reachable sets of nodes and of groups
    cdef readonly Holders of_states  # the kept context sets of states: the result
    cdef readonly Holders of_layers  # those of nodes and of groups
    cdef int64_t n_reachable  # kept sets of states, for max_states

    def __cinit__(self, source not None):
        cdef int32_t symbol, state, vertex, number
        cdef Steps steps = source if isinstance(source, Steps) else None
        self.diagram = source if steps is None else steps.diagram
        self.down = Stepper(Steps(self.diagram, backwards=True))
        self.reachable = Basis(self.diagram.n_vertices)
        self.contexts = Basis(self.diagram.n_vertices)
        self.siblings = Holders(self.diagram.n_vertices)
        self.of_states = Holders(self.diagram.n_states)
        self.of_layers = Holders(self.diagram.n_vertices)
        if steps is None:
            for vertex in range(self.diagram.n_states, self.diagram.n_vertices):
                add_bits(self.down.result, vertex >> 6, bit(vertex))
                number = self.reachable.pool.intern(self.down.result)
                self.siblings.add(set_at(self.reachable.pool, number), number)
        elif steps.stepping.chunks.size():  # strings have no siblings
            self.up = Stepper(steps)
            for symbol in range(self.diagram.ranks.size()):
                self.up.gather_leaves(symbol)
                self.reachable.offer(self.up.result)
        for state in range(self.diagram.n_states):
            if self.diagram.final[state]:
                add_bits(self.down.result, state >> 6, bit(state))
        self.contexts.offer(self.down.result)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once `of_states` has all context sets."""
        cdef int64_t start = work_done()
        with nogil:
            while self.contexts.waiting.size() and work_done() - start < work:
                if self.reachable.waiting.size():
                    self.step_up(self.reachable.take())
                else:
                    self.step_down(self.contexts.take())
        return self.contexts.waiting.size() == 0

    @property
    def share_waiting(self):
        """Of the reachable sets so far. It stays high while their basis explodes."""
        return self.reachable.waiting.size() / <double>max(1, n_sets(self.reachable.pool))

    def sets(self):
        """The finished context sets."""
        cdef SetList sets = SetList()
        cdef int64_t i
        for i in range(self.of_states.labels.size()):
            sets.add(set_at(self.contexts.pool, self.of_states.labels[i]))
        return sets

    def of_vertices(self):
        """The same, and those of nodes and of groups."""
        cdef SetList sets = self.sets()
        cdef int64_t i
        for i in range(self.of_layers.labels.size()):
            sets.add(set_at(self.contexts.pool, self.of_layers.labels[i]))
        return sets

    @property
    def signatures(self):
        """The finished context sets as masks, if the states are few enough."""
        cdef Signatures signatures = Signatures()
        cdef int64_t i
        if self.diagram.n_states > 64:
            raise ValueError("too many states")
        signatures.n = self.diagram.n_states
        for i in range(self.of_states.labels.size()):
            signatures.add(set_at(self.contexts.pool, self.of_states.labels[i]).chunks[0].bits)
        return signatures

    cdef int step_up(self, int32_t kept) except -1 nogil:
        if kept == NONE:
            return 0
        if least(set_at(self.reachable.pool, kept)) < self.diagram.n_states:
            self.n_reachable += 1
            self.check_count("subsets", self.n_reachable)
            return self.enter(self.up, self.reachable, kept)
        self.combine(self.up, self.reachable, kept)
        return self.siblings.add(set_at(self.reachable.pool, kept), kept)

    cdef int step_down(self, int32_t kept) except -1 nogil:
        if kept == NONE:
            return 0
        if least(set_at(self.contexts.pool, kept)) < self.diagram.n_states:
            self.of_states.add(set_at(self.contexts.pool, kept), kept)
            self.check_count("context sets", self.of_states.labels.size())
        else:
            self.of_layers.add(set_at(self.contexts.pool, kept), kept)
        self.enter(self.down, self.contexts, kept)
        return self.combine(self.down, self.contexts, kept)

    cdef int check_count(self, const char* what, int64_t count) except -1 nogil:
        report(what, count)
        return limit_sets(count, self.diagram.n_states)

    cdef int enter(self, Stepper stepper, Basis basis, int32_t kept) except -1 nogil:
        cdef int64_t i
        stepper.entered.load(set_at(basis.pool, kept))
        for i in range(stepper.entered.keys.size()):
            add_set(stepper.result, values_of(stepper.entered, stepper.entered.keys[i]))
            basis.offer(stepper.result)
        return spend(INTERN * stepper.entered.keys.size())

    cdef int combine(self, Stepper stepper, Basis basis, int32_t kept) except -1 nogil:
        cdef int64_t i
        stepper.find_partners(set_at(basis.pool, kept), self.siblings)
        for i in range(stepper.partners.size()):
            spend(
                stepper.row.gather(set_at(self.reachable.pool, stepper.partners[i]), stepper.result)
            )
            basis.offer(stepper.result)
        return 0
