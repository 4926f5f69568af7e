"""One thread's row, and its images with many sets of the other side."""

cdef int64_t LEAST_SETS_FOR_LANES = follow("LEAST_SETS_FOR_LANES", &LEAST_SETS_FOR_LANES)

cdef enum:
    AT_ONCE = 1024  # images in a buffer
    RECENT_BITS = 16


@cython.final
cdef class Rows:
    cdef Patches patches
    cdef Vec[uint64_t] row  # by vertex of the other side: its heads
    cdef Vec[uint64_t] earlier  # a row, while it is compared with another
    cdef uint64_t[MOST_LIMBS] support  # the vertices that have any
    cdef Vec[uint64_t] results  # the latest images, one after the other
    cdef Vec[uint32_t] recent  # by hash: images of up to 32 states that need no look-up
    cdef void* recent_sort  # whose they are
    cdef Keys fresh  # the images that their sort does not have yet
    cdef int64_t n_images  # that were not empty

    def __cinit__(self, Patches patches not None):
        self.patches, self.fresh = patches, Keys(1)

    cdef int load(self, Side side, const uint64_t* fixed) except -1 nogil:
        cdef int64_t limb, owner, i, n_entries = 0
        cdef const Chunk* entries = self.patches.entries.data()
        cdef const int64_t* start = self.patches.start.at(side.first_owner)
        cdef uint64_t rest
        self.row.assign((row_length(side) + 7) & ~7, 0)
        cdef uint64_t* row = self.row.data()
        for limb in range(side.sort.n_limbs):
            rest = fixed[limb]
            while rest:
                owner = 64 * limb + lowest_bit(rest)
                rest &= rest - 1
                for i in range(start[owner], start[owner + 1]):
                    row[entries[i].limb] |= entries[i].bits
                n_entries += 4 + start[owner + 1] - start[owner]
        return spend(LOOKUP + STREAM * (n_entries + self.row.size() // 2))

    cdef int number_rows(self, Side side, bint keeps_rows) except -1 nogil:
        """Find the different rows among the projections that are new to a side."""
        cdef int32_t row
        while side.n_taken < side.view.projections.count:
            row = self.number_row(side, limbs_at(side.view.projections, side.n_taken))
            side.n_taken += 1
            if keeps_rows:
                side.row_of.push(row)
        return 0

    cdef int32_t number_row(self, Side side, const uint64_t* projection) except -1 nogil:
        """Rows are not kept. One with a known hash is compared with the first such, made anew."""
        self.load(side, projection)
        cdef uint64_t hash = mixed(self.row.data(), row_length(side)) & hash_bits()
        cdef int32_t entry = side.row_hashes.intern(hash), row
        spend(LOOKUP + MERGE * row_length(side))
        if entry == side.row_by_hash.size():
            side.row_by_hash.push(side.n_rows)
        else:
            row = side.row_by_hash[entry]
            self.earlier.clear()
            self.earlier.extend(self.row.data(), row_length(side))
            self.load(side, side.sets.at(<int64_t>row * side.sort.n_limbs))
            if are_equal(self.row.data(), self.earlier.data(), row_length(side)):
                return row
        side.sets.extend(projection, side.sort.n_limbs)
        side.n_rows += 1
        return side.n_rows - 1

    cdef void find_support(self, Side side) noexcept nogil:
        cdef int vertex, n_limbs = side.target.n_limbs
        cdef const uint64_t* heads
        for vertex in range(MOST_LIMBS):
            self.support[vertex] = 0
        for vertex in range((<Side>side.opposite).sort.size):
            heads = self.row.at(vertex * n_limbs)
            self.support[vertex >> 6] |= bit(vertex) if meet(heads, heads, n_limbs) else 0

    cdef int apply(self, Side side, int64_t first, int64_t count) except -1 nogil:
        """Put the images with some sets of the other side into `results`. It needs `support`."""
        cdef int own = (<Side>side.opposite).sort.n_limbs, n_limbs = side.target.n_limbs
        cdef const uint64_t* sets = (<Side>side.opposite).sets.at(first * own)
        cdef int64_t steps
        self.results.resize(count * n_limbs)
        if n_limbs == 1:  # constants let the compiler keep an image in registers
            steps = self.unite(sets, count, own, 1)
        elif n_limbs == 2:
            steps = self.unite(sets, count, own, 2)
        elif n_limbs == 3:
            steps = self.unite(sets, count, own, 3)
        elif n_limbs == 4:
            steps = self.unite(sets, count, own, 4)
        else:
            steps = self.unite(sets, count, own, n_limbs)
        return spend(count * (own + n_limbs) + STREAM * steps)

    cdef inline int64_t unite(
        self, const uint64_t* sets, int64_t count, int own, int n_limbs
    ) noexcept nogil:
        cdef uint64_t[MOST_LIMBS] image
        cdef const uint64_t* row = self.row.data()
        cdef uint64_t* results = self.results.data()
        cdef int64_t i, limb, j, steps = 0
        cdef uint64_t rest
        for i in range(count):
            for j in range(n_limbs):
                image[j] = 0
            for limb in range(own):
                rest = sets[i * own + limb] & self.support[limb]
                while rest:
                    for j in range(n_limbs):
                        image[j] |= row[(64 * limb + lowest_bit(rest)) * n_limbs + j]
                    rest &= rest - 1
                    steps += 1
            for j in range(n_limbs):
                results[i * n_limbs + j] = image[j]
        return steps

    cdef int meet_sets(self, Side side, int64_t number) except -1 nogil:
        """Add to `fresh` the new images of one row with the sets that the other side has done."""
        cdef int64_t i, part, first, size, count = (<Side>side.opposite).n_done
        cdef int n_limbs = side.target.n_limbs
        cdef const uint64_t* image
        if count == 0:
            return 0
        self.load(side, side.sets.at(number * side.sort.n_limbs))
        if count >= LEAST_SETS_FOR_LANES and (
            max(side.target.size, (<Side>side.opposite).sort.size) <= LANES
        ):
            return self.meet_in_lanes(side, count)
        self.find_support(side)
        for part in range((count + AT_ONCE - 1) // AT_ONCE):
            first = part * AT_ONCE
            size = self.n_images
            self.apply(side, first, min(<int64_t>AT_ONCE, count - first))
            for i in range(self.results.size() // n_limbs):
                image = self.results.at(i * n_limbs)
                if meet(image, image, n_limbs):
                    self.n_images += 1
                    if find_limbs(side.target.found, image) == NONE:
                        intern_limbs(self.fresh, image)
            spend((HOP + MERGE * n_limbs) * (self.n_images - size))
        return spend(STREAM * self.row.size())

    cdef int meet_in_lanes(self, Side side, int64_t count) except -1 nogil:
        """The same by vector instructions. Nearly all images have been seen a moment ago."""
        cdef uint32_t[AT_ONCE + 16] patch
        cdef uint32_t image
        cdef uint64_t mask
        cdef int64_t i, part, first, size, n_missed, n_images
        if self.recent_sort != <void*>side.target:
            self.recent.assign(1 << RECENT_BITS, 0)
            self.recent_sort = <void*>side.target
            spend(STREAM << RECENT_BITS - 4)
        cdef uint32_t* recent = self.recent.data()
        for part in range((count + AT_ONCE - 1) // AT_ONCE):
            first = part * AT_ONCE
            size = images(
                simd_level(), single_row(self.row.data(), (<Side>side.opposite).sort.size),
                (<Side>side.opposite).sets.at(first), min(<int64_t>AT_ONCE, count - first), NULL,
                patch,
            )
            n_missed = n_images = 0
            for i in range(size):
                n_images += patch[i] != 0
            for i in range(size):
                image = patch[n_missed] = patch[i]
                n_missed += recent[slot_of_recent(image)] != image
            for i in range(n_missed):
                mask = image = patch[i]
                if image and recent[slot_of_recent(image)] != image:
                    recent[slot_of_recent(image)] = image
                    if find_key(side.target.found, mask) == NONE:
                        self.fresh.intern(mask)
            self.n_images += n_images
            spend(SETUP + STREAM * size)
        return 0


cdef inline uint32_t slot_of_recent(uint32_t image) noexcept nogil:
    return image * <uint32_t>0x9E3779B1U >> 32 - RECENT_BITS
