/* Faults while a list is relabelled or reordered, and while an UPDATE is undone or replayed. */
#include "safety/sweep.h"

#define NUMBERS(count)                                                                             \
  "(WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT " #count                  \
  ") SELECT i FROM c)"

/* The twin renumbers. Some of the values go out of line. */
#define LIST                                                                                       \
  .build = TINY_BUILD, .tables = {"t"}, .contents = "SELECT * FROM t ORDER BY list, place",        \
  .schema = "CREATE VIRTUAL TABLE t USING librarysort("                                            \
            "id INTEGER PRIMARY KEY, list, place INTEGER, v, ORDER BY list, place MANUAL)",        \
  .twin_schema = "CREATE TABLE t(id INTEGER PRIMARY KEY, list, place INTEGER, v);"                 \
                 "CREATE TRIGGER g AFTER INSERT ON t BEGIN UPDATE t SET place = place + 1 "        \
                 "WHERE list = new.list AND place >= new.place AND id <> new.id; END",             \
  .rows =                                                                                          \
      "INSERT INTO t SELECT i, 1, i, CASE i WHEN 3 THEN printf('%.300c', 'v') END FROM " NUMBERS(  \
          6)

/* The tiny build's labels run out under these. */
#define CROWD(count, base)                                                                         \
  "INSERT INTO t SELECT " #base " + i, 1, 1 + i * i / 7 % 5, 0 FROM " NUMBERS(count)

#define RANKED_COLUMNS "id INTEGER PRIMARY KEY, a INTEGER NOT NULL, v"
#define RANKED                                                                                     \
  .build = TINY_BUILD, .tables = {"t"}, .contents = "SELECT * FROM t ORDER BY id",                 \
  .schema = "CREATE VIRTUAL TABLE t USING librarysort(" RANKED_COLUMNS ", ORDER BY a DESC)",       \
  .twin_schema = "CREATE TABLE t(" RANKED_COLUMNS ")",                                             \
  .rows = "INSERT INTO t SELECT i, i, CASE i WHEN 3 THEN printf('%.300c', 'v') END FROM " NUMBERS( \
      6) "; CREATE TABLE m(old, new); INSERT INTO m VALUES (3, 2), (2, 1), (1, 0), (3, 2)"

static const Scenario scenarios[] = {
    {"relabelling", LIST "; " CROWD(45, 100), .skip = 2,
     .steps = {"BEGIN", CROWD(14, 200), "INSERT INTO t VALUES (300, 1, 2, 0)", "COMMIT"}},
    {"moving", LIST, .skip = 2,
     .steps = {"BEGIN", "UPDATE t SET place = 1 WHERE id = 3", "UPDATE t SET place = 7 - place",
               "UPDATE t SET list = 2, place = NULL WHERE place > 4", "COMMIT"},
     .twin_steps = {[1] = "UPDATE t SET place = place % 3 + 1 WHERE id <= 3",
                    [3] = "UPDATE t SET list = 2, place = place - 4 WHERE place > 4"}},
    {"keys-in-order", RANKED, .skip = 2,
     .steps = {"UPDATE t SET id = id - 1 WHERE a > 0 AND a < 9",
               "UPDATE OR REPLACE t SET id = id + 1 WHERE a < 3"}},
    /* From here on they need UPDATE FROM. */
    {"replay", RANKED, .skip = 2,
     .steps = {"BEGIN", "UPDATE t SET id = new FROM m WHERE id = old",
               "UPDATE t SET a = nullif(new, 0) FROM m WHERE id = old", "COMMIT"}},
};

int main(int argc, char **argv) {
  const size_t count = COUNT(scenarios) - (sqlite3_libversion_number() < 3033000);
  return sweep_main(scenarios, count, argc > 1 ? argv[1] : NULL);
}
