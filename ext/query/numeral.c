#include "query/numeral.h"

/* Wider than any error in reading or printing a real, and narrower than the last digit kept. */
#define NUMERAL_MARGIN 1e-13

static void put_significant_digits(char *digits, double magnitude) {
  char text[32];
  sqlite3_snprintf(sizeof text, text, "%.14e", magnitude);
  digits[0] = text[0];
  memcpy(digits + 1, text + 2, NUMERAL_DIGITS - 1);
}

static bool key_shows_digits(const KeyOrder *order) {
  if (order->collation == COLLATION_BINARY) return order->encoding == SQLITE_UTF8;
  return !collation_is_natural(order->collation);
}

Numeral numeral_of(sqlite3_value *number, const KeyOrder *order) {
  const double real = sqlite3_value_double(number);
  const double magnitude = real < 0 ? -real : real;
  Numeral numeral = {.number = {.type = SQLITE_FLOAT, .real = real}};
  if (sqlite3_value_type(number) == SQLITE_INTEGER) {
    numeral.number = value_of_integer(sqlite3_value_int64(number));
  }
  /* Any digits can make zero or infinity, given the exponent. */
  if (magnitude < 1e-30 || magnitude > 1e30 || !key_shows_digits(order)) return numeral;
  put_significant_digits(numeral.digits[0], magnitude * (1 - NUMERAL_MARGIN));
  put_significant_digits(numeral.digits[1], magnitude * (1 + NUMERAL_MARGIN));
  return numeral;
}

size_t numeral_rules_out(const Numeral *numeral, Bytes field, bool descending) {
  if (!numeral->digits[0][0]) return 0;
  bool matches[2] = {true, true};
  size_t count = 0;
  for (size_t at = 1; at < field.size && count < NUMERAL_DIGITS; at++) {
    const uint8_t c = descending ? (uint8_t)~field.data[at] : field.data[at];
    if (c <= 1 || ascii_lower(c) == 'e') return 0; /* the end, an escaped NUL, or an exponent */
    if (ascii_is_space(c) || strchr("+-.", c) || (c == '0' && count == 0)) continue;
    for (size_t i = 0; i < LS_COUNT(matches); i++)
      matches[i] &= numeral->digits[i][count] == (char)c;
    if (!matches[0] && !matches[1]) return at + 1;
    count++;
  }
  return 0;
}

void sieve_free(Sieve *sieve) {
  sqlite3_finalize(sieve->statement);
  buffer_free(&sieve->scratch);
}

static int ask_sieve(sqlite3_stmt *statement, Bytes text, int encoding, const Value *number,
                     Spelling *spelling) {
  LS_TRY(sqlite3_bind_text64(statement, 1, text.size ? (const char *)text.data : "", text.size,
                             SQLITE_TRANSIENT, (unsigned char)encoding));
  LS_TRY(number->type == SQLITE_INTEGER ? sqlite3_bind_int64(statement, 2, number->integer)
                                        : sqlite3_bind_double(statement, 2, number->real));
  if (sqlite3_step(statement) == SQLITE_ROW) *spelling = (Spelling)sqlite3_column_int(statement, 0);
  return sqlite3_reset(statement);
}

int numeral_sift(const Numeral *numeral, Bytes field, const KeyOrder *order, Sieve *sieve,
                 Spelling *spelling) {
  static const char sql[] =
      "SELECT (?1 = CAST(?2 AS NUMERIC)) + 2 * (?1 = CAST(?2 AS TEXT) COLLATE NOCASE)";
  *spelling = SPELLING_OTHER;
  if (!value_is_number(&numeral->number)) return SQLITE_OK;
  if (!sieve->statement) LS_TRY(sqlite3_prepare_v2(sieve->db, sql, -1, &sieve->statement, NULL));
  Value text;
  LS_TRY(key_read(field, order, &sieve->scratch, &text));
  if (text.type != SQLITE_TEXT) return SQLITE_CORRUPT_VTAB;
  const int encoding = order->collation == COLLATION_BINARY ? order->encoding : SQLITE_UTF8;
  return ask_sieve(sieve->statement, text.bytes, encoding, &numeral->number, spelling);
}
