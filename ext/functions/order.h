/* The text that says how a sorting function orders one key, such as 'NOCASE DESC LIMIT 3'. */
#ifndef LIBRARYSORT_ORDER_H
#define LIBRARYSORT_ORDER_H

#include "value/key.h"

#define ORDER_GRAMMAR                                                                              \
  "[[COLLATE] BINARY|NOCASE|RTRIM|NATSORT|NATSORT_UNICODE] [ASC|DESC] [NULLS FIRST|LAST] "         \
  "[LIMIT n]"
#define ORDER_NO_LIMIT UINT64_MAX

typedef struct Order {
  Collation collation;
  bool descending;
  bool nulls_last;
  uint64_t limit;
} Order;

/* Whether `text` is ORDER_GRAMMAR, with the parts in any order. Allocates nothing. */
LS_INTERNAL bool order_parse(Bytes text, Order *order);

static inline bool order_equals(const Order *a, const Order *b) {
  return a->collation == b->collation && a->descending == b->descending &&
         a->nulls_last == b->nulls_last && a->limit == b->limit;
}

/* As key_put(), with NULL where the order wants it. Such a field cannot be read back. */
static LS_INLINE void order_put_key(Buffer *key, const Value *value, const Order *order,
                                    int encoding) {
  if (value->type == SQLITE_NULL) {
    buffer_put_byte(key, order->nulls_last ? KEY_AFTER : 0);
  } else {
    key_put(key, value, &(KeyOrder){order->collation, encoding, order->descending});
  }
}

#endif
