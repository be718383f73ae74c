/* Wide tables, long keys and huge values work, and cost their neighbours no reads or writes. */
#include "support/database.h"
#include "support/disk.h"

#define FEW_PAGES (INT64_C(24) * 4096)

static sqlite3 *open_new(void) {
  disk_erase();
  return open_database("test.db", REAL_BUILD);
}

/* The bytes that a statement reads and writes on a connection that has nothing cached. */
static int64_t cold_cost(const char *sql) {
  sqlite3 *db = open_database("test.db", REAL_BUILD);
  disk.bytes_read = disk.bytes_written = 0;
  run(db, sql);
  close_database(db);
  return disk.bytes_read + disk.bytes_written;
}

static void expect_refusal(sqlite3 *db, const char *sql, int status, const char *words) {
  CHECK(sqlite3_exec(db, sql, NULL, NULL, NULL) == status);
  check_that(strstr(sqlite3_errmsg(db), words) != NULL, __FILE__, __LINE__, sqlite3_errmsg(db));
}

static void test_huge_value(void) {
  enum { SIZE = 100 * 1000 * 1000 };
  uint64_t *value = malloc(SIZE);
  CHECK(value);
  for (size_t i = 0; i < SIZE / sizeof *value; i++) value[i] = i * 0x9E3779B97F4A7C15U;
  sqlite3 *db = open_new();
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, before, v, after);"
          "INSERT INTO t VALUES (1000, 1, 1, 1), (3000, 3, 3, 3)");
  sqlite3_stmt *statement = prepare(db, "INSERT INTO t VALUES (2000, 'b', ?, 'a')");
  sqlite3_bind_blob(statement, 1, value, SIZE, SQLITE_STATIC);
  CHECK(sqlite3_step(statement) == SQLITE_DONE);
  sqlite3_finalize(statement);
  statement = prepare(db, "SELECT v FROM t WHERE k = 2000");
  CHECK(sqlite3_step(statement) == SQLITE_ROW && sqlite3_column_bytes(statement, 0) == SIZE);
  CHECK(memcmp(sqlite3_column_blob(statement, 0), value, SIZE) == 0);
  sqlite3_finalize(statement);
  free(value);
  CHECK(sqlite3_memory_used() < SIZE / 10);
  close_database(db);

  CHECK(cold_cost("SELECT * FROM t WHERE k IN (1000, 3000)") < FEW_PAGES);
  CHECK(cold_cost("SELECT k, position FROM t") < FEW_PAGES);
  CHECK(cold_cost("SELECT before, after FROM t") < 2 * FEW_PAGES);
  CHECK(cold_cost("WITH RECURSIVE c(i) AS (SELECT 1500 UNION ALL SELECT i + 1 FROM c LIMIT 1000) "
                  "INSERT INTO t SELECT i, i, i, i FROM c WHERE i <> 2000") < 2 * FEW_PAGES);
  CHECK(cold_cost("DELETE FROM t WHERE k <> 2000") < 2 * FEW_PAGES);
}

static void test_large_table_opens_with_few_reads(void) {
  sqlite3 *db = open_new();
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, a, ORDER BY a);"
          "SELECT librarysort_config('cache_size', 1000000)");
  run(db, "PRAGMA cache_size = 10; BEGIN");
  sqlite3_stmt *insert = prepare(db, "INSERT INTO t VALUES (?1, ?1 * 7919 % 300007)");
  sqlite3_memory_highwater(1);
  for (int k = 1; k <= 300000; k++) {
    sqlite3_bind_int(insert, 1, k);
    CHECK(sqlite3_step(insert) == SQLITE_DONE && sqlite3_reset(insert) == SQLITE_OK);
  }
  sqlite3_finalize(insert);
  run(db, "COMMIT; SELECT sum(a) FROM t");
  CHECK(sqlite3_memory_used() < 1200000);       /* the budget, and SQLite's own needs */
  CHECK(sqlite3_memory_highwater(0) < 4000000); /* and for a moment, a stack and its new copy */
  close_database(db);
  CHECK(disk_find("test.db")->size > 25 * (size_t)FEW_PAGES);
  CHECK(cold_cost("SELECT position FROM t WHERE k = 123456") < FEW_PAGES);
  CHECK(cold_cost("SELECT * FROM t WHERE position = 200000") < FEW_PAGES);
  CHECK(cold_cost("SELECT librarysort_count('t', 1000, 290000)") < FEW_PAGES);
  CHECK(cold_cost("INSERT INTO t VALUES (NULL, 150000)") < 3 * FEW_PAGES);
}

/* A megabyte of key, with the difference at its end. */
static void test_long_keys(void) {
  sqlite3 *db = open_new();
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k TEXT PRIMARY KEY, a, ORDER BY a, k DESC);"
          "CREATE TABLE twin(k TEXT PRIMARY KEY, a);"
          "INSERT INTO twin SELECT printf('%.1000000c', 'k') || column1, column2 "
          "  FROM (VALUES ('b', 1), ('', 1), ('c', 0), ('a', 1));"
          "INSERT INTO t SELECT * FROM twin");
  CHECK(digest_of(db, "SELECT * FROM t") == digest_of(db, "SELECT * FROM twin ORDER BY a, k DESC"));
  CHECK(query_integer(db, "SELECT count(*) FROM twin CROSS JOIN t USING (k)") == 4);
  expect_refusal(db, "INSERT INTO t SELECT k, 9 FROM twin", SQLITE_CONSTRAINT, "UNIQUE");
  expect_sound(db, "t");
  close_database(db);
}

/* `format` with "c1, c2, ..." for each %s. Free it with sqlite3_free(). */
static char *with_columns(const char *format, int count) {
  sqlite3_str *list = sqlite3_str_new(NULL);
  for (int i = 1; i <= count; i++) sqlite3_str_appendf(list, i > 1 ? ", c%d" : "c%d", i);
  char *sql = sqlite3_mprintf(format, sqlite3_str_value(list), sqlite3_str_value(list));
  sqlite3_free(sqlite3_str_finish(list));
  return sql;
}

static void test_wide_table(const char *declaration, int columns) {
  sqlite3 *db = open_new();
  char *create = with_columns(declaration, columns);
  char *twin = with_columns("CREATE TABLE twin(%s)", columns);
  char *fill =
      sqlite3_mprintf("UPDATE twin SET c1 = 'x', c64 = 2.5, c65 = rowid, c%d = -rowid", columns);
  run(db, create);
  run(db, twin);
  run(db, "INSERT INTO twin(c1) VALUES (1), (2), (3)");
  run(db, fill);
  run(db, "INSERT INTO t SELECT * FROM twin;"
          "UPDATE t SET c70 = 'new' WHERE c65 = 2; UPDATE twin SET c70 = 'new' WHERE c65 = 2");
  CHECK(digest_of(db, "SELECT * FROM t") == digest_of(db, "SELECT * FROM twin"));
  expect_sound(db, "t");
  sqlite3_free(create);
  sqlite3_free(twin);
  sqlite3_free(fill);
  close_database(db);
}

static void test_past_the_limits(void) {
  sqlite3 *db = open_new();
  char *create = with_columns("CREATE VIRTUAL TABLE t USING librarysort(%s)", 2001);
  expect_refusal(db, create, SQLITE_ERROR, "too many columns");
  sqlite3_free(create);
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k, v); BEGIN; INSERT INTO t VALUES (1, 1)");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 100000);
  run(db, "INSERT INTO t VALUES (2, zeroblob(99000))");
  expect_refusal(db, "INSERT INTO t VALUES (3, zeroblob(100001))", SQLITE_TOOBIG, "too big");
  run(db, "COMMIT");
  CHECK(query_integer(db, "SELECT sum(length(v)) FROM t") == 99001);
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 2000);
  expect_refusal(db, "UPDATE t SET v = 7", SQLITE_TOOBIG, "SQLITE_LIMIT_LENGTH is too low");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 100000);
  CHECK(query_integer(db, "SELECT sum(length(v)) FROM t") == 99001);
  expect_sound(db, "t");
  close_database(db);
}

int main(void) {
  install_failing_allocator(); /* for its count of memory */
  install_disk();
  test_huge_value();
  test_large_table_opens_with_few_reads();
  test_long_keys();
  test_wide_table("CREATE VIRTUAL TABLE t USING librarysort(%s)", 1990);
  test_wide_table("CREATE VIRTUAL TABLE t USING librarysort(%s, ORDER BY (%s))", 1990);
  test_past_the_limits();
  disk_erase();
  return 0;
}
