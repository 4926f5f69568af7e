"""Some context sets, with a pool's subsets as siblings.

Two subsets are in different classes if one context set meets only one of them. Small context sets
tell the most, so they go first, and unions of known ones tell nothing new.
"""

cdef int64_t CONTEXTS_PER_STATE = pinned.CONTEXTS_PER_STATE
cdef int64_t RETRIES_PER_CONTEXT = pinned.RETRIES_PER_CONTEXT
cdef int64_t MOST_SIGNED_CONTEXTS = pinned.MOST_SIGNED_CONTEXTS


@cython.final
cdef class SomeContexts:
    cdef Pool pool
    cdef RuleList rules
    cdef int n_limbs
    cdef Keys fingerprints  # of those offered
    cdef Vec[uint64_t] offered  # one after the other
    cdef Vec[uint64_t] waiting  # a queue of their numbers, by size
    cdef Vec[int32_t] kept  # the numbers of those that were no unions of earlier ones
    cdef Vec[uint64_t] covered  # room for one set

    def __init__(self, Pool pool not None, int64_t work):
        cdef int64_t number, n_tries = 0, n_singletons = 0, deadline = work_done() + work
        self.pool, self.rules, self.n_limbs = pool, pool.rules, pool.n_limbs
        self.fingerprints = Keys()
        with nogil:
            self.offer(self.rules.final.data())
            while n_singletons < self.rules.n and work_done() < deadline:
                if self.kept.size() == CONTEXTS_PER_STATE * self.rules.n:
                    break
                if self.waiting.size():
                    number = dequeue(self.waiting)
                    if not self.is_a_union(self.set_at(number)):
                        self.kept.push(number)
                        n_singletons += size_of(self.set_at(number), self.n_limbs) == 1
                        self.go_down_from(number, True)
                elif n_tries < RETRIES_PER_CONTEXT * self.kept.size():  # with other siblings
                    self.go_down_from(self.kept[n_tries % self.kept.size()], False)
                    n_tries += 1
                else:
                    break

    cdef inline const uint64_t* set_at(self, int64_t number) noexcept nogil:
        return self.offered.at(number * self.n_limbs)

    cdef int offer(self, const uint64_t* states) except -1 nogil:
        cdef int32_t number = self.fingerprints.keys.size()
        if self.fingerprints.intern(fingerprint(states, self.n_limbs)) == number:
            self.offered.extend(states, self.n_limbs)
            enqueue(self.waiting, size_of(states, self.n_limbs), number)
        return spend(VISIT + LOOKUP * self.n_limbs)

    cdef int cover(self, const uint64_t* states, uint64_t flip) except -1 nogil:
        """Make `covered` the union of the kept sets within a set, or within its complement."""
        cdef const uint64_t* context
        cdef int64_t i, limb
        self.covered.assign(self.n_limbs, 0)
        for i in range(self.kept.size()):
            context, limb = self.set_at(self.kept[i]), 0
            while limb < self.n_limbs and not context[limb] & ~(states[limb] ^ flip):
                limb += 1
            for limb in range(self.n_limbs if limb == self.n_limbs else 0):
                self.covered[limb] |= context[limb]
        return spend(MERGE * self.kept.size() * self.n_limbs)

    cdef bint is_a_union(self, const uint64_t* states) except -1 nogil:
        self.cover(states, 0)
        return size_of(self.covered.data(), self.n_limbs) == size_of(states, self.n_limbs)

    cdef int go_down_from(self, int64_t number, bint only_small) except -1 nogil:
        """Offer some context sets that lie one symbol deeper."""
        cdef int symbol, rank, hole, place, lane, smallest, size
        for symbol in range(self.rules.symbols.size()):
            rank = self.rules.symbols[symbol].rank
            for hole in range(rank):
                for place in range(rank):
                    if place != hole:
                        self.pool.draw_batch(place)
                self.pool.batches.repeat(rank, self.set_at(number))
                self.pool.batches.apply(symbol, hole)
                self.pool.batches.unpack(hole)
                smallest = self.rules.n
                for lane in range(64):
                    size = size_of(self.pool.batches.lane(lane), self.n_limbs)
                    if size and (size <= 2 * smallest + 1 or not only_small):
                        smallest = min(smallest, size)
                        self.offer(self.pool.batches.lane(lane))
        return 0

    def is_largest_of_its_class(self, bytes states not None):
        """Whether each further state would change its class, which is not the dead one."""
        cdef const uint64_t* limbs = limbs_of(states, self.rules)
        cdef int64_t i, limb
        cdef uint64_t met = 0
        self.cover(limbs, ~<uint64_t>0)
        for i in range(self.kept.size()):
            for limb in range(self.n_limbs):
                met |= self.set_at(self.kept[i])[limb] & limbs[limb]
        cdef int n_outside = self.rules.n - size_of(limbs, self.n_limbs)
        return met != 0 and size_of(self.covered.data(), self.n_limbs) == n_outside

    cdef int sign(self, const uint64_t* batch, Keys signatures) except -1 nogil:
        """Add the fingerprints of a batch's signatures."""
        cdef uint64_t[64] meeting
        cdef uint64_t[64] mixed
        cdef uint64_t rest
        cdef int64_t first, i, limb, count = min(self.kept.size(), MOST_SIGNED_CONTEXTS)
        for i in range(64):
            mixed[i] = 0
        for first in range(0, count, 64):
            for i in range(64):
                meeting[i] = 0
                for limb in range(self.n_limbs if first + i < count else 0):
                    rest = self.set_at(self.kept[first + i])[limb]
                    while rest:
                        meeting[i] |= batch[64 * limb + lowest_bit(rest)]
                        rest &= rest - 1
            transpose(meeting)
            for i in range(64):
                mixed[i] = scramble(mixed[i] ^ meeting[i])
            spend(TABULATE * (2 + self.n_limbs))
        for i in range(64):
            signatures.intern(mixed[i])
        return spend(64 * LOOKUP)
