/* Collations, as rewritings of text into bytes that memcmp orders the same way. */
#ifndef LIBRARYSORT_COLLATION_H
#define LIBRARYSORT_COLLATION_H

#include "base/buffer.h"
#include "base/host.h"

typedef enum Collation {
  COLLATION_BINARY,
  COLLATION_NOCASE,
  COLLATION_RTRIM,
  COLLATION_NATSORT,
  COLLATION_NATSORT_UNICODE
} Collation;

enum { COLLATION_COUNT = COLLATION_NATSORT_UNICODE + 1 };

/* For messages. */
#define COLLATION_NAMES "BINARY, NOCASE, RTRIM, NATSORT or NATSORT_UNICODE"

/* Whether digits count by value. Then texts that start alike need not stand together. */
static inline bool collation_is_natural(Collation collation) {
  return collation == COLLATION_NATSORT || collation == COLLATION_NATSORT_UNICODE;
}

/* Looks a name up, in any letter case. */
LS_INTERNAL bool collation_find(Bytes name, Collation *collation);
LS_INTERNAL const char *collation_name(Collation collation);

/*
 * Appends the sortable form of `text`: one string, or two for a natural collation. A string ends
 * with its only zero byte; inside it, 00 is written 01 01 and 01 is written 01 02. Under BINARY in
 * UTF-8, and under a natural collation, the last string is the text itself.
 */
LS_INTERNAL void collation_put(Buffer *out, Bytes text, Collation collation, int encoding);

/* How many leading bytes need no escape. Tests eight at a time. */
static LS_INLINE size_t collation_plain_length(Bytes text) {
  const uint64_t ones = 0x0101010101010101U;
  for (size_t at = 0;; at += 8) {
    const uint64_t word = bytes_word(text, at); /* its padding ends the loop */
    const uint64_t below_two = ~(((word & 0x7F * ones) + 0x7E * ones) | word) & 0x80 * ones;
    if (below_two) return at + 7 - bits_highest(below_two) / 8;
  }
}

/* Registers the natural collations. */
LS_INTERNAL int collation_register(sqlite3 *db);

#endif
