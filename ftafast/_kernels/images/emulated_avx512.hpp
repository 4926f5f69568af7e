// AVX-512 by SIMDe, so that any processor with AVX2 can test that path. Only tests build with it.
#pragma once

#include <simde/x86/avx512.h>

#include <cstdint>
#include <cstring>

#undef _mm512_mask_i32gather_epi32  // a macro in some compilers' own headers
#define __m512i simde__m512i
#define _mm512_loadu_si512 simde_mm512_loadu_si512
#define _mm512_storeu_si512 simde_mm512_storeu_si512
#define _mm512_set_epi32 simde_mm512_set_epi32
#define _mm512_set1_epi32 simde_mm512_set1_epi32
#define _mm512_maskz_set1_epi32 simde_mm512_maskz_set1_epi32
#define _mm512_maskz_compress_epi32 simde_mm512_maskz_compress_epi32
#define _mm512_maskz_rolv_epi32 simde_mm512_maskz_rolv_epi32
#define _mm512_permutex2var_epi32 simde_mm512_permutex2var_epi32
#define _mm512_test_epi32_mask simde_mm512_test_epi32_mask
#undef _mm512_mask_blend_epi32
#define _mm512_mask_blend_epi32 simde_mm512_mask_blend_epi32

// SIMDe 0.7 lacks these three.
#define _mm512_testn_epi32_mask(a, b) uint16_t(~simde_mm512_test_epi32_mask(a, b))
#define _mm512_maskz_loadu_epi64 emulated_masked_load
#define _mm512_mask_i32gather_epi32 emulated_masked_gather

static inline simde__m512i emulated_masked_load(uint8_t mask, const uint64_t *from) {
  uint64_t lanes[8];
  for (int i = 0; i < 8; i++) lanes[i] = mask >> i & 1 ? from[i] : 0;
  return simde_mm512_loadu_si512(lanes);
}

static inline simde__m512i emulated_masked_gather(simde__m512i others, uint16_t mask,
                                                  simde__m512i places, const void *base, int scale) {
  int32_t lanes[16], at[16];
  simde_mm512_storeu_si512(lanes, others);
  simde_mm512_storeu_si512(at, places);
  for (int i = 0; i < 16; i++)
    if (mask >> i & 1) std::memcpy(lanes + i, (const char *)base + int64_t(at[i]) * scale, 4);
  return simde_mm512_loadu_si512(lanes);
}
