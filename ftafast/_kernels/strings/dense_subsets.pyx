"""The subset construction on strings, for subsets that are dense: each is a whole bit set.

The time goes into cache misses in the hash table, so successors are looked up in batches. The
subsets get the numbers that sparse_subsets.pyx would give them.
"""

cdef enum:
    SUCCESSORS_AT_ONCE = 64


@cython.final
cdef class DenseSubsets:
    cdef BitSteps steps  # the input
    cdef int64_t width  # masks in a subset
    cdef Vec[uint64_t] final_states  # of the input
    cdef Vec[uint64_t] sets  # the subsets, one after the other
    cdef Vec[Slot] slots  # a power of two in size, and at most half full
    cdef Moves result  # has the leaves and the final states; its moves are in `table`
    cdef Vec[State] table  # by subset and class: the successor, or NONE
    cdef int64_t n_done  # subsets whose successors are there
    cdef bint counts_states  # whether max_states bounds the subsets
    cdef Vec[uint64_t] batch  # sets to look up
    cdef Vec[uint32_t] hashes  # of those; 0 for the empty set

    def __cinit__(self, Moves source not None, bint counts_states=True):
        cdef int64_t i
        cdef Pair leaf
        self.steps, self.result = BitSteps(source), Moves(source.alphabet)
        self.width, self.counts_states = self.steps.width, counts_states
        self.slots.assign(1024, Slot(0, NONE))
        self.final_states.assign(self.width, 0)
        for i in range(source.final.size()):
            self.final_states[i >> 6] |= bit(i) * source.final[i]
        for i in range(source.leaves.size()):
            leaf = source.leaves[i]
            self.batch.pad(self.width, 0)
            self.batch[leaf.value >> 6] |= bit(leaf.value)
            if i + 1 == source.leaves.size() or source.leaves[i + 1].key != leaf.key:
                self.look_up()
                self.result.leaves.push(pair(leaf.key, self.table.pop()))

    @property
    def n_states(self):
        return self.result.final.size()

    @property
    def share_waiting(self):
        """The subsets that are yet to be followed, for each one that has been."""
        return (self.result.final.size() - self.n_done) / <double>max(1, self.n_done)

    def advance(self, int64_t work):
        """Work on for about `work` units. True once all subsets are found."""
        cdef int64_t deadline = work_done() + work
        cdef int64_t size = self.result.alphabet.layers.size() * self.width
        with nogil:
            while self.n_done < self.result.final.size() and work_done() < deadline:
                while self.n_done < self.result.final.size() and (
                    self.batch.size() < SUCCESSORS_AT_ONCE * self.width
                ):
                    self.steps.gather(self.sets.at(self.n_done * self.width))
                    self.batch.extend(self.steps.after.data(), size)
                    self.n_done += 1
                self.look_up()
        return self.n_done == self.result.final.size()

    def subsets(self):
        """The set behind each state of the result."""
        cdef SetList sets = SetList()
        cdef int64_t subset, limb
        with nogil:
            sets.chunks.reserve(self.sets.size())
            for subset in range(self.result.final.size()):
                for limb in range(self.width):
                    if self.sets[subset * self.width + limb]:
                        sets.chunks.push(Chunk(self.sets[subset * self.width + limb], limb, 0))
                sets.start.push(sets.chunks.size())
                pace(subset)
        return sets

    def holders(self):
        """An index of the subsets."""
        cdef Holders holders = Holders(0)
        with nogil:
            holders.fill(self.sets.data(), self.result.final.size(), self.width)
        return holders

    def moves(self):
        """The result. It ends the construction."""
        with nogil:
            self.sets.release()
            self.slots.release()
            self.result.add_rows(self.table.data(), self.n_done)
            self.table.release()
        return self.result

    def diagram(self):
        return diagram_of_table(self.result, self.table.data())

    cdef int look_up(self) except -1 nogil:
        """Append the numbers of the batch's sets to `table`."""
        cdef int64_t i, limb, width = self.width, count = self.batch.size() // width
        cdef const uint64_t* batch = self.batch.data()
        cdef uint64_t mixed, present, kept = hash_bits()
        cdef Slot slot
        while 2 * (self.result.final.size() + count) > self.slots.size():
            double_slots(self.slots)
        cdef int64_t last = self.slots.size() - 1, n_new = self.result.final.size()
        self.hashes.resize(count)
        for i in range(count):
            mixed = present = 0
            for limb in range(width):
                present |= batch[i * width + limb]
                mixed = (mixed ^ mixed >> 29 ^ batch[i * width + limb]) * 0x9E3779B97F4A7C15ULL
            mixed = (mixed ^ mixed >> 32) * 0xBF58476D1CE4E5B9ULL
            self.hashes[i] = ((mixed & kept) >> 32 | bit(31)) * (present != 0)
            prefetch(self.slots.at(self.hashes[i] & last))
        for i in range(count):
            slot = self.slots[self.hashes[i] & last]
            prefetch(self.sets.data() + max(0, slot.number) * width)
        self.table.resize(self.table.size() + count)
        cdef State* numbers = self.table.at(self.table.size() - count)
        for i in range(count):
            numbers[i] = self.intern(batch + i * width, width, self.hashes[i])
        self.batch.clear()
        if self.counts_states:
            report_states("subsets", self.result.final.size())
        n_new = self.result.final.size() - n_new
        return spend(count * (INTERN // 2 + MERGE * width) + n_new * (INTERN + HOP * width))

    cdef inline State intern(
        self, const uint64_t* subset, int64_t width, uint32_t hash
    ) except -2 nogil:
        cdef int64_t limb, at = hash, last = self.slots.size() - 1
        cdef uint64_t differences = 0
        cdef const uint64_t* known
        if hash == 0:
            return NONE
        while self.slots[at & last].number != NONE:
            if self.slots[at & last].hash == hash:
                known, differences = self.sets.at(self.slots[at & last].number * width), 0
                for limb in range(width):
                    differences |= known[limb] ^ subset[limb]
                if differences == 0:
                    return self.slots[at & last].number
            at += 1
        if self.result.final.size() == INT32_MAX - 1:
            refuse_size("sets of states")
        differences = 0
        for limb in range(width):
            differences |= subset[limb] & self.final_states[limb]
        self.slots[at & last] = Slot(hash, self.result.final.size())
        self.sets.extend(subset, width)
        self.result.final.push(differences != 0)
        return self.result.final.size() - 1
