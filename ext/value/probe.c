#include "value/probe.h"

static int evaluate(sqlite3 *db, const char *sql, int *result) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(sqlite3_prepare_v2(db, sql, -1, &statement, NULL));
  *result = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int(statement, 0) : 0;
  return sqlite3_finalize(statement);
}

int probe_encoding(sqlite3 *db, int *encoding) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(sqlite3_prepare_v2(db, "SELECT CAST('a' AS BLOB)", -1, &statement, NULL));
  const uint8_t *a =
      sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_blob(statement, 0) : NULL;
  const bool is_wide = a && sqlite3_column_bytes(statement, 0) == 2;
  *encoding = !is_wide ? SQLITE_UTF8 : a[0] ? SQLITE_UTF16LE : SQLITE_UTF16BE;
  return sqlite3_finalize(statement);
}

/* The usual replacement knows Unicode, and so ties or reorders E and e with an acute accent. */
#define ACCENTS(name)                                                                              \
  "SELECT 'f' < '\xC3\x89' COLLATE " name " AND '\xC3\x89z' < '\xC3\xA9' COLLATE " name

int probe_is_replaced(sqlite3 *db, Collation collation, bool *replaced) {
  static const char *const truths[] = {
      [COLLATION_NOCASE] = ACCENTS("NOCASE") " AND 'A' = 'a' COLLATE NOCASE"
                                             " AND '_' < 'A' COLLATE NOCASE",
      [COLLATION_RTRIM] = ACCENTS("RTRIM") " AND 'a ' = 'a' COLLATE RTRIM"
                                           " AND 'B' < 'a' COLLATE RTRIM",
      [COLLATION_NATSORT] = ACCENTS("NATSORT") " AND 'a2' < 'A10' COLLATE NATSORT"
                                               " AND 'A01' < 'a1' COLLATE NATSORT",
      [COLLATION_NATSORT_UNICODE] = "SELECT '\xC3\x89' < 'f' COLLATE NATSORT_UNICODE"
                                    " AND 'a2' < 'A10' COLLATE NATSORT_UNICODE"
                                    " AND 'a' < 'A' COLLATE NATSORT_UNICODE"
                                    " AND 'a01' < 'a1' COLLATE NATSORT_UNICODE"};
  int holds = 1;
  if (collation != COLLATION_BINARY) LS_TRY(evaluate(db, truths[collation], &holds));
  *replaced = !holds;
  return SQLITE_OK;
}
