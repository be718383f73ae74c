/* What else may work on a connection's shadow tables, or beside them: sessions, modules, hooks. */
#define SQLITE_ENABLE_SESSION 1 /* NOLINT: the name is SQLite's */

#include "support/database.h"

/* Not every build of SQLite has sessions. */
#pragma weak sqlite3session_create
#pragma weak sqlite3session_attach
#pragma weak sqlite3session_changeset
#pragma weak sqlite3session_delete
#pragma weak sqlite3changeset_invert
#pragma weak sqlite3changeset_apply

#define ROWS(from, count)                                                                          \
  "WITH RECURSIVE c(i) AS (SELECT " #from " UNION ALL SELECT i + 1 FROM c LIMIT " #count ") "      \
  "SELECT i, i * 37 % 101, CASE i % 7 WHEN 0 THEN zeroblob(600) ELSE i END FROM c"
#define OURS "SELECT * FROM t"
#define THEIRS "SELECT * FROM twin ORDER BY a, k"

static const char *const builds[] = {TINY_BUILD, REAL_BUILD};

static sqlite3 *open_twins(const char *build) {
  sqlite3 *db = open_database(":memory:", build);
  run(db, "CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, a, v, ORDER BY a);"
          "CREATE TABLE twin(k INTEGER PRIMARY KEY, a, v);"
          "INSERT INTO twin " ROWS(1, 60) "; INSERT INTO t SELECT * FROM twin");
  return db;
}

/* `format` names its table as %s. */
static void on_both(sqlite3 *db, const char *format) {
  char sql[400];
  run(db, sqlite3_snprintf(sizeof sql, sql, format, "t"));
  run(db, sqlite3_snprintf(sizeof sql, sql, format, "twin"));
}

static void expect_twins(sqlite3 *db) {
  CHECK(digest_of(db, OURS) == digest_of(db, THEIRS));
}

static void close_twins(sqlite3 *db) {
  expect_twins(db);
  expect_sound(db, "t");
  close_database(db);
}

static const char *const writes[] = {
    "INSERT INTO %s VALUES (1000, 5, 5)",
    "INSERT INTO %s VALUES (1000, 5, zeroblob(600))",
    "UPDATE %s SET a = a + 50 WHERE k %% 3 = 0",
    "DELETE FROM %s WHERE k > 5",
    "INSERT INTO %s(a, v) SELECT x.a, x.v FROM twin x, twin y WHERE x.k <= 60 AND y.k < 9",
};

typedef struct Changeset {
  int size;
  void *bytes;
} Changeset;

static sqlite3_session *record(sqlite3 *db) {
  sqlite3_session *session = NULL;
  CHECK(sqlite3session_create(db, "main", &session) == SQLITE_OK);
  CHECK(sqlite3session_attach(session, NULL) == SQLITE_OK);
  return session;
}

static Changeset stop_recording(sqlite3_session *session, bool inverse) {
  Changeset changes;
  CHECK(sqlite3session_changeset(session, &changes.size, &changes.bytes) == SQLITE_OK);
  sqlite3session_delete(session);
  if (!inverse) return changes;
  Changeset undo;
  CHECK(sqlite3changeset_invert(changes.size, changes.bytes, &undo.size, &undo.bytes) == SQLITE_OK);
  sqlite3_free(changes.bytes);
  return undo;
}

static int abort_on_conflict(void *unused, int kind, sqlite3_changeset_iter *change) {
  (void)unused;
  (void)kind;
  (void)change;
  return SQLITE_CHANGESET_ABORT;
}

static int apply(sqlite3 *db, Changeset changes) {
  const int status =
      sqlite3changeset_apply(db, changes.size, changes.bytes, NULL, abort_on_conflict, NULL);
  sqlite3_free(changes.bytes);
  return status;
}

static void test_undo_inside_a_transaction(const char *build, const char *write) {
  sqlite3 *db = open_twins(build);
  const uint64_t before = digest_of(db, OURS);
  sqlite3_session *session = record(db);
  run(db, "BEGIN");
  on_both(db, write);
  on_both(db, "INSERT INTO %s VALUES (2000, 1, 1)");
  expect_twins(db);
  CHECK(apply(db, stop_recording(session, true)) == SQLITE_OK);
  CHECK(digest_of(db, OURS) == before);
  on_both(db, "INSERT INTO %s VALUES (2000, 2, 2)");
  run(db, "COMMIT");
  close_twins(db);
}

/* The table has not joined this transaction, so it is not told of the rollback. */
static void test_undo_that_is_rolled_back(const char *build, const char *write) {
  sqlite3 *db = open_twins(build);
  sqlite3_session *session = record(db);
  on_both(db, write);
  const Changeset undo = stop_recording(session, true);
  run(db, "BEGIN");
  CHECK(apply(db, undo) == SQLITE_OK);
  expect_twins(db);
  run(db, "ROLLBACK");
  close_twins(db);
}

/* The triggers undo the change as well, so the shadow tables are no longer as recorded. */
static void test_undo_through_triggers_conflicts(const char *build, const char *write) {
  char sql[400];
  sqlite3 *db = open_twins(build);
  run(db, "CREATE TRIGGER i AFTER INSERT ON twin BEGIN"
          "  INSERT INTO t VALUES (new.k, new.a, new.v); END;"
          "CREATE TRIGGER u AFTER UPDATE ON twin BEGIN UPDATE t SET a = new.a WHERE k = old.k; END;"
          "CREATE TRIGGER d AFTER DELETE ON twin BEGIN DELETE FROM t WHERE k = old.k; END");
  sqlite3_session *session = record(db);
  run(db, "BEGIN");
  run(db, sqlite3_snprintf(sizeof sql, sql, write, "twin"));
  CHECK(apply(db, stop_recording(session, true)) == SQLITE_ABORT);
  run(db, "COMMIT");
  close_twins(db);
}

static void test_copies_that_both_wrote_conflict(const char *build, const char *write) {
  sqlite3 *one = open_twins(build);
  sqlite3 *other = open_database(":memory:", build);
  sqlite3_backup *backup = sqlite3_backup_init(other, "main", one, "main");
  CHECK(sqlite3_backup_step(backup, -1) == SQLITE_DONE && sqlite3_backup_finish(backup) == 0);
  sqlite3_session *session = record(one);
  on_both(one, write);
  CHECK(apply(other, stop_recording(session, false)) == SQLITE_OK); /* it has not written yet */
  CHECK(digest_of(other, OURS) == digest_of(one, OURS));
  session = record(one);
  on_both(one, "INSERT INTO %s VALUES (-1, 0, 0)");
  on_both(other, "INSERT INTO %s VALUES (-2, 100, 0)");
  CHECK(apply(other, stop_recording(session, false)) == SQLITE_ABORT);
  close_twins(one);
  close_twins(other);
}

/* A module whose xSavepoint runs a statement that needs a savepoint of its own. */
typedef struct Meddler {
  sqlite3_vtab base;
  sqlite3 *db;
  bool meddling;
} Meddler;

static int meddler_connect(sqlite3 *db, void *unused, int argc, const char *const *argv,
                           sqlite3_vtab **made, char **error) {
  (void)unused;
  (void)argc;
  (void)argv;
  (void)error;
  static Meddler meddler;
  meddler = (Meddler){.db = db};
  *made = &meddler.base;
  return sqlite3_declare_vtab(db, "CREATE TABLE x(x)");
}

static int meddler_agrees(sqlite3_vtab *base) {
  (void)base;
  return SQLITE_OK;
}

static int meddler_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *id) {
  (void)argc;
  (void)argv;
  *id = 1;
  return meddler_agrees(base);
}

static int meddler_savepoint(sqlite3_vtab *base, int level) {
  Meddler *meddler = (Meddler *)base;
  (void)level;
  if (meddler->meddling) return SQLITE_OK;
  meddler->meddling = true;
  run(meddler->db, "INSERT INTO notes VALUES (random()), (random())");
  meddler->meddling = false;
  return SQLITE_OK;
}

static void test_neighbour_with_savepoints(const char *build, const char *write, bool joins_first) {
  static const sqlite3_module module = {.iVersion = 2,
                                        .xConnect = meddler_connect,
                                        .xDisconnect = meddler_agrees,
                                        .xUpdate = meddler_update,
                                        .xBegin = meddler_agrees,
                                        .xSavepoint = meddler_savepoint};
  sqlite3 *db = open_twins(build);
  CHECK(sqlite3_create_module(db, "meddler", &module, NULL) == SQLITE_OK);
  run(db, "CREATE TABLE notes(x UNIQUE); BEGIN");
  if (joins_first) run(db, "INSERT INTO meddler VALUES (1)");
  on_both(db, "INSERT INTO %s VALUES (-1, 1, 1)");
  on_both(db, "INSERT INTO %s VALUES (-2, 2, 2)");
  run(db, "INSERT INTO meddler VALUES (1); SAVEPOINT s");
  on_both(db, write);
  on_both(db, "INSERT INTO %s VALUES (-3, 3, 3)");
  run(db, "ROLLBACK TO s");
  expect_twins(db);
  run(db, "COMMIT");
  close_twins(db);
}

static void count_heads(void *count, int action, const char *schema, const char *table,
                        sqlite3_int64 id) {
  (void)action;
  (void)schema;
  *(int *)count += strcmp(table, "t_stacks") == 0 && id == 0;
}

static void test_update_hook_hears_before_the_commit(const char *build, const char *write) {
  int heard = 0;
  sqlite3 *db = open_twins(build);
  sqlite3_update_hook(db, count_heads, &heard);
  run(db, "BEGIN; UPDATE twin SET a = a; UPDATE t SET a = 1 WHERE k = -1");
  CHECK(heard == 0);
  run(db, "UPDATE twin SET a = a");
  on_both(db, write);
  CHECK(heard > 0);
  run(db, "COMMIT");
  close_twins(db);
}

int main(void) {
  for (size_t i = 0; i < COUNT(builds) * COUNT(writes); i++) {
    const char *build = builds[i % COUNT(builds)];
    const char *write = writes[i / COUNT(builds)];
    test_neighbour_with_savepoints(build, write, false);
    test_neighbour_with_savepoints(build, write, true);
    test_update_hook_hears_before_the_commit(build, write);
    if (!sqlite3session_create) continue;
    test_undo_inside_a_transaction(build, write);
    test_undo_that_is_rolled_back(build, write);
    test_undo_through_triggers_conflicts(build, write);
    test_copies_that_both_wrote_conflict(build, write);
  }
  return 0;
}
