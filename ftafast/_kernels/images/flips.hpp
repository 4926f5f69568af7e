// The images of all neighbours of a tuple of subsets: the tuple with one state added or removed.
//
// With the other arguments fixed, a symbol is a row of masks. Let `once` be its OR over the
// argument, and `twice` the targets that two members reach. Adding q gives `once | row[q]`, and
// removing it `once & ~(row[q] & ~twice)`. The vectors are the compiler's, so any CPU gets its own.
#pragma once

#include <cstring>

#include "simd.hpp"

namespace simd {

struct Flips {  // simd.pxd describes the fields
  int n, count;
  const uint32_t *arguments, *tables;
  uint32_t *images;
  uint16_t *changed;
};

inline int part_size(int n) { return (n + 3) / 4; }

typedef uint32_t FourLanes __attribute__((vector_size(16)));
typedef uint32_t EightLanes __attribute__((vector_size(32)));

template <class Lanes>
INLINE void merge(Lanes &sum, const uint32_t *masks) {
  Lanes added;
  std::memcpy(&added, masks, sizeof(Lanes));
  sum |= added;
}

// GCC builds `Lanes{} + mask` lane by lane, before it knows what this is inlined into.
template <class Lanes>
INLINE void broadcast(Lanes &lanes, uint32_t mask) {
  for (unsigned lane = 0; lane < sizeof(Lanes) / 4; lane++) lanes[lane] = mask;
}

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

// Writes the images for the i-th argument, in VECTORS vectors. Returns the states that change it.
template <class Lanes, int VECTORS>
INLINE uint32_t flip_argument(const Flips &job, int i) {
  constexpr int WIDTH = sizeof(Lanes) / 4;
  static const uint32_t own_bits[8] = {1, 2, 4, 8, 16, 32, 64, 128};
  Lanes row[VECTORS] = {}, member[VECTORS], once = {}, twice = {}, first_bits = {};
  uint32_t *out = job.images + 32 * i;
  const int size = part_size(job.n);
  merge(first_bits, own_bits);
  for (int v = 0; !job.tables && v < VECTORS; v++) merge(row[v], out + WIDTH * v);
  for (int part = 0; job.tables && part < 4; part++) {
    const uint32_t others = job.arguments[i ^ 1] >> part * size & ((1 << size) - 1);
    const uint32_t *rows = job.tables + (((i & 1) * 4 + part) << size | others) * WIDTH * VECTORS;
    for (int v = 0; v < VECTORS; v++) merge(row[v], rows + WIDTH * v);
  }
  Lanes argument = {};
  broadcast(argument, job.arguments[i]);
  for (int v = 0; v < VECTORS; v++) {
    const Lanes bits = first_bits << WIDTH * v;
    member[v] = Lanes((argument & bits) == bits);
    twice |= once & row[v] & member[v];
    once |= row[v] & member[v];
  }
  uint64_t ones[WIDTH / 2], twos[WIDTH / 2], one = 0, two = 0;
  std::memcpy(ones, &once, sizeof(Lanes));
  std::memcpy(twos, &twice, sizeof(Lanes));
  for (int k = 0; k < WIDTH / 2; k++) two |= twos[k] | (one & ones[k]), one |= ones[k];
  broadcast(twice, two | two >> 32 | (one & one >> 32));
  broadcast(once, one | one >> 32);
  Lanes changed = {};
  for (int v = 0; v < VECTORS; v++) {
    const Lanes change = row[v] & ~((member[v] & twice) | (~member[v] & once));
    const Lanes images = once ^ change;
    std::memcpy(out + WIDTH * v, &images, sizeof(Lanes));
    changed |= first_bits << WIDTH * v & ~Lanes(change == 0);
  }
  std::memcpy(ones, &changed, sizeof(Lanes));
  for (int k = 1; k < WIDTH / 2; k++) ones[0] |= ones[k];
  return ones[0] | ones[0] >> 32;
}

// About half of all flips change nothing. Listing the others beats a gather of all lanes.
template <class Lanes, int EIGHTS>
INLINE int flip_all(const Flips job) {
  static constexpr Places places;
  uint16_t *end = job.changed;
  for (int i = 0; i < job.count; i++) {
    const uint32_t states = flip_argument<Lanes, 32 * EIGHTS / sizeof(Lanes)>(job, i);
    for (int v = 0; v < EIGHTS; v++) end = places.list(states >> 8 * v & 255, 32 * i + 8 * v, end);
  }
  return end - job.changed;
}

template <class Lanes>
INLINE int flip_in(const Flips &job) {
  if (job.n <= 16) return flip_all<Lanes, 2>(job);
  return job.n <= 24 ? flip_all<Lanes, 3>(job) : flip_all<Lanes, 4>(job);
}

#ifdef FTAFAST_X86
AVX2 inline int flip_with_avx2(const Flips &job) { return flip_in<EightLanes>(job); }
#endif

// For 9 to 32 states. Returns how many places it has listed. AVX-512 takes the path of AVX2.
inline int flip_states([[maybe_unused]] int level, const Flips &job) {
#ifdef FTAFAST_X86
  if (level != PORTABLE) return flip_with_avx2(job);
#endif
  return flip_in<FourLanes>(job);
}

}  // namespace simd
