"""The inner loops of a sweep, which would spend most of their time in Python."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from ftafast._kernels.base cimport (
    SETUP, Borrowed, Random, Vec, below, bit, follow, fraction, low_bits, next_bits, pace, seeded,
    spend,
)
from ftafast._kernels.images cimport MaskAutomaton
from ftafast._kernels.minimize cimport ContextMasks
from ftafast._kernels.search cimport Saturation

cdef int64_t CONTEXT_WORK_PER_SAMPLE = follow("CONTEXT_WORK_PER_SAMPLE", &CONTEXT_WORK_PER_SAMPLE)
cdef int64_t CONTEXT_WORK_PER_SUBSET = follow("CONTEXT_WORK_PER_SUBSET", &CONTEXT_WORK_PER_SUBSET)
cdef int64_t MOST_STATES_MEASURED_AT_ONCE = follow(
    "MOST_STATES_MEASURED_AT_ONCE", &MOST_STATES_MEASURED_AT_ONCE
)


@cython.final
cdef class Measurer:
    """Draws and measures many narrow automata in the same memory."""

    cdef MaskAutomaton automaton  # the draw at hand
    cdef Saturation subsets  # finds its subsets
    cdef ContextMasks contexts  # and its context sets

    def __cinit__(self):
        self.automaton = MaskAutomaton.__new__(MaskAutomaton)
        self.subsets = Saturation(self.automaton)
        self.contexts = ContextMasks(self.automaton)

    def measure(self, Sampler sampler not None, uint64_t first_seed, results):
        """Write both sizes for each seed in turn. Any that need more than this stay unwritten."""
        cdef Borrowed borrowed = Borrowed(results, sizeof(int64_t), True)
        cdef int64_t* sizes = <int64_t*>borrowed.view.buf
        cdef int64_t i
        for i in range(sampler.rules.ranks.size()):
            if sampler.rules.ranks[i] > 2:
                return
        if sampler.n > MOST_STATES_MEASURED_AT_ONCE:
            return
        with nogil:
            for i in range(borrowed.count // 2):
                if not sampler.draw_trim(first_seed + i):
                    break
                self.load(sampler)
                self.subsets.restart()
                self.subsets.run(INT64_MAX)
                if self.subsets.known.count == 1:  # it is trim, so that one is not dead
                    sizes[2 * i] = sizes[2 * i + 1] = 1
                    continue
                self.contexts.restart()
                if self.contexts.run(
                    CONTEXT_WORK_PER_SAMPLE + CONTEXT_WORK_PER_SUBSET * self.subsets.known.count
                ):
                    sizes[2 * i + 1] = self.subsets.classes_under(self.contexts.signatures)
                    sizes[2 * i] = self.subsets.known.count

    cdef int load(self, Sampler sampler) except -1 nogil:
        cdef int64_t i, at = 0
        self.automaton.begin(sampler.n, sampler.rules.ranks)
        for i in range(sampler.rules.final.size()):
            self.automaton.final |= bit(sampler.rules.final[i])
        while at < sampler.rules.numbers.size():
            self.automaton.add(sampler.rules.numbers[at], sampler.rules.numbers.at(at + 1))
            at += sampler.rules.ranks[sampler.rules.numbers[at]] + 2
        return 0


@cython.final
cdef class TrimTrials:
    """Counts trim automata among unconditioned draws: up to 64 states, leaves and finals at ½.

    More transitions keep an automaton trim, so a trial draws them in growing batches, and stops
    when those so far suffice. `rates` is as for Sampler.
    """

    cdef int n  # states
    cdef int n_leaf_symbols  # symbols of rank 0
    cdef Vec[int32_t] ranks  # of the other symbols
    cdef Vec[double] cumulative_rates  # their rates, summed up
    cdef Distribution points  # of a whole automaton
    cdef Vec[Dependency] dependencies  # the trial's transitions so far
    cdef Dependency occurring  # their children and the final states; their targets and the leaves
    cdef Random random  # seeded anew for each count

    def __init__(self, int n, ranks, rates):
        cdef double total = 0
        if not 1 <= n <= 64:
            raise ValueError("the states must fit a mask")
        self.n = n
        for rank, rate in zip(ranks, rates):
            self.n_leaf_symbols += rank == 0
            if rank:
                total += rate
                self.ranks.push(rank)
                self.cumulative_rates.push(total)
        self.points = Distribution()
        # Trials stop long before they could tell more points from this many.
        self.points.poisson(min(n * total, 1e9), 0)

    def count(self, uint64_t seed, int64_t trials):
        cdef int64_t _, count = 0
        self.random = seeded(seed)
        with nogil:
            for _ in range(trials):
                count += self.trial()
                spend(SETUP * self.n)
        return count

    cdef bint trial(self) except -1 nogil:
        cdef uint64_t leaves = 0, final = next_bits(&self.random) & low_bits(self.n)
        cdef int64_t _, batch = 3 * self.n, left = self.points.first + weighted_index(
            self.points.cumulative, fraction(&self.random)
        )
        for _ in range(self.n_leaf_symbols):
            leaves |= next_bits(&self.random) & low_bits(self.n)
        if leaves == 0 or final == 0:
            return False
        self.dependencies.assign(1, Dependency(0, leaves))
        self.occurring = Dependency(final, leaves)
        while True:
            for _ in range(min(batch, left)):
                self.add_point()
            left -= min(batch, left)
            if self.occurring.children & self.occurring.target == low_bits(self.n) and all_useful(
                self.dependencies, final, self.n
            ):
                return True
            if left == 0:
                return False

    cdef inline int add_point(self) except -1 nogil:
        cdef int64_t _, symbol = 0
        cdef uint64_t children = 0
        if self.ranks.size() > 1:
            symbol = weighted_index(self.cumulative_rates, fraction(&self.random))
        for _ in range(self.ranks[symbol]):
            children |= bit(below(&self.random, self.n))
        cdef uint64_t target = bit(below(&self.random, self.n))
        self.dependencies.push(Dependency(children, target))
        self.occurring.children |= children
        self.occurring.target |= target
        return 0


def resample_sums(samples, uint64_t seed, results):
    """Bootstrap: for each replicate, the sums of both sizes over a resample of the samples."""
    cdef Borrowed source = Borrowed(samples, sizeof(int64_t))
    cdef Borrowed target = Borrowed(results, sizeof(double), True)
    cdef const int64_t* sizes = <int64_t*>source.view.buf
    cdef double* sums = <double*>target.view.buf
    cdef Random random = seeded(seed)
    cdef int64_t replicate, i, pick, first, second, count = source.count // 2
    with nogil:
        for replicate in range(target.count // 2):
            first = second = 0
            for i in range(count):
                pick = below(&random, count)
                first += sizes[2 * pick]
                second += sizes[2 * pick + 1]
                pace(i)
            sums[2 * replicate] = first
            sums[2 * replicate + 1] = second
            pace(replicate)
