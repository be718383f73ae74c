/* The sorting functions under LIMIT, and under SQLite's length and heap limits. */
#include "support/database.h"

enum { ROWS = 200000, MEBIBYTE = 1 << 20 };

static long rows_read;

/* counted(x) is x, and shows how far a query got. */
static void counted(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  rows_read++;
  sqlite3_result_value(context, argv[0]);
}

/* A database whose table t holds the numbers i from 1 to ROWS. */
static sqlite3 *open_numbers(void) {
  char *fill = sqlite3_mprintf("CREATE TABLE t AS WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL "
                               "SELECT i + 1 FROM c WHERE i < %d) SELECT i FROM c",
                               ROWS);
  sqlite3 *db = open_database(":memory:", REAL_BUILD);
  CHECK(sqlite3_create_function(db, "counted", 1, SQLITE_UTF8, NULL, counted, NULL, NULL) == 0);
  run(db, fill);
  sqlite3_free(fill);
  return db;
}

/* Returns a query's status. If it succeeds, its last row must match; NULL is for none. */
static int query(sqlite3 *db, const char *sql, const char *last_row) {
  sqlite3_stmt *statement = prepare(db, sql);
  rows_read = 0;
  int matches = !last_row;
  while (sqlite3_step(statement) == SQLITE_ROW) {
    const char *text = (const char *)sqlite3_column_text(statement, 0);
    matches = text && last_row && strcmp(text, last_row) == 0;
  }
  const int status = sqlite3_finalize(statement);
  CHECK(status != SQLITE_OK || matches);
  return status;
}

static sqlite3_int64 peak_memory(sqlite3 *db, const char *sql, const char *last_row) {
  sqlite3_memory_highwater(1);
  const sqlite3_int64 before = sqlite3_memory_used();
  CHECK(query(db, sql, last_row) == SQLITE_OK);
  return sqlite3_memory_highwater(0) - before;
}

static void test_limit_bounds_memory(sqlite3 *db) {
  CHECK(peak_memory(db, "SELECT librarysort(i) IS NULL FROM t", "0") > 4L * MEBIBYTE);
  CHECK(peak_memory(db, "SELECT librarysort(i, 'LIMIT 2') FROM t", "[1,2]") < MEBIBYTE);
  CHECK(peak_memory(db, "SELECT librarysort_by(i, -i, 'LIMIT 1') FROM t", "[200000]") < MEBIBYTE);
  CHECK(peak_memory(db, "SELECT librarysort_concat(i, '+', i % 2, 'LIMIT 2') FROM t", "2+4") <
        MEBIBYTE);
}

static void test_distinct_bounds_memory(sqlite3 *db) {
  CHECK(peak_memory(db, "SELECT librarysort(-i / 2, 'DISTINCT LIMIT 2') FROM t",
                    "[-100000,-99999]") < MEBIBYTE);
  CHECK(peak_memory(db, "SELECT librarysort_by(i / 9, -i, 'DISTINCT LIMIT 2') FROM t",
                    "[22222,22221]") < MEBIBYTE);
  /* With fewer values than the LIMIT, or with none, it is the repeats that go. */
  CHECK(peak_memory(db, "SELECT librarysort_by(i % 2, -i, 'DISTINCT LIMIT 5') FROM t", "[0,1]") <
        MEBIBYTE);
  CHECK(peak_memory(db, "SELECT librarysort(i % 3, 'DISTINCT') FROM t", "[0,1,2]") < MEBIBYTE);
}

static void test_limit_beside_other_statements(sqlite3 *db) {
  const char *sql = "SELECT librarysort(i, 'LIMIT 1') FROM t";
  sqlite3_blob *blob = NULL;
  sqlite3_stmt *pragma = NULL;
  CHECK(query(db, "CREATE TABLE b AS SELECT x'00' AS x", NULL) == SQLITE_OK);
  CHECK(sqlite3_blob_open(db, "main", "b", "x", 1, 0, &blob) == SQLITE_OK);
  CHECK(sqlite3_prepare_v2(db, " pragma busy_timeout = 5", -1, &pragma, NULL) == SQLITE_OK);
  CHECK(sqlite3_step(pragma) == SQLITE_ROW && sqlite3_busy_timeout(db, 7) == SQLITE_OK);
  CHECK(peak_memory(db, sql, "[1]") < MEBIBYTE);
  CHECK(query(db, "PRAGMA busy_timeout", "7") == SQLITE_OK);
  CHECK(sqlite3_finalize(pragma) == SQLITE_OK && sqlite3_blob_close(blob) == SQLITE_OK);
  CHECK(peak_memory(db, "CREATE TABLE c AS SELECT librarysort(i, 'LIMIT 1') FROM t", NULL) <
        MEBIBYTE);
}

static int refuse_once_running(void *rows, int action, const char *a, const char *b, const char *c,
                               const char *d) {
  (void)action, (void)a, (void)b, (void)c, (void)d;
  return *(const long *)rows > 0 ? SQLITE_DENY : SQLITE_OK;
}

/* If the function cannot learn whether its frame moves, it keeps every row. */
static void test_limit_when_explain_is_refused(sqlite3 *db) {
  rows_read = 0;
  CHECK(sqlite3_set_authorizer(db, refuse_once_running, &rows_read) == SQLITE_OK);
  CHECK(peak_memory(db, "SELECT librarysort(counted(i), 'LIMIT 1') FROM t", "[1]") > MEBIBYTE);
  CHECK(sqlite3_set_authorizer(db, NULL, NULL) == SQLITE_OK);
}

static void test_a_window_holds_only_its_frame(sqlite3 *db) {
  CHECK(peak_memory(db, "SELECT librarysort_median(i) OVER (ROWS 100 PRECEDING) FROM t",
                    "199950.0") < MEBIBYTE);
}

static void test_length_limit(sqlite3 *db) {
  const int usual = sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 1000);
  CHECK(query(db, "SELECT librarysort(counted(i)) FROM t", "") == SQLITE_TOOBIG);
  CHECK(rows_read < ROWS / 10);
  CHECK(query(db, "SELECT librarysort_concat(counted(i), ',') FROM t", "") == SQLITE_TOOBIG);
  CHECK(rows_read < ROWS / 10);
  CHECK(query(db, "SELECT librarysort(i, 'LIMIT 500') FROM t", "") == SQLITE_TOOBIG);
  CHECK(query(db, "SELECT librarysort(i, 'LIMIT 1') FROM t", "[1]") == SQLITE_OK);
  CHECK(query(db, "SELECT librarysort(i % 2, 'DISTINCT') FROM t", "[0,1]") == SQLITE_OK);
  CHECK(query(db, "SELECT librarysort(i, 'DISTINCT') FROM t", "") == SQLITE_TOOBIG);
  CHECK(query(db, "SELECT librarysort(i) OVER (ORDER BY rowid) FROM t", "") == SQLITE_TOOBIG);

  /* Just at the limit, and just over. */
  CHECK(query(db, "SELECT length(librarysort(11)) FROM t WHERE rowid <= 333", "1000") == SQLITE_OK);
  CHECK(query(db, "SELECT librarysort(1) FROM t WHERE rowid <= 500", "") == SQLITE_TOOBIG);
  CHECK(query(db, "SELECT length(librarysort_concat(1, 22)) FROM t WHERE rowid <= 334", "1000") ==
        0);
  CHECK(query(db, "SELECT librarysort_concat(1, 2) FROM t WHERE rowid <= 501", "") ==
        SQLITE_TOOBIG);
  /* Strings that are kept only as keys: 111 of nine bytes and a bracket fit exactly. */
  CHECK(query(db, "SELECT length(librarysort('abcdef')) FROM t WHERE rowid <= 111", "1000") == 0);
  CHECK(query(db,
              "SELECT librarysort(CASE rowid WHEN 1 THEN 'abcdefg' ELSE 'abcdef' END) FROM t "
              "WHERE rowid <= 111",
              "") == SQLITE_TOOBIG);
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, usual);
}

static void test_heap_limit(sqlite3 *db) {
  /* Older hosts let a reallocation pass the limit, so there the error waits for the sort. */
  const long latest = sqlite3_libversion_number() >= 3036000 ? ROWS / 2 : ROWS;
  sqlite3_hard_heap_limit64(sqlite3_memory_used() + MEBIBYTE);
  CHECK(query(db, "SELECT librarysort(counted(i)) FROM t", "") == SQLITE_NOMEM);
  CHECK(rows_read <= latest);
  CHECK(query(db, "SELECT librarysort_median(counted(i)) FROM t", "") == SQLITE_NOMEM);
  CHECK(rows_read <= latest);
  CHECK(query(db, "SELECT librarysort(i, 'DESC LIMIT 1') FROM t", "[200000]") == SQLITE_OK);
  sqlite3_hard_heap_limit64(0);
  sqlite3_soft_heap_limit64(0);
}

int main(void) {
  CHECK(sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 1) == SQLITE_OK);
  sqlite3 *db = open_numbers();
  test_limit_bounds_memory(db);
  test_distinct_bounds_memory(db);
  test_limit_beside_other_statements(db);
  test_limit_when_explain_is_refused(db);
  test_a_window_holds_only_its_frame(db);
  test_length_limit(db);
  test_heap_limit(db);
  CHECK(sqlite3_close(db) == SQLITE_OK);
  CHECK(sqlite3_memory_used() == 0);
  return 0;
}
