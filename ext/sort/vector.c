#include "sort/vector.h"

#if SORT_HAS_VECTORS
#include <cpuid.h>
#include <immintrin.h>
#endif

/* VBMI2 is not used, but marks the processors that do not slow their clock for wide registers. */
bool vector_is_supported(void) {
#if SORT_HAS_VECTORS
  const unsigned features = bit_AVX512F | bit_AVX512DQ | bit_BMI;
  const unsigned saved_registers = 0xE6;
  unsigned a = 0, b = 0, c = 0, d = 0;
  __cpuid(1, a, b, c, d);
  if (!(c & bit_OSXSAVE) || !(c & bit_POPCNT)) return false;
  __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  if ((a & saved_registers) != saved_registers) return false;
  __cpuid_count(7, 0, a, b, c, d);
  return (b & features) == features && (c & bit_AVX512VBMI2);
#else
  return false;
#endif
}

#if SORT_HAS_VECTORS

#define VECTOR_CODE __attribute__((target("avx512f,avx512dq,bmi,popcnt")))

enum { VECTOR_LANES = 8, VECTOR_SPREAD = 4 };

VECTOR_CODE void vector_spread(uint64_t *slots, const uint64_t *supports, size_t count) {
  for (size_t i = 0; i < count; i++) {
    _mm256_storeu_si256((void *)(slots + i * VECTOR_SPREAD),
                        _mm256_set1_epi64x((long long)supports[i]));
  }
}

/*
 *   here     c  k  m  r  r  r  t  t      the slots from the word's home; the word is l
 *   shifted  .  .  1  1  .  .  .  .      from the first above it to the first gap after that
 *   stored   c  k  l  m  r  r  t  t      each takes the higher of the word and the slot before
 */
VECTOR_CODE size_t vector_insert(uint64_t *slots, size_t size, const uint64_t *words,
                                 const uint32_t *ranks, size_t count, Counters *counters) {
  uint64_t written = 0;
  size_t done = 0;
  for (; done < count; done++) {
    const size_t home = (size_t)ranks[done] * VECTOR_SPREAD;
    if (home == 0 || home + VECTOR_LANES >= size || slots[home - 1] > words[done]) break;
    const __m512i word = _mm512_set1_epi64((long long)words[done]);
    const __m512i here = _mm512_loadu_si512(slots + home);
    const __mmask8 above = _mm512_cmpgt_epu64_mask(here, word);
    const unsigned gaps =
        _mm512_mask_cmpeq_epi64_mask(above, here, _mm512_loadu_si512(slots + home + 1));
    if (gaps == 0) break;
    const __mmask8 shifted = (__mmask8)(above & _blsmsk_u32(gaps));
    const __m512i before = _mm512_alignr_epi64(here, word, VECTOR_LANES - 1);
    _mm512_storeu_si512(slots + home, _mm512_mask_max_epu64(here, shifted, before, word));
    written += (uint64_t)__builtin_popcount(shifted);
  }
  counters->moves += written - done;
  return done;
}

VECTOR_CODE void vector_gather(const uint64_t *slots, size_t size, uint64_t *words, size_t count) {
  const uint64_t *end = words + count;
  size_t slot = 0;
  for (; end - words > VECTOR_LANES; slot += VECTOR_LANES) {
    const __m512i here = _mm512_loadu_si512(slots + slot);
    const __mmask8 rows = _mm512_cmpneq_epi64_mask(here, _mm512_loadu_si512(slots + slot + 1));
    _mm512_storeu_si512(words, _mm512_maskz_compress_epi64(rows, here));
    words += __builtin_popcount(rows);
  }
  for (; slot + 1 < size; slot++) {
    *words = slots[slot];
    words += slots[slot] != slots[slot + 1];
  }
  *words = slots[slot];
}

#endif
