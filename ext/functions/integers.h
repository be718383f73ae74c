/*
 * The short way for librarysort() of nothing but integers and NULLs. Each takes eight bytes, where
 * a row of a list takes thirty, and is sorted as it is and written out only at the end. Anything
 * else that comes up, such as a real or a moving window, turns them into the rows of a list.
 */
#ifndef LIBRARYSORT_INTEGERS_H
#define LIBRARYSORT_INTEGERS_H

#include "functions/order.h"
#include "sort/numbers.h"

enum { INTEGER_TEXT_MAX = 21 }; /* a comma, a sign and 19 digits */

/* Start with integers_start(), and end with integers_free(). All zeros is none. */
typedef struct Integers {
  uint64_t *numbers; /* in order of arrival: 2^63 above each integer, and 0 for NULL */
  size_t count;
  size_t capacity;
  bool has_nulls;
  uint64_t few[SORT_TINY]; /* saves a small group any allocation */
} Integers;

LS_INTERNAL void integers_start(Integers *integers);
LS_INTERNAL void integers_free(Integers *integers);

static inline bool integers_are_started(const Integers *integers) {
  return integers->numbers != NULL;
}

/*
 * Sets `added` unless the value is of another kind, or the result could come to pass the length
 * limit, which a list watches exactly.
 */
LS_INTERNAL int integers_add(Integers *integers, const Value *value, sqlite3 *db, bool *added);
/* The value that arrived `index`-th. */
LS_INTERNAL Value integers_value(const Integers *integers, size_t index);

/* Appends them in order, between commas, and spoils them. The caller checks `out` for failure. */
LS_INTERNAL int integers_write(Integers *integers, const Order *order, Buffer *out);

#endif
