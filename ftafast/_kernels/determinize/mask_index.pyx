"""A set of masks that are numbered in ascending order, with look-ups both ways.

Where they are a good share of all sets, they stay in a bit set. A mask's number is then a running
count, kept for each limb, plus a popcount; and the limb of every 128th leads from a number
back. Otherwise they are listed in a hash table. Look-ups go by batches, in which each stage
fetches ahead what the next one reads.
"""

cdef enum:
    SETS_PER_LISTED = 256  # a listed mask takes about so many bits
    MASKS_PER_HINT = 128
    LIMBS_AT_ONCE = 16  # whose running counts are compared with a number, without a branch

cdef uint8_t[256][8] PLACES  # by byte: where its bits are


cdef void fill_places() noexcept:
    cdef int byte, place
    for byte in range(256):
        for place in range(8):
            if byte & bit(place):
                PLACES[byte][count_bits(byte & bit(place) - 1)] = place


fill_places()


def index_of_subsets(int n, found):
    """All subsets of a finished construction, or of a SetList. It uses up a Saturation."""
    cdef int64_t i
    cdef MaskIndex index
    cdef Vec[uint64_t] masks
    if isinstance(found, Saturation) and suits_bit_set(n, found.n_states):
        index = MaskIndex(n, 0)
        index.bits.swap((<Saturation>found).known.bits)
        index.bits[0] &= ~bit(0)
    else:
        if isinstance(found, Saturation):
            found.list_ascending()
        if isinstance(found, FoundSubsets):
            masks.swap((<FoundSubsets>found).found)
        else:
            for i in range((<SetList?>found).chunks.size()):  # each set is one chunk
                masks.push((<SetList>found).chunks[i].bits)
        index = MaskIndex(n, masks.size())
        with nogil:
            for i in range(masks.size()):
                index.add(masks[i])
                pace(i)
    with nogil:
        index.finish()
    return index


cdef inline bint suits_bit_set(int n, int64_t count) noexcept nogil:
    return n <= LANES and count * SETS_PER_LISTED >= n_subsets(n)


cdef inline int nth_bit(uint64_t bits, int64_t place) noexcept nogil:
    """Where the bit is that has `place` bits below it. This is Vigna's broadword selection."""
    cdef uint64_t ones = 0x0101010101010101ULL, highs = ones << 7
    cdef uint64_t counts = bits - (bits >> 1 & 0x55 * ones)
    counts = (counts & 0x33 * ones) + (counts >> 2 & 0x33 * ones)
    counts = (counts + (counts >> 4) & 0x0F * ones) * ones  # by byte: the bits up to its end
    cdef int shift = ((((place * ones | highs) - counts & highs) >> 7) * ones >> 53) & 56
    return shift + PLACES[bits >> shift & 255][place - (counts << 8 >> shift & 255) & 7]


@cython.final
cdef class MaskIndex:
    """`add` the masks, of which there are about `expected`, and then `finish`."""

    cdef int n  # states
    cdef readonly int64_t count  # of masks, once it is finished
    cdef Keys listed  # the masks, unless they are in `bits`
    cdef Vec[uint64_t] bits  # a bit for each set; or empty
    cdef Vec[uint32_t] before  # by limb: the masks in earlier ones; then LIMBS_AT_ONCE spare
    cdef Vec[uint32_t] hints  # by MASKS_PER_HINT masks: the limb of the first; then the last limb

    def __cinit__(self, int n, int64_t expected=0):
        self.n, self.listed = n, Keys()
        if suits_bit_set(n, expected):
            self.bits.assign(n_subsets(max(n - 6, 0)), 0)

    @property
    def is_bit_set(self):
        return self.bits.size() > 0

    def __reduce__(self):
        cdef Vec[uint64_t]* limbs = &self.bits if self.bits.size() else &self.listed.keys
        data = (<char*>limbs.data())[:8 * limbs.size()] if limbs.size() else b""
        return MaskIndex, (self.n,), (self.is_bit_set, data)

    def __setstate__(self, state):
        is_bit_set, data = state
        cdef Vec[uint64_t]* limbs = &self.bits if is_bit_set else &self.listed.keys
        limbs.extend(<uint64_t*><char*>data, len(data) // 8)
        self.finish()

    cdef inline bint has(self, uint64_t mask) noexcept nogil:
        if self.bits.size():
            return self.bits[mask >> 6] & bit(mask) != 0
        return find_key(self.listed, mask) != NONE

    cdef inline int add(self, uint64_t mask) except -1 nogil:
        if self.bits.size():
            self.bits[mask >> 6] |= bit(mask)
        else:
            self.listed.intern(mask)
        return 0

    cdef int finish(self) except -1 nogil:
        cdef Vec[uint64_t] masks
        cdef int64_t i
        masks.extend(self.listed.keys.data(), self.listed.keys.size())
        sort_range(masks.data(), masks.at(masks.size()))
        self.listed.clear()
        for i in range(masks.size()):
            self.listed.intern(masks[i])
            pace(i)
        self.count = masks.size()
        self.before.reserve(self.bits.size() + LIMBS_AT_ONCE)
        self.before.assign(self.bits.size() + LIMBS_AT_ONCE, UINT32_MAX)
        for i in range(self.bits.size()):
            self.before[i] = self.count
            self.count += count_bits(self.bits[i])
            if self.hints.size() * MASKS_PER_HINT < self.count:
                self.hints.push(i)
            pace(i)
        self.hints.push(self.bits.size() - 1)
        return 0

    cdef int find_numbers(
        self, const uint64_t* masks, uint64_t* numbers, int64_t size
    ) except -1 nogil:
        """A mask that is not here gets the number `count`. The two arrays may be one."""
        cdef uint64_t mask, own
        cdef int64_t i, number
        if self.bits.size() == 0:
            for i in range(size):
                number = find_key(self.listed, masks[i])
                numbers[i] = self.count if number == NONE else number
            return spend(LOOKUP * size)
        for i in range(size):
            prefetch(self.bits.at(masks[i] >> 6))
            prefetch(self.before.at(masks[i] >> 6))
        for i in range(size):
            mask, own = masks[i], self.bits[masks[i] >> 6]
            number = self.before[mask >> 6] + count_bits(own & bit(mask) - 1)
            numbers[i] = number if own & bit(mask) else self.count
        return spend(HOP * size)

    cdef int find_masks(
        self, const uint64_t* numbers, uint64_t* masks, int64_t size
    ) except -1 nogil:
        """The number `count` gets the empty mask. There are at most SLICED_SETS numbers."""
        cdef uint32_t[SLICED_SETS] wanted, limbs
        cdef int64_t i
        if self.bits.size() == 0 or self.count == 0:
            for i in range(size):
                masks[i] = self.listed.keys[numbers[i]] if <int64_t>numbers[i] < self.count else 0
            return spend(HOP * size)
        for i in range(size):
            wanted[i] = min(<int64_t>numbers[i], self.count - 1)
            prefetch(self.hints.at(wanted[i] // MASKS_PER_HINT))
        for i in range(size):
            prefetch(self.before.at(self.hints[wanted[i] // MASKS_PER_HINT]))
            prefetch(self.before.at(self.hints[wanted[i] // MASKS_PER_HINT] + LIMBS_AT_ONCE))
        for i in range(size):
            limbs[i] = limb_of(self, wanted[i])
            prefetch(self.bits.at(limbs[i]))
        for i in range(size):
            masks[i] = -<uint64_t>(numbers[i] == wanted[i]) & (
                <uint64_t>limbs[i] << 6
                | nth_bit(self.bits[limbs[i]], wanted[i] - self.before[limbs[i]])
            )
        return spend(LOOKUP * size)

    cdef int64_t next_masks(self, int64_t* cursor, uint64_t* masks) noexcept nogil:
        """Write up to SLICED_SETS more masks in order, and return how many. Start with cursor 0."""
        cdef int64_t size = 0
        cdef uint64_t members
        if self.bits.size() == 0:
            size = min(SLICED_SETS, self.count - cursor[0])
            if size:
                memcpy(masks, self.listed.keys.at(cursor[0]), 8 * size)
            cursor[0] += size
        while cursor[0] < self.bits.size() and size <= SLICED_SETS - 64:
            members = self.bits[cursor[0]]
            while members:
                masks[size] = cursor[0] << 6 | lowest_bit(members)
                members &= members - 1
                size += 1
            cursor[0] += 1
        return size


cdef inline int64_t limb_of(MaskIndex index, uint32_t number) noexcept nogil:
    """Between two hints, the last limb that has at most so many masks before it."""
    cdef const uint32_t* hint = index.hints.at(number // MASKS_PER_HINT)
    cdef int64_t i, half, limb = hint[0], n_limbs = hint[1] - hint[0] + 1
    while n_limbs > LIMBS_AT_ONCE:
        half = n_limbs // 2
        limb += half if index.before[limb + half] <= number else 0
        n_limbs -= half
    cdef const uint32_t* later = index.before.at(limb + 1)
    cdef uint32_t passed = 0
    for i in range(LIMBS_AT_ONCE):
        passed += later[i] <= number
    return limb + passed
