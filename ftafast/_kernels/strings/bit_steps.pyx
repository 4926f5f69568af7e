"""All successors of a dense subset of a string automaton, a byte of the subset at a time.

What a byte's value adds to the successors is merged once, when it first occurs (the method of the
Four Russians). Neighbouring states mostly have neighbouring targets, so that is a few masks.
"""

cdef int64_t MASKS_PER_ARC = 4  # that a vector merges in the time of a single chunk


cdef int64_t merge_additions(void* steps) noexcept nogil:
    """Returns its work."""
    cdef uint64_t* after = (<BitSteps>steps).after.data()
    cdef int64_t i, j, size = (<BitSteps>steps).after.size(), work = size
    cdef const uint64_t* row
    cdef const Chunk* chunks
    cdef Addition addition
    memset(after, 0, size * sizeof(uint64_t))
    for i in range((<BitSteps>steps).wanted.size()):
        addition = (<BitSteps>steps).additions[(<BitSteps>steps).wanted[i]]
        if (<BitSteps>steps).has_rows:
            row = (<BitSteps>steps).rows.at(addition.first)
            for j in range(size):
                after[j] |= row[j]
            work += STEP + size // MASKS_PER_ARC
        else:
            chunks = (<BitSteps>steps).chunks.at(addition.first)
            for j in range(addition.count):
                after[chunks[j].limb] |= chunks[j].bits
            work += VISIT + MERGE * addition.count
    return work


@cython.final
cdef class BitSteps:
    def __cinit__(self, Moves source not None):
        cdef int64_t n_arcs = source.n_arcs, n = source.final.size()
        self.source, self.width = source, max(1, (n + 63) // 64)
        self.after.resize(max(1, source.alphabet.layers.size()) * self.width)
        self.gathered = Union(64 * self.after.size())
        self.has_rows = 2 * MASKS_PER_ARC * n_arcs >= n * self.after.size()
        self.additions.assign(8 * self.width * 256, Addition(NONE, 0))
        self.wanted.reserve(8 * self.width)

    cdef int prepare(self, int64_t number) except -1 nogil:
        cdef int64_t i, at, limb, row, states = number & 255, n_arcs = 0
        cdef uint64_t classes
        cdef Move move
        while states:
            row = ((number >> 8) * 8 + lowest_bit(states)) * self.source.n_limbs
            for limb in range(self.source.n_limbs):
                for i in range(self.source.start[row + limb], self.source.start[row + limb + 1]):
                    move = self.source.moves[i]
                    classes, n_arcs = move.classes, n_arcs + count_bits(move.classes)
                    while classes:
                        at = (64 * limb + lowest_bit(classes)) * self.width + (move.state >> 6)
                        add_bits(self.gathered, at, bit(move.state))
                        classes &= classes - 1
            states &= states - 1
        if self.has_rows:
            self.additions[number].first = self.rows.size()
            self.rows.extend(self.gathered.masks.data(), self.after.size())
        else:
            self.additions[number] = Addition(self.chunks.size(), self.gathered.count)
            for i in range(self.gathered.count):
                limb = self.gathered.touched[i]
                self.chunks.push(Chunk(self.gathered.masks[limb], limb, 0))
        empty(self.gathered)
        return spend(SETUP + 2 * HOP * n_arcs + STEP * self.has_rows * self.after.size())

    cdef int gather(self, const uint64_t* subset) except -1 nogil:
        cdef const uint8_t* bytes = <const uint8_t*>subset
        cdef int32_t* wanted = self.wanted.data()
        cdef int64_t limb, i, count = 0
        for limb in range(self.width):
            for i in range(8 * limb, 8 * limb + 8 if subset[limb] else 0):
                wanted[count] = i << 8 | bytes[i]
                count += bytes[i] != 0
        self.wanted.set_size(count)
        for i in range(count):
            if self.additions[wanted[i]].first == NONE:
                self.prepare(wanted[i])
        return spend(MERGE * count + STREAM * tuned(simd_level(), merge_additions, <void*>self))
