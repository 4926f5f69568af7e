"""The least or the greatest reachable subsets.

Images are monotone, so the least subsets are images of least subsets, and the smallest go first. At
either edge of the band nearly all tuples stay within a trap of large or of small sets. This search
finds the way out, or ends and so proves that there is none. The greatest subsets are kept as their
complements, so that one search serves both.
"""


@cython.final
cdef class Extremes:
    cdef RuleList rules
    cdef Batches batches
    cdef Columns kept  # every subset holds one of these, once the search is whole
    cdef int n_limbs
    cdef uint64_t flip  # all ones for the greatest subsets, and otherwise 0
    cdef Vec[uint64_t] alive  # by kept set, a bit: no later one lies within it
    cdef Vec[uint64_t] offered  # images that held no kept set, one after the other
    cdef Vec[uint64_t] waiting  # a queue of their numbers, by size
    cdef Vec[uint64_t] flipped  # room for one set
    cdef Vec[Literal] literals  # room for one interval
    cdef int64_t deadline
    cdef bint was_cut_short  # within the tuples of one set

    def __init__(self, RuleList rules not None, bint greatest):
        self.rules, self.n_limbs = rules, rules.n_limbs
        self.batches, self.kept = Batches(rules), Columns(rules.n)
        self.flip = low_bits(64) if greatest else 0
        self.flipped.resize(self.n_limbs)
        self.literals.resize(rules.n)
        for leaf in range(rules.n_leaves()):
            self.offer(self.oriented(rules.leaf(leaf)))

    @property
    def is_whole(self):
        return self.waiting.size() == 0 and not self.was_cut_short

    def search(self, int64_t work):
        """Go on until it is whole, or the work is spent. One set may take as much again."""
        cdef int64_t pause = work_done() + work
        self.deadline = pause + work
        with nogil:
            while self.waiting.size() and work_done() < pause:
                self.take_up(dequeue(self.waiting))

    def add_to(self, Pool pool not None):
        for number in range(self.kept.count):
            pool.add(self.oriented(self.kept.set_at(number)))

    def refutes(self, bytes states not None):
        """Whether the search has shown that this set is no subset."""
        return self.is_whole and not self.is_covered(self.oriented(limbs_of(states, self.rules)))

    cdef const uint64_t* oriented(self, const uint64_t* states) noexcept nogil:
        """A set as it is kept; or a kept set as it really is."""
        cdef int limb
        for limb in range(self.n_limbs):
            self.flipped[limb] = (states[limb] ^ self.flip) & self.rules.all_states[limb]
        return self.flipped.data()

    cdef bint is_covered(self, const uint64_t* states) except -1 nogil:
        cdef Interval within = Interval(self.literals.data(), 0)
        cdef uint64_t lacking
        cdef int limb
        for limb in range(self.n_limbs):
            lacking = self.rules.all_states[limb] & ~states[limb]
            while lacking:
                within.literals[within.count] = 2 * (64 * limb + lowest_bit(lacking)) + 1
                within.count += 1
                lacking &= lacking - 1
        spend(VISIT + within.count)
        return self.kept.find(within, 0, self.kept.count) != NONE

    cdef int offer(self, const uint64_t* states) except -1 nogil:
        cdef int64_t number = self.offered.size() // self.n_limbs
        if not self.is_covered(states):
            enqueue(self.waiting, size_of(states, self.n_limbs), number)
            self.offered.extend(states, self.n_limbs)
        return 0

    cdef int take_up(self, int64_t number) except -1 nogil:
        cdef const uint64_t* states = self.offered.at(number * self.n_limbs)
        cdef int64_t symbol, new = self.kept.count
        cdef int place
        if self.is_covered(states):
            return 0
        self.retire_supersets(states)
        self.kept.add(states)
        self.alive.pad(new // 64 + 1, 0)
        self.alive[new // 64] |= bit(new)
        for symbol in range(self.rules.symbols.size()):
            for place in range(self.rules.symbols[symbol].rank):
                self.batches.repeat(place, self.oriented(self.kept.set_at(new)))
                self.try_tuples(symbol, place, 0)
        return 0

    cdef int retire_supersets(self, const uint64_t* states) except -1 nogil:
        cdef int64_t limb, state
        cdef uint64_t supersets
        for limb in range(self.alive.size()):
            supersets, state = self.alive[limb], 0
            while supersets and state < self.rules.n:
                if has(states, state):
                    supersets &= self.kept.column(64 * limb, state)[0]
                state += 1
            self.alive[limb] &= ~supersets
            spend(VISIT + state)
        return 0

    cdef int try_tuples(self, int64_t symbol, int fixed, int place) except -1 nogil:
        """Put each living set at every place from this one on, but for the fixed one."""
        cdef int rank = self.rules.symbols[symbol].rank
        cdef int64_t number, limb, state
        place += place == fixed
        if place == rank:
            return self.offer_images(symbol, 1)
        if place + (place + 1 == fixed) == rank - 1:  # the last to vary takes 64 sets at a time
            for limb in range(self.alive.size()):
                if self.alive[limb]:
                    for state in range(self.rules.n):
                        self.batches.batch(place)[state] = (
                            self.kept.column(64 * limb, state)[0] ^ self.flip
                        )
                    self.offer_images(symbol, self.alive[limb])
            return 0
        for number in range(self.kept.count):
            if work_done() > self.deadline:
                self.was_cut_short = True
                break
            if has(self.alive.data(), number):
                self.batches.repeat(place, self.oriented(self.kept.set_at(number)))
                self.try_tuples(symbol, fixed, place + 1)
        return 0

    cdef int offer_images(self, int64_t symbol, uint64_t lanes) except -1 nogil:
        self.batches.apply(symbol, self.rules.symbols[symbol].rank)
        self.batches.unpack(self.rules.symbols[symbol].rank)
        while lanes:
            self.offer(self.oriented(self.batches.lane(lowest_bit(lanes))))
            lanes &= lanes - 1
        return 0


cdef const uint64_t* limbs_of(bytes states, RuleList rules) except NULL:
    if len(states) != 8 * rules.n_limbs:
        raise ValueError("a set takes 8 bytes for each 64 states")
    return <const uint64_t*><const char*>states
