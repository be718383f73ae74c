/* Every fault in turn, for window columns and the plans that gather, merge or count off rows. */
#include "safety/sweep.h"

/* Some of these rows go out of line, and some addends are text or reals. */
#define SOURCE                                                                                     \
  "CREATE TABLE source(id, g, k, x, note);"                                                        \
  "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 80) INSERT INTO source "   \
  "SELECT i, substr('05', 1 + i % 2), i * 7 % 5, CASE i % 6 WHEN 0 THEN '' || i WHEN 1 THEN 0.5 "  \
  "  ELSE nullif(i, 8) END, CASE WHEN i % 7 = 0 THEN printf('%.90c', 'v') END FROM c;"

#define COLUMNS "id INTEGER PRIMARY KEY, g TEXT, k INTEGER, x, note"
#define DENSE "dense_rank() OVER (PARTITION BY g ORDER BY k)"
#define RUNNING "sum(x) OVER (PARTITION BY g ORDER BY k, id)"
#define WINDOWS                                                                                    \
  .build = TINY_BUILD, .tables = {"t"}, .contents = "SELECT * FROM v ORDER BY id",                 \
  .schema = SOURCE "CREATE VIRTUAL TABLE t USING librarysort(" COLUMNS ", dense AS (" DENSE "),"   \
                   "  running AS (" RUNNING "), ORDER BY g, k);"                                   \
                   "CREATE VIEW v AS SELECT *, dense, running FROM t",                             \
  .twin_schema = SOURCE "CREATE TABLE t(" COLUMNS ");"                                             \
                        "CREATE VIEW v AS SELECT *, " DENSE ", " RUNNING " FROM t"

#define ROWS(count) "INSERT INTO t SELECT * FROM source LIMIT " #count
#define SMALL_CACHE "SELECT librarysort_config('cache_size', 3000)"

static const Scenario scenarios[] = {
    {"totals", WINDOWS, .skip = 1, .steps = {ROWS(16)}},
    {"marks", WINDOWS, .rows = ROWS(22), .skip = 1,
     .steps = {"BEGIN", "DELETE FROM t WHERE id = 4", "UPDATE t SET x = '2.5' WHERE id = 2",
               "SAVEPOINT s", "UPDATE t SET k = 9 WHERE id < 4", "ROLLBACK TO s",
               "REPLACE INTO t VALUES (7, '5', 1, 3, NULL)", "COMMIT"}},
    {"values", WINDOWS, .rows = ROWS(20), .session = SMALL_CACHE, .skip = 2,
     .steps = {"SELECT dense, running FROM t ORDER BY position DESC LIMIT 6",
               "SELECT running, librarysort_sum('t', 'x', '5', '5') FROM t WHERE id = 14",
               "SELECT librarysort_check('t')"}},
    {"seeks", WINDOWS, .rows = ROWS(20), .skip = 2,
     .steps = {"SELECT id FROM t WHERE g = CAST(5 AS INTEGER) AND dense = 3 ORDER BY dense",
               "SELECT id FROM t WHERE g = '5' AND running BETWEEN 20 AND 40"}},
    {"shortcuts", WINDOWS, .rows = ROWS(80), .skip = 4,
     .steps = {"SELECT id FROM t ORDER BY g, note DESC, id LIMIT 9",
               "SELECT id FROM t LIMIT 1 OFFSET abs(70)",
               "SELECT id FROM t WHERE (g, k) IN (SELECT CAST(5 AS INTEGER), 9)"}},
};

int main(int argc, char **argv) {
  return sweep_main(scenarios, COUNT(scenarios), argc > 1 ? argv[1] : NULL);
}
