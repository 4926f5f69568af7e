cdef struct Chunk:
    uint64_t bits  # never zero
    int32_t limb  # which mask of the full bit set this is
    int32_t link  # free for whoever holds the chunk

# A set of vertices: its non-zero masks, ascending. It borrows them, until their owner grows.
cdef struct Set:
    const Chunk* chunks  # ascending by limb
    int64_t count  # of chunks; 0 for the empty set


@cython.final
cdef class Union:
    cdef Vec[uint64_t] masks  # the full bit set; all zero while the Union is empty
    cdef Vec[int32_t] touched  # the first `count` are the limbs that are not zero, in any order
    cdef int64_t count  # of those limbs

    cdef int widen(self, int64_t universe) except -1 nogil
    cdef void sort(self) noexcept nogil
    cdef int drain(self, Vec[int32_t]& elements) except -1 nogil


cdef struct Slot:
    uint32_t hash  # of the set, so that most comparisons and all rehashing need no set
    int32_t number  # of the set, or NONE in an empty slot


@cython.final
cdef class SetList:
    cdef Vec[Chunk] chunks  # of all sets, one after the other
    cdef Vec[int64_t] start  # by set: its first chunk; then the end

    cdef int add(self, Set added) except -1 nogil
    cdef int take(self, Union gathered) except -1 nogil
    cdef int add_mask(self, int32_t limb, uint64_t bits) except -1 nogil


@cython.final
cdef class SetPool:
    cdef SetList sets  # by number, each once
    cdef Vec[Slot] slots  # a power of two in size, and at most half full

    cdef int32_t intern(self, Union gathered) except -1 nogil
    cdef int32_t find(self, Union gathered) noexcept nogil
    cdef int64_t slot_of(self, Union gathered, uint32_t hash) noexcept nogil


cdef inline void add_bits(Union gathered, int32_t limb, uint64_t bits) noexcept nogil:
    """Add the elements of one limb. `bits` is not zero."""
    gathered.touched[gathered.count] = limb
    gathered.count += gathered.masks[limb] == 0
    gathered.masks[limb] |= bits


cdef inline void add_set(Union gathered, Set added) noexcept nogil:
    """`add_bits` for each chunk, with the count in a register: this is the innermost loop."""
    cdef int64_t i, count = gathered.count
    cdef int32_t limb
    for i in range(added.count):
        limb = added.chunks[i].limb
        gathered.touched[count] = limb
        count += gathered.masks[limb] == 0
        gathered.masks[limb] |= added.chunks[i].bits
    gathered.count = count


cdef inline void empty(Union gathered) noexcept nogil:
    cdef int64_t i
    for i in range(gathered.count):
        gathered.masks[gathered.touched[i]] = 0
    gathered.count = 0


cdef inline Set listed_set(SetList sets, int64_t number) noexcept nogil:
    return Set(sets.chunks.at(sets.start[number]), sets.start[number + 1] - sets.start[number])


cdef inline Set set_at(SetPool pool, int32_t number) noexcept nogil:
    return listed_set(pool.sets, number)


cdef inline int32_t n_sets(SetPool pool) noexcept nogil:
    return pool.sets.start.size() - 1


cdef inline Vertex least(Set elements) noexcept nogil:
    return elements.chunks[0].limb * 64 + lowest_bit(elements.chunks[0].bits)


cdef int double_slots(Vec[Slot]& slots) except -1 nogil
cdef uint64_t hash_bits() noexcept nogil
cdef int64_t cardinality(Set elements) noexcept nogil
cdef bint any_flagged(Set elements, const unsigned char* flags) noexcept nogil
