/*
 * The input follows SELECT in a declaration. It must be refused and leave nothing, or give a view
 * that holds the rows of that SELECT, before and after some writes.
 */
#include "fuzz/fuzz.h"

#define SOURCE                                                                                     \
  "CREATE TABLE t(id INTEGER PRIMARY KEY, a INT, b TEXT COLLATE NOCASE UNIQUE, c, \"d e\" REAL);"  \
  "INSERT INTO t VALUES (1, 5, 'x', NULL, 1.5), (2, 5, 'Y', '7', 2), (3, -1, '2020-01-01', 7, 0);" \
  "CREATE TABLE u(k TEXT, j INT, v, PRIMARY KEY (k COLLATE NOCASE, j DESC)) WITHOUT ROWID;"        \
  "INSERT INTO u VALUES ('a', 1, 2), ('B', 1, 2), ('a', 2, 'z')"

/* Runs only the first statement. */
static int run_first(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  const int status = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (status != SQLITE_OK) return status;
  sqlite3_step(statement);
  return sqlite3_finalize(statement);
}

/* Leaves out the order, and window columns, whose values may depend on how ties fall. */
static void expect_same_rows(sqlite3 *db, const char *select) {
  if (sqlite3_strlike("%OVER%", select, 0) == 0) return;
  char *sql = sqlite3_mprintf("WITH s AS (%s\n) SELECT (SELECT count(*) FROM s) <> "
                              "librarysort_count('v') OR EXISTS (SELECT * FROM s EXCEPT "
                              "SELECT * FROM v)",
                              select);
  sqlite3_stmt *differs = NULL;
  if (sqlite3_prepare_v2(db, sql, -1, &differs, NULL) == SQLITE_OK) {
    CHECK(sqlite3_step(differs) != SQLITE_ROW || sqlite3_column_int(differs, 0) == 0);
  }
  sqlite3_finalize(differs);
  sqlite3_free(sql);
}

static void use_view(sqlite3 *db, const char *select) {
  expect_same_rows(db, select);
  /* An expression may refuse these. */
  run_first(db, "REPLACE INTO t(a, b, c) VALUES (6, 'X', x'00')");
  run_first(db, "UPDATE t SET a = a + id, c = b, \"d e\" = a WHERE id > 2");
  run_first(db, "UPDATE u SET j = j + 2, v = k");
  expect_same_rows(db, select);
  run(db, "ALTER TABLE v RENAME TO w"); /* which reads the stored definition */
  expect_sound(db, "w");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  sqlite3 *db = open_for_fuzzing();
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 100000);
  run(db, SOURCE);
  char *select = sqlite3_mprintf("SELECT %.*s", (int)size, size ? (const char *)data : "");
  char *sql = sqlite3_mprintf("CREATE VIRTUAL TABLE v USING librarysort(%s)", select);
  const int status = run_first(db, sql);
  CHECK(status == SQLITE_OK || status == SQLITE_ERROR || status == SQLITE_TOOBIG);
  CHECK(strcmp(sqlite3_errmsg(db), "vtable constructor failed: v") != 0); /* which names no cause */
  const bool is_view =
      query_integer(db, "SELECT count(*) FROM sqlite_master WHERE type = 'trigger'");
  if (is_view) use_view(db, select);
  if (status == SQLITE_OK) run(db, is_view ? "DROP TABLE w" : "DROP TABLE v");
  CHECK(query_integer(db, "SELECT count(*) FROM sqlite_master WHERE sql NOT NULL") == 2);
  sqlite3_free(sql);
  sqlite3_free(select);
  close_database(db);
  return 0;
}
