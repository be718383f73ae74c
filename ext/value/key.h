/*
 * Keys: values written so that memcmp orders them exactly as SQLite does. A key is a run of
 * fields, and no field is a prefix of another. A field is a tag byte and then:
 *
 *   02      NULL                  nothing
 *   10      real below -2^63      the real
 *   11..18  negative number       the last 8..1 bytes of 2 * floor + (1 if it has a fraction),
 *   19..20  other number          the last 1..8 bytes of the same;  with a fraction, then the real
 *   21      real from 2^63        the real
 *   30      text                  see collation.h
 *   40      blob                  as BINARY text
 *
 * A real is its 64 bits, big-endian, all inverted if it is negative and else only the sign. So 2
 * and 2.0 are one key. A descending field has every byte inverted.
 */
#ifndef LIBRARYSORT_KEY_H
#define LIBRARYSORT_KEY_H

#include "value/collation.h"
#include "value/value.h"

enum {
  KEY_NULL = 0x02,
  KEY_HUGE_NEGATIVE = 0x10,
  KEY_NEGATIVE = 0x18, /* with one byte; lower tags have more */
  KEY_POSITIVE = 0x19, /* with one byte; higher tags have more */
  KEY_HUGE_POSITIVE = 0x21,
  KEY_TEXT = 0x30,
  KEY_BLOB = 0x40,
  KEY_AFTER = 0xFF /* above every tag: appended to a key, it passes all keys that start so */
};

/* How one field is ordered. */
typedef struct KeyOrder {
  Collation collation;
  int encoding; /* see probe_encoding() */
  bool descending;
} KeyOrder;

LS_INTERNAL void key_put(Buffer *key, const Value *value, const KeyOrder *order);

/* Appends a field that is encoded already, with `inverted` turned to the other direction. */
LS_INTERNAL void key_put_field(Buffer *key, Bytes field, bool inverted);

/* Makes `key` the lowest string above all that start with it. An empty key stays empty. */
static inline void key_pass_prefix(Buffer *key) {
  while (key->size > 0 && key->data[key->size - 1] == 0xFF) key->size--;
  if (key->size > 0) key->data[key->size - 1]++;
}

/* The size of the field that `key` starts with, or 0 if that is malformed. */
LS_INTERNAL size_t key_field_size(Bytes key, const KeyOrder *order);

/*
 * Reads the field that `key` starts with. A whole real comes back as an integer, and text comes
 * back as written only if key_keeps_text(). The value borrows from `key` or from `scratch`.
 */
LS_INTERNAL int key_read(Bytes key, const KeyOrder *order, Buffer *scratch, Value *value);

static inline bool key_keeps_text(const KeyOrder *order) {
  return collation_is_natural(order->collation) ||
         (order->collation == COLLATION_BINARY && order->encoding == SQLITE_UTF8);
}

/* Whether `key` starts with text that stands after its tag as it was written, and then a zero. */
static LS_INLINE bool key_is_plain_text(Bytes key, const KeyOrder *order) {
  if (key.size == 0 || key.data[0] != KEY_TEXT || order->collation != COLLATION_BINARY)
    return false;
  const size_t end = collation_plain_length(key);
  return end < key.size && key.data[end] == 0;
}

/* The 64 bits of a real, rearranged to order as unsigned integers. */
static inline uint64_t key_bits_of_real(double real) {
  const uint64_t bits = real_to_bits(real);
  return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static inline double key_real_of_bits(uint64_t bits) {
  return real_from_bits(bits >> 63 ? bits & ~(UINT64_C(1) << 63) : ~bits);
}

/* How many bytes follow a tag from 11 to 20. */
static inline uint32_t key_number_size(uint32_t tag) {
  return tag >= KEY_POSITIVE ? tag - KEY_POSITIVE + 1 : KEY_NEGATIVE - tag + 1;
}

/* The commonest case of key_read(), inline. Returns the field's size, or 0 if it is no integer. */
static LS_INLINE size_t key_read_integer(Bytes key, bool descending, int64_t *integer) {
  if (key.size < 2) return 0;
  const uint64_t flip = descending ? UINT64_MAX : 0;
  const uint32_t tag = (uint8_t)(key.data[0] ^ flip);
  if (tag <= KEY_HUGE_NEGATIVE || tag >= KEY_HUGE_POSITIVE) return 0;
  const uint32_t size = key_number_size(tag);
  const uint64_t sign = tag >= KEY_POSITIVE ? 0 : UINT64_MAX;
  const uint64_t magnitude = (bytes_word(key, 1) ^ flip ^ sign) >> (64 - 8 * size);
  if (size >= key.size || ((magnitude ^ sign) & 1)) return 0;
  *integer = (int64_t)((magnitude >> 1) ^ sign);
  return size + 1;
}

#endif
