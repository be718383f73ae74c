#include "sort/numbers.h"

#include "base/bits.h"

enum { NUMBERS_AHEAD = 16 }; /* how far ahead to prefetch */

/* How numbers become words. */
typedef struct Packing {
  uint64_t least;
  uint32_t index_bits;
  uint32_t dropped_bits;
} Packing;

/* Plain insertion, by exchanges that need no branch. */
static LS_INLINE void numbers_insert_few(uint64_t *numbers, size_t count) {
  for (size_t i = 1; i < count; i++) {
    uint64_t carried = numbers[i];
    for (size_t slot = i; slot > 0; slot--) {
      const uint64_t before = numbers[slot - 1];
      numbers[slot] = LS_MAX(before, carried);
      carried = LS_MIN(before, carried);
    }
    numbers[0] = carried;
  }
}

static Packing packing_of(const uint64_t *numbers, size_t count) {
  uint64_t least = UINT64_MAX;
  uint64_t most = 0;
  for (size_t i = 0; i < count; i++) {
    least = LS_MIN(least, numbers[i]);
    most = LS_MAX(most, numbers[i]);
  }
  const uint32_t index_bits = bits_highest(count) + 1;
  const uint32_t bits = index_bits + bits_highest((most - least) | 1) + 1;
  return (Packing){least, index_bits, bits > 64 ? bits - 64 : 0};
}

static LS_INLINE uint64_t packing_high_bits(Packing packing, uint64_t number) {
  return (number - packing.least) >> packing.dropped_bits;
}

/* `words` may be `numbers`. */
static int packing_sort(Packing packing, Sorter *sorter, const uint64_t *numbers, uint64_t *words,
                        size_t count) {
  for (size_t i = 0; i < count; i++) {
    words[i] = packing_high_bits(packing, numbers[i]) << packing.index_bits | i;
  }
  return sort_words(sorter, words, count);
}

static int numbers_sort_high_bits(Packing packing, Sorter *sorter, uint64_t *numbers,
                                  size_t count) {
  uint64_t *words = ls_malloc(count * sizeof *words);
  if (!words) return LS_NOMEM;
  const int status = packing_sort(packing, sorter, numbers, words, count);
  if (status == LS_OK) {
    const uint64_t mask = (UINT64_C(1) << packing.index_bits) - 1;
    for (size_t i = 0; i < count; i++) {
      if (i + NUMBERS_AHEAD < count) LS_PREFETCH(numbers + (words[i + NUMBERS_AHEAD] & mask));
      words[i] = numbers[words[i] & mask];
    }
    memcpy(numbers, words, count * sizeof *words);
  }
  ls_free(words);
  return status;
}

/* No more bits are dropped than an index takes, so it recurses only once. */
static int numbers_sort(Sorter *sorter, uint64_t *numbers, size_t count) {
  if (count <= SORT_TINY) {
    numbers_insert_few(numbers, count);
    return LS_OK;
  }
  const Packing packing = packing_of(numbers, count);
  if (packing.dropped_bits == 0) {
    LS_TRY(packing_sort(packing, sorter, numbers, numbers, count));
    for (size_t i = 0; i < count; i++)
      numbers[i] = packing.least + (numbers[i] >> packing.index_bits);
    return LS_OK;
  }
  LS_TRY(numbers_sort_high_bits(packing, sorter, numbers, count));
  for (size_t start = 0, end = 1; start < count; start = end++) {
    const uint64_t high = packing_high_bits(packing, numbers[start]);
    while (end < count && packing_high_bits(packing, numbers[end]) == high) end++;
    if (end - start > 1) LS_TRY(numbers_sort(sorter, numbers + start, end - start));
  }
  return LS_OK;
}

int sort_numbers(uint64_t *numbers, size_t count, uint64_t seed) {
  Sorter sorter = {.epsilon = SORT_EPSILON, .seed = seed};
  const int status = numbers_sort(&sorter, numbers, count);
  sorter_free(&sorter);
  return status;
}
