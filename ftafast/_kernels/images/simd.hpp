// The images of many subsets of up to 32 states, with the other argument fixed.
//
// `matrix` has a row of masks for each state, `row_stride(n)` apart. The rows of the fixed subset
// are ORed into one, and the image of a subset is the OR of that row over its bits: a look-up for
// each few bits. Each instruction set has a function that does this, and `level` picks one.
#pragma once

#include <cstdint>
#if defined(__x86_64__)
#include <immintrin.h>
#define FTAFAST_X86
#define AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#ifdef FTAFAST_SIMDE  // for testing the AVX-512 path on a processor without it
#include "emulated_avx512.hpp"
#define AVX512 AVX2
#else
#define AVX512 __attribute__((target("avx512f,bmi,bmi2,popcnt")))
#endif
#endif
#define INLINE __attribute__((always_inline)) inline

namespace simd {

enum Level { PORTABLE, WITH_AVX2, WITH_AVX512 };

inline int supported_level() {
#ifdef FTAFAST_X86
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt"))
    return PORTABLE;
#ifdef FTAFAST_SIMDE
  return WITH_AVX512;
#endif
  return __builtin_cpu_supports("avx512f") ? WITH_AVX512 : WITH_AVX2;
#else
  return PORTABLE;
#endif
}

// Calls a function that raises nothing, compiled anew for the level's instructions.
#define TUNED(level, function, argument) simd::tuned(level, [&] { return function(argument); })

#ifdef FTAFAST_X86
template <class Call>
AVX2 __attribute__((flatten)) auto with_avx2(Call call) {
  return call();
}
#endif

template <class Call>
auto tuned([[maybe_unused]] int level, Call call) {
#ifdef FTAFAST_X86
  if (level != PORTABLE) return with_avx2(call);
#endif
  return call();
}

inline int row_stride(int n) { return (n + 7) & ~7; }

struct Fixed {
  const uint64_t *matrix;
  int n;
  uint64_t subset;
};

// Inlined into each path, so that it is vectorized for that instruction set.
template <int LENGTH>
INLINE void fill_row(Fixed fixed, uint64_t (&row)[LENGTH]) {
  typedef uint64_t Eight __attribute__((vector_size(64), aligned(8)));
  const int stride = row_stride(fixed.n);
  for (int first = 0; first < 32; first += 8) {
    Eight sum = {};
    for (uint64_t bits = first < stride ? fixed.subset : 0; bits; bits &= bits - 1)
      sum |= *reinterpret_cast<const Eight *>(fixed.matrix + __builtin_ctzll(bits) * stride + first);
    *reinterpret_cast<Eight *>(row + first) = sum;
  }
  for (int state = 32; state < LENGTH; state++) row[state] = 0;
}

// A table for each half, third or quarter of the bits.
template <int N_TABLES>
int64_t portable(Fixed fixed, const uint64_t *sets, int64_t count, const uint64_t *seen,
                 uint32_t *out) {
  const int bits = (fixed.n + N_TABLES - 1) / N_TABLES;
  const uint64_t mask = (1u << bits) - 1;
  uint64_t row[32];
  uint32_t tables[N_TABLES][256];
  int64_t kept = 0;
  fill_row(fixed, row);
  for (int t = 0; t < N_TABLES; t++) {
    tables[t][0] = 0;
    for (int b = 0; b < bits; b++)
      for (int x = 0; x < 1 << b; x++) tables[t][x | 1 << b] = tables[t][x] | row[t * bits + b];
  }
  for (int64_t i = 0; i < count; i++) {
    uint64_t set = sets[i];
    uint32_t image = 0;
    for (int t = 0; t < N_TABLES - 1; t++, set >>= bits) image |= tables[t][set & mask];
    image |= tables[N_TABLES - 1][set];
    if (!seen || __builtin_expect(!(seen[image >> 6] >> (image & 63) & 1), 0)) out[kept++] = image;
  }
  return kept;
}

#ifdef FTAFAST_X86

// Lanes from `count` on hold the empty set.
AVX2 INLINE __m256i load_eight(const uint64_t *sets, int64_t count) {
  const __m256i limit = _mm256_set1_epi64x(count);
  const auto *at = reinterpret_cast<const long long *>(sets);
  __m256i low, high;
  if (__builtin_expect(count >= 8, 1)) {
    low = _mm256_loadu_si256(reinterpret_cast<const __m256i *>(at));
    high = _mm256_loadu_si256(reinterpret_cast<const __m256i *>(at + 4));
  } else {
    low = _mm256_maskload_epi64(at, limit > __m256i{0, 1, 2, 3});
    high = _mm256_maskload_epi64(at + 4, limit > __m256i{4, 5, 6, 7});
  }
  const __m256 even = _mm256_shuffle_ps(__m256(low), __m256(high), 0x88);
  return _mm256_permute4x64_epi64(__m256i(even), 0xD8);
}

AVX2 INLINE __m256i unions_of_three(const uint64_t *masks) {
  return _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(masks[0]), 0xAA) |
         _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(masks[1]), 0xCC) |
         _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(masks[2]), 0xF0);
}

AVX2 INLINE unsigned unseen_lanes(__m256i images, const uint64_t *seen) {
  const auto *halves = reinterpret_cast<const int *>(seen);
  const __m256i pieces = _mm256_i32gather_epi32(halves, _mm256_srli_epi32(images, 5), 4);
  const __m256i to_sign = _mm256_andnot_si256(images, _mm256_set1_epi32(31));
  return 0xFF ^ _mm256_movemask_ps(__m256(_mm256_sllv_epi32(pieces, to_sign)));
}

// Eight subsets at a time; a permutation looks up three bits.
template <int N_TABLES>
AVX2 int64_t avx2(Fixed fixed, const uint64_t *sets, int64_t count, const uint64_t *seen,
                  uint32_t *out) {
  uint64_t row[33];
  __m256i tables[N_TABLES];
  int64_t kept = 0;
  fill_row(fixed, row);
  for (int t = 0; t < N_TABLES; t++) tables[t] = unions_of_three(row + 3 * t);
  for (int64_t i = 0; i < count; i += 8) {
    __m256i bits = load_eight(sets + i, count - i), images{};
    for (int t = 0; t < N_TABLES; t++, bits = _mm256_srli_epi32(bits, 3))
      images |= _mm256_permutevar8x32_epi32(tables[t], bits);
    _mm256_storeu_si256(reinterpret_cast<__m256i *>(out + i), images);
    for (unsigned lanes = seen ? unseen_lanes(images, seen) : 0; lanes; lanes &= lanes - 1)
      out[kept++] = out[i + __builtin_ctz(lanes)];
  }
  return seen ? kept : count;
}

// Lanes from `count` on hold the empty set.
AVX512 INLINE __m512i load_sixteen(const uint64_t *sets, int64_t count) {
  const __m512i even = _mm512_set_epi32(30, 28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6, 4, 2, 0);
  if (count >= 16)
    return _mm512_permutex2var_epi32(_mm512_loadu_si512(sets), even, _mm512_loadu_si512(sets + 8));
  const unsigned lanes = (1u << count) - 1;
  return _mm512_permutex2var_epi32(_mm512_maskz_loadu_epi64(lanes, sets), even,
                                   _mm512_maskz_loadu_epi64(lanes >> 8, sets + 8));
}

AVX512 INLINE __m512i unions_of_four(const uint64_t *masks) {
  return _mm512_maskz_set1_epi32(0xAAAA, masks[0]) | _mm512_maskz_set1_epi32(0xCCCC, masks[1]) |
         _mm512_maskz_set1_epi32(0xF0F0, masks[2]) | _mm512_maskz_set1_epi32(0xFF00, masks[3]);
}

AVX512 INLINE __m512i shifted(__m512i lanes, int bits) { return __m512i(__v16su(lanes) >> bits); }

// The 32-bit piece of `seen` for each image of BITS bits. Two registers hold the pieces of ten bits,
// and up to 13 bits a few permutations beat a gather.
template <int BITS>
AVX512 INLINE __m512i pieces_of(__m512i images, const uint64_t *seen) {
  if constexpr (BITS > 13) {
    return _mm512_mask_i32gather_epi32(__m512i{}, 0xFFFF, shifted(images, 5), seen, 4);
  } else if constexpr (BITS == 10) {
    return _mm512_permutex2var_epi32(_mm512_loadu_si512(seen), shifted(images, 5),
                                     _mm512_loadu_si512(seen + 8));
  } else {
    const __mmask16 upper = _mm512_test_epi32_mask(images, _mm512_set1_epi32(1 << (BITS - 1)));
    return _mm512_mask_blend_epi32(upper, pieces_of<BITS - 1>(images, seen),
                                   pieces_of<BITS - 1>(images, seen + (1 << (BITS - 7))));
  }
}

// Sixteen subsets at a time; a permutation of two registers looks up five bits.
template <int BITS>
AVX512 int64_t avx512(Fixed fixed, const uint64_t *sets, int64_t count, const uint64_t *seen,
                      uint32_t *out) {
  constexpr int N_TABLES = (BITS + 4) / 5;
  uint64_t row[35];
  __m512i low[N_TABLES], high[N_TABLES];
  int64_t kept = 0;
  fill_row(fixed, row);
  for (int t = 0; t < N_TABLES; t++) {
    low[t] = unions_of_four(row + 5 * t);
    high[t] = low[t] | _mm512_set1_epi32(row[5 * t + 4]);
  }
  for (int64_t i = 0; i < count; i += 16) {
    __m512i bits = load_sixteen(sets + i, count - i), images{};
    for (int t = 0; t < N_TABLES; t++, bits = shifted(bits, 5))
      images |= _mm512_permutex2var_epi32(low[t], bits, high[t]);
    if (seen) {
      const __m512i own_bit = _mm512_maskz_rolv_epi32(0xFFFF, _mm512_set1_epi32(1), images);
      const __mmask16 unseen = _mm512_testn_epi32_mask(pieces_of<BITS>(images, seen), own_bit);
      _mm512_storeu_si512(out + kept, _mm512_maskz_compress_epi32(unseen, images));
      kept += __builtin_popcount(unseen);
    } else {
      _mm512_storeu_si512(out + i, images);
    }
  }
  return seen ? kept : count;
}

#endif

// Writes the images of `sets` to `out`, which has room for count + 16, and returns how many.
// Given `seen`, a bit set of at least 16 masks that holds the empty set, it leaves out those in it.
inline int64_t images([[maybe_unused]] int level, Fixed fixed, const uint64_t *sets, int64_t count,
                      const uint64_t *seen, uint32_t *out) {
  const int n = fixed.n;
  auto path = n <= 16 && count > 2 << n / 2 ? portable<2> : n <= 24 ? portable<3> : portable<4>;
#ifdef FTAFAST_X86
  static const decltype(path) by_thirds[] = {avx2<3>, avx2<4>, avx2<5>,  avx2<6>, avx2<7>,
                                             avx2<8>, avx2<9>, avx2<10>, avx2<11>};
  static const decltype(path) by_bits[] = {avx512<10>, avx512<11>, avx512<12>, avx512<13>};
  if (level == WITH_AVX2) path = by_thirds[n <= 9 ? 0 : (n - 7) / 3];
  if (level == WITH_AVX512)
    path = n > 30 ? avx512<32> : n > 20 ? avx512<30> : n > 13 ? avx512<20>
                                                               : by_bits[n <= 10 ? 0 : n - 10];
#endif
  return path(fixed, sets, count, seen, out);
}

// Writes to `out`, which has room for `count`, those sets that are a union of some of `masks`.
INLINE int64_t find_unions(const uint32_t *masks, int n, const uint32_t *sets, int64_t count,
                           uint32_t *out) {
  typedef uint32_t Eight __attribute__((vector_size(32), aligned(4)));
  typedef uint64_t Four __attribute__((vector_size(32)));
  int64_t kept = 0;
  for (int64_t i = 0; i < count; i += 16) {
    const Eight *own = reinterpret_cast<const Eight *>(sets + i);
    Eight left[2] = {own[0], own[1]};
    for (int j = 0; j < n; j++)
      for (int half = 0; half < 2; half++)
        left[half] &= ~(Eight((~own[half] & masks[j]) == 0) & masks[j]);
    const Four any = Four((left[0] == 0) | (left[1] == 0));
    if (any[0] | any[1] | any[2] | any[3])
      for (int lane = 0; lane < 16 && i + lane < count; lane++)
        if (left[lane / 8][lane % 8] == 0) out[kept++] = sets[i + lane];
  }
  return kept;
}

#ifdef FTAFAST_X86
AVX2 inline int64_t find_unions_avx2(const uint32_t *masks, int n, const uint32_t *sets,
                                     int64_t count, uint32_t *out) {
  return find_unions(masks, n, sets, count, out);
}
#endif

// `sets` must be readable up to the next multiple of 16.
inline int64_t unions_among([[maybe_unused]] int level, Fixed fixed, const uint32_t *sets,
                            int64_t count, uint32_t *out) {
  uint64_t row[32];
  uint32_t masks[32];
  int n = 0;
  fill_row(fixed, row);
  for (int state = 0; state < fixed.n; state++) n += (masks[n] = row[state]) != 0;
#ifdef FTAFAST_X86
  if (level != PORTABLE) return find_unions_avx2(masks, n, sets, count, out);
#endif
  return find_unions(masks, n, sets, count, out);
}

// For each byte, the shuffle that moves the 16-bit lanes of its set bits to the front.
struct Packings {
  alignas(16) uint8_t of[256][16] = {};
  constexpr Packings() {
    for (int byte = 0; byte < 256; byte++)
      for (int lane = 0, at = 0; lane < 8; lane++)
        if (byte >> lane & 1) of[byte][at++] = 2 * lane, of[byte][at++] = 2 * lane + 1;
  }
};

// Copies the cells that `pattern` picks; the i-th eight are at `starts[i]`. It may write 64 cells.
#ifdef FTAFAST_X86
AVX2 INLINE uint16_t *pack(const uint16_t *segment, const int *starts, uint64_t pattern,
                           uint16_t *out) {
  static constexpr Packings packings;
#pragma GCC unroll 8
  for (int i = 0; i < 8; i++, pattern >>= 8) {
    const __m128i cells = _mm_load_si128(reinterpret_cast<const __m128i *>(segment + starts[i]));
    const __m128i order = _mm_load_si128(reinterpret_cast<const __m128i *>(packings.of[pattern & 255]));
    _mm_storeu_si128(reinterpret_cast<__m128i *>(out), _mm_shuffle_epi8(cells, order));
    out += __builtin_popcount(pattern & 255);
  }
  return out;
}

// Writes a table's row of `count` cells, whose columns come in blocks: the sets blocks[b] | v, for
// each bit v of patterns[b]. A block's 64 possible cells depend only on the image of blocks[b], and
// one row has few different such images. So most blocks need no look-ups, only a few shuffles.
AVX2 inline void block_cells(int level, Fixed fixed, const uint64_t *blocks,
                             const uint64_t *patterns, int64_t n_blocks, const uint16_t *cell_of,
                             uint16_t *out, int64_t count) {
  constexpr int SLOTS = 256, BATCH = 256;
  alignas(64) uint16_t segments[SLOTS][64];
  uint32_t owners[SLOTS], highs[BATCH + 16], lows[8] = {}, middles[8] = {};
  int starts[8], n_middles = 0;
  uint64_t row[32];
  const uint16_t *end = out + count;
  fill_row(fixed, row);
  for (int v = 0; v < 8; v++) {  // the images of three states, and the distinct ones of the next
    uint32_t middle = 0;
    for (int b = 0; b < 3; b++) {
      lows[v] |= row[b] & -(v >> b & 1);
      middle |= row[3 + b] & -(v >> b & 1);
    }
    int same = n_middles;
    for (int m = 0; m < n_middles; m++) same = middles[m] == middle ? m : same;
    middles[same] = middle;
    starts[v] = 8 * same;
    n_middles += same == n_middles;
  }
  for (uint32_t &owner : owners) owner = ~0u;
  for (int64_t b = 0; b < n_blocks; b++) {
    if (b % BATCH == 0)
      images(level, fixed, blocks + b, n_blocks - b < BATCH ? n_blocks - b : BATCH, nullptr, highs);
    const uint32_t high = highs[b % BATCH], slot = high * 0x9E3779B1u >> 24;
    if (owners[slot] != high) {
      owners[slot] = high;
      for (int m = 0; m < n_middles; m++)
        for (int v = 0; v < 8; v++) segments[slot][8 * m + v] = cell_of[high | middles[m] | lows[v]];
    }
    if (end - out >= 64) {
      out = pack(segments[slot], starts, patterns[b], out);
    } else {
      for (uint64_t bits = patterns[b]; bits; bits &= bits - 1)
        *out++ = segments[slot][starts[__builtin_ctzll(bits) / 8] + __builtin_ctzll(bits) % 8];
    }
  }
}
#else
// Callers use it only above the portable level.
inline void block_cells(int, Fixed, const uint64_t *, const uint64_t *, int64_t, const uint16_t *,
                        uint16_t *, int64_t) {
  __builtin_trap();
}
#endif

}  // namespace simd
