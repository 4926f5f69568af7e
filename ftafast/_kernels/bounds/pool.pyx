"""Some reachable subsets, about equally many of each size, from images of random tuples.

The images of random subsets have a few usual sizes, and those would crowd out the others. So each
size has only so much room, and the room grows once most images find theirs full.
"""

cdef int64_t IMAGES_PER_POOLED = pinned.IMAGES_PER_POOLED
cdef int64_t PAIRINGS_PER_BATCH = pinned.PAIRINGS_PER_BATCH
cdef int64_t EXTREME_SIZES = pinned.EXTREME_SIZES


@cython.final
cdef class Pool:
    cdef RuleList rules
    cdef Batches batches
    cdef Random random
    cdef int n_limbs
    cdef Keys fingerprints  # of its subsets
    cdef Vec[uint64_t] sets  # its subsets, one after the other
    cdef Vec[int32_t] sizes  # those that occur, ascending
    cdef Vec[int32_t] count  # by size
    cdef Vec[int32_t] members  # by size, `stride` apart: the numbers of some subsets
    cdef int64_t stride

    def __init__(self, RuleList rules not None, int64_t capacity):
        self.rules, self.n_limbs = rules, rules.n_limbs
        self.batches, self.fingerprints = Batches(rules), Keys()
        self.random = seeded(0)
        self.stride = 64 + 4 * capacity // rules.n
        self.count.assign(rules.n + 1, 0)
        self.members.resize((rules.n + 1) * self.stride)
        for leaf in range(rules.n_leaves()):
            self.add(rules.leaf(leaf))

    @property
    def n_subsets(self):
        """How many it has that are not empty."""
        return self.size() - self.count[0]

    cdef inline int64_t size(self) noexcept nogil:
        return self.fingerprints.keys.size()

    cdef inline const uint64_t* set_at(self, int64_t number) noexcept nogil:
        return self.sets.at(number * self.n_limbs)

    cdef int add(self, const uint64_t* states) except -1 nogil:
        cdef int32_t number = self.size(), size = size_of(states, self.n_limbs)
        cdef int64_t i = self.sizes.size()
        if self.fingerprints.intern(fingerprint(states, self.n_limbs)) != number:
            return 0
        self.sets.extend(states, self.n_limbs)
        if self.count[size] == 0:
            self.sizes.push(size)
            while i and self.sizes[i - 1] > size:
                self.sizes[i], self.sizes[i - 1] = self.sizes[i - 1], size
                i -= 1
        self.members[size * self.stride + self.count[size] % self.stride] = number
        self.count[size] += 1
        return spend(VISIT)

    cdef const uint64_t* any_subset(self) noexcept nogil:
        """Each size is equally likely, but a quarter of the draws go to the extreme ones."""
        cdef uint64_t coins = next_bits(&self.random)
        cdef int64_t last = self.sizes.size() - 1, i = below(&self.random, last + 1)
        if coins & 3 == 0:
            i = below(&self.random, 1 + i // EXTREME_SIZES)
            i = i if coins & 4 else last - i
        cdef int64_t size = self.sizes[i]
        i = below(&self.random, min(self.count[size], self.stride))
        return self.set_at(self.members[size * self.stride + i])

    cdef int draw_batch(self, int place) except -1 nogil:
        cdef int lane
        for lane in range(64):
            self.batches.put(lane, self.any_subset())
        spend(64 * LOOKUP)
        return self.batches.pack(place)

    cdef int draw_images(self, bint onwards) except -1 nogil:
        """Leave 64 images in `batches`, packed and unpacked. Gives their symbol.

        With `onwards`, one argument is the images of the call before.
        """
        cdef int64_t symbol = below(&self.random, self.rules.symbols.size())
        cdef int place, rank = self.rules.symbols[symbol].rank
        cdef int kept = below(&self.random, rank) if onwards else NONE
        if onwards:
            self.batches.pack(kept)
        for place in range(rank):
            if place != kept:
                self.draw_batch(place)
        self.batches.apply(symbol, rank)
        self.batches.unpack(rank)
        return symbol

    def fill(self, int64_t capacity, int64_t work):
        """Add images until it has so many, they get scarce, or the work is spent."""
        cdef int64_t symbol, tried = 0, room = 16, deadline = work_done() + work
        cdef int rank, turn
        with nogil:
            while self.rules.symbols.size() and 0 < self.size() < capacity:
                if tried > IMAGES_PER_POOLED * (self.size() + 64) or work_done() > deadline:
                    break
                symbol = self.draw_images(False)
                rank = self.rules.symbols[symbol].rank
                for turn in range(PAIRINGS_PER_BATCH if rank > 1 else 1):
                    if turn:  # the same subsets in other tuples cost far less than new ones
                        self.batches.rotate(0)
                        self.batches.apply(symbol, rank)
                        self.batches.unpack(rank)
                    self.add_those_with_room(room)
                    tried += 64
                if tried > 2 * room * self.sizes.size():
                    room += room // 4
                report("subsets", self.size())

    cdef int add_those_with_room(self, int64_t room) except -1 nogil:
        cdef int lane
        for lane in range(64):
            if self.count[size_of(self.batches.lane(lane), self.n_limbs)] < room:
                self.add(self.batches.lane(lane))
        return spend(64 * MERGE * self.n_limbs)
