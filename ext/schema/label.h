/*
 * What a MANUAL column stores: a blob that orders a row in its list. It is twice the row's label
 * (see array/labels.h), in eight digits of base 254 that are written as the bytes 02 to FF. A key
 * escapes none of those, so they can be read and changed in place. An odd number is no row's, and
 * can stand between any two.
 */
#ifndef LIBRARYSORT_LABEL_H
#define LIBRARYSORT_LABEL_H

#include "schema/schema.h"

enum { LABEL_SIZE = 8, LABEL_BASE = 254, LABEL_ZERO = 2 };

static inline void label_put_digits(uint8_t *digits, uint64_t number) {
  for (int i = LABEL_SIZE; i-- > 0; number /= LABEL_BASE) {
    digits[i] = (uint8_t)(LABEL_ZERO + number % LABEL_BASE);
  }
}

static inline uint64_t label_of_digits(const uint8_t *digits) {
  uint64_t number = 0;
  for (int i = 0; i < LABEL_SIZE; i++) number = number * LABEL_BASE + digits[i] - LABEL_ZERO;
  return number;
}

/* The start of an order key that says which list it is in. */
static inline Bytes list_of_key(const Schema *schema, Bytes key) {
  const Bytes rest = index_skip_fields(&schema->indexes[ORDER_LIBRARY], key, schema->list_terms);
  return bytes_first(key, key.size - rest.size);
}

/* Reads the label from an order key whose list takes so many bytes. False if it is malformed. */
LS_INTERNAL bool label_read(Bytes key, size_t list_size, uint64_t *label);

/* Whether an order key has a label, and if `previous` is in its list, a higher one. */
LS_INTERNAL bool label_follows(const Schema *schema, Bytes previous, Bytes key);

#endif
