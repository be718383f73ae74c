/* What an application can set through SQLite's C interface alone. */
#include "support/database.h"

static sqlite3 *open_with_table(void) {
  sqlite3 *db = open_database(":memory:", TINY_BUILD);
  CHECK(sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL) == SQLITE_OK);
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, a, v, ORDER BY a);"
          "CREATE TABLE other(x UNIQUE);"
          "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 100) "
          "INSERT INTO other SELECT i FROM c");
  return db;
}

static int status_of(sqlite3 *db, const char *sql) {
  return sqlite3_exec(db, sql, NULL, NULL, NULL);
}

/* Each of these is the first to write a shadow table, and so prepares the statement for it. */
static void test_defensive_mode_allows_our_writes(void) {
  static const char *const endings[] = {
      "COMMIT",
      "SAVEPOINT s; RELEASE s; COMMIT",
      "INSERT INTO other VALUES (-1), (-2); COMMIT",
      "SELECT librarysort_config('cache_size', 0); SELECT librarysort_count('t'); COMMIT",
      "ALTER TABLE t RENAME TO u; ALTER TABLE u RENAME TO t; COMMIT",
  };
  for (size_t i = 0; i < COUNT(endings); i++) {
    sqlite3 *db = open_with_table();
    run(db, "BEGIN; INSERT INTO t SELECT x, -x, x FROM other");
    run(db, endings[i]);
    run(db, "UPDATE t SET v = zeroblob(500); DELETE FROM t WHERE k > 10; VACUUM");
    CHECK(query_integer(db, "SELECT count(*) FROM t") == 10);
    expect_sound(db, "t");
    run(db, "DROP TABLE t");
    close_database(db);
  }
}

static void test_defensive_mode_refuses_direct_writes(void) {
  sqlite3 *db = open_with_table();
  CHECK(status_of(db, "DELETE FROM t_stacks") == SQLITE_ERROR);
  CHECK(status_of(db, "UPDATE t_shelves SET data = x''") == SQLITE_ERROR);
  CHECK(status_of(db, "INSERT INTO t_overflow VALUES (1, x'')") == SQLITE_ERROR);
  CHECK(status_of(db, "DROP TABLE t_shelves") == SQLITE_ERROR);
  expect_sound(db, "t");
  close_database(db);
}

static int refuse_commit(void *unused) {
  (void)unused;
  return 1;
}

static void test_commit_hook_that_refuses(void) {
  sqlite3 *db = open_with_table();
  run(db, "INSERT INTO t SELECT x, -x, x FROM other");
  sqlite3_commit_hook(db, refuse_commit, NULL);
  CHECK(status_of(db, "DELETE FROM t WHERE k > 10") == SQLITE_CONSTRAINT);
  CHECK(query_integer(db, "SELECT count(*) FROM t") == 100);
  expect_sound(db, "t");
  close_database(db);
}

static int deny_shelves(void *unused, int action, const char *table, const char *column,
                        const char *schema, const char *trigger) {
  (void)unused;
  (void)column;
  (void)schema;
  (void)trigger;
  return action == SQLITE_INSERT && strcmp(table, "t_shelves") == 0 ? SQLITE_DENY : SQLITE_OK;
}

static void test_authorizer_that_denies_a_shadow_table(void) {
  sqlite3 *db = open_with_table();
  sqlite3_set_authorizer(db, deny_shelves, NULL);
  CHECK(status_of(db, "INSERT INTO t SELECT x, x, x FROM other") == SQLITE_AUTH);
  sqlite3_set_authorizer(db, NULL, NULL);
  CHECK(query_integer(db, "SELECT count(*) FROM t") == 0);
  expect_sound(db, "t");
  close_database(db);
}

/* sqlite3_close() must not count our own statements as the application's unfinished ones. */
static void test_closing(void) {
  sqlite3 *db = open_with_table();
  run(db, "BEGIN; INSERT INTO t SELECT x, -x, zeroblob(x) FROM other; SAVEPOINT s;"
          "SELECT * FROM librarysort_stats('t'), librarysort_slots('t') LIMIT 1");
  sqlite3_stmt *scan = prepare(db, "SELECT k, librarysort_count('t') FROM t");
  CHECK(sqlite3_step(scan) == SQLITE_ROW);
  CHECK(sqlite3_close(db) == SQLITE_BUSY);
  CHECK(sqlite3_step(scan) == SQLITE_ROW && sqlite3_column_int(scan, 0) == 99);
  CHECK(query_integer(db, "SELECT count(*) FROM t") == 100);
  CHECK(sqlite3_close_v2(db) == SQLITE_OK);
  sqlite3_finalize(scan);
}

static int count_call(void *calls) {
  ++*(int *)calls;
  return 0;
}

/* Python, for one, may free what a callback needs before it closes the connection. */
static void test_closing_runs_no_sql(void) {
  int calls = 0;
  sqlite3 *db = open_with_table();
  run(db, "BEGIN; INSERT INTO t VALUES (1, 1, 1)");
  sqlite3_progress_handler(db, 1, count_call, &calls);
  close_database(db);
  CHECK(calls == 0);
}

/* SQLite tells virtual tables to roll back before it finds that it cannot close. */
static void close_in_vain(sqlite3 *db) {
  sqlite3_stmt *unfinished = prepare(db, "SELECT 1");
  CHECK(sqlite3_close(db) == SQLITE_BUSY);
  sqlite3_finalize(unfinished);
}

static void test_transaction_goes_on_after_a_refused_close(void) {
  static const char *const endings[] = {
      "COMMIT",
      "ROLLBACK",
      "ROLLBACK TO s; COMMIT",
      "DELETE FROM t WHERE k = 2; DELETE FROM other WHERE x = 2; COMMIT",
      "DELETE FROM t WHERE k = 2; ROLLBACK TO s; COMMIT",
  };
  static const char ours[] = "SELECT k FROM t ORDER BY k";
  static const char theirs[] = "SELECT x FROM other ORDER BY x";
  for (size_t i = 0; i < COUNT(endings); i++) {
    sqlite3 *db = open_with_table();
    run(db, "INSERT INTO t SELECT x, -x, zeroblob(x) FROM other;"
            "BEGIN; DELETE FROM t WHERE k > 90; DELETE FROM other WHERE x > 90;"
            "SAVEPOINT s; DELETE FROM other WHERE x % 3 = 0; DELETE FROM t WHERE k % 3 = 0");
    close_in_vain(db);
    CHECK(digest_of(db, ours) == digest_of(db, theirs));
    run(db, endings[i]);
    CHECK(digest_of(db, ours) == digest_of(db, theirs));
    expect_sound(db, "t");
    close_database(db);
  }
}

static void test_refused_close_that_cannot_save_rolls_back(void) {
  sqlite3 *db = open_with_table();
  run(db, "BEGIN; DELETE FROM other WHERE x > 50; INSERT INTO t VALUES (0, 0, 0)");
  for (int i = 0; i < 50; i++) run(db, "INSERT INTO t VALUES (NULL, 1, 1)");
  sqlite3_set_authorizer(db, deny_shelves, NULL);
  close_in_vain(db);
  sqlite3_set_authorizer(db, NULL, NULL);
  CHECK(status_of(db, "COMMIT") == SQLITE_ERROR);
  CHECK(query_integer(db, "SELECT count(*) FROM other") == 100);
  CHECK(query_integer(db, "SELECT count(*) FROM t") == 0);
  expect_sound(db, "t");
  close_database(db);
}

/* sqlite3_close_v2() leaves the connection open for the statement, which commits when it ends. */
static void test_write_that_outlives_its_connection(void) {
  sqlite3 *db = open_database("outlived.db", TINY_BUILD);
  run(db, "CREATE VIRTUAL TABLE t USING librarysort");
  sqlite3_stmt *insert = prepare(db, "INSERT INTO t VALUES (1, 2) RETURNING key");
  CHECK(sqlite3_step(insert) == SQLITE_ROW);
  CHECK(sqlite3_close_v2(db) == SQLITE_OK);
  CHECK(sqlite3_finalize(insert) == SQLITE_OK);
  db = open_database("outlived.db", TINY_BUILD);
  CHECK(query_integer(db, "SELECT count(*) FROM t") == 1);
  close_database(db);
}

int main(void) {
  CHECK(sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 1) == SQLITE_OK);
  test_defensive_mode_allows_our_writes();
  test_defensive_mode_refuses_direct_writes();
  test_commit_hook_that_refuses();
  test_authorizer_that_denies_a_shadow_table();
  test_closing();
  test_closing_runs_no_sql();
  if (sqlite3_libversion_number() >= 3034000) { /* older hosts cannot tell closing from rollback */
    test_transaction_goes_on_after_a_refused_close();
    test_refused_close_that_cannot_save_rolls_back();
  }
  if (sqlite3_libversion_number() >= 3035000) test_write_that_outlives_its_connection();
  CHECK(sqlite3_memory_used() == 0);
  return 0;
}
