#include "sort/vector.h"

#if SORT_HAS_VECTORS
#include <cpuid.h>
#include <immintrin.h>
#endif

bool vector_is_supported(void) {
#if SORT_HAS_VECTORS
  const unsigned basics = bit_OSXSAVE | bit_POPCNT;
  const unsigned features = bit_AVX2 | bit_BMI;
  const unsigned saved_registers = 0x6;
  unsigned a = 0, b = 0, c = 0, d = 0;
  __cpuid(1, a, b, c, d);
  if ((c & basics) != basics) return false;
  __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  if ((a & saved_registers) != saved_registers) return false;
  __cpuid_count(7, 0, a, b, c, d);
  return (b & features) == features;
#else
  return false;
#endif
}

#if SORT_HAS_VECTORS

#define VECTOR_CODE __attribute__((target("avx2,bmi,popcnt")))

/* A register holds one support's slots. An insertion looks at two registers of them. */
enum { VECTOR_LANES = 4, VECTOR_REACH = 2 * VECTOR_LANES };

static LS_INLINE VECTOR_CODE __m256i lanes_load(const void *from) {
  return _mm256_loadu_si256(from);
}

static LS_INLINE VECTOR_CODE unsigned lanes_as_bits(__m256i mask) {
  return (unsigned)_mm256_movemask_pd(_mm256_castsi256_pd(mask));
}

/* The processor compares only signed words. */
static LS_INLINE VECTOR_CODE __m256i lanes_above(const uint64_t *slots, __m256i word) {
  const __m256i sign = _mm256_set1_epi64x(INT64_MIN);
  return _mm256_cmpgt_epi64(_mm256_xor_si256(lanes_load(slots), sign),
                            _mm256_xor_si256(word, sign));
}

static LS_INLINE VECTOR_CODE __m256i lanes_of_gaps(const uint64_t *slots) {
  return _mm256_cmpeq_epi64(lanes_load(slots), lanes_load(slots + 1));
}

/* In the `shifted` lanes, the higher of the word and the slot before. */
static LS_INLINE VECTOR_CODE __m256i lanes_shift(const uint64_t *slots, __m256i word,
                                                 __m256i shifted) {
  const __m256i higher =
      _mm256_blendv_epi8(word, lanes_load(slots - 1), lanes_above(slots - 1, word));
  return _mm256_blendv_epi8(lanes_load(slots), higher, shifted);
}

VECTOR_CODE void vector_spread(uint64_t *slots, const uint64_t *supports, size_t count) {
  for (size_t i = 0; i < count; i++) {
    _mm256_storeu_si256((void *)(slots + i * VECTOR_LANES),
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
  static const int64_t ones_then_zeros[2 * VECTOR_REACH] = {-1, -1, -1, -1, -1, -1, -1, -1};
  uint64_t written = 0;
  size_t done = 0;
  for (; done < count; done++) {
    const size_t home = (size_t)ranks[done] * VECTOR_LANES;
    if (home == 0 || home + VECTOR_REACH >= size || slots[home - 1] > words[done]) break;
    uint64_t *near = slots + home, *far = near + VECTOR_LANES;
    const __m256i word = _mm256_set1_epi64x((long long)words[done]);
    const __m256i near_above = lanes_above(near, word), far_above = lanes_above(far, word);
    const unsigned above = lanes_as_bits(near_above) | lanes_as_bits(far_above) << VECTOR_LANES;
    const unsigned gaps = above & (lanes_as_bits(lanes_of_gaps(near)) |
                                   lanes_as_bits(lanes_of_gaps(far)) << VECTOR_LANES);
    if (gaps == 0) break;
    const int64_t *to_gap = ones_then_zeros + VECTOR_REACH - 1 - _tzcnt_u32(gaps);
    const __m256i near_stored =
        lanes_shift(near, word, _mm256_and_si256(near_above, lanes_load(to_gap)));
    const __m256i far_stored =
        lanes_shift(far, word, _mm256_and_si256(far_above, lanes_load(to_gap + VECTOR_LANES)));
    _mm256_storeu_si256((void *)near, near_stored);
    _mm256_storeu_si256((void *)far, far_stored);
    written += (uint64_t)__builtin_popcount(above & _blsmsk_u32(gaps));
  }
  counters->moves += written - done;
  return done;
}

VECTOR_CODE void vector_gather(const uint64_t *slots, size_t size, uint64_t *words, size_t count) {
  /* For each set of gaps, the halves of the other lanes' words, a byte each from the lowest. */
  static const uint64_t halves[1 << VECTOR_LANES] = {
      0x0706050403020100, 0x070605040302, 0x070605040100, 0x07060504, 0x070603020100, 0x07060302,
      0x07060100,         0x0706,         0x050403020100, 0x05040302, 0x05040100,     0x0504,
      0x03020100,         0x0302,         0x0100,         0};
  const uint64_t *end = words + count;
  size_t slot = 0;
  for (; end - words > VECTOR_LANES; slot += VECTOR_LANES) {
    const unsigned gaps = lanes_as_bits(lanes_of_gaps(slots + slot));
    const __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)&halves[gaps]));
    _mm256_storeu_si256((void *)words,
                        _mm256_permutevar8x32_epi32(lanes_load(slots + slot), order));
    words += VECTOR_LANES - __builtin_popcount(gaps);
  }
  for (; slot + 1 < size; slot++) {
    *words = slots[slot];
    words += slots[slot] != slots[slot + 1];
  }
  *words = slots[slot];
}

#endif
