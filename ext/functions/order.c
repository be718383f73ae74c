#include "functions/order.h"

typedef enum OrderPart {
  ORDER_PART_INVALID = 0,
  ORDER_PART_COLLATION = 1,
  ORDER_PART_DIRECTION = 2,
  ORDER_PART_NULLS = 4,
  ORDER_PART_DISTINCT = 8,
  ORDER_PART_LIMIT = 16
} OrderPart;

/* Takes the next word from `text`. At the end that is empty. */
static Bytes order_take_word(Bytes *text) {
  while (text->size > 0 && ascii_is_space(text->data[0])) *text = bytes_after(*text, 1);
  Bytes word = {text->data, 0};
  while (word.size < text->size && !ascii_is_space(word.data[word.size])) word.size++;
  *text = bytes_after(*text, word.size);
  return word;
}

static LS_INLINE bool order_word_is(Bytes word, const char *keyword) {
  return word.size == strlen(keyword) &&
         sqlite3_strnicmp((const char *)word.data, keyword, (int)word.size) == 0;
}

/* A limit stops growing once it is past any number of rows. */
static bool order_read_limit(Bytes digits, uint64_t *limit) {
  *limit = 0;
  for (size_t i = 0; i < digits.size; i++) {
    if (!ascii_is_digit(digits.data[i])) return false;
    *limit = LS_MIN(*limit * 10 + (uint64_t)(digits.data[i] - '0'), UINT64_MAX / 16);
  }
  return digits.size > 0;
}

static OrderPart order_take_part(Bytes word, Bytes *rest, Order *order) {
  if (order_word_is(word, "ASC") || order_word_is(word, "DESC")) {
    order->descending = order_word_is(word, "DESC");
    return ORDER_PART_DIRECTION;
  }
  if (order_word_is(word, "NULLS")) {
    const Bytes end = order_take_word(rest);
    order->nulls_last = order_word_is(end, "LAST");
    return order->nulls_last || order_word_is(end, "FIRST") ? ORDER_PART_NULLS : ORDER_PART_INVALID;
  }
  if (order_word_is(word, "DISTINCT")) return ORDER_PART_DISTINCT;
  if (order_word_is(word, "LIMIT")) {
    const Bytes digits = order_take_word(rest);
    return order_read_limit(digits, &order->limit) ? ORDER_PART_LIMIT : ORDER_PART_INVALID;
  }
  const Bytes name = order_word_is(word, "COLLATE") ? order_take_word(rest) : word;
  return collation_find(name, &order->collation) ? ORDER_PART_COLLATION : ORDER_PART_INVALID;
}

bool order_parse(Bytes text, Order *order) {
  *order = (Order){.collation = COLLATION_BINARY, .limit = ORDER_NO_LIMIT};
  unsigned seen = 0;
  for (Bytes word = order_take_word(&text); word.size > 0; word = order_take_word(&text)) {
    const OrderPart part = order_take_part(word, &text, order);
    if (part == ORDER_PART_INVALID || (seen & part)) return false;
    seen |= part;
  }
  if (!(seen & ORDER_PART_NULLS)) order->nulls_last = order->descending;
  order->distinct = seen & ORDER_PART_DISTINCT;
  order->plain = !(seen & (ORDER_PART_NULLS | ORDER_PART_DISTINCT | ORDER_PART_LIMIT));
  return true;
}
