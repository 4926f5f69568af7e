// The images of all neighbours of a tuple of subsets: the tuple with one state added or removed.
//
// With the other arguments fixed, a symbol is a row of masks. Let `once` be its OR over the
// argument, and `twice` the targets that two members reach. Adding q gives `once | row[q]`, and
// removing it `once & ~(row[q] & ~twice)`.
#pragma once

#include <cstring>

#include "simd.hpp"

namespace simd {

struct Flips {  // simd.pxd describes the fields
  int n, count;
  const uint32_t *arguments, *tables;
  const uint64_t *seen;
  uint32_t *images, *unseen;
};

inline int part_size(int n) { return (n + 3) / 4; }

// What a quarter of the other argument adds to the row of the i-th.
INLINE const uint32_t *part_of_row(const Flips &job, int i, int part, int length) {
  const int size = part_size(job.n);
  const uint32_t others = job.arguments[i ^ 1] >> part * size & ((1 << size) - 1);
  return job.tables + (((i & 1) * 4 + part) << size | others) * length;
}

INLINE void add_up(uint32_t &once, uint32_t &twice, uint32_t other_once, uint32_t other_twice) {
  twice |= other_twice | (once & other_once);
  once |= other_once;
}

// Loops of a fixed length, which a compiler vectorizes for its CPU.
template <int LENGTH>
void flip_portably(const Flips job) {
  for (int i = 0; i < job.count; i++) {
    uint32_t row[LENGTH] = {}, members[LENGTH], ones[4] = {}, twos[4] = {};
    uint32_t once = 0, twice = 0, *out = job.images + 32 * i;
    if (!job.tables) std::memcpy(row, out, sizeof(row));
    for (int part = 0; job.tables && part < 4; part++) {
      const uint32_t *added = part_of_row(job, i, part, LENGTH);
      for (int state = 0; state < LENGTH; state++) row[state] |= added[state];
    }
    for (int state = 0; state < LENGTH; state++)
      members[state] = job.arguments[i] & 1u << state ? ~0u : 0;
    for (int first = 0; first < LENGTH; first += 4)
      for (int lane = 0; lane < 4; lane++)
        add_up(ones[lane], twos[lane], row[first + lane] & members[first + lane], 0);
    for (int lane = 0; lane < 4; lane++) add_up(once, twice, ones[lane], twos[lane]);
    for (int state = 0; state < LENGTH; state++)
      out[state] = once ^ (row[state] & ~(once ^ (members[state] & (once ^ twice))));
  }
  for (int i = 0; i < job.count; i++) {
    uint32_t seen = 0;
    for (int state = job.n - 1; state >= 0; state--) {
      const uint32_t image = job.images[32 * i + state];
      seen = 2 * seen + (job.seen[image >> 6] >> (image & 63) & 1);
    }
    job.unseen[i] = ~seen & ~0u >> (32 - job.n);
  }
}

#ifdef FTAFAST_X86
AVX2 INLINE __m256i load(const uint32_t *masks) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i *>(masks));
}

AVX2 INLINE void add_up(__m256i &once, __m256i &twice, __m256i other_once, __m256i other_twice) {
  twice |= other_twice | (once & other_once);
  once |= other_once;
}

template <int LENGTH>
AVX2 void flip_with_avx2(const Flips job) {
  constexpr int VECTORS = LENGTH / 8;
  const __m256i first_bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
  for (int i = 0; i < job.count; i++) {
    __m256i row[VECTORS] = {}, members[VECTORS], once = {}, twice = {};
    uint32_t *out = job.images + 32 * i, unseen = 0;
    for (int v = 0; !job.tables && v < VECTORS; v++) row[v] = load(out + 8 * v);
    for (int part = 0; job.tables && part < 4; part++)
      for (int v = 0; v < VECTORS; v++) row[v] |= load(part_of_row(job, i, part, LENGTH) + 8 * v);
    for (int v = 0; v < VECTORS; v++) {
      const __m256i bits = _mm256_slli_epi32(first_bits, 8 * v);
      members[v] = _mm256_cmpeq_epi32(_mm256_set1_epi32(job.arguments[i]) & bits, bits);
      add_up(once, twice, row[v] & members[v], __m256i{});
    }
    add_up(once, twice, _mm256_permute4x64_epi64(once, 0x4E), _mm256_permute4x64_epi64(twice, 0x4E));
    add_up(once, twice, _mm256_shuffle_epi32(once, 0x4E), _mm256_shuffle_epi32(twice, 0x4E));
    add_up(once, twice, _mm256_shuffle_epi32(once, 0xB1), _mm256_shuffle_epi32(twice, 0xB1));
    for (int v = 0; v < VECTORS; v++) {
      const __m256i images = once ^ (row[v] & ~_mm256_blendv_epi8(once, twice, members[v]));
      _mm256_storeu_si256(reinterpret_cast<__m256i *>(out + 8 * v), images);
      unseen |= unseen_lanes(images, job.seen) << 8 * v;
    }
    job.unseen[i] = unseen;
  }
}
#endif

// For each byte, the places of its bits.
struct Places {
  typedef uint16_t Eight __attribute__((vector_size(16)));
  uint16_t of[256][8] = {};
  uint8_t count[256] = {};
  constexpr Places() {
    for (int byte = 0; byte < 256; byte++)
      for (int place = 0; place < 8; place++)
        if (byte >> place & 1) of[byte][count[byte]++] = place;
  }

  INLINE uint16_t *list(unsigned byte, uint16_t first, uint16_t *out) const {
    Eight places;
    std::memcpy(&places, of[byte], sizeof(Eight));
    places += first;
    std::memcpy(out, &places, sizeof(Eight));
    return out + count[byte];
  }
};

// The list has a loop of its own: a store whose place awaits a look-up holds up later loads.
template <int LENGTH>
INLINE int flip_and_list([[maybe_unused]] int level, const Flips &job, uint16_t *listed) {
  static constexpr Places places;
  auto path = flip_portably<LENGTH>;
#ifdef FTAFAST_X86
  if (level != PORTABLE) path = flip_with_avx2<LENGTH>;
#endif
  path(job);
  uint16_t *end = listed;
  for (int i = 0, count = job.count; i < count; i++)
    for (int first = 0; first < LENGTH; first += 8)
      end = places.list(job.unseen[i] >> first & 255, 32 * i + first, end);
  return end - listed;
}

// Lists the places in `images` that are unseen, and returns how many; `listed` has 8 to spare.
// For 9 to 32 states. AVX-512 takes the path of AVX2.
inline int flip_states(int level, const Flips &job, uint16_t *listed) {
  if (job.n <= 16) return flip_and_list<16>(level, job, listed);
  return job.n <= 24 ? flip_and_list<24>(level, job, listed) : flip_and_list<32>(level, job, listed);
}

}  // namespace simd
