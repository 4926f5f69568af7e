"""Context sets in one mask each. context_sets.pyx explains the method."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport (
    HOP, LOOKUP, MERGE, SETUP, STEP, VISIT, Keys, Vec, bit, count_bits, dequeue, enqueue, low_bits,
    n_subsets, report_states, spend, work_done,
)
from ftafast._kernels.images cimport (
    NARROW, FoundSubsets, MaskAutomaton, fill_masks, fix, image, masks_of, row_of,
)

cdef enum:
    SIGNATURES_AT_ONCE = 256
    LANES = 4  # in the vectors that every CPU has
    SETS_BEYOND_MAX_STATES = 2048  # a small result can need a few sets for each state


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
    """For a trim automaton."""

    def __cinit__(self, MaskAutomaton automaton not None):
        self.automaton = automaton
        self.offered = Keys.__new__(Keys)
        self.restart()

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all context sets are found."""
        cdef bint finished
        with nogil:
            finished = self.run(work)
        return finished

    def count_classes(self, FoundSubsets subsets not None):
        cdef int64_t count
        with nogil:
            count = self.count_signatures(subsets.found)
        return count

    cdef int restart(self) except -1 nogil:
        cdef int64_t i
        self.reachable.clear()
        self.contexts.clear()
        self.waiting.clear()
        self.offered.clear()
        self.going_down = False
        self.told_apart = 0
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
        if subset & ~self.told_apart and self.offered.intern(subset) == number:
            enqueue(self.waiting, count_bits(subset), number)
        return 0

    cdef int step_up(self, uint64_t subset) except -1 nogil:
        cdef uint64_t[64] row
        cdef int64_t i, side
        spend(VISIT + self.reachable.size())
        if covered_by(self.reachable, subset) == subset:
            return 0
        self.reachable.push(subset)
        report_states("subsets", self.reachable.size(), SETS_BEYOND_MAX_STATES)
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
        report_states("context sets", self.contexts.size(), SETS_BEYOND_MAX_STATES)
        if context & (context - 1) == 0:
            self.told_apart |= context
        if self.told_apart == low_bits(n):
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

    cdef uint64_t signature(self, uint64_t subset) noexcept nogil:
        """The largest subset equivalent to this one: all but the context sets that it misses."""
        cdef uint64_t missed = 0
        cdef int64_t i
        if self.told_apart == low_bits(self.automaton.n):
            return subset
        for i in range(self.contexts.size()):
            missed |= 0 if self.contexts[i] & subset else self.contexts[i]
        return low_bits(self.automaton.n) & ~missed

    cdef int64_t count_signatures(self, Vec[uint64_t]& subsets) except -1 nogil:
        cdef int64_t i
        if self.told_apart == low_bits(self.automaton.n):
            return subsets.size()
        if self.automaton.n <= NARROW and subsets.size() > n_subsets(self.automaton.n) >> 10:
            return count_narrow_signatures(self, subsets)
        self.offered.clear()
        for i in range(subsets.size()):
            self.offered.intern(self.signature(subsets[i]))
            spend(LOOKUP + self.contexts.size())
        return self.offered.keys.size()


cdef int64_t count_narrow_signatures(ContextMasks found, Vec[uint64_t]& subsets) except -1 nogil:
    """A block of subsets against each context set in turn, a loop that compilers vectorize."""
    cdef uint32_t[SIGNATURES_AT_ONCE] block
    cdef uint32_t[SIGNATURES_AT_ONCE] missed
    cdef uint32_t context
    cdef Vec[uint64_t] seen
    cdef int64_t i, j, size, first = 0, count = 0
    seen.assign(n_subsets(found.automaton.n) // 64 + 1, 0)
    while first < subsets.size():
        size = min(SIGNATURES_AT_ONCE, subsets.size() - first)
        for i in range(size):
            block[i] = subsets[first + i]
            missed[i] = found.told_apart & ~block[i]
        for j in range(found.contexts.size()):
            context = found.contexts[j]
            if context & (context - 1):
                for i in range(size):
                    missed[i] |= 0 if block[i] & context else context
        for i in range(size):
            count += not seen[missed[i] >> 6] & bit(missed[i])
            seen[missed[i] >> 6] |= bit(missed[i])
        spend(size * (STEP + found.contexts.size() // LANES))
        first += size
    return count
