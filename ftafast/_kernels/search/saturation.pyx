"""The reachable subsets of up to 32 states, without visiting all tuples of them.

Near the peak the subsets are a good share of 2ⁿ, and nearly all tuples give one that is known. So
after a start, a walk finds nearly all subsets, and a scan finds the others or proves that there are
none. All tuples go on whenever what is left of them costs less than those two have, and share the
time with a scan in a trap of large sets. The result is the same set either way. Memory is
two bits for each of the 2ⁿ sets, and lists that are smaller.
"""

# What walking and scanning are taken to cost, when all pairs might do.
cdef int64_t WORK_PER_SCANNED_SET = 2
cdef int64_t WORK_PER_FIND = 200  # sampling goes on while a new subset costs less
cdef int64_t LEAST_ROUND_WORK = 4096  # between two choices of a phase
cdef int64_t SAMPLING_CREDIT_PER_SUBSET = 2  # the most that sampling can save up from its finds
cdef int64_t SPARSE_SHARE = 32  # walks die out while fewer than one in this many sets are known
cdef int64_t LEAST_ROUND_FOR_THREADS = follow("LEAST_ROUND_FOR_THREADS", &LEAST_ROUND_FOR_THREADS)
cdef int64_t SETS_PER_SIGNATURE = 1024  # a pass over so many costs as much as looking one up
cdef int64_t ROUND_WORK_PER_SUBSET = 8
cdef int64_t MOST_ROUND_WORK = 1 << 24
# In a trap, the scan gets this many times all tuples' work
cdef int64_t SCAN_PER_TUPLE_WORK = 2
# All tuples go ahead of samples only while they cost less than this for each subset
cdef int64_t FINISHING_WORK_PER_SUBSET = 1024
# Per cent of new subsets, after which a pass starts anew with better hulls
cdef int64_t GROWTH_PER_PASS = 50


cdef bint do_task(Worker worker, int part, int n_parts, Task task, int64_t work) except -1 nogil:
    """Do one thread's share. True if it has a part of the scan left, or has changed a hull."""
    cdef int64_t deadline = work_done() + work
    cdef bint changed = False
    if task == LOWER_AND_UPPER_HULL:
        if part == 0:
            changed = worker.scan.below.rebuild(worker.scan.known, 0)
        if part == min(1, n_parts - 1):
            changed |= worker.scan.above.rebuild(worker.scan.known, worker.scan.known.all_states)
        return changed
    while work_done() < deadline:
        if worker.walker.has_work():
            worker.walker.step()
        elif task == SAMPLE:
            sample_row(worker.walker, &worker.random)
        elif task == WALK or not worker.step_scan():
            return False
    return True


@cython.final
cdef class Saturation(FoundSubsets):
    """The search for all subsets. `diagram` has the symbols that `automaton` leaves out.

    `in_parallel(function)` calls `function(part, n_parts)` once in each of some threads.
    """

    def __cinit__(self, MaskAutomaton automaton not None, Diagram diagram=None, in_parallel=None):
        if automaton.n > LANES or diagram is not None and diagram.top_rank > MOST_RANK:
            raise ValueError("too many states, or too high a rank")
        self.automaton = automaton
        self.in_parallel = in_parallel
        self.known = Known()
        self.symbols = Symbols(automaton, diagram)
        self.scan = Scan(self.known)
        self.owned_workers = []
        self.tuples = AllTuples((<Worker>self.worker(0)).walker)
        self.restart()

    def worker(self, int part):
        while self.workers.size() <= part:
            self.owned_workers.append(Worker(self.scan, self.symbols, self.workers.size()))
            self.workers.push(<PyObject*>self.owned_workers[self.workers.size()])
        return self.owned_workers[part]

    @property
    def n_states(self):
        return self.known.count

    @property
    def work_ahead(self):
        return 0

    @property
    def n_passes(self):
        return self.scan.n_passes

    @property
    def n_generators(self):
        return self.scan.below.generators.size()

    def only(self, str method):
        """Keep to "pairs" or to "search". For tests."""
        self.rival_work = INFINITY if method == "pairs" else -INFINITY

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef bint finished
        with nogil:
            finished = self.run(work)
        return finished

    def list_ascending(self, int64_t most=INT64_MAX):
        """Put the subsets in `found`, or about the `most` first. True if that is all of them."""
        cdef int64_t limb = 0
        cdef uint64_t bits
        with nogil:
            self.found.clear()
            self.found.reserve(min(most, self.known.count))
            while self.found.size() < min(most, self.known.count):
                bits = self.known.bits[limb] & ~<uint64_t>(limb == 0)
                while bits:
                    self.found.push(64 * limb + lowest_bit(bits))
                    bits &= bits - 1
                pace(limb)
                limb += 1
        return self.found.size() == self.known.count

    def least_bytes(self):
        has_all = self.list_ascending(LONGEST_LIST)
        return self.table_bytes(self.found), has_all

    def count_classes(self, contexts):
        """Count the subsets that differ in the context sets that they meet, once all are found."""
        cdef Signatures signatures = contexts.signatures
        cdef int64_t count = self.known.count
        if count <= min(LONGEST_LIST, n_subsets(self.known.n) // SETS_PER_SIGNATURE):
            self.found.clear()
            self.found.extend(self.known.listed.data(), count)
            return signatures.count_distinct(self)
        with nogil:
            count = self.classes_under(signatures)
        return count

    cdef int64_t classes_under(self, Signatures signatures) except -1 nogil:
        return count_classes(self.known, signatures, self.scan.above, self.scan.open_sets)

    cdef int restart(self) except -1 nogil:
        """Start from the leaves of the automaton, which may have changed."""
        cdef int64_t i
        self.known.restart(self.automaton.n)
        self.symbols.restart()
        self.tuples.walker.restart()
        self.tuples.restart()
        self.scan.symbol, self.scan.count_at_start, self.scan.has_all_doubts = NONE, 0, False
        self.rival_work = 2 * self.symbols.count * (
            (WORK_PER_SCANNED_SET << self.known.n) + LEAST_ROUND_WORK
        )
        self.tuple_credit = self.sample_credit = 0
        for i in range(self.automaton.leaves.size()):
            self.tuples.walker.add(masks_of(self.automaton, self.automaton.leaves[i])[0])
        return self.tuples.walker.hand_in()

    cdef bint is_walking(self) noexcept nogil:
        cdef int64_t i
        for i in range(self.workers.size()):
            if (<Worker>self.workers[i]).walker.has_work():
                return True
        return False

    cdef bint is_finished(self) noexcept nogil:
        """Whether no image of known subsets is unknown."""
        if self.known.count == n_subsets(self.automaton.n) - 1:
            return True
        if self.is_walking():
            return False
        if self.symbols.count == 0 or self.tuples.arguments.work_left(self.known.count) == 0:
            return True  # all tuples have been tried
        # Or a whole pass has refuted each unknown set, and none has become known meanwhile.
        return self.scan.symbol == NONE and self.scan.count_at_start == self.known.count

    cdef bint run(self, int64_t work) except -1 nogil:
        cdef int64_t start = work_done()
        while not self.is_finished() and work_done() - start < work:
            self.step()
            report_states("subsets", self.known.count)
        report_states("subsets", self.known.count)
        return self.is_finished()

    cdef int step(self) except -1 nogil:
        """Do one round of the next phase.

        Every phase only adds images of known subsets, so their order decides the speed alone.
        Exactness rests on `is_finished`.
        """
        cdef Phase phase = self.next_phase()
        if phase == FINISH_ALL_TUPLES:
            return self.tuples.step(False)
        if phase == MAKE_TABLES:
            self.sample_credit = WORK_PER_FIND * (self.known.count + SETUP * self.symbols.count)
            return self.symbols.tabulate(self.known.n)
        if phase == BEGIN_PASS:
            return self.begin_pass()
        cdef int64_t before = self.known.count
        cdef bint was_sparse = self.is_sparse()
        self.rival_work += self.search_in(phase)
        if was_sparse or self.scan.count_at_start == 0:  # later, walks find what samples would
            self.sample_credit = min(
                self.sample_credit + WORK_PER_FIND * (self.known.count - before),
                SAMPLING_CREDIT_PER_SUBSET
                * (self.known.count + LEAST_ROUND_WORK * self.symbols.count),
            )
        return 0

    cdef inline Phase next_phase(self) except? WALK_ON nogil:
        cdef double tuples_left = self.tuples.work_left(self.rival_work)
        cdef bint has_tables = self.symbols.touching.size() > 0, is_walking = self.is_walking()
        cdef bint may_try_all = tuples_left < INFINITY and not is_walking
        cdef bint are_tuples_cheaper = may_try_all and tuples_left <= self.rival_work
        if is_walking and not has_tables:  # the new subsets' images under unary symbols
            return WALK_ON
        if are_tuples_cheaper and tuples_left <= FINISHING_WORK_PER_SUBSET * self.known.count:
            if has_tables or self.symbols.are_matrices:
                return FINISH_ALL_TUPLES
        if not has_tables:
            return MAKE_TABLES
        if self.sample_credit > 0:
            return SAMPLE_TUPLES
        if are_tuples_cheaper or may_try_all and self.tuple_credit > 0 and self.is_sparse():
            return TRY_RARE_TUPLES
        if self.scan.symbol == NONE:  # between two passes
            return WALK_ON if is_walking else BEGIN_PASS
        cdef bint hulls_are_stale = (
            100 * self.known.count > (100 + GROWTH_PER_PASS) * self.scan.count_at_start
        )
        return BEGIN_PASS if hulls_are_stale and not is_walking else SCAN_ON

    cdef inline bint is_sparse(self) noexcept nogil:
        return self.known.count < n_subsets(self.known.n) // SPARSE_SHARE

    cdef inline int64_t search_in(self, Phase phase) except -1 nogil:
        """Do one round, settle its credits, and return the work of its walks and scans."""
        cdef int64_t work, start = work_done(), count = self.known.count
        cdef int64_t length = min(LEAST_ROUND_WORK + ROUND_WORK_PER_SUBSET * count, MOST_ROUND_WORK)
        cdef bint goes_on
        if phase == WALK_ON:
            return self.run_round(WALK, length, &goes_on)
        if phase == SAMPLE_TUPLES:
            work = self.run_round(SAMPLE, max(PACE, min(length, count)), &goes_on)
            self.sample_credit -= work
        elif phase == TRY_RARE_TUPLES:
            self.tuples.step(True)
            self.tuple_credit = max(0, self.tuple_credit - (work_done() - start))
            work = 0
        else:
            work = self.run_round(SCAN, length, &goes_on)
            self.credit_tuples(work)
            if not goes_on:
                self.scan.next_symbol(self.symbols.count)
        return work

    cdef int begin_pass(self) except -1 nogil:
        cdef int64_t i, start = work_done()
        cdef uint64_t marks = 0
        cdef bint changed
        summarize(self.known.bits, self.known.occupied)
        self.run_round(LOWER_AND_UPPER_HULL, n_subsets(self.known.n), &changed)
        for i in range(self.workers.size()):
            if changed or not self.scan.has_all_doubts:
                (<Worker>self.workers[i]).search.hollows.restart()
            (<Worker>self.workers[i]).search.hollows.drop_filled(&marks)
        self.scan.begin_pass(changed, marks)
        self.scan.next_symbol(self.symbols.branching.size())
        self.rival_work += work_done() - start
        self.credit_tuples(work_done() - start)
        return 0

    cdef inline void credit_tuples(self, int64_t scan_work) noexcept nogil:
        """A lower hull of many generators means a trap of large sets, in which a scan is slow."""
        if self.scan.below.generators.size() > self.known.n:
            self.tuple_credit += scan_work // SCAN_PER_TUPLE_WORK

    cdef int64_t run_round(self, Task task, int64_t work, bint* flag) except -1 nogil:
        """Let each thread do `work`. Returns what they did in all, and the OR of their results."""
        cdef int64_t i, start = work_done()
        # A thread's claim and walk outlast a round, so once threads have worked they all go on.
        if self.in_parallel is not None and (
            work >= LEAST_ROUND_FOR_THREADS or self.workers.size() > 1
        ):
            self.known.is_shared = True
            work = self.run_in_threads(task, work, flag)
            self.known.is_shared = False
        else:
            flag[0] = do_task(<Worker>self.workers[0], 0, 1, task, work)
            work = work_done() - start
        for i in range(self.workers.size()):
            (<Worker>self.workers[i]).hand_in()
        return work

    def run_part(self, Task task, int64_t work, int part, int n_parts):
        cdef Worker worker = self.worker(part)
        cdef int64_t start = work_done()
        cdef bint result
        with nogil:
            result = do_task(worker, part, n_parts, task, work)
        return result, work_done() - start

    cdef int64_t run_in_threads(self, Task task, int64_t work, bint* flag) except -1 with gil:
        results = self.in_parallel(partial(self.run_part, task, work))
        flag[0] = any([result for result, _ in results])
        return sum([part_work for _, part_work in results])
