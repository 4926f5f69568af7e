"""The masks found so far: in a hash table, or in a bit set once that is worth its 2ⁿ bits."""

cdef int64_t SETS_PER_HASHED_IMAGE = follow("SETS_PER_HASHED_IMAGE", &SETS_PER_HASHED_IMAGE)


@cython.final
cdef class Seen:
    def __cinit__(self, int n):
        self.n = n
        self.keys = Keys()
        self.keys.intern(0)

    cdef bint has(self, uint64_t subset) noexcept nogil:
        if self.bits.size():
            return self.bits[subset >> 6] & bit(subset) != 0
        return find_key(self.keys, subset) != NONE

    cdef inline bint add(self, uint64_t subset) except -1 nogil:
        """Add a subset. True if it is new."""
        if self.bits.size():
            if self.bits[subset >> 6] & bit(subset):
                return False
            self.bits[subset >> 6] |= bit(subset)
            return True
        if find_key(self.keys, subset) != NONE:
            return False
        self.keys.intern(subset)
        return True

    cdef int add_images(
        self, Fixed fixed, const uint64_t* sets, int64_t count, Vec[uint64_t]& fresh
    ) except -1 nogil:
        """Append the new ones to `fresh`, in the order of `sets`, which must lie elsewhere."""
        cdef uint32_t[IMAGES_AT_ONCE + 16] block
        cdef MaskRow row
        cdef uint64_t subset
        cdef int64_t i, size
        if self.n > LANES:
            load_row(&row, fixed)
            for i in range(count):
                subset = row_image(&row, sets[i])
                if self.add(subset):
                    fresh.push(subset)
            return spend(HOP * self.n + WIDE_IMAGE * count)
        if self.bits.size() == 0:
            self.n_tried += SETUP + count
            if self.n_tried * SETS_PER_HASHED_IMAGE >= n_subsets(self.n):
                self.change_to_bits()
        cdef const uint64_t* bits = self.bits.data()
        while count:
            size = min(count, IMAGES_AT_ONCE)
            for i in range(images(simd_level(), fixed, sets, size, bits, block)):
                if self.add(block[i]):
                    fresh.push(block[i])
            sets += size
            count -= size
            spend(SETUP + (STREAM if bits else STEP) * size)
        return 0

    cdef int change_to_bits(self) except -1 nogil:
        cdef int64_t i
        clear_seen(self.bits, self.n)
        for i in range(self.keys.keys.size()):
            self.add(self.keys.keys[i])
            pace(i)
        self.keys.keys.release()
        self.keys.slots.release()
        return spend(STREAM * self.bits.size())
