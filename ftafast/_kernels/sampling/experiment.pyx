"""The inner loops of a sweep, which would spend most of their time in Python."""

# That a sweep's kernel spends before it leaves one to `sizes`.
cdef int64_t CONTEXT_WORK_PER_SAMPLE = 1 << 18
cdef int64_t CONTEXT_WORK_PER_SUBSET = 128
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
    """Counts trim automata among unconditioned draws of up to 64 states.

    More transitions keep an automaton trim, so a trial draws them in growing batches, and stops
    when those so far suffice. `rates` is as for Sampler.
    """

    cdef int n  # states
    cdef double leaf_density, final_density
    cdef int n_leaf_symbols  # symbols of rank 0
    cdef Vec[int32_t] ranks  # of the other symbols
    cdef bint has_mixed_ranks
    cdef Vec[double] cumulative_rates  # their rates, summed up
    cdef Distribution points  # of a whole automaton
    cdef Vec[Dependency] dependencies  # the trial's transitions so far
    cdef Dependency occurring  # their children and the final states; their targets and the leaves
    cdef Random random  # seeded anew for each count

    def __init__(self, int n, ranks, rates, double leaf_density, double final_density):
        cdef double total = 0
        if not 1 <= n <= 64:
            raise ValueError("the states must fit a mask")
        self.n, self.leaf_density, self.final_density = n, leaf_density, final_density
        for rank, rate in zip(ranks, rates):
            self.n_leaf_symbols += rank == 0
            if rank:
                total += rate
                self.ranks.push(rank)
                self.has_mixed_ranks |= rank != self.ranks[0]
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

    cdef uint64_t some_states(self, double density) noexcept nogil:
        cdef uint64_t states = 0
        cdef int state
        if density == 0.5:
            return next_bits(&self.random) & low_bits(self.n)
        for state in range(self.n):
            states |= bit(state) if fraction(&self.random) < density else 0
        return states

    cdef bint trial(self) except -1 nogil:
        cdef uint64_t leaves = 0, final = self.some_states(self.final_density)
        cdef int64_t _, batch = 3 * self.n, left = self.points.first + weighted_index(
            self.points.cumulative, fraction(&self.random)
        )
        for _ in range(self.n_leaf_symbols):
            leaves |= self.some_states(self.leaf_density)
        if leaves == 0 or final == 0:
            return False
        self.dependencies.assign(1, Dependency(0, leaves))
        self.occurring = Dependency(final, leaves)
        while True:
            self.add_points(min(batch, left))
            left -= min(batch, left)
            if self.occurring.children & self.occurring.target == low_bits(self.n) and all_useful(
                self.dependencies, final, self.n
            ):
                return True
            if left == 0:
                return False

    cdef int add_points(self, int64_t count) except -1 nogil:
        cdef Random random = self.random  # a copy stays in registers
        cdef Dependency point, occurring = self.occurring
        cdef int64_t _, at, rank = self.ranks[0] if count else 0, first = self.dependencies.size()
        cdef double which
        self.dependencies.resize(first + count)
        for at in range(first, first + count):
            if self.ranks.size() > 1:
                which = fraction(&random)
                if self.has_mixed_ranks:
                    rank = self.ranks[weighted_index(self.cumulative_rates, which)]
            point.children = 0
            for _ in range(rank):
                point.children |= bit(below(&random, self.n))
            point.target = bit(below(&random, self.n))
            self.dependencies[at] = point
            occurring.children |= point.children
            occurring.target |= point.target
        self.random, self.occurring = random, occurring
        return 0


@cython.final
cdef class Bootstrap:
    """Resamples each grid point of a series, and keeps each replicate's fit of both peaks."""

    cdef Vec[double] weights  # by replicate and size: the sum of the points' weights
    cdef Vec[double] moments  # the same, each times the logarithm of its density

    def __init__(self, int64_t n_replicates):
        self.weights.assign(2 * n_replicates, 0)
        self.moments.assign(2 * n_replicates, 0)

    def add(self, determinized, canonical, uint64_t seed, double width, double log_density):
        """A point weighs its width times the mean size in a resample."""
        cdef Borrowed firsts = Borrowed(determinized, sizeof(double))
        cdef Borrowed seconds = Borrowed(canonical, sizeof(double))
        cdef const double* first = <double*>firsts.view.buf
        cdef const double* second = <double*>seconds.view.buf
        cdef Random random = seeded(seed)
        cdef int64_t at, i, pick, count = min(firsts.count, seconds.count)
        cdef double first_sum, second_sum
        with nogil:
            for at in range(0, self.weights.size(), 2):
                first_sum = second_sum = 0
                for _ in range(count):
                    pick = below(&random, count)
                    first_sum += first[pick]
                    second_sum += second[pick]
                for i in range(2):
                    self.weights[at + i] += (second_sum if i else first_sum) * width / count
                    self.moments[at + i] += (
                        (second_sum if i else first_sum) * width / count * log_density
                    )
                spend(STEP * count)

    def log_peaks(self, int size):
        """Of each replicate; for the determinized size if `size` is 0, and else the canonical."""
        return [
            self.moments[at] / self.weights[at] for at in range(size != 0, self.weights.size(), 2)
        ]
