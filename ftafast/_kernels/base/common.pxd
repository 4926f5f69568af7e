# Types and bit operations that all kernels share.
#
# A *mask* is 64 bits that stand for a set. A larger bit set is an array of masks, and a *limb* is a
# place in that array: element i is bit i % 64 at limb i // 64.

cdef extern from "base/common.hpp" nogil:
    cdef cppclass Vec[T]:
        int64_t size()
        T* data()
        T* at(int64_t index)
        T& operator[](int64_t index)
        T pop()
        void clear()
        void push(T item) except +
        void extend(const T* items, int64_t count) except +
        void resize(int64_t size) except +
        void pad(int64_t size, T item) except +
        void assign(int64_t size, T item) except +
        void reserve(int64_t capacity) except +
        void reserve_more(int64_t count) except +
        void set_size(int64_t size)
        void release()
        void swap(Vec[T]& other)

    void prefetch(const void* address)
    int count_bits(uint64_t bits)

    const bint CHECKING
    void invariant "INVARIANT"(bint holds, const char* claim)

cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t bits)
    int leading_zeros "__builtin_clzll"(uint64_t bits)

    int RELAXED "__ATOMIC_RELAXED"
    int64_t atomic_add "__atomic_add_fetch"(int64_t* total, int64_t amount, int order)
    uint64_t atomic_or "__atomic_fetch_or"(uint64_t* mask, uint64_t bits, int order)
    uint64_t atomic_load "__atomic_load_n"(uint64_t* mask, int order)
    void atomic_store "__atomic_store_n"(uint64_t* mask, uint64_t value, int order)

# What the numbers are numbers of. Each counts from 0.
ctypedef int32_t State
ctypedef int32_t Node  # in a Diagram's layer: the arguments read so far
ctypedef int32_t Group  # in a Diagram's layer: states that act alike there
ctypedef int32_t Vertex  # a state, node or group, in the one numbering of a whole Diagram
ctypedef int32_t Symbol
ctypedef int32_t Class  # of symbols with the same transitions

cdef enum:
    NONE = -1

cdef struct Pair:
    int32_t key  # what lists of pairs are sorted by first
    int32_t value  # and then


cdef inline Pair pair(int32_t key, int32_t value) noexcept nogil:
    cdef Pair result
    result.key = key
    result.value = value
    return result


cdef inline uint64_t packed(uint64_t high, uint64_t low) noexcept nogil:
    """Two non-negative 32-bit numbers as one key."""
    return high << 32 | low


cdef inline uint32_t high_of(uint64_t key) noexcept nogil:
    return key >> 32


cdef inline uint32_t low_of(uint64_t key) noexcept nogil:
    return <uint32_t>key


cdef inline uint64_t bit(int64_t index) noexcept nogil:
    """The bit of `index` within its mask."""
    return <uint64_t>1 << (index & 63)


cdef inline uint64_t low_bits(int count) noexcept nogil:
    return ~<uint64_t>0 if count >= 64 else bit(count) - 1


cdef inline int size_of(const uint64_t* states, int n_limbs) noexcept nogil:
    cdef int limb, size = 0
    for limb in range(n_limbs):
        size += count_bits(states[limb])
    return size


cdef inline uint64_t scramble(uint64_t x) noexcept nogil:
    """The output function of SplitMix64 (Steele, Lea and Flood). Seeds depend on it."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ x >> 27) * 0x94D049BB133111EBULL
    return x ^ x >> 31


cdef inline int64_t n_subsets(int n_states) noexcept nogil:
    return <int64_t>1 << n_states


cdef inline void transpose(uint64_t* block) noexcept nogil:
    """Transpose 64 masks as a matrix of bits."""
    transpose_side_by_side(block, 1)


cdef inline void transpose_side_by_side(uint64_t* block, int count) noexcept nogil:
    """Transpose `count` such matrices, whose rows alternate, by swapping ever smaller corners."""
    cdef uint64_t low = 0xFFFFFFFFULL, swapped
    cdef uint64_t* upper
    cdef int64_t i, corner, half = 32
    while half:
        for corner in range(32 // half):
            upper = block + 2 * corner * half * count
            for i in range(half * count):
                swapped = (upper[i] >> half ^ upper[i + half * count]) & low
                upper[i] ^= swapped << half
                upper[i + half * count] ^= swapped
        half >>= 1
        low ^= low << half
