/* Every allocation, read, write and sync fails in turn; the disk fills; statements are stopped. */
#include "safety/sweep.h"

/* Some of these keys and values go out of line. */
#define SOURCE                                                                                     \
  "CREATE TABLE source(k, a, v);"                                                                  \
  "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 60) INSERT INTO source "   \
  "SELECT CASE WHEN i % 9 THEN 'k' || i ELSE printf('%.40c%d', 'k', i) END, i * 37 % 101,"         \
  "  CASE WHEN i % 7 THEN i ELSE printf('%.300c', 'v') END FROM c;"

/* t has a second library, from key to order. */
#define KEYED_COLUMNS "k TEXT PRIMARY KEY, a INTEGER NOT NULL, v"
#define KEYED                                                                                      \
  .build = TINY_BUILD, .tables = {"t"},                                                            \
  .contents =                                                                                      \
      "SELECT * FROM t ORDER BY a, k; SELECT name FROM sqlite_master WHERE name IN ('u', 'w')",    \
  .schema = SOURCE "CREATE VIRTUAL TABLE t USING librarysort(" KEYED_COLUMNS ", ORDER BY a)",      \
  .twin_schema = SOURCE "CREATE TABLE t(" KEYED_COLUMNS ") WITHOUT ROWID"

/* t and u are in the order of their keys, and share one budget of memory. */
#define PAIR                                                                                       \
  .build = TINY_BUILD, .tables = {"t", "u"},                                                       \
  .contents = "SELECT * FROM t ORDER BY k; SELECT * FROM u ORDER BY k",                            \
  .schema = SOURCE "CREATE VIRTUAL TABLE t USING librarysort(k INTEGER PRIMARY KEY, v);"           \
                   "CREATE VIRTUAL TABLE u USING librarysort(k INTEGER PRIMARY KEY, v)",           \
  .twin_schema = SOURCE "CREATE TABLE t(k INTEGER PRIMARY KEY, v);"                                \
                        "CREATE TABLE u(k INTEGER PRIMARY KEY, v)"

#define INDEXED_COLUMNS "k INTEGER, v INTEGER PRIMARY KEY"
#define VERSION_1 "ATTACH 'file:tests/formats/v1/indexed.db?vfs=unix&immutable=1' AS old;"

#define SMALL_CACHES "PRAGMA cache_size = 5; SELECT librarysort_config('cache_size', 3000);"
#define WAL "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;"

static const Scenario scenarios[] = {
    {"growth", KEYED, .steps = {"INSERT INTO t SELECT * FROM source LIMIT 50"}},
    {"shrinkage", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 50",
     .steps = {"DELETE FROM t WHERE a > 8"}},
    {"single-rows", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 20", .session = WAL,
     .steps = {"INSERT INTO t VALUES ('new', 5, 1)", "UPDATE t SET a = 99 WHERE k = 'k7'",
               "REPLACE INTO t VALUES ('k7', 1, 2.5)", "INSERT INTO t VALUES ('k1', 1, 1)",
               "DELETE FROM t WHERE k = 'k14'", "UPDATE OR REPLACE t SET k = 'k2' WHERE k = 'k3'"}},
    {"savepoints", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 12",
     .steps = {"BEGIN", "INSERT INTO t VALUES ('new', 5, 1)",
               "INSERT INTO t SELECT * FROM source LIMIT 4 OFFSET 12",
               "INSERT INTO t VALUES ('x', 1, 1), ('y', 2, 2), ('k1', 3, 3)", "SAVEPOINT s",
               "UPDATE t SET a = a + 50 WHERE a < 20", "ROLLBACK TO s",
               "DELETE FROM t WHERE a > 80", "RELEASE s", "COMMIT"}},
    {"eviction", PAIR,
     .rows = "INSERT INTO t SELECT rowid * 10, a FROM source LIMIT 40;"
             "INSERT INTO u SELECT rowid * 10, a FROM source LIMIT 40",
     .session = SMALL_CACHES,
     .steps = {"BEGIN", "INSERT INTO t SELECT rowid * 37 % 40 * 10 + 1, a FROM source LIMIT 12",
               "SELECT sum(v) FROM u", "INSERT INTO t VALUES (5, 5)",
               "INSERT INTO u SELECT k + 2, v FROM t WHERE k % 10 = 1", "COMMIT"}},
    {"two-databases", PAIR,
     .rows = "INSERT INTO t SELECT rowid * 10, a FROM source LIMIT 20;"
             "INSERT INTO u SELECT rowid * 10, a FROM source LIMIT 60",
     .session = SMALL_CACHES "ATTACH 'aux.db' AS aux; CREATE TABLE aux.n(x UNIQUE)",
     .steps = {"BEGIN", "INSERT INTO t VALUES (1, 1), (199, 2)",
               "INSERT INTO n SELECT k FROM u UNION ALL SELECT 10", "DELETE FROM t WHERE k = 50",
               "COMMIT"}},
    {"creation", KEYED,
     .steps = {"BEGIN", "CREATE VIRTUAL TABLE u USING librarysort(k TEXT, a, PRIMARY KEY (a, k))",
               "COMMIT"},
     .twin_steps = {[1] = "CREATE TABLE u(k)"}},
    {"renaming", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 3", .skip = 36,
     .steps = {"BEGIN", "CREATE VIRTUAL TABLE u USING librarysort(k PRIMARY KEY, a, v)",
               "REPLACE INTO u VALUES ('new', 1, 1)", "DELETE FROM t WHERE k = 'k1'",
               "ALTER TABLE u RENAME TO w", "INSERT INTO t SELECT * FROM w", "DROP TABLE w",
               "COMMIT"},
     .twin_steps = {[1] = "CREATE TABLE u(k PRIMARY KEY, a, v)"}},
    {"logs", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 40",
     .session = "PRAGMA secure_delete = ON",
     .steps = {"BEGIN", "UPDATE t SET v = v + 1 WHERE typeof(v) = 'integer'",
               "UPDATE t SET a = a + 1 WHERE a < 9",
               "INSERT INTO t VALUES ('x', 1, 1), ('k1', 1, 1)", "DELETE FROM t WHERE k = 'k2'",
               "COMMIT"}},
    {"upgrade", .build = REAL_BUILD, .tables = {"t"}, .contents = "SELECT * FROM t ORDER BY k, v",
     .schema =
         VERSION_1 "CREATE VIRTUAL TABLE t USING librarysort(" INDEXED_COLUMNS ", ORDER BY k);"
                   "DELETE FROM t_stacks; DELETE FROM t_shelves;"
                   "INSERT INTO t_stacks SELECT * FROM old.t_stacks;"
                   "INSERT INTO t_shelves SELECT * FROM old.t_shelves",
     .twin_schema = VERSION_1 "CREATE TABLE t(" INDEXED_COLUMNS ");"
                              "INSERT INTO t SELECT * FROM old.expected",
     .skip = 2,
     .steps = {"BEGIN", "INSERT INTO t VALUES (1, -1)", "DELETE FROM t WHERE v < 4", "COMMIT"}},
    {"reading", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 30",
     .session = SMALL_CACHES,
     .steps = {"SELECT * FROM t ORDER BY position DESC",
               "SELECT position, v FROM t WHERE k IN ('k7', printf('%.40c18', 'k'))",
               "SELECT librarysort_count('t', 10, '60'), k FROM t WHERE position = 9",
               "SELECT k FROM t WHERE a > 20 AND a <= 40"}},
    {"inspection", KEYED, .rows = "INSERT INTO t SELECT * FROM source LIMIT 20",
     .steps = {"SELECT librarysort_check('t')", "SELECT rows, slots FROM librarysort_stats('t')",
               "SELECT * FROM librarysort_slots('main.t')"}},
};

int main(int argc, char **argv) {
  return sweep_main(scenarios, COUNT(scenarios), argc > 1 ? argv[1] : NULL);
}
