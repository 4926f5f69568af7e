"""The reachable subsets of up to 24 states under symbols of any rank, without visiting all tuples.

Random tuples find most of them. A search for each unseen subset then finds the others, or proves
that there are none. This repeats until nothing is new. It can be far slower than all tuples are, so
it only runs in a race with them.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ftafast._kernels.base cimport (
    NONE, Chunk, Random, Set, SetPool, Union, Vec, below, bit, leading_zeros, n_sets, n_subsets,
    report_states, seeded, spend, work_done,
)
from ftafast._kernels.diagram cimport Diagram
from ftafast._kernels.images cimport (
    NARROW, Holders, add_images, add_unseen, clear_seen, image, simd_level, single_row,
)

from ftafast._kernels.diagram import Transitions, count_transitions

cdef enum:
    PADDED_STATES = 6  # fewer are padded, so that a bit set of the subsets has whole masks
    MOST_TRANSITIONS = 1 << 18  # of one symbol
    FIRST_MOST_STEPS = 4096  # for one subset, between pauses; doubled whenever that is too few
    STALE = 2  # a search starts anew when the subsets have grown by this factor
    # How much to sample; fitted on the grid, for ranks 3 and 4.
    SAMPLED_ROW = 128
    BLOCKS_AFTER_A_FIND = 8
    WORK_PER_FIND = 4000
    SEARCHING_PER_SAMPLING = 4
    MOST_PATIENCE = 64  # work for each of the 2ⁿ subsets


def is_searchable(Diagram diagram not None):
    cdef int64_t i
    cdef int32_t rank = 0
    if diagram.n_states > NARROW:
        return False
    for i in range(diagram.layers.size()):
        rank = max(rank, diagram.layers[i].position + 1)
    return 2 <= rank <= MOST_RANK and max(count_transitions(diagram)) <= MOST_TRANSITIONS


@cython.final
cdef class SearchedSubsets:
    cdef int n
    cdef int64_t most_subsets
    cdef list owned_symbols
    cdef Vec[PyObject*] symbols  # those of rank 2 and more: TupleSearcher
    cdef Vec[uint64_t] unary  # n masks for each symbol
    cdef Vec[uint64_t] found, seen, open_sets
    cdef int64_t n_stepped  # this many subsets have their images under unary symbols in `found`
    cdef int64_t n_searched  # and this many under the others, once the search under way has ended
    cdef int64_t symbol, limb  # where that search is; `symbol` is NONE between searches
    cdef int64_t most_steps, credit
    cdef int64_t patience  # the work that sampling may yet do
    cdef Hulls hulls
    cdef Random random

    def __cinit__(self, Diagram diagram not None):
        cdef int32_t symbol, rank
        if not is_searchable(diagram):
            raise ValueError("the automaton cannot be searched")
        self.n = max(diagram.n_states, PADDED_STATES)
        self.most_subsets = n_subsets(diagram.n_states) - 1
        self.owned_symbols = []
        self.symbol = NONE
        self.patience = MOST_PATIENCE * n_subsets(self.n)
        self.hulls = Hulls.__new__(Hulls)
        self.random = seeded(0)
        clear_seen(self.seen, self.n)
        transitions = Transitions(diagram)
        for symbol in range(diagram.ranks.size()):
            rank = diagram.ranks[symbol]
            if rank == 0 or diagram.first_layer[symbol] != NONE:
                transitions.start(symbol)
                self.add_symbol(rank, transitions.next_block((rank + 1) * MOST_TRANSITIONS))

    cdef int add_symbol(self, int32_t rank, numbers) except -1:
        cdef int64_t first = self.unary.size()
        if rank == 0:
            add_unseen(sum([bit(target) for target in numbers]), self.seen, self.found)
        elif rank == 1:
            self.unary.pad(first + self.n, 0)
            for child, target in zip(numbers[::2], numbers[1::2]):
                self.unary[first + child] |= bit(target)
        elif numbers:
            searcher = TupleSearcher(self.n, rank, numbers)
            self.owned_symbols.append(searcher)
            self.symbols.push(<PyObject*>searcher)
        return spend(256 + 16 * len(numbers))

    @property
    def n_subsets(self):
        return self.found.size()

    def advance(self, int64_t work):
        """Work on for `work` units, on average: a long step is paid off in later calls."""
        cdef int64_t start
        self.credit += work
        with nogil:
            while self.credit > 0 and not self.is_finished():
                start = work_done()
                if self.n_stepped < self.found.size():
                    self.step_unary()
                elif self.patience > 0:
                    self.sample()
                elif self.symbol == NONE or self.found.size() > STALE * self.n_searched:
                    self.begin_search()
                else:
                    self.search(<TupleSearcher>self.symbols[self.symbol])
                    self.patience += (work_done() - start) // SEARCHING_PER_SAMPLING
                report_states("subsets", self.found.size())
                self.credit -= 1 + work_done() - start
        return self.is_finished()

    cdef bint is_finished(self) noexcept nogil:
        if self.found.size() == self.most_subsets:
            return True
        return self.symbol == NONE and self.n_searched == self.found.size()

    cdef int step_unary(self) except -1 nogil:
        cdef uint64_t subset = self.found[self.n_stepped]
        cdef int64_t i
        for i in range(self.unary.size() // self.n):
            add_unseen(image(self.unary.at(i * self.n), subset), self.seen, self.found)
        self.n_stepped += 1
        return spend(self.unary.size())

    cdef int sample(self) except -1 nogil:
        """Try random tuples. Each find buys more of them, and so does searching."""
        cdef int64_t i, before = self.found.size(), start = work_done()
        for i in range(self.symbols.size()):
            self.sample_row(<TupleSearcher>self.symbols[i])
        self.patience += (self.found.size() - before) * WORK_PER_FIND - (1 + work_done() - start)
        self.patience = min(self.patience, MOST_PATIENCE * n_subsets(self.n))
        return 0

    cdef int sample_row(self, TupleSearcher searcher) except -1 nogil:
        """Fix all arguments but one, and try a block of newer subsets there.

        Few such rows find anything, so one that does goes on, through its own finds too.
        """
        cdef uint64_t[MOST_RANK] subsets
        cdef uint64_t[NARROW] masks
        cdef int64_t position, end, count = self.found.size(), chances = 1
        cdef int64_t first = min(self.n_searched, count // 2)
        for position in range(searcher.rank):
            subsets[position] = self.found[below(&self.random, count)]
        searcher.fill_row(subsets, below(&self.random, searcher.rank), masks)
        first = max(0, min(first + below(&self.random, count - first), count - SAMPLED_ROW))
        while chances and first < count:
            end = min(first + SAMPLED_ROW, count)
            add_images(
                simd_level(), single_row(masks, self.n), self.found, first, end, self.seen,
                self.found,
            )
            chances = BLOCKS_AFTER_A_FIND if self.found.size() > count else chances - 1
            first, count = end, self.found.size()
            spend(SAMPLED_ROW)
        return spend(searcher.rank * (64 + 2 * self.n * searcher.n_masks))

    cdef int begin_search(self) except -1 nogil:
        self.n_searched = self.found.size()
        self.hulls.build(self.n, self.found)
        return self.begin_symbol(0)

    cdef int begin_symbol(self, int64_t symbol) except -1 nogil:
        cdef int64_t i
        if symbol == self.symbols.size():
            self.symbol = NONE
            return 0
        self.symbol = symbol
        self.limb = n_subsets(self.n) // 64 - 1
        self.most_steps = FIRST_MOST_STEPS
        self.open_sets.resize(self.limb + 1)
        for i in range(self.limb + 1):
            self.open_sets[i] = ~self.seen[i]
        (<TupleSearcher>self.symbols[symbol]).begin(self.hulls, self.seen.data())
        return spend(1024 + self.limb)

    cdef int search(self, TupleSearcher searcher) except -1 nogil:
        """Decide the largest open subset, or go on to the next limb of them."""
        cdef uint64_t waiting = self.open_sets[self.limb] & between(0, searcher.targets)
        if waiting == 0 or self.limb << 6 & ~<int64_t>searcher.targets:
            self.limb -= 1
            return self.begin_symbol(self.symbol + 1) if self.limb < 0 else spend(4)
        cdef uint32_t subset = self.limb << 6 | (63 - leading_zeros(waiting))
        cdef int answer = searcher.is_image(subset, self.most_steps)
        if answer == UNDECIDED:
            self.most_steps *= 2
        elif answer == YES:
            self.open_sets[self.limb] &= ~bit(subset)
            add_unseen(subset, self.seen, self.found)
        else:
            close_between(self.open_sets.data(), searcher.reason, subset)
        return 0

    def count_classes(self, Holders contexts not None):
        """How many of the subsets differ in the context sets that they meet."""
        cdef SetPool signatures = SetPool()
        cdef Union met = Union(0)
        cdef Chunk subset
        cdef int64_t i
        with nogil:
            for i in range(self.found.size()):
                subset = Chunk(self.found[i], 0, 0)
                contexts.gather(Set(&subset, 1), met)
                signatures.intern(met)
        return n_sets(signatures)
