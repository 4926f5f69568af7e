# xoshiro256** (Blackman and Vigna), seeded by SplitMix64. Every stored seed depends on this file.

cdef struct Random:
    uint64_t a  # the generator's state, never all zero: its first 64 bits
    uint64_t b  # the second
    uint64_t c  # the third
    uint64_t d  # the fourth


cdef inline Random seeded(uint64_t seed) noexcept nogil:
    cdef uint64_t step = 0x9E3779B97F4A7C15ULL
    return Random(
        scramble(seed + step), scramble(seed + 2 * step), scramble(seed + 3 * step),
        scramble(seed + 4 * step),
    )


cdef inline uint64_t rotated(uint64_t x, int by) noexcept nogil:
    return x << by | x >> (64 - by)


cdef inline uint64_t next_bits(Random* random) noexcept nogil:
    cdef uint64_t result = rotated(random.b * 5, 7) * 9, shifted = random.b << 17
    random.c ^= random.a
    random.d ^= random.b
    random.b ^= random.c
    random.a ^= random.d
    random.c ^= shifted
    random.d = rotated(random.d, 45)
    return result


cdef inline double fraction(Random* random) noexcept nogil:
    """Uniform in [0, 1)."""
    return <long long>(next_bits(random) >> 11) / 9007199254740992.0


cdef inline uint32_t below(Random* random, uint32_t bound) noexcept nogil:
    """Exactly uniform in [0, bound), by Lemire's multiply and reject."""
    cdef uint64_t product = (next_bits(random) >> 32) * bound
    while <uint32_t>product < bound and <uint32_t>product < (0x100000000ULL - bound) % bound:
        product = (next_bits(random) >> 32) * bound
    return product >> 32
