/* The text that says how a sorting function orders one key, such as 'NOCASE DESC LIMIT 3'. */
#ifndef LIBRARYSORT_ORDER_H
#define LIBRARYSORT_ORDER_H

#include "value/key.h"

#define ORDER_PLAIN_GRAMMAR "[[COLLATE] BINARY|NOCASE|RTRIM|NATSORT|NATSORT_UNICODE] [ASC|DESC]"
#define ORDER_GRAMMAR ORDER_PLAIN_GRAMMAR " [NULLS FIRST|LAST] [DISTINCT] [LIMIT n]"
#define ORDER_NO_LIMIT UINT64_MAX

typedef struct Order {
  Collation collation;
  bool descending;
  bool nulls_last;
  bool distinct;
  bool plain; /* it was written as ORDER_PLAIN_GRAMMAR */
  uint64_t limit;
} Order;

/* Whether `text` is ORDER_GRAMMAR, with the parts in any order. Allocates nothing. */
LS_INTERNAL bool order_parse(Bytes text, Order *order);

static inline bool order_equals(const Order *a, const Order *b) {
  return a->collation == b->collation && a->descending == b->descending &&
         a->nulls_last == b->nulls_last && a->distinct == b->distinct && a->limit == b->limit;
}

/* A group's order, and its text if that is short, which saves parsing it for every row. */
typedef struct KnownOrder {
  Order order;
  size_t text_size; /* SIZE_MAX if the text did not fit */
  uint8_t text[48];
} KnownOrder;

static inline void order_remember(KnownOrder *known, const Order *order, Bytes text) {
  known->order = *order;
  known->text_size = text.size <= sizeof known->text ? text.size : SIZE_MAX;
  if (known->text_size == text.size) bytes_copy(known->text, text);
}

static LS_INLINE bool order_is_known(const KnownOrder *known, Bytes text) {
  return text.size == known->text_size && bytes_compare(text, (Bytes){known->text, text.size}) == 0;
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
