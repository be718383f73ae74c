/* Borrowed byte strings, and numbers inside them: big-endian, unless a name says otherwise. */
#ifndef LIBRARYSORT_BYTES_H
#define LIBRARYSORT_BYTES_H

#include "base/bits.h"

typedef struct Bytes {
  const uint8_t *data; /* may be NULL when size is 0 */
  size_t size;
} Bytes;

static inline Bytes bytes_first(Bytes bytes, size_t size) {
  return (Bytes){bytes.data, LS_MIN(bytes.size, size)};
}

static inline Bytes bytes_after(Bytes bytes, size_t skipped) {
  return skipped ? (Bytes){bytes.data + skipped, bytes.size - skipped} : bytes;
}

/* Compilers turn these into one load or store and a byte swap. */
static LS_INLINE uint32_t load_u32(const uint8_t *p) {
  return (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3];
}

static LS_INLINE uint64_t load_u64(const uint8_t *p) {
  return (uint64_t)load_u32(p) << 32 | load_u32(p + 4);
}

static LS_INLINE uint64_t load_little_u64(const uint8_t *p) {
  const uint32_t low = p[0] | (uint32_t)p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24;
  const uint32_t high = p[4] | (uint32_t)p[5] << 8 | (uint32_t)p[6] << 16 | (uint32_t)p[7] << 24;
  return (uint64_t)high << 32 | low;
}

static LS_INLINE void store_u32(uint8_t *p, uint32_t number) {
  p[0] = (uint8_t)(number >> 24);
  p[1] = (uint8_t)(number >> 16);
  p[2] = (uint8_t)(number >> 8);
  p[3] = (uint8_t)number;
}

static LS_INLINE void store_u64(uint8_t *p, uint64_t number) {
#if LS_BUILTINS && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  number = __builtin_bswap64(number);
  memcpy(p, &number, 8);
#else
  store_u32(p, (uint32_t)(number >> 32));
  store_u32(p + 4, (uint32_t)number);
#endif
}

/* The eight bytes from `at`, padded with zeros. Words order as the strings do, but may tie. */
static LS_INLINE uint64_t bytes_word(Bytes bytes, size_t at) {
  if (at + 8 <= bytes.size) return load_u64(bytes.data + at);
  if (at >= bytes.size) return 0;
  const size_t size = bytes.size - at;
  if (bytes.size >= 8) return load_u64(bytes.data + bytes.size - 8) << (64 - 8 * size);
  const uint8_t *p = bytes.data + at;
  if (size >= 4) {
    return (uint64_t)load_u32(p) << 32 | (uint64_t)load_u32(p + size - 4) << (64 - 8 * size);
  }
  return (uint64_t)p[0] << 56 | (uint64_t)p[size / 2] << (56 - 8 * (size / 2)) |
         (uint64_t)p[size - 1] << (64 - 8 * size);
}

/* Where `a` and `b` first differ, or `size` if they do not. Both have so many bytes. */
static LS_INLINE size_t first_difference(const uint8_t *a, const uint8_t *b, size_t size) {
  uint64_t difference = 0;
  size_t at = 0;
  if (size < 8) {
    difference = bytes_word((Bytes){a, size}, 0) ^ bytes_word((Bytes){b, size}, 0);
  } else {
    while (at < size - 8 && memcmp(a + at, b + at, 8) == 0) at += 8;
    at = LS_MIN(at, size - 8); /* the last word overlaps the one before */
    difference = load_u64(a + at) ^ load_u64(b + at);
  }
  return difference ? at + 7 - bits_highest(difference) / 8 : size;
}

/* How many leading bytes `a` and `b` have in common. */
static LS_INLINE size_t bytes_shared(Bytes a, Bytes b) {
  return first_difference(a.data, b.data, LS_MIN(a.size, b.size));
}

/* As memcmp, with a prefix before what it is a prefix of. Inline, since most keys are short. */
static LS_INLINE int bytes_compare(Bytes a, Bytes b) {
  const size_t shared = bytes_shared(a, b);
  if (shared < LS_MIN(a.size, b.size)) return a.data[shared] - b.data[shared];
  return (a.size > b.size) - (a.size < b.size);
}

/* As bytes_compare(), but 0 for all that start with `start`. */
static LS_INLINE int bytes_compare_start(Bytes bytes, Bytes start) {
  return bytes_compare(bytes_first(bytes, start.size), start);
}

static LS_INLINE bool bytes_start_with(Bytes bytes, Bytes start) {
  assert(bytes.data || bytes.size == 0);
  return start.size <= bytes.size &&
         (start.size == 0 || memcmp(bytes.data, start.data, start.size) == 0);
}

/* As memcpy, without the call for short strings. Returns the end of the copy. */
static LS_INLINE uint8_t *bytes_copy(uint8_t *to, Bytes from) {
  const size_t size = from.size;
  if (size > 32) {
    memcpy(to, from.data, size);
  } else if (size >= 16) {
    memcpy(to, from.data, 16);
    memcpy(to + size - 16, from.data + size - 16, 16);
  } else if (size >= 8) {
    memcpy(to, from.data, 8);
    memcpy(to + size - 8, from.data + size - 8, 8);
  } else if (size >= 4) {
    memcpy(to, from.data, 4);
    memcpy(to + size - 4, from.data + size - 4, 4);
  } else if (size > 0) {
    to[0] = from.data[0];
    to[size / 2] = from.data[size / 2];
    to[size - 1] = from.data[size - 1];
  }
  return to + size;
}

static LS_INLINE uint64_t hash_word(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

/* Part of the stored format, as its checksum. Not proof against an adversary. */
static inline uint64_t bytes_hash(Bytes bytes) {
  uint64_t hash = bytes.size;
  size_t at = 0;
  for (; at + 8 <= bytes.size; at += 8) hash = hash_word(hash, load_u64(bytes.data + at));
  if (at < bytes.size) hash = hash_word(hash, bytes_word(bytes, at));
  return hash * 0x9E3779B97F4A7C15U;
}

static LS_INLINE uint64_t hash_stir(uint64_t chain, const uint8_t *word) {
  chain = (chain + load_little_u64(word)) * 0x9E3779B97F4A7C15U;
  return chain << 29 | chain >> 35;
}

/* The same for long strings: six chains, which a processor runs side by side. */
static inline uint64_t bytes_hash_wide(Bytes bytes) {
  uint64_t a = 1, b = 2, c = 3, d = 4, e = 5, f = 6;
  for (; bytes.size >= 48; bytes = bytes_after(bytes, 48)) {
    a = hash_stir(a, bytes.data);
    b = hash_stir(b, bytes.data + 8);
    c = hash_stir(c, bytes.data + 16);
    d = hash_stir(d, bytes.data + 24);
    e = hash_stir(e, bytes.data + 32);
    f = hash_stir(f, bytes.data + 40);
  }
  const uint64_t hash = hash_word(hash_word(hash_word(bytes_hash(bytes), a), b), c);
  return hash_word(hash_word(hash_word(hash, d), e), f);
}

#endif
