/* Bit counting, with a plain C path for compilers that lack the builtins. */
#ifndef LIBRARYSORT_BITS_H
#define LIBRARYSORT_BITS_H

#include "base/base.h"

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* In each byte, how many bits are set in that byte and those below it. */
static inline uint64_t bits_running_counts(uint64_t word) {
  word -= (word >> 1) & 0x55 * EACH_BYTE;
  word = (word & 0x33 * EACH_BYTE) + ((word >> 2) & 0x33 * EACH_BYTE);
  return ((word + (word >> 4)) & 0x0F * EACH_BYTE) * EACH_BYTE;
}

/* Not the builtin: without a CPU flag that is a call into the compiler's runtime. */
static inline uint32_t bits_count(uint64_t word) {
  return (uint32_t)(bits_running_counts(word) >> 56);
}

/* The index of the lowest set bit. `word` is not 0. */
static inline uint32_t bits_lowest(uint64_t word) {
#if LS_BUILTINS
  return (uint32_t)__builtin_ctzll(word);
#else
  return bits_count(~word & (word - 1));
#endif
}

/* The first byte of running counts that exceeds `rank`. There is one. */
static inline uint32_t first_count_above(uint64_t counts, uint32_t rank) {
  return bits_lowest((counts + (0x7F - rank) * EACH_BYTE) & 0x80 * EACH_BYTE) / 8;
}

/* The index of the set bit that has `rank` set bits below it. There is one. */
static inline uint32_t bits_select(uint64_t word, uint32_t rank) {
  const uint64_t counts = bits_running_counts(word);
  const uint32_t start = 8 * first_count_above(counts, rank);
  /* The same again, with each bit of that byte as a byte of its own. */
  const uint64_t bits = (word >> start & 0xFF) * EACH_BYTE & UINT64_C(0x8040201008040201);
  const uint64_t ones = (bits + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;
  return start + first_count_above(ones * EACH_BYTE, rank - (counts << 8 >> start & 0xFF));
}

/* The index of the highest set bit. `word` is not 0. */
static inline uint32_t bits_highest(uint64_t word) {
#if LS_BUILTINS
  return 63U - (uint32_t)__builtin_clzll(word);
#else
  for (uint32_t shift = 1; shift < 64; shift *= 2) word |= word >> shift;
  return bits_count(word) - 1;
#endif
}

#endif
