#include "value/key.h"

enum { KEY_NUMBER_MAX = 17 };

static LS_INLINE size_t write_floor(uint8_t *to, int64_t floor, bool fraction) {
  const uint64_t doubled = (uint64_t)floor << 1 | (uint64_t)fraction;
  const uint32_t extra = bits_highest((floor < 0 ? ~doubled : doubled) | 1) / 8;
  to[0] = (uint8_t)(floor < 0 ? KEY_NEGATIVE - extra : KEY_POSITIVE + extra);
  store_u64(to + 1, doubled << (56 - 8 * extra));
  return 2 + extra;
}

static size_t write_real(uint8_t *to, double real) {
  size_t size = 1;
  if (!real_fits_integer(real)) {
    to[0] = real < 0 ? KEY_HUGE_NEGATIVE : KEY_HUGE_POSITIVE;
  } else if (real_is_integer(real)) {
    return write_floor(to, (int64_t)real, false);
  } else {
    size = write_floor(to, (int64_t)real - (real < 0), true);
  }
  store_u64(to + size, key_bits_of_real(real));
  return size + 8;
}

static void invert_from(Buffer *key, size_t start) {
  uint8_t *data = key->data;
  for (size_t i = start, end = key->size; i < end; i++) data[i] ^= 0xFF;
}

void key_put(Buffer *key, const Value *value, const KeyOrder *order) {
  const size_t start = key->size;
  uint8_t *to = buffer_room(key, KEY_NUMBER_MAX);
  if (!to) return;
  switch (value->type) {
  case SQLITE_INTEGER: key->size += write_floor(to, value->integer, false); break;
  case SQLITE_FLOAT: key->size += write_real(to, value->real); break;
  case SQLITE_TEXT:
    buffer_put_byte(key, KEY_TEXT);
    collation_put(key, value->bytes, order->collation, order->encoding);
    break;
  case SQLITE_BLOB:
    buffer_put_byte(key, KEY_BLOB);
    collation_put(key, value->bytes, COLLATION_BINARY, SQLITE_UTF8);
    break;
  default: buffer_put_byte(key, KEY_NULL);
  }
  if (order->descending) invert_from(key, start);
}

void key_put_field(Buffer *key, Bytes field, bool inverted) {
  const size_t start = key->size;
  buffer_put(key, field);
  if (inverted) invert_from(key, start);
}

/* Where the string that starts at `start` ends, past its terminator; or 0. */
static size_t string_end(Bytes key, size_t start, uint8_t flip) {
  const uint8_t *end = memchr(key.data + start, flip, key.size - start);
  return end ? (size_t)(end - key.data) + 1 : 0;
}

/* Where the last string of a text or blob field starts; or 0. */
static size_t last_string(Bytes key, const KeyOrder *order, uint8_t flip) {
  const bool two = collation_is_natural(order->collation) && (key.data[0] ^ flip) == KEY_TEXT;
  return two ? string_end(key, 1, flip) : 1;
}

size_t key_field_size(Bytes key, const KeyOrder *order) {
  if (key.size == 0) return 0;
  const uint8_t flip = order->descending ? 0xFF : 0;
  const uint32_t tag = key.data[0] ^ flip;
  size_t size = tag == KEY_NULL;
  if (tag == KEY_TEXT || tag == KEY_BLOB) {
    const size_t start = last_string(key, order, flip);
    size = start ? string_end(key, start, flip) : 0;
  } else if (tag == KEY_HUGE_NEGATIVE || tag == KEY_HUGE_POSITIVE) {
    size = 9;
  } else if (tag > KEY_HUGE_NEGATIVE && tag < KEY_HUGE_POSITIVE) {
    size = 1 + key_number_size(tag);
    if (size <= key.size && ((key.data[size - 1] ^ flip) & 1)) size += 8;
  }
  return size <= key.size ? size : 0;
}

static int unescape(Bytes *string, uint8_t flip, Buffer *scratch) {
  if (!flip && !memchr(string->data, 1, string->size)) return SQLITE_OK;
  buffer_clear(scratch);
  uint8_t *to = buffer_room(scratch, string->size);
  if (!to) return SQLITE_NOMEM;
  size_t size = 0;
  for (size_t i = 0; i < string->size; i++) {
    const uint8_t byte = string->data[i] ^ flip;
    const bool escape = byte == 1 && i + 1 < string->size;
    to[size++] = escape ? (uint8_t)((string->data[++i] ^ flip) - 1) : byte;
  }
  *string = (Bytes){to, size};
  return SQLITE_OK;
}

int key_read(Bytes key, const KeyOrder *order, Buffer *scratch, Value *value) {
  value->type = SQLITE_INTEGER;
  if (key_read_integer(key, order->descending, &value->integer)) return SQLITE_OK;
  const size_t size = key_field_size(key, order);
  if (size == 0) return SQLITE_CORRUPT_VTAB;
  const uint8_t flip = order->descending ? 0xFF : 0;
  const uint32_t tag = key.data[0] ^ flip;
  if (tag == KEY_TEXT || tag == KEY_BLOB) {
    const size_t start = last_string(key, order, flip);
    value->type = tag == KEY_TEXT ? SQLITE_TEXT : SQLITE_BLOB;
    value->bytes = (Bytes){key.data + start, size - start - 1};
    return unescape(&value->bytes, flip, scratch);
  }
  value->type = tag == KEY_NULL ? SQLITE_NULL : SQLITE_FLOAT;
  if (tag == KEY_NULL) return SQLITE_OK;
  value->real = key_real_of_bits(load_u64(key.data + size - 8) ^ (flip ? UINT64_MAX : 0));
  return SQLITE_OK;
}
