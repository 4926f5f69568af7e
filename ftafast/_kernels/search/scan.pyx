"""The proof that no subset is missing: a *pass* searches for each unknown set, symbol by symbol.

A failed search has tried to reach only some states of its set, and to avoid only some others. So it
refutes a whole interval, and few sets are left to search. A find sets off a walk. While the hulls
stay the same, the next pass takes up only the refutations whose hollows have been filled.
"""

cdef enum:
    LIMBS_PER_CLAIM = 64
    CHECKED_TUPLES = 8


@cython.final
cdef class Scan:
    def __cinit__(self, Known known not None):
        self.known = known
        self.below = Hull.__new__(Hull)
        self.above = Hull.__new__(Hull)

    cdef int begin_pass(self, bint hulls_changed, uint64_t marks) except -1 nogil:
        """Start a pass over the unknown sets. `marks` are those of the filled hollows."""
        cdef int64_t i, kept = 0
        self.is_whole = hulls_changed or self.symbol != NONE or not self.has_all_doubts
        self.reopened.clear()
        for i in range(0 if self.is_whole else self.doubts.size()):
            if self.doubts[i].marks & marks:
                self.reopened.push(self.doubts[i])
            else:
                self.doubts[kept] = self.doubts[i]
                kept += 1
        self.doubts.resize(kept)
        self.count_at_start, self.has_all_doubts, self.symbol = self.known.count, True, NONE
        self.n_passes += 1
        if CHECKING:
            self.checked.clear()
            self.checked.extend(self.known.listed.data(), self.known.listed.size())
        return 0

    cdef int next_symbol(self, int64_t n_symbols) except -1 nogil:
        cdef int64_t i, symbol = self.symbol + 1 if self.is_whole else n_symbols
        for i in range(self.reopened.size()):
            if self.symbol < self.reopened[i].symbol < symbol:
                symbol = self.reopened[i].symbol
        if symbol == n_symbols:
            self.symbol = NONE
            return 0
        self.symbol, self.turn = symbol, self.turn + 1
        self.cursor = n_subsets(self.known.n - 6)
        self.open_sets.assign(self.cursor, -<uint64_t>self.is_whole)
        for i in range(self.reopened.size()):
            if self.reopened[i].symbol == symbol:
                add_interval(self.open_sets.data(), self.reopened[i].interval)
        for i in range(self.cursor):
            self.open_sets[i] &= ~self.known.bits[i]
        summarize(self.open_sets, self.open_limbs)
        return spend(SETUP + STREAM * (self.cursor + self.reopened.size()))


@cython.final
cdef class Worker:
    """One thread's share."""

    cdef Scan scan  # shared with the other threads
    cdef Walker walker  # takes its finds
    cdef Preimage search  # decides its sets
    cdef Random random  # picks its samples
    cdef int64_t turn  # of the scan, for which the next three hold
    cdef int64_t limb  # where it is in the open sets; it goes down
    cdef int64_t last_limb  # the lowest of its claim
    cdef uint64_t waiting  # the sets at `limb` that it has yet to decide
    cdef Vec[Doubt] doubts  # that it has yet to hand in

    def __cinit__(self, Scan scan not None, Symbols symbols not None, int part):
        self.scan = scan
        self.walker = Walker(scan.known, symbols)
        self.search = Preimage(scan.known, scan.below, scan.above)
        self.random = seeded(part)

    cdef bint step_scan(self) except -1 nogil:
        """Search on for the largest waiting set. False if nothing is left to claim."""
        cdef const Branching* symbol = self.walker.symbols.branching.at(self.scan.symbol)
        if self.turn != self.scan.turn:
            self.turn = self.scan.turn
            self.waiting = self.limb = self.last_limb = 0
            self.search.use(symbol)
        if self.search.n_frames == 0:
            if self.waiting:
                self.waiting &= ~atomic_load(self.scan.known.bits.at(self.limb), RELAXED)
            if self.waiting == 0:
                return self.next_limb()
            self.search.begin(self.limb << 6 | (63 - leading_zeros(self.waiting)))
        cdef int64_t answer = tuned(self.scan.known.level, go_on_searching, <void*>self.search)
        spend(SETUP)
        self.search.hollows.spend_looks()
        if answer == NO:
            self.refute()
        elif answer == YES:
            self.search.n_frames = 0
            self.walker.add(self.search.wanted)
            self.walker.push(symbol, self.search.arguments, self.search.wanted)
        return True

    cdef bint next_limb(self) except -1 nogil:
        """Go down to a limb with open sets, or to the end of a claim."""
        if self.limb <= self.last_limb:
            self.last_limb = atomic_add(&self.scan.cursor, -LIMBS_PER_CLAIM, RELAXED)
            self.limb = self.last_limb + LIMBS_PER_CLAIM
            self.last_limb = max(self.last_limb, 0)
            if self.limb <= 0:
                return False
            spend(STREAM * LIMBS_PER_CLAIM)
        while self.limb > self.last_limb and not self.waiting:
            self.limb -= 1
            self.waiting = atomic_load(self.scan.open_sets.at(self.limb), RELAXED) & ~atomic_load(
                self.scan.known.bits.at(self.limb), RELAXED
            )
        return True

    cdef int refute(self) except -1 nogil:
        cdef Interval refuted = self.search.refuted
        invariant(is_within(self.search.wanted, refuted), "a search refutes its own set")
        if CHECKING:
            self.check_refutation()
        if self.search.hollows.used:
            self.doubts.push(Doubt(refuted, self.search.hollows.used, self.scan.symbol))
        self.waiting &= ~pattern_of(refuted)
        refuted = part_up_to(refuted, self.search.wanted)  # the scan has passed the rest
        return remove_interval(self.scan.open_sets.data(), self.scan.open_limbs.data(), refuted)

    cdef int check_refutation(self) except -1 nogil:
        """Assert a refutation, on random tuples of the subsets that the pass began with."""
        cdef Subset[MOST_RANK] arguments
        cdef Subset[LANES] row
        cdef Subset targets
        cdef int _, i
        for _ in range(CHECKED_TUPLES):
            for i in range(self.search.symbol.rank):
                arguments[i] = self.scan.checked[any_below(&self.random, self.scan.checked.size())]
            fill_row(&self.search.symbol, arguments, 0, row)
            targets = 0
            for i in range(LANES):
                targets |= row[i] if arguments[0] & bit(i) else 0
            invariant(not is_within(targets, self.search.refuted), "a refuted range holds no image")
        return 0

    cdef int hand_in(self) except -1 nogil:
        """Share this worker's findings. Call it when no other thread works."""
        if self.scan.doubts.size() > self.scan.open_sets.size() // 2 + PACE:
            self.scan.has_all_doubts = False
        else:
            self.scan.doubts.extend(self.doubts.data(), self.doubts.size())
        self.doubts.clear()
        return self.walker.hand_in()
