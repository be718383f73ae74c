/* Bit counting, with a plain C path for compilers that lack the builtins. */
#ifndef LIBRARYSORT_BITS_H
#define LIBRARYSORT_BITS_H

#include "base/base.h"

/* Not the builtin: without a CPU flag that is a call into the compiler's runtime. */
static inline uint32_t bits_count(uint64_t word) {
  word -= (word >> 1) & 0x5555555555555555U;
  word = (word & 0x3333333333333333U) + ((word >> 2) & 0x3333333333333333U);
  word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU;
  return (uint32_t)((word * 0x0101010101010101U) >> 56);
}

/* The index of the lowest set bit. `word` is not 0. */
static inline uint32_t bits_lowest(uint64_t word) {
#if LS_BUILTINS
  return (uint32_t)__builtin_ctzll(word);
#else
  return bits_count(~word & (word - 1));
#endif
}

/* The index of the set bit that has `rank` set bits below it. There is one. */
static inline uint32_t bits_select(uint64_t word, uint32_t rank) {
  uint32_t index = 0;
  for (uint32_t width = 32; width >= 8; width /= 2) {
    const uint32_t below = bits_count(word >> index << (64 - width));
    index += LS_PICK(below <= rank, width, 0);
    rank -= LS_PICK(below <= rank, below, 0);
  }
  for (word >>= index; rank > 0; rank--) word &= word - 1;
  return index + bits_lowest(word);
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
