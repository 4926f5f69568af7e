"""The Mersenne Twister (Matsumoto and Nishimura, 1998), seeded from the 32-bit parts of a number.

Stored seeds of trees and words depend on this file. Python's generator gives the same bits today,
but it promises that only for its floats.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from ftafast._kernels.base cimport Vec

cdef enum:
    LENGTH = 624
    LAG = 397


cdef inline uint32_t folded(uint32_t part) noexcept nogil:
    return part ^ part >> 30


@cython.final
cdef class Twister:
    cdef uint32_t[LENGTH] parts  # the generator's state
    cdef int at  # the part to renew next

    def __cinit__(self, seed):
        cdef int64_t step, count = max(1, (seed.bit_length() + 31) // 32)
        cdef bytes key = seed.to_bytes(4 * count, "little")
        cdef int64_t first_round = max(LENGTH, count), taken = 0
        cdef int i
        self.parts[0] = 19650218
        for i in range(1, LENGTH):
            self.parts[i] = 1812433253U * folded(self.parts[i - 1]) + i
        i = 1
        for step in range(first_round + LENGTH - 1):
            if step < first_round:
                self.parts[i] ^= folded(self.parts[i - 1]) * 1664525U
                self.parts[i] += (<const uint32_t*><const char*>key)[taken] + taken
                taken = taken + 1 if taken + 1 < count else 0
            else:
                self.parts[i] = (self.parts[i] ^ folded(self.parts[i - 1]) * 1566083941U) - i
            i += 1
            if i == LENGTH:
                self.parts[0], i = self.parts[LENGTH - 1], 1
        self.parts[0] = 0x80000000U

    def below(self, bound):
        """Exactly uniform in [0, bound), by rejection."""
        cdef int64_t i, n_bits = bound.bit_length()
        cdef Vec[uint32_t] drawn
        drawn.resize((n_bits + 31) // 32)
        while True:
            for i in range(drawn.size()):
                drawn[i] = self.next() >> max(0, 32 * (i + 1) - n_bits)
            number = int.from_bytes((<char*>drawn.data())[:4 * drawn.size()], "little")
            if number < bound:
                return number

    cdef uint32_t next(self) noexcept nogil:
        cdef int i = self.at
        self.at = (i + 1) % LENGTH
        cdef uint32_t bits = self.parts[i] & 0x80000000U | self.parts[self.at] & 0x7FFFFFFFU
        bits = self.parts[(i + LAG) % LENGTH] ^ bits >> 1 ^ 0x9908B0DFU * (bits & 1)
        self.parts[i] = bits
        bits ^= bits >> 11
        bits ^= bits << 7 & 0x9D2C5680U
        bits ^= bits << 15 & 0xEFC60000U
        return bits ^ bits >> 18
