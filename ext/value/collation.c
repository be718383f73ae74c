#include "value/collation.h"

#include "value/unicode.h"
#include "value/value.h"

const char *collation_name(Collation collation) {
  static const char names[][16] = {"BINARY", "NOCASE", "RTRIM", "NATSORT", "NATSORT_UNICODE"};
  return names[collation];
}

bool collation_find(Bytes name, Collation *collation) {
  for (Collation known = COLLATION_BINARY; known <= COLLATION_NATSORT_UNICODE; known++) {
    const char *spelling = collation_name(known);
    if (name.size == strlen(spelling) &&
        sqlite3_strnicmp((const char *)name.data, spelling, (int)name.size) == 0) {
      *collation = known;
      return true;
    }
  }
  return false;
}

static void put_escaped_byte(Buffer *out, uint8_t byte) {
  if (byte <= 1) buffer_put_byte(out, 1);
  buffer_put_byte(out, byte <= 1 ? (uint8_t)(byte + 1) : byte);
}

static void put_binary(Buffer *out, Bytes text) {
  for (;;) {
    const size_t plain = collation_plain_length(text);
    buffer_put(out, bytes_first(text, plain));
    if (plain == text.size || out->failed) return;
    put_escaped_byte(out, text.data[plain]);
    text = bytes_after(text, plain + 1);
  }
}

/* A length as ten decimal digits, which sort by value and hold no zero byte. */
static void put_length(Buffer *out, size_t length) {
  for (size_t unit = 1000000000; unit > 0; unit /= 10) {
    buffer_put_byte(out, (uint8_t)('0' + length / unit % 10));
  }
}

/* SQLite's NOCASE stops comparing at a NUL, and then goes by length. */
static void put_nocase(Buffer *out, Bytes text) {
  for (size_t i = 0; i < text.size && !out->failed; i++) {
    put_escaped_byte(out, ascii_lower(text.data[i]));
    if (text.data[i] == '\0') {
      put_length(out, text.size);
      return;
    }
  }
}

static Bytes without_trailing_spaces(Bytes text) {
  while (text.size > 0 && text.data[text.size - 1] == ' ') text.size--;
  return text;
}

/* Takes one character from `text`. What SQLite cannot convert to UTF-16 becomes U+FFFD. */
static uint32_t take_character(Bytes *text) {
  uint32_t c = text->data[0];
  size_t size = 1;
  if (c >= 0xC0) {
    c &= 0x1FU >> ((c >= 0xE0) + (c >= 0xF0));
    while (size < text->size && (text->data[size] & 0xC0) == 0x80) {
      c = c << 6 | (text->data[size++] & 0x3FU);
    }
    if (c < 0x80 || (c & ~0x7FFU) == 0xD800 || (c & ~1U) == 0xFFFE) c = 0xFFFD;
  }
  *text = bytes_after(*text, size);
  return c;
}

static void put_utf16_unit(Buffer *out, uint32_t unit, int encoding) {
  const uint32_t first = encoding == SQLITE_UTF16BE ? 8 : 0;
  put_escaped_byte(out, (uint8_t)(unit >> first));
  put_escaped_byte(out, (uint8_t)(unit >> (8 - first)));
}

static void put_utf16(Buffer *out, Bytes text, int encoding) {
  while (text.size > 0 && !out->failed) {
    const uint32_t c = take_character(&text);
    if (c > 0xFFFF) put_utf16_unit(out, 0xD800 | ((c - 0x10000) >> 10 & 0x3FF), encoding);
    put_utf16_unit(out, c > 0xFFFF ? 0xDC00 | (c & 0x3FF) : c, encoding);
  }
}

/* Takes a run of digits from `text`, and returns it without its leading zeros. */
static Bytes take_digits(Bytes *text) {
  size_t start = 0;
  while (start < text->size && text->data[start] == '0') start++;
  size_t end = start;
  while (end < text->size && ascii_is_digit(text->data[end])) end++;
  const Bytes digits = {text->data + start, end - start};
  *text = bytes_after(*text, end);
  return digits;
}

/* A run of digits stands where '0' does, and goes by its length and then by its digits. */
static void put_natural(Buffer *out, Bytes text) {
  while (text.size > 0 && !out->failed) {
    if (!ascii_is_digit(text.data[0])) {
      put_escaped_byte(out, ascii_lower(text.data[0]));
      text = bytes_after(text, 1);
      continue;
    }
    const Bytes digits = take_digits(&text);
    buffer_put_byte(out, '0');
    buffer_put_byte(out, (uint8_t)LS_MIN(digits.size + 1, 0xFF));
    if (digits.size + 1 >= 0xFF) put_length(out, digits.size);
    buffer_put(out, digits);
  }
}

void collation_put(Buffer *out, Bytes text, Collation collation, int encoding) {
  if (collation == COLLATION_NOCASE) {
    put_nocase(out, text);
  } else if (collation == COLLATION_RTRIM) {
    put_binary(out, without_trailing_spaces(text));
  } else if (collation_is_natural(collation)) {
    (collation == COLLATION_NATSORT ? put_natural : unicode_put_weights)(out, text);
    buffer_put_byte(out, 0);
    put_binary(out, text);
  } else if (encoding == SQLITE_UTF8) {
    put_binary(out, text);
  } else {
    put_utf16(out, text, encoding);
  }
  buffer_put_byte(out, 0);
}

/* The order that put_natural() writes down. A collating function may not allocate. */
static int compare_natural(Bytes a, Bytes b) {
  while (a.size > 0 && b.size > 0) {
    if (ascii_is_digit(a.data[0]) && ascii_is_digit(b.data[0])) {
      const Bytes left = take_digits(&a);
      const Bytes right = take_digits(&b);
      if (left.size != right.size) return left.size < right.size ? -1 : 1;
      const int order = bytes_compare(left, right);
      if (order != 0) return order;
      continue;
    }
    const int order = ascii_lower(a.data[0]) - ascii_lower(b.data[0]);
    if (order != 0) return order;
    a = bytes_after(a, 1);
    b = bytes_after(b, 1);
  }
  return (a.size > 0) - (b.size > 0);
}

static int natsort(void *unused, int a_size, const void *a_data, int b_size, const void *b_data) {
  (void)unused;
  const Bytes a = {a_data, (size_t)a_size};
  const Bytes b = {b_data, (size_t)b_size};
  const int order = compare_natural(a, b);
  return order != 0 ? order : bytes_compare(a, b);
}

static int natsort_unicode(void *unused, int a_size, const void *a_data, int b_size,
                           const void *b_data) {
  (void)unused;
  const Bytes a = {a_data, (size_t)a_size};
  const Bytes b = {b_data, (size_t)b_size};
  const int order = unicode_compare(a, b);
  return order != 0 ? order : bytes_compare(a, b);
}

int collation_register(sqlite3 *db) {
  LS_TRY(
      sqlite3_create_collation(db, collation_name(COLLATION_NATSORT), SQLITE_UTF8, NULL, natsort));
  return sqlite3_create_collation(db, collation_name(COLLATION_NATSORT_UNICODE), SQLITE_UTF8, NULL,
                                  natsort_unicode);
}
