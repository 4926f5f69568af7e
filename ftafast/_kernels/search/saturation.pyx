"""The reachable subsets of up to 30 states, without visiting all tuples of them.

Near the peak the subsets are a good share of 2ⁿ, and nearly all tuples give one that is known. So
random tuples find most of them, for as long as that pays. A pass of searches, one for each unseen
set, then finds the others or proves that there are none. This repeats until nothing is new.

With ranks up to 2, all pairs are the rival: they go on whenever what is left of them costs less
than searching has so far. Under higher ranks the rival is the caller's. The result is the same set
either way. Memory is two bits for each of the 2ⁿ sets, and a list of bounded length; a hull with
too many generators takes four bytes for each set, if there is room.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memmove

from ftafast._kernels.base cimport (
    HOP, MERGE, NONE, PACE, SETUP, STEP, STREAM, TABULATE, VISIT, Vec, bit, from_array, low_bits,
    lowest_bit, n_subsets, pace, report_states, spend, work_done,
)
from ftafast._kernels.diagram cimport Diagram, Layer
from ftafast._kernels.images cimport (
    NARROW, FoundSubsets, MaskAutomaton, add_images, add_unseen, clear_seen, fix, image, masks_of,
    row_of, simd_level, single_row,
)
from ftafast._kernels.minimize cimport Signatures

from ftafast._kernels import choices
from ftafast._kernels.base import memory_short_of
from ftafast._kernels.diagram import Transitions

cdef enum:
    MOST_ROUND_WORK = 1 << 24
    UNARY_BLOCK = 1 << 14

cdef int64_t PAIRS_HEAD_START = choices.PAIRS_HEAD_START
cdef int64_t MOST_PAIRS_HEAD_START = choices.MOST_PAIRS_HEAD_START
cdef int64_t WORK_PER_BINARY_FIND = choices.WORK_PER_BINARY_FIND
cdef int64_t WORK_PER_HIGHER_FIND = choices.WORK_PER_HIGHER_FIND
cdef int64_t WORK_PER_SEARCHED_FIND = choices.WORK_PER_SEARCHED_FIND
cdef int64_t EARLY_SHARE = choices.EARLY_SHARE
cdef int64_t LONG_SEARCH = choices.LONG_SEARCH
cdef int64_t SUBSETS_PER_PATIENCE = choices.SUBSETS_PER_PATIENCE
cdef int64_t SEARCHING_PER_SAMPLING = choices.SEARCHING_PER_SAMPLING
cdef int64_t MOST_HIGHER_PATIENCE = choices.MOST_HIGHER_PATIENCE
cdef int64_t LEAST_PATIENCE = choices.LEAST_PATIENCE
cdef int MOST_STATES_SPELLED_OUT = choices.MOST_STATES_SPELLED_OUT
cdef int64_t WAIT_FOR_EXACT = choices.WAIT_FOR_EXACT
cdef int64_t LONGEST_LIST = choices.LONGEST_LIST
cdef int64_t LEAST_WORK_FOR_THREADS = choices.LEAST_ROUND_FOR_THREADS


cdef bint has_room_for(int n) except -1 with gil:
    """For an exact hull, and as much again, so that it is not what makes the work fail."""
    return memory_short_of(2 * sizeof(uint32_t) * n_subsets(n)) is None


@cython.final
cdef class Saturation(FoundSubsets):
    """`diagram`, if given, has the symbols that `automaton` leaves out.

    `in_parallel(function)` calls `function(part, n_parts)` once in each of some threads.
    """

    def __cinit__(self, MaskAutomaton automaton not None, Diagram diagram=None, in_parallel=None):
        cdef int64_t i
        cdef Layer* layer
        if automaton.n > NARROW:
            raise ValueError("too many states")
        self.automaton = automaton
        self.in_parallel = in_parallel
        self.known = Known()
        self.prospectors = [Prospector(self, 0)]
        self.first = <PyObject*>self.prospectors[0]
        self.restart()
        if diagram is None:
            return
        transitions = Transitions(diagram)
        for i in range(diagram.layers.size()):
            layer = diagram.layers.at(i)
            if layer.is_last and layer.position > 0 and automaton.place[layer.symbol] == NONE:
                transitions.start(layer.symbol)
                self.list_symbol(layer.position + 1, transitions.next_block(INT64_MAX))

    @property
    def n_subsets(self):
        return self.count

    @property
    def lists_all(self):
        return self.found.size() == self.count

    def only(self, str method):
        """For tests: keep to "pairs" or to "search"."""
        self.search_work = INFINITY if method == "pairs" else -INFINITY

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef bint finished
        with nogil:
            finished = self.run(work)
        return finished

    def list_ascending(self):
        """Put all subsets in `found`, which ends the construction."""
        cdef int64_t limb
        cdef uint64_t bits
        with nogil:
            self.found.clear()
            self.found.reserve(self.count)
            for limb in range(self.known.bits.size()):
                bits = self.known.bits[limb] & ~<uint64_t>(limb == 0)
                while bits:
                    self.found.push(64 * limb + lowest_bit(bits))
                    bits &= bits - 1
                pace(limb)

    def generators(self):
        """Subsets of which all others are unions, or none if those are too many."""
        with nogil:
            self.update_hulls()
        cdef Hull hull = self.known.below
        if hull.is_coarse:
            return []
        singles = [bit(state) for state in range(self.n) if hull.singles & bit(state)]
        return singles + [hull.generators[i] for i in range(hull.generators.size())]

    def count_classes(self, Signatures signatures not None):
        cdef int64_t count
        with nogil:
            self.open_sets.release()
            count = signatures.count_among(self.known.bits, self.count)
        return count

    cdef int restart(self) except -1 nogil:
        """Start from the leaves of the automaton, which may have changed."""
        cdef int64_t i, n_sides = self.automaton.sides.size()
        self.n = max(self.automaton.n, 6)
        self.level = simd_level()
        self.known.all_states = low_bits(self.n)
        self.known.below.clear()
        self.known.above.clear()
        clear_seen(self.known.bits, self.n)
        self.found.clear()
        self.transitions.clear()
        self.symbols.clear()
        for i in range(n_sides // 2):
            self.symbols.push(Listed(2, 2 * i, 0, 0, 0))
        for i in range(self.automaton.leaves.size()):
            add_unseen(
                masks_of(self.automaton, self.automaton.leaves[i])[0], self.known.bits, self.found
            )
        self.count = self.found.size()
        self.n_stepped = self.n_paired = self.n_hulled = self.count_at_start = 0
        self.is_listed, self.may_pair, self.doubts_all = False, True, True
        self.symbol = NONE
        self.pair_work = 0
        self.search_work = n_sides * min(PAIRS_HEAD_START << self.n, MOST_PAIRS_HEAD_START)
        self.work_per_find = WORK_PER_BINARY_FIND
        self.patience = INT64_MAX
        return spend(STREAM * self.known.bits.size())

    cdef int adopt(self, uint64_t subset) except -1 nogil:
        """Take a reachable subset that was found elsewhere."""
        if not is_known(self.known, subset):
            add_unseen(subset, self.known.bits, self.found)
            self.count += 1
            self.patience = min(self.patience, self.most_patience()) + self.work_per_find
        return 0

    cdef int list_symbol(self, int rank, numbers) except -1:
        cdef Vec[int32_t] states
        cdef int64_t i
        from_array(states, numbers)
        cdef int64_t count = states.size() // (rank + 1)
        cdef Listed symbol = Listed(rank, NONE, self.transitions.size(), count, 0)
        for i in range(states.size()):
            self.transitions.push(states[i])
        for i in range(symbol.count):
            symbol.targets |= bit(states[i * (rank + 1) + rank])
        self.symbols.push(symbol)
        self.may_pair = False
        if rank > 2:
            self.work_per_find = WORK_PER_HIGHER_FIND
        return spend(TABULATE + STEP * states.size())

    cdef int list_matrices(self) except -1 nogil:
        cdef int64_t i
        cdef int left, right
        cdef uint64_t targets
        cdef Listed* symbol
        for i in range(self.automaton.sides.size() // 2):
            symbol = self.symbols.at(i)
            symbol.first = self.transitions.size()
            for left in range(self.automaton.n):
                for right in range(self.automaton.n):
                    targets = row_of(self.automaton, symbol.side, left)[right]
                    symbol.targets |= targets
                    while targets:
                        self.transitions.push(left)
                        self.transitions.push(right)
                        self.transitions.push(lowest_bit(targets))
                        targets &= targets - 1
            symbol.count = (self.transitions.size() - symbol.first) // 3
        self.is_listed = True
        return spend(STEP * self.transitions.size())

    cdef bint is_finished(self) noexcept nogil:
        if self.count == n_subsets(self.automaton.n) - 1:
            return True
        if self.n_stepped < self.found.size():
            return False
        if self.symbols.size() == 0 or self.may_pair and self.n_paired == self.count:
            return True
        return self.symbol == NONE and self.count_at_start == self.count

    cdef bint run(self, int64_t work) except -1 nogil:
        cdef int64_t start, first_work = work_done()
        while not self.is_finished():
            start = work_done()
            if start - first_work >= work:
                return False
            if self.n_stepped < self.found.size():
                self.step_unary()
            elif self.may_pair and self.pair_work / 2 + self.pairs_left() <= self.search_work:
                self.pair_next()
            else:
                if self.found.size() > 2 * LONGEST_LIST:
                    self.forget_old()
                if self.patience > 0:
                    self.sample()
                elif self.symbol == NONE or self.count > 2 * self.count_at_start:
                    self.begin_pass()  # also where the hulls are far behind
                else:
                    self.search()
                self.search_work += work_done() - start
            report_states("subsets", self.count)
        report_states("subsets", self.count)
        return True

    cdef int step_unary(self) except -1 nogil:
        cdef int64_t i, before = self.found.size(), first = self.n_stepped
        cdef int64_t n_unary = self.automaton.unary.size()
        cdef uint64_t* masks
        self.n_stepped = min(before, first + 1 + UNARY_BLOCK // n_unary) if n_unary else before
        for i in range(n_unary):
            masks = masks_of(self.automaton, self.automaton.unary[i])
            if self.n_stepped - first == 1:
                add_unseen(image(masks, self.found[first]), self.known.bits, self.found)
            else:
                add_images(
                    self.level, single_row(masks, self.automaton.n), self.found, first,
                    self.n_stepped, self.known.bits, self.found,
                )
        self.count += self.found.size() - before
        return spend(n_unary * (VISIT + MERGE * (self.n_stepped - first))) if n_unary else 0

    cdef inline double pairs_left(self) noexcept nogil:
        """Their work, for the subsets that are known by now."""
        cdef double rows = self.automaton.sides.size() * (self.count - self.n_paired)
        return rows * (STREAM * (self.count + self.n_paired) / 2 + SETUP)

    cdef int pair_next(self) except -1 nogil:
        """Try the next subset with itself and all earlier ones."""
        cdef int64_t side, n_sides = self.automaton.sides.size()
        for side in range(n_sides):
            add_images(
                self.level, fix(self.automaton, side, self.found[self.n_paired]), self.found, 0,
                self.n_paired + 1 - side % 2, self.known.bits, self.found,
            )
        self.n_paired += 1
        self.count = self.found.size()
        self.pair_work += n_sides * (STREAM * self.n_paired + SETUP)
        return spend(n_sides * (STREAM * self.n_paired + SETUP))

    cdef int64_t most_patience(self) noexcept nogil:
        cdef int64_t finds = self.count // SUBSETS_PER_PATIENCE
        finds += LEAST_PATIENCE * self.symbols.size()
        if self.work_per_find == WORK_PER_HIGHER_FIND:
            finds += min(n_subsets(self.n) // SUBSETS_PER_PATIENCE, MOST_HIGHER_PATIENCE)
        return self.work_per_find * finds

    cdef int sample(self) except -1 nogil:
        """A round of random tuples. Each find buys more of them, and so does searching."""
        cdef int64_t before = self.count
        self.patience = min(self.patience, self.most_patience())
        # Short while the subsets are few, so that the next round can use this one's finds.
        self.run_round(True, min(self.patience, STEP * (PACE + self.count), MOST_ROUND_WORK))
        self.patience += (self.count - before) * self.work_per_find - self.round_work
        return 0

    cdef int update_hulls(self) except -1 nogil:
        if self.has_helpers and HOP * (self.found.size() - self.n_hulled) > LEAST_WORK_FOR_THREADS:
            with gil:
                self.hulls_changed |= any(self.in_parallel(self.extend_part))
        else:
            self.hulls_changed |= self.extend_hull(False) | self.extend_hull(True)
        self.n_hulled = self.found.size()
        return 0

    cdef bint extend_hull(self, bint is_above) except -1 nogil:
        cdef const uint64_t* added = self.found.at(self.n_hulled)
        cdef int64_t count = self.found.size() - self.n_hulled
        if is_above:
            return self.known.above.extend(added, count, self.known.all_states)
        return self.known.below.extend(added, count, 0)

    def extend_part(self, int part, _n_parts):
        cdef bint changed
        with nogil:
            changed = part < 2 and self.extend_hull(part)
        return changed

    cdef int forget_old(self) except -1 nogil:
        """Keep the latest subsets only. All pairs of so many are out of reach anyway."""
        cdef int64_t dropped = self.found.size() - LONGEST_LIST
        self.update_hulls()
        memmove(self.found.data(), self.found.at(dropped), LONGEST_LIST * sizeof(uint64_t))
        self.found.resize(LONGEST_LIST)
        self.n_stepped = self.n_hulled = LONGEST_LIST
        self.may_pair = False
        (<Prospector>self.first).found.release()
        return 0

    cdef int begin_pass(self) except -1 nogil:
        if not self.is_listed:
            self.list_matrices()
        if self.count == self.found.size() and (
            self.known.below.is_coarse or self.known.above.is_coarse
        ):
            self.known.below.clear()  # more subsets often have fewer generators
            self.known.above.clear()
            self.n_hulled = 0
        self.update_hulls()
        if self.n <= MOST_STATES_SPELLED_OUT:
            self.known.below.spell_out(self.n)
            self.known.above.spell_out(self.n)
        self.is_recheck = self.symbol == NONE and not (self.doubts_all or self.hulls_changed)
        self.old_doubts.swap(self.doubts)
        self.doubts.clear()
        self.hulls_changed = self.doubts_all = False
        self.count_at_start = self.count
        self.n_passes += 1
        return self.begin_symbol(0)

    cdef int begin_symbol(self, int64_t symbol) except -1 nogil:
        cdef int64_t i, flipped
        if symbol == self.symbols.size():
            self.symbol = NONE
            self.n_paired = max(self.n_paired, self.count_at_start)
            return 0
        self.symbol = symbol
        self.cursor = n_subsets(self.n) // 64
        self.open_sets.assign(self.cursor, 0 if self.is_recheck else ~<uint64_t>0)
        for i in range(self.old_doubts.size() if self.is_recheck else 0):
            if self.old_doubts[i].symbol == symbol:
                flipped = flip_interval(self.open_sets.data(), self.old_doubts[i].interval, True)
                spend(MERGE * flipped)
        return spend(SETUP + STREAM * (self.cursor + self.old_doubts.size()))

    cdef int search(self) except -1 nogil:
        cdef int64_t work = <int64_t>min(max(self.search_work / 8, PACE * SETUP), MOST_ROUND_WORK)
        cdef int64_t before = self.count
        if self.search_work > WAIT_FOR_EXACT << self.n:
            self.make_exact(self.known.below, 0)
            self.make_exact(self.known.above, self.known.all_states)
        cdef bint is_done = self.run_round(False, work)
        # Sampling can dry up early on the dense side, and pay again once searches have found more.
        cdef bint is_early = self.count < n_subsets(self.n) // EARLY_SHARE
        self.patience += is_early * (self.count - before) * WORK_PER_SEARCHED_FIND
        if self.work_per_find == WORK_PER_HIGHER_FIND or (
            is_early and self.search_work > LONG_SEARCH
        ):
            self.patience += self.round_work // SEARCHING_PER_SAMPLING
        return self.begin_symbol(self.symbol + 1) if is_done else 0

    cdef int make_exact(self, Hull hull, uint32_t flip) except -1 nogil:
        if hull.is_coarse and hull.spelled_out.size() == 0 and has_room_for(self.n):
            self.update_hulls()  # so that the generators allow all that the table does
            hull.spell_out_exactly(self.n, self.known.bits.data(), flip)
        return 0

    cdef bint run_round(self, bint is_sampling, int64_t work) except -1 nogil:
        """Let each thread do `work`, and leave the sum in `round_work`. True if all are done."""
        cdef int64_t start = work_done()
        cdef bint is_done
        self.is_sampling, self.round_work = is_sampling, work
        # A thread's claim outlasts a round, so once threads have searched they all go on.
        if self.in_parallel is not None and (
            work >= LEAST_WORK_FOR_THREADS or not is_sampling and self.has_helpers
        ):
            return self.run_in_threads()
        is_done = (<Prospector>self.first).work()
        (<Prospector>self.first).hand_in(self)
        self.round_work = work_done() - start
        return is_done

    def run_part(self, int part, int n_parts):
        while len(self.prospectors) < n_parts:
            self.prospectors.append(Prospector(self, len(self.prospectors)))
        cdef Prospector prospector = self.prospectors[part]
        cdef int64_t start = work_done()
        cdef bint is_done
        with nogil:
            is_done = prospector.work()
        return is_done, work_done() - start

    cdef bint run_in_threads(self) except -1 with gil:
        self.has_helpers = True
        results = self.in_parallel(self.run_part)
        for prospector in self.prospectors:
            (<Prospector>prospector).hand_in(self)
        self.round_work = sum([work for _, work in results])
        return all([is_done for is_done, _ in results])
