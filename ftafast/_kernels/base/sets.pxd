cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

cdef struct Chunk:
    uint64_t bits
    int32_t word
    int32_t link  # free for whoever holds the chunk

# A set of vertices: its non-zero words, ascending. It borrows them, until their owner grows.
cdef struct Set:
    const Chunk* chunks
    int64_t count


@cython.final
cdef class Union:
    cdef Vec[uint64_t] words
    cdef Vec[int32_t] touched
    cdef int64_t count

    cdef int widen(self, int64_t universe) except -1 nogil
    cdef void sort(self) noexcept nogil
    cdef int drain(self, Vec[int32_t]& elements) except -1 nogil


cdef struct Slot:
    uint32_t hash
    int32_t number


@cython.final
cdef class SetList:
    cdef Vec[Chunk] chunks
    cdef Vec[int64_t] start

    cdef int add(self, Set added) except -1 nogil
    cdef int add_word(self, int32_t word, uint64_t bits) except -1 nogil


@cython.final
cdef class SetPool:
    cdef SetList sets
    cdef Vec[Slot] slots

    cdef int32_t intern(self, Union gathered) except -1 nogil
    cdef int32_t find(self, Union gathered) noexcept nogil
    cdef int64_t slot_of(self, Union gathered, uint32_t hash) noexcept nogil
    cdef int grow(self) except -1 nogil


cdef inline void add_bits(Union gathered, int32_t word, uint64_t bits) noexcept nogil:
    """`bits` is not zero."""
    gathered.touched[gathered.count] = word
    gathered.count += gathered.words[word] == 0
    gathered.words[word] |= bits


cdef inline void add_set(Union gathered, Set added) noexcept nogil:
    """`add_bits` for each chunk, with the count in a register: this is the innermost loop."""
    cdef int64_t i, count = gathered.count
    cdef int32_t word
    for i in range(added.count):
        word = added.chunks[i].word
        gathered.touched[count] = word
        count += gathered.words[word] == 0
        gathered.words[word] |= added.chunks[i].bits
    gathered.count = count


cdef inline void empty(Union gathered) noexcept nogil:
    cdef int64_t i
    for i in range(gathered.count):
        gathered.words[gathered.touched[i]] = 0
    gathered.count = 0


cdef inline Set listed_set(SetList sets, int64_t number) noexcept nogil:
    return Set(sets.chunks.at(sets.start[number]), sets.start[number + 1] - sets.start[number])


cdef inline Set set_at(SetPool pool, int32_t number) noexcept nogil:
    return listed_set(pool.sets, number)


cdef inline int32_t n_sets(SetPool pool) noexcept nogil:
    return pool.sets.start.size() - 1


cdef inline int32_t least(Set elements) noexcept nogil:
    return elements.chunks[0].word * 64 + lowest_bit(elements.chunks[0].bits)


cdef int64_t cardinality(Set elements) noexcept nogil
cdef bint is_subset(Set smaller, Set bigger) noexcept nogil
cdef bint any_flagged(Set elements, const unsigned char* flags) noexcept nogil
