"""The reachable subsets of up to 24 states, without visiting all pairs of them.

While the subsets are few, all pairs are tried, with vector instructions. Once that would cost more
than a directed search, random pairs find most of the rest, and a search finds the others or proves
that there are none. If a search costs more than the pairs that it would spare, they are tried after
all. The result is the same set either way.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from ftafast._kernels.base cimport below, lowest_bit, n_subsets, report_states, seeded, spend
from ftafast._kernels.images cimport (
    NARROW, FoundSubsets, MaskAutomaton, add_images, add_unseen, clear_seen, fix, image, masks_of,
    simd_level,
)

cdef enum:
    ROW_OVERHEAD = 64  # in pairs
    LEAST_STATES_FOR_THREADS = 19  # below this, two threads were slower than one
    SAMPLED_BLOCK = 128
    # What else costs, in pairs tried; fitted on the paper's grid.
    PAIRS_PER_FIND = 300  # a subset found by a search
    PAIRS_PER_STEP = 120  # a step of a search
    PAIRS_PER_SUBSET = 10  # the first search, for each side and each of the 2ⁿ subsets


def is_narrow(MaskAutomaton automaton not None):
    return automaton.n <= NARROW


@cython.final
cdef class NarrowSubsets(FoundSubsets):
    """`in_parallel(function)` calls `function(part, n_parts)` once in each of some threads."""

    def __cinit__(self, MaskAutomaton automaton not None, in_parallel=None):
        self.automaton = automaton
        self.in_parallel = in_parallel
        self.hulls = Hulls.__new__(Hulls)
        self.searcher = Searcher.__new__(Searcher)

    def run(self, bint may_search=True):
        """Find the subsets, and put them in ascending order."""
        cdef int64_t limb
        cdef uint64_t bits
        if self.automaton.n > NARROW:
            raise ValueError("too many states")
        with nogil:
            self.find(may_search)
            self.found.clear()
            for limb in range(self.seen.size()):
                bits = self.seen[limb] & ~<uint64_t>(limb == 0)
                while bits:
                    self.found.push(64 * limb + lowest_bit(bits))
                    bits &= bits - 1

    cdef int find(self, bint may_search) except -1 nogil:
        cdef int64_t i, n = self.automaton.n
        cdef double search_work = PAIRS_PER_SUBSET * n_subsets(n) * self.automaton.sides.size()
        cdef double patience = PAIRS_PER_FIND
        self.level = simd_level()
        self.found.clear()
        clear_seen(self.seen, n)
        self.n_paired = self.n_stepped = self.n_searches = 0
        self.random = seeded(0)
        may_search = may_search and n >= LEAST_STATES and self.automaton.sides.size() > 0
        for i in range(self.automaton.leaves.size()):
            self.add(masks_of(self.automaton, self.automaton.leaves[i])[0])
        while not self.pair_all(search_work if may_search else INFINITY):
            self.sample(patience)
            if self.found.size() < n_subsets(n) - 1:
                self.search()
                search_work = PAIRS_PER_STEP * self.steps + n * n_subsets(n)
                if self.gave_up:  # try again only if the pairs left grow well beyond these
                    search_work += 4 * self.work_left()
                    patience *= 8
        return report_states("subsets", self.found.size())

    cdef int add(self, uint64_t subset) except -1 nogil:
        return add_unseen(subset, self.seen, self.found)

    cdef int step_unary(self) except -1 nogil:
        cdef int64_t i
        while self.automaton.unary.size() and self.n_stepped < self.found.size():
            for i in range(self.automaton.unary.size()):
                self.add(
                    image(
                        masks_of(self.automaton, self.automaton.unary[i]),
                        self.found[self.n_stepped],
                    )
                )
            self.n_stepped += 1
            if self.n_stepped & 63 == 0:
                report_states("subsets", self.found.size())
                spend(1024 * self.automaton.unary.size())
        return 0

    cdef int pair_with(
        self, int64_t side, uint64_t fixed, int64_t first, int64_t end
    ) except -1 nogil:
        """Add the images with `fixed` on one side and each of found[first:end] on the other."""
        return add_images(
            self.level, fix(self.automaton, side, fixed), self.found, first, end, self.seen,
            self.found,
        )

    cdef double work_left(self) noexcept nogil:
        """In pairs, for the subsets that are known by now."""
        cdef double count = self.found.size(), paired = self.n_paired
        cdef double rows = self.automaton.sides.size() * (count - paired)
        return rows * ((count + paired) / 2 + ROW_OVERHEAD)

    cdef bint pair_all(self, double most_work) except -1 nogil:
        """Try pairs until all are done, or those done here and those left exceed `most_work`."""
        cdef int64_t side, n_sides = self.automaton.sides.size()
        cdef double work = 0
        self.step_unary()
        while n_sides and self.n_paired < self.found.size() < n_subsets(self.automaton.n) - 1:
            if work / 2 + self.work_left() > most_work:
                return False
            for side in range(n_sides):
                self.pair_with(side, self.found[self.n_paired], 0, self.n_paired + 1 - side % 2)
            self.n_paired += 1
            self.step_unary()
            work += n_sides * (self.n_paired + ROW_OVERHEAD)
            report_states("subsets", self.found.size())
            spend(n_sides * (self.n_paired + ROW_OVERHEAD))
        return True

    cdef int sample(self, double pairs_per_find) except -1 nogil:
        """Try random blocks of pairs for as long as they find subsets at this rate."""
        cdef int64_t _, side, first, count, before, n_sides = self.automaton.sides.size()
        cdef int64_t rows = 8 + (n_subsets(self.automaton.n) >> 10)
        cdef uint64_t fixed
        while True:
            before = self.found.size()
            for _ in range(rows):
                for side in range(n_sides):
                    count = min(SAMPLED_BLOCK, self.found.size())
                    first = below(&self.random, self.found.size() - count + 1)
                    fixed = self.found[
                        self.n_paired + below(&self.random, self.found.size() - self.n_paired)
                    ]
                    self.pair_with(side, fixed, first, first + count)
                report_states("subsets", self.found.size())
                spend(n_sides * SAMPLED_BLOCK)
            self.step_unary()
            if (self.found.size() - before) * pairs_per_find <= rows * n_sides * SAMPLED_BLOCK:
                return 0

    cdef int search(self) except -1 nogil:
        """Add the images of all pairs of the known subsets, unless that takes too long."""
        cdef int64_t i, n_known = self.found.size()
        self.n_searches += 1
        self.most_steps = <int64_t>(self.work_left() / PAIRS_PER_STEP)
        self.steps = self.side = 0
        self.gave_up = False
        self.hulls.build(self.automaton.n, self.found)
        self.open_sets.resize(self.seen.size())
        while self.side < self.automaton.sides.size() and not self.gave_up:
            for i in range(self.seen.size()):
                self.open_sets[i] = ~self.seen[i]
            self.cursor = n_subsets(self.automaton.n) // 64
            if self.in_parallel is None or self.automaton.n < LEAST_STATES_FOR_THREADS:
                self.search_part(self.searcher)
                self.collect(self.searcher)
            else:
                self.search_in_parallel()
            self.side += 2
        if not self.gave_up:
            self.n_paired = n_known
        return 0

    cdef int search_part(self, Searcher searcher) except -1 nogil:
        searcher.steps = 0
        if not searcher.symbol.build(self.automaton, self.side) or not searcher.sweep(
            self.hulls, self.seen.data(), self.open_sets.data(), &self.cursor,
            self.most_steps - self.steps,
        ):
            self.gave_up = True
        return 0

    def new_part(self, _part, _n_parts):
        cdef Searcher searcher = Searcher()
        with nogil:
            self.search_part(searcher)
        return searcher

    cdef int search_in_parallel(self) except -1 with gil:
        for searcher in self.in_parallel(self.new_part):
            self.collect(searcher)
        return 0

    cdef int collect(self, Searcher searcher) except -1 nogil:
        self.steps += searcher.steps
        while searcher.found.size():
            self.add(searcher.found.pop())
        return report_states("subsets", self.found.size())
