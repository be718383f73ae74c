/* Every fault, in making, following, doubting, rebuilding, renaming and dropping a sorted view. */
#include "safety/sweep.h"

#define TABLE                                                                                      \
  "CREATE TABLE t(id INTEGER PRIMARY KEY, name TEXT UNIQUE, n INT);"                               \
  "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 12) INSERT INTO t "        \
  "SELECT i, CASE WHEN i % 9 THEN 'k' || i ELSE printf('%.300c', 'k') END, i * 37 % 11 FROM c;"
#define QUERY "SELECT id, name, n + 1 AS m FROM t WHERE n > 0 ORDER BY m"
#define VIEW(name) "CREATE VIRTUAL TABLE " name " USING librarysort(" QUERY ")"
#define TWIN(name) "CREATE VIEW " name " AS " QUERY

/* A trigger that outlived its view, or the reverse, would show as a write that fails or is lost. */
#define NAMES "SELECT name FROM sqlite_master WHERE name IN ('v', 'w')"
#define BY_NAME(view, twin)                                                                        \
  .build = TINY_BUILD, .schema = TABLE view, .twin_schema = TABLE twin,                            \
  .contents = "SELECT * FROM t;" NAMES
#define WITH_VIEW                                                                                  \
  .build = TINY_BUILD, .schema = TABLE VIEW("v"), .twin_schema = TABLE TWIN("v"), .tables = {"v"}, \
  .contents = "SELECT * FROM t; SELECT * FROM v ORDER BY m, id"

static const Scenario scenarios[] = {
    {"creating", BY_NAME("", ""), .skip = 72,
     .steps = {VIEW("v"), "DELETE FROM t WHERE id = 1", "SELECT librarysort_check('v')"},
     .twin_steps = {TWIN("v")}},
    {"creating-in-a-transaction", BY_NAME("", ""), .skip = 72,
     .steps = {"BEGIN", "DELETE FROM t WHERE id = 2", VIEW("v"), "DELETE FROM t WHERE id = 1",
               "COMMIT", "SELECT * FROM v"},
     .twin_steps = {[2] = TWIN("v")}},
    {"following", WITH_VIEW, .skip = 12,
     .steps = {"UPDATE t SET n = n + 3 WHERE id > 8", "BEGIN",
               "REPLACE INTO t(name, n) VALUES ('k3', 4)", "SAVEPOINT s",
               "DELETE FROM t WHERE n < 4", "ROLLBACK TO s",
               "INSERT INTO t(name, n) VALUES ('new', 2), ('k1', 1)", "COMMIT"}},
    {"doubting", WITH_VIEW, .rows = "ALTER TABLE t ADD c", .skip = 30,
     .steps = {"SELECT count(*) FROM v", "UPDATE t SET n = 0 WHERE id = 4"}},
    {"rebuilding", WITH_VIEW, .skip = 72,
     .steps = {"BEGIN", "DELETE FROM t WHERE id = 1", "SELECT librarysort_rebuild('v')",
               "DELETE FROM t WHERE id = 2", "COMMIT"}},
    {"lapsing", BY_NAME(VIEW("v"), TWIN("v")), .rows = "CREATE UNIQUE INDEX u ON t(-id)",
     .skip = 72,
     .steps = {"DELETE FROM t WHERE id = 1", "SELECT librarysort_rebuild() < 2",
               "SELECT * FROM v"}},
    {"dropping", BY_NAME(VIEW("v"), "CREATE TABLE v(a)"), .skip = 30,
     .steps = {"BEGIN", "DELETE FROM t WHERE id = 1", "DROP TABLE v", "DELETE FROM t WHERE id = 2",
               "COMMIT"}},
    {"renaming", BY_NAME(VIEW("v"), "CREATE TABLE v(a)"), .skip = 150, .memory_only = true,
     .steps = {"ALTER TABLE v RENAME TO w", "DELETE FROM t WHERE id = 2",
               "SELECT librarysort_check('w')"}},
};

int main(int argc, char **argv) {
  return sweep_main(scenarios, COUNT(scenarios), argc > 1 ? argv[1] : NULL);
}
