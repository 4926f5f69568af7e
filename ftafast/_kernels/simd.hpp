// σ̄ with one argument fixed, applied to many subsets of up to 24 states.
//
// `matrix` has a row of masks for each state, `row_stride(n)` apart. The rows of the fixed subset
// are ORed into one, and the image of a subset is the OR of that row over its bits: a look-up for
// each few bits. Each instruction set has a struct that does this, and `level` picks one.
#pragma once

#include <cstdint>
#include <type_traits>
#if defined(__x86_64__)
#include <immintrin.h>
#define FTAFAST_X86
#define AVX2 __attribute__((target("avx2,popcnt")))
#define AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,popcnt")))
#endif

namespace simd {

enum Level { PORTABLE, WITH_AVX2, WITH_AVX512 };

inline int supported_level() {
#ifdef FTAFAST_X86
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) return WITH_AVX512;
  if (__builtin_cpu_supports("avx2")) return WITH_AVX2;
#endif
  return PORTABLE;
}

inline int row_stride(int n) { return (n + 7) & ~7; }

struct Fixed {
  const uint64_t *matrix;
  int n;
  uint64_t subset;
};

// Inlined into each struct, so that it is vectorized for that instruction set.
__attribute__((always_inline)) inline void fill_row(Fixed fixed, uint32_t (&row)[32]) {
  const int stride = row_stride(fixed.n);
  for (uint32_t &mask : row) mask = 0;
  for (int first = 0; first < stride; first += 8) {
    typedef uint64_t Eight __attribute__((vector_size(64), aligned(8)));
    Eight sum = {};
    for (uint64_t bits = fixed.subset; bits; bits &= bits - 1)
      sum |= *reinterpret_cast<const Eight *>(fixed.matrix + __builtin_ctzll(bits) * stride + first);
    for (int i = 0; i < 8; i++) row[first + i] = uint32_t(sum[i]);
  }
}

// Three tables, each for a third of the bits.
struct Portable {
  uint32_t tables[3][256];
  int bits;

  explicit Portable(Fixed fixed) : bits((fixed.n + 2) / 3) {
    uint32_t row[32];
    fill_row(fixed, row);
    for (int t = 0; t < 3; t++) {
      tables[t][0] = 0;
      for (int b = 0; b < bits; b++)
        for (int x = 0; x < 1 << b; x++) tables[t][x | 1 << b] = tables[t][x] | row[t * bits + b];
    }
  }

  uint32_t image(uint64_t set) const {
    const uint64_t mask = (1u << bits) - 1;
    return tables[0][set & mask] | tables[1][set >> bits & mask] | tables[2][set >> 2 * bits];
  }

  static int64_t unseen(Fixed fixed, const uint64_t *sets, int64_t count, const uint64_t *seen,
                        uint32_t *out) {
    const Portable row(fixed);
    int64_t found = 0;
    for (int64_t i = 0; i < count; i++) {
      const uint32_t image = row.image(sets[i]);
      out[found] = image;
      found += ~seen[image >> 6] >> (image & 63) & 1;
    }
    return found;
  }

  template <class Cell>
  static void look_up(Fixed fixed, const uint64_t *sets, int64_t count, const Cell *cell_of,
                      Cell *out) {
    const Portable row(fixed);
    for (int64_t i = 0; i < count; i++) out[i] = cell_of[row.image(sets[i])];
  }
};

#ifdef FTAFAST_X86

// Eight subsets at a time; a permutation looks up three bits.
struct Avx2 {
  __m256i tables[8];
  int n_tables;

  AVX2 explicit Avx2(Fixed fixed) : n_tables((fixed.n + 2) / 3) {
    uint32_t row[32];
    fill_row(fixed, row);
    for (int t = 0; t < n_tables; t++) {
      __m256i table = _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(row[3 * t]), 0xAA);
      table |= _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(row[3 * t + 1]), 0xCC);
      tables[t] = table | _mm256_blend_epi32(__m256i{}, _mm256_set1_epi32(row[3 * t + 2]), 0xF0);
    }
  }

  // Lanes from `count` on hold the empty set.
  AVX2 static __m256i load_narrowed(const uint64_t *sets, int64_t count) {
    uint64_t padded[8] = {};
    if (count < 8) sets = static_cast<uint64_t *>(__builtin_memcpy(padded, sets, 8 * count));
    const __m256 low = _mm256_loadu_ps(reinterpret_cast<const float *>(sets));
    const __m256 high = _mm256_loadu_ps(reinterpret_cast<const float *>(sets + 4));
    return _mm256_permute4x64_epi64(_mm256_castps_si256(_mm256_shuffle_ps(low, high, 0x88)), 0xD8);
  }

  AVX2 __m256i images(const uint64_t *sets, int64_t count) const {
    __m256i bits = load_narrowed(sets, count), images{};
    for (int t = 0; t < n_tables; t++, bits = _mm256_srli_epi32(bits, 3))
      images |= _mm256_permutevar8x32_epi32(tables[t], bits);
    return images;
  }

  AVX2 static unsigned lanes_missing(__m256i images, const uint64_t *seen) {
    const __m256i words = _mm256_i32gather_epi32((const int *)seen, _mm256_srli_epi32(images, 5), 4);
    const __m256i to_sign = _mm256_andnot_si256(images, _mm256_set1_epi32(31));
    return 0xFF ^ _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_sllv_epi32(words, to_sign)));
  }

  AVX2 static int64_t unseen(Fixed fixed, const uint64_t *sets, int64_t count, const uint64_t *seen,
                             uint32_t *out) {
    const Avx2 row(fixed);
    int64_t found = 0;
    for (int64_t i = 0; i < count; i += 8) {
      const __m256i images = row.images(sets + i, count - i);
      for (unsigned lanes = lanes_missing(images, seen); lanes; lanes &= lanes - 1)
        out[found++] = __v8su(images)[__builtin_ctz(lanes)];
    }
    return found;
  }

  template <class Cell>
  AVX2 static void look_up(Fixed fixed, const uint64_t *sets, int64_t count, const Cell *cell_of,
                           Cell *out) {
    typedef Cell Cells __attribute__((vector_size(8 * sizeof(Cell))));
    const Avx2 row(fixed);
    for (int64_t i = 0; i < count; i += 8) {
      const __m256i images = row.images(sets + i, count - i);
      const __m256i wide = _mm256_i32gather_epi32((const int *)cell_of, images, sizeof(Cell));
      const Cells cells = __builtin_convertvector(__v8su(wide), Cells);
      if (count - i >= 8) __builtin_memcpy(out + i, &cells, sizeof cells);
      else __builtin_memcpy(out + i, &cells, (count - i) * sizeof(Cell));
    }
  }
};

// Sixteen subsets at a time; a permutation of two registers looks up five bits.
template <int N_TABLES>
struct Avx512 {
  __m512i low[N_TABLES], high[N_TABLES];

  AVX512 explicit Avx512(Fixed fixed) {
    uint32_t row[32];
    fill_row(fixed, row);
    for (int t = 0; t < N_TABLES; t++) {
      const uint32_t *masks = row + 5 * t;
      low[t] = _mm512_maskz_set1_epi32(0xAAAA, masks[0]) | _mm512_maskz_set1_epi32(0xCCCC, masks[1]) |
               _mm512_maskz_set1_epi32(0xF0F0, masks[2]) | _mm512_maskz_set1_epi32(0xFF00, masks[3]);
      high[t] = low[t] | _mm512_set1_epi32(masks[4]);
    }
  }

  static __mmask16 first_lanes(int64_t count) { return count < 16 ? (1u << count) - 1 : 0xFFFF; }

  // Other lanes hold the empty set.
  AVX512 static __m512i load_narrowed(const uint64_t *sets, __mmask16 lanes) {
    const __m512i even = _mm512_set_epi32(30, 28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6, 4, 2, 0);
    return _mm512_permutex2var_epi32(_mm512_maskz_loadu_epi64(lanes, sets), even,
                                     _mm512_maskz_loadu_epi64(lanes >> 8, sets + 8));
  }

  AVX512 __m512i images(const uint64_t *sets, __mmask16 lanes) const {
    __m512i bits = load_narrowed(sets, lanes), images{};
    for (int t = 0; t < N_TABLES; t++, bits = __m512i(__v16su(bits) >> 5))
      images |= _mm512_permutex2var_epi32(low[t], bits, high[t]);
    return images;
  }

  template <int SCALE>
  AVX512 static __m512i gather(const void *items, __m512i indices) {
    return _mm512_mask_i32gather_epi32(__m512i{}, 0xFFFF, indices, items, SCALE);
  }

  AVX512 static __mmask16 lanes_missing(__m512i images, const uint64_t *seen) {
    const __m512i words = gather<4>(seen, __m512i(__v16su(images) >> 5));
    return _mm512_testn_epi32_mask(words, _mm512_maskz_rolv_epi32(0xFFFF, _mm512_set1_epi32(1), images));
  }

  AVX512 static int64_t unseen(Fixed fixed, const uint64_t *sets, int64_t count,
                               const uint64_t *seen, uint32_t *out) {
    const Avx512 row(fixed);
    int64_t found = 0;
    for (int64_t i = 0; i < count; i += 16) {
      const __m512i images = row.images(sets + i, first_lanes(count - i));
      const __mmask16 lanes = lanes_missing(images, seen);
      _mm512_storeu_si512(out + found, _mm512_maskz_compress_epi32(lanes, images));
      found += __builtin_popcount(lanes);
    }
    return found;
  }

  template <class Cell>
  AVX512 static void look_up(Fixed fixed, const uint64_t *sets, int64_t count, const Cell *cell_of,
                             Cell *out) {
    const Avx512 row(fixed);
    for (int64_t i = 0; i < count; i += 16) {
      const __mmask16 lanes = first_lanes(count - i);
      const __m512i cells = gather<sizeof(Cell)>(cell_of, row.images(sets + i, lanes));
      if constexpr (sizeof(Cell) == 1) _mm512_mask_cvtepi32_storeu_epi8(out + i, lanes, cells);
      if constexpr (sizeof(Cell) == 2) _mm512_mask_cvtepi32_storeu_epi16(out + i, lanes, cells);
      if constexpr (sizeof(Cell) == 4) _mm512_mask_storeu_epi32(out + i, lanes, cells);
    }
  }
};

#endif

// Calls `run` with a null pointer to the struct for this level and number of states.
template <class Run>
inline auto dispatch([[maybe_unused]] int level, [[maybe_unused]] int n, Run run) {
#ifdef FTAFAST_X86
  if (level == WITH_AVX512 && n <= 10) return run((Avx512<2> *)nullptr);
  if (level == WITH_AVX512 && n <= 15) return run((Avx512<3> *)nullptr);
  if (level == WITH_AVX512 && n <= 20) return run((Avx512<4> *)nullptr);
  if (level == WITH_AVX512) return run((Avx512<5> *)nullptr);
  if (level == WITH_AVX2) return run((Avx2 *)nullptr);
#endif
  return run((Portable *)nullptr);
}

// Writes the images that are not in the bit set `seen`, which holds the empty set, and returns how
// many. They may repeat. `out` has room for count + 16.
inline int64_t unseen_images(int level, Fixed fixed, const uint64_t *sets, int64_t count,
                             const uint64_t *seen, uint32_t *out) {
  return dispatch(level, fixed.n, [&](auto *path) {
    return std::remove_pointer_t<decltype(path)>::unseen(fixed, sets, count, seen, out);
  });
}

// Writes cell_of[image] for each set. `cell_of` has three bytes to spare at its end.
inline void look_up_images(int level, Fixed fixed, const uint64_t *sets, int64_t count, int width,
                           const void *cell_of, void *out) {
  dispatch(level, fixed.n, [&](auto *path) {
    using Path = std::remove_pointer_t<decltype(path)>;
    if (width == 1) Path::look_up(fixed, sets, count, (const uint8_t *)cell_of, (uint8_t *)out);
    if (width == 2) Path::look_up(fixed, sets, count, (const uint16_t *)cell_of, (uint16_t *)out);
    if (width == 4) Path::look_up(fixed, sets, count, (const uint32_t *)cell_of, (uint32_t *)out);
  });
}

}  // namespace simd
