"""Sets of vertices, of any size, as sparse bit sets.

A set keeps only its non-zero masks. So a dense set costs little more than a bit set, and a set of
two states out of a million costs two masks.
"""

cdef int64_t SCAN_PER_LIMB = 16  # limbs that a scan passes for the cost of sorting one member


@cython.final
cdef class Union:
    """Gathers a set in a full-width bit set, and remembers which masks it touched."""

    def __cinit__(self, int64_t universe):
        self.widen(universe)

    cdef int widen(self, int64_t universe) except -1 nogil:
        self.masks.pad(universe // 64 + 1, 0)
        self.touched.resize(self.masks.size() + 1)
        return 0

    cdef void sort(self) noexcept nogil:
        cdef int64_t limb, count = 0
        cdef int32_t* touched = self.touched.data()
        if SCAN_PER_LIMB * self.count > self.masks.size():  # a scan mispredicts no branches
            for limb in range(self.masks.size()):
                touched[count] = limb
                count += self.masks[limb] != 0
        elif self.count > 1:
            sort_range(touched, touched + self.count)

    cdef int drain(self, Vec[int32_t]& elements) except -1 nogil:
        """Move the set into `elements`, ascending."""
        cdef int64_t i
        cdef uint64_t bits
        self.sort()
        elements.clear()
        for i in range(self.count):
            bits = self.masks[self.touched[i]]
            while bits:
                elements.push(self.touched[i] * 64 + lowest_bit(bits))
                bits &= bits - 1
        empty(self)
        return 0


@cython.final
cdef class SetList:
    def __cinit__(self):
        self.start.push(0)

    cdef int add(self, Set added) except -1 nogil:
        self.chunks.extend(added.chunks, added.count)
        self.start.push(self.chunks.size())
        return pace(self.start.size())

    cdef int take(self, Union gathered) except -1 nogil:
        """Add the set that it has, and empty it."""
        cdef int64_t i
        cdef int32_t limb
        gathered.sort()
        for i in range(gathered.count):
            limb = gathered.touched[i]
            self.chunks.push(Chunk(gathered.masks[limb], limb, 0))
        self.start.push(self.chunks.size())
        empty(gathered)
        return pace(self.start.size())

    cdef int add_mask(self, int32_t limb, uint64_t bits) except -1 nogil:
        cdef Chunk chunk = Chunk(bits, limb, 0)
        return self.add(Set(&chunk, 1))

    @staticmethod
    def singletons(elements):
        cdef SetList sets = SetList()
        cdef Vec[int32_t] numbers
        cdef int64_t i
        from_array(numbers, elements)
        with nogil:
            for i in range(numbers.size()):
                sets.add_mask(numbers[i] >> 6, bit(numbers[i]))
        return sets

    def are_singletons(self):
        cdef int64_t i
        for i in range(self.start.size() - 1):
            if cardinality(listed_set(self, i)) != 1:
                return False
        return True

    def elements(self, int64_t number):
        if not 0 <= number < self.start.size() - 1:
            raise IndexError(number)
        cdef Set chosen = listed_set(self, number)
        cdef int64_t i
        cdef int j
        result = []
        for i in range(chosen.count):
            for j in range(64):
                if chosen.chunks[i].bits & bit(j):
                    result.append(chosen.chunks[i].limb * 64 + j)
        return result

    def __reduce__(self):
        cdef int64_t size = self.chunks.size() * sizeof(Chunk)
        return SetList, (), (
            (<char*>self.chunks.data())[:size] if size else b"",
            (<char*>self.start.data())[:self.start.size() * sizeof(int64_t)],
        )

    def __setstate__(self, state):
        cdef bytes chunks = state[0], start = state[1]
        self.start.clear()
        self.chunks.extend(<Chunk*><char*>chunks, len(chunks) // sizeof(Chunk))
        self.start.extend(<int64_t*><char*>start, len(start) // sizeof(int64_t))


cdef uint64_t kept_hash_bits = ~<uint64_t>0


def weaken_hashes(uint64_t kept_bits):
    """Make hashes collide, for tests. Call it between constructions only."""
    global kept_hash_bits
    kept_hash_bits = kept_bits


cdef uint64_t hash_bits() noexcept nogil:
    return kept_hash_bits


cdef inline uint32_t hash_of(Union gathered) noexcept nogil:
    """A sum, so that the masks need no sorting first."""
    cdef uint64_t mixed, total = 0
    cdef int64_t i
    for i in range(gathered.count):
        mixed = gathered.masks[gathered.touched[i]]
        mixed = (mixed ^ mixed >> 31) * 0xBF58476D1CE4E5B9ULL + gathered.touched[i]
        total += (mixed ^ mixed >> 29) * 0x94D049BB133111EBULL
    return (total & kept_hash_bits) >> 32


@cython.final
cdef class SetPool:
    """Numbers sets in the order of their arrival. Both look-ups empty the Union they are given."""

    def __cinit__(self):
        self.sets = SetList.__new__(SetList)
        self.slots.assign(64, Slot(0, NONE))

    cdef int32_t intern(self, Union gathered) except -1 nogil:
        cdef uint32_t hash = hash_of(gathered)
        cdef int64_t slot = self.slot_of(gathered, hash)
        cdef int32_t number = self.slots[slot].number
        if number == NONE:
            number = n_sets(self)
            if number == INT32_MAX:
                refuse_size("sets of states")
            self.sets.take(gathered)
            self.slots[slot] = Slot(hash, number)
            if number > self.slots.size() // 2:
                double_slots(self.slots)
        empty(gathered)
        return number

    cdef int32_t find(self, Union gathered) noexcept nogil:
        cdef int32_t number = self.slots[self.slot_of(gathered, hash_of(gathered))].number
        empty(gathered)
        return number

    cdef int64_t slot_of(self, Union gathered, uint32_t hash) noexcept nogil:
        cdef int64_t i, slot = hash & (self.slots.size() - 1)
        cdef uint64_t differences
        cdef Set known
        while self.slots[slot].number != NONE:
            if self.slots[slot].hash == hash:
                known = set_at(self, self.slots[slot].number)
                differences = known.count ^ gathered.count
                for i in range(known.count):
                    differences |= known.chunks[i].bits ^ gathered.masks[known.chunks[i].limb]
                if differences == 0:
                    break
            slot = (slot + 1) & (self.slots.size() - 1)
        return slot


cdef int double_slots(Vec[Slot]& slots) except -1 nogil:
    cdef Vec[Slot] grown
    cdef int64_t i, slot
    grown.assign(2 * slots.size(), Slot(0, NONE))
    for i in range(slots.size()):
        if slots[i].number != NONE:
            slot = slots[i].hash & (grown.size() - 1)
            while grown[slot].number != NONE:
                slot = (slot + 1) & (grown.size() - 1)
            grown[slot] = slots[i]
        pace(i)
    slots.swap(grown)
    return 0


cdef int64_t cardinality(Set elements) noexcept nogil:
    cdef int64_t i, total = 0
    for i in range(elements.count):
        total += count_bits(elements.chunks[i].bits)
    return total


cdef bint is_subset(Set smaller, Set bigger) noexcept nogil:
    cdef int64_t i, j = 0
    for i in range(smaller.count):
        while j < bigger.count and bigger.chunks[j].limb < smaller.chunks[i].limb:
            j += 1
        if j == bigger.count or bigger.chunks[j].limb != smaller.chunks[i].limb:
            return False
        if smaller.chunks[i].bits & ~bigger.chunks[j].bits:
            return False
    return True


cdef bint any_flagged(Set elements, const unsigned char* flags) noexcept nogil:
    cdef int64_t i
    cdef uint64_t bits
    for i in range(elements.count):
        bits = elements.chunks[i].bits
        while bits:
            if flags[elements.chunks[i].limb * 64 + lowest_bit(bits)]:
                return True
            bits &= bits - 1
    return False
