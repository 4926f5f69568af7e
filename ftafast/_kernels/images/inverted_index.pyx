"""An inverted index: which of the added sets meet a given one?

It lets the subset construction try only the pairs of sets that some edge joins. Each vertex has the
sparse bit set of its holders, so a query takes 64 of them at a step.
"""

# In a larger index of sets, each step counts as a cache miss.
cdef int64_t CHUNKS_IN_CACHE = 1 << 15


@cython.final
cdef class Holders:
    def __cinit__(self, int64_t n_vertices):
        self.newest.assign(n_vertices, NONE)

    cdef int fill(self, const uint64_t* sets, int64_t count, int64_t set_width) except -1 nogil:
        """Hold these whole bit sets, and no others. For dense ones, that is ten times as fast."""
        cdef uint64_t[64] block
        cdef int64_t i, limb, column
        self.width = count // 64 + 1
        self.rows.resize(64 * set_width * self.width)
        for i in range(count):
            self.labels.push(i)
        for column in range(self.width):
            for limb in range(set_width):
                for i in range(64):
                    block[i] = sets[(64 * column + i) * set_width + limb] if (
                        64 * column + i < count
                    ) else 0
                transpose(block)
                for i in range(64):
                    self.rows[(64 * limb + i) * self.width + column] = block[i]
            spend(64 * HOP * set_width)
        return 0

    cdef int gather_rows(self, Set probe, Union holders) except -1 nogil:
        cdef int64_t i, limb, width = self.width, n_rows = 0, count = 0
        cdef uint64_t* masks = holders.masks.data()
        cdef const uint64_t* row
        cdef uint64_t bits
        for i in range(probe.count):
            bits = probe.chunks[i].bits
            while bits:
                row = self.rows.at((probe.chunks[i].limb * 64 + lowest_bit(bits)) * width)
                for limb in range(width):
                    masks[limb] |= row[limb]
                bits, n_rows = bits & (bits - 1), n_rows + 1
        for limb in range(width):
            holders.touched[count] = limb
            count += masks[limb] != 0
        holders.count = count
        return spend(n_rows * (STEP + width // 2) + MERGE * width)

    cdef int add(self, Set added, int32_t label) except -1 nogil:
        cdef int32_t vertex, chunk, number = self.labels.size()
        cdef int64_t i
        cdef uint64_t bits
        self.labels.push(label)
        for i in range(added.count):
            bits = added.chunks[i].bits
            while bits:
                vertex = added.chunks[i].limb * 64 + lowest_bit(bits)
                bits &= bits - 1
                chunk = self.newest[vertex]
                if chunk != NONE and self.chunks[chunk].limb == number >> 6:
                    self.chunks[chunk].bits |= bit(number)
                    continue
                if self.chunks.size() == INT32_MAX:
                    refuse_size("masks in an index of sets")
                self.newest[vertex] = self.chunks.size()
                self.chunks.push(Chunk(bit(number), number >> 6, chunk))
        return 0

    cdef int gather(self, Set probe, Union holders) except -1 nogil:
        """Gather the sets that meet `probe`, by the order in which they were added."""
        cdef int64_t i, steps = 0
        cdef int32_t chunk
        cdef uint64_t bits
        holders.widen(self.labels.size())
        if self.width:
            return self.gather_rows(probe, holders)
        for i in range(probe.count):
            bits = probe.chunks[i].bits
            while bits:
                chunk = self.newest[probe.chunks[i].limb * 64 + lowest_bit(bits)]
                bits &= bits - 1
                while chunk != NONE:
                    add_bits(holders, self.chunks[chunk].limb, self.chunks[chunk].bits)
                    chunk = self.chunks[chunk].link
                    steps += 1
        # Each step is a cache miss once the index is large.
        return spend(HOP + (STEP if self.chunks.size() < CHUNKS_IN_CACHE else VISIT) * steps)

    cdef int meeting(self, Set probe, Union scratch, Vec[int32_t]& labels) except -1 nogil:
        """List the labels of the sets that meet `probe`."""
        cdef int64_t i
        self.gather(probe, scratch)
        scratch.drain(labels)
        for i in range(labels.size()):
            labels[i] = self.labels[labels[i]]
        return 0
