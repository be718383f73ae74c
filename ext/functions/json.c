#include "functions/json.h"

#include "functions/decimal.h"

#include <math.h>

#define JSON_LITERAL(text) ((Bytes){(const uint8_t *)(text), sizeof(text) - 1})

/* Eight digits, one a byte, highest first. Each step divides several parts of the word at once. */
static LS_INLINE uint64_t json_eight_digits(uint64_t number) {
  const uint64_t fours = number / 10000 << 32 | number % 10000;
  const uint64_t hundreds = (fours * 5243 >> 19) & 0x0000007F0000007FU;
  const uint64_t twos = hundreds << 16 | (fours - 100 * hundreds);
  const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000FU;
  return tens << 8 | (twos - 10 * tens);
}

/* Returns the end of the digits. May write as far as eight bytes from `to`, however few they are.
 */
static LS_INLINE uint8_t *json_write_digits(uint8_t *to, uint64_t number) {
  const uint64_t ascii = 0x3030303030303030U;
  uint64_t eights[3];
  size_t rest = 0;
  for (; number >= 100000000; number /= 100000000) {
    eights[rest++] = json_eight_digits(number % 100000000);
  }
  const uint64_t first = json_eight_digits(number);
  const uint32_t zeros = 7 - bits_highest(first | 1) / 8;
  store_u64(to, (first | ascii) << 8 * zeros);
  for (to += 8 - zeros; rest > 0; to += 8) store_u64(to, eights[--rest] | ascii);
  return to;
}

static void json_put_integer(Buffer *out, int64_t integer) {
  uint8_t *to = buffer_room(out, JSON_NUMBER_MAX);
  if (!to) return;
  const uint64_t sign = 0 - (uint64_t)(integer < 0);
  *to = '-';
  to = json_write_digits(to + (integer < 0), ((uint64_t)integer ^ sign) - sign);
  out->size = (size_t)(to - out->data);
}

/* Puts a point after `whole` of the digits, with at least one on each side. Returns their end. */
static uint8_t *json_insert_point(uint8_t *digits, size_t count, int whole) {
  const size_t before = (size_t)LS_MAX(whole, 1);
  const size_t zeros = (size_t)LS_MAX(1 - whole, 0);
  if (zeros > 0) {
    memmove(digits + zeros, digits, count);
    memset(digits, '0', zeros);
    count += zeros;
  }
  while (count <= before) digits[count++] = '0';
  memmove(digits + before + 1, digits + before, count - before);
  digits[before] = '.';
  return digits + count + 1;
}

/* The layout is that of SQLite's "%!.15g". */
static void json_put_decimal(Buffer *out, Decimal decimal) {
  uint8_t *digits = buffer_room(out, JSON_NUMBER_MAX);
  if (!digits) return;
  const size_t count = (size_t)(json_write_digits(digits, decimal.digits) - digits);
  const int exponent = decimal.exponent + (int)count - 1;
  const bool plain = exponent >= -4 && exponent < 15;
  out->size = (size_t)(json_insert_point(digits, count, plain ? exponent + 1 : 1) - out->data);
  if (plain) return;
  buffer_put(out, exponent < 0 ? JSON_LITERAL("e-") : JSON_LITERAL("e+"));
  if (exponent < 0 && exponent > -10) buffer_put_byte(out, '0');
  json_put_integer(out, exponent < 0 ? -exponent : exponent);
}

static void json_put_real(Buffer *out, double real) {
  if (real_to_bits(real) >> 63) {
    buffer_put_byte(out, '-');
    real = -real;
  }
  if (real == 0) {
    buffer_put(out, JSON_LITERAL("0.0"));
  } else if (isinf(real)) {
    buffer_put(out, JSON_LITERAL("9.0e+999"));
  } else {
    json_put_decimal(out, decimal_of_real(real));
  }
}

/* Tests eight bytes at a time. */
size_t json_plain_length(Bytes text) {
  const uint64_t ones = 0x0101010101010101U;
  size_t at = 0;
  for (; at + 8 <= text.size; at += 8) {
    const uint64_t word = load_u64(text.data + at);
    const uint64_t borrows =
        (word - ' ' * ones) | ((word ^ '"' * ones) - ones) | ((word ^ '\\' * ones) - ones);
    if (borrows & ~word & 0x80 * ones) break;
  }
  while (at < text.size && text.data[at] >= ' ' && text.data[at] != '"' && text.data[at] != '\\') {
    at++;
  }
  return at;
}

static void json_put_escape(Buffer *out, uint8_t byte) {
  static const char escaped[] = "\"\\\b\f\n\r\t";
  const char *known = memchr(escaped, byte, sizeof escaped - 1);
  buffer_put_byte(out, '\\');
  if (known) {
    buffer_put_byte(out, (uint8_t) "\"\\bfnrt"[known - escaped]);
  } else {
    buffer_put(out, byte < 16 ? JSON_LITERAL("u000") : JSON_LITERAL("u001"));
    buffer_put_byte(out, (uint8_t) "0123456789abcdef"[byte % 16]);
  }
}

static void json_put_string(Buffer *out, Bytes text) {
  buffer_put_byte(out, '"');
  for (;;) {
    const size_t plain = json_plain_length(text);
    buffer_put(out, bytes_first(text, plain));
    if (plain == text.size || out->failed) break;
    json_put_escape(out, text.data[plain]);
    text = bytes_after(text, plain + 1);
  }
  buffer_put_byte(out, '"');
}

LS_INLINE void json_put(Buffer *out, const Value *value) {
  assert(value->type != SQLITE_BLOB);
  switch (value->type) {
  case SQLITE_INTEGER: json_put_integer(out, value->integer); break;
  case SQLITE_FLOAT: json_put_real(out, value->real); break;
  case SQLITE_TEXT: json_put_string(out, value->bytes); break;
  default: buffer_put(out, JSON_LITERAL("null"));
  }
}
