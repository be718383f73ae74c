/*
 * `make bench-view`: a table with a sorted view, against the same table with an index.
 *
 * Both sides have the same memory. Ours needs a page cache for the source too, so it gives that
 * half of the budget. The sides take turns, and the round with the median ratio counts.
 */
#include <stdio.h>
#include <stdlib.h>

#include "options.h"
#include "report.h"
#include "side.h"

enum { SCORES = 1000000 };

static const Shape USERS = {
    "view", .ordinary = "CREATE TABLE users(id INTEGER PRIMARY KEY, name TEXT NOT NULL, "
                        "karma INTEGER NOT NULL, visits INTEGER NOT NULL DEFAULT 0)"};

#define INSERT "INSERT INTO users(name, karma) VALUES ('user' || ?1, ?2)"
#define SET_SCORE "UPDATE users SET karma = ?2 WHERE id = ?1"
#define SET_OTHER "UPDATE users SET visits = ?2 WHERE id = ?1"

typedef struct Measurement {
  const char *name;
  const char *sql; /* takes a row's id and a score; or NULL, to make the view or the index */
  uint64_t share;  /* it runs once for every so many rows; or with 0, just once */
  uint64_t batch;  /* times in each transaction, or 0 for all */
  Target target;
} Measurement;

static const Measurement MEASUREMENTS[] = {
    {"creating it", NULL, .target.speedup = 0.5},
    {"score changes, 1 a commit", SET_SCORE, 200, 1, {.speedup = 0.65}},
    {"score changes, 100 a commit", SET_SCORE, 50, 100, {.speedup = 0.9}},
    {"score changes, all in one commit", SET_SCORE, 4, 0, {.speedup = 0.6}},
    {"score changes, all in one statement",
     "UPDATE users SET karma = (karma * 7 + id) % 1000000",
     0,
     0,
     {.speedup = 0.6}},
    {"changes to another column", SET_OTHER, 10, 0, {.speedup = 0.8}},
    {"inserts, 100 a commit", INSERT, 100, .batch = 100},
};

static void open_with_memory(Side *side) {
  side_open(side);
  if (!side->gapped) return;
  char sql[128];
  snprintf(sql, sizeof sql, "PRAGMA cache_size = -%d; SELECT librarysort_config('cache_size', %d)",
           PAGE_CACHE_KIB + BUDGET_KIB / 2, BUDGET_KIB / 2 * 1024);
  execute(side, sql);
}

/* Runs a statement `count` times, with the same arguments on either side. */
static void repeat(Side *side, const char *sql, uint64_t count, uint64_t batch, uint64_t seed) {
  sqlite3_stmt *statement = prepare(side, sql);
  sqlite3_stmt *begin = prepare(side, "BEGIN");
  sqlite3_stmt *commit = prepare(side, "COMMIT");
  for (uint64_t i = 0; i < count; i++) {
    if (batch != 1 && sqlite3_get_autocommit(side->db)) run(side, begin);
    sqlite3_bind_int64(statement, 1, (int64_t)(random_key(2 * (seed + i)) % options.rows + 1));
    sqlite3_bind_int64(statement, 2, (int64_t)(random_key(2 * (seed + i) + 1) % SCORES));
    run(side, statement);
    if (batch != 1 && (i + 1 == count || (batch && (i + 1) % batch == 0))) run(side, commit);
  }
  sqlite3_finalize(statement);
  sqlite3_finalize(begin);
  sqlite3_finalize(commit);
}

static void load(Side *side) {
  open_with_memory(side);
  execute(side, "PRAGMA journal_mode = WAL");
  execute(side, USERS.ordinary);
  repeat(side, INSERT, options.rows, 0, 0);
}

static void create_order(Side *side) {
  execute(side, side->gapped ? "CREATE VIRTUAL TABLE by_karma USING librarysort("
                               "SELECT id, karma FROM users ORDER BY karma DESC)"
                             : "CREATE INDEX by_karma ON users(karma DESC)");
}

static void drop_order(Side *side) {
  execute(side, side->gapped ? "DROP TABLE IF EXISTS by_karma" : "DROP INDEX IF EXISTS by_karma");
}

static void scan(Side *side) {
  run_sql(side, side->gapped ? "SELECT id, karma FROM by_karma ORDER BY karma DESC, id"
                             : "SELECT id, karma FROM users ORDER BY karma DESC, id");
}

/* Returns the time for one row. */
static double take_turn(Side *side, const Measurement *measurement, uint64_t seed) {
  if (!measurement->sql) drop_order(side);
  execute(side, "PRAGMA wal_checkpoint(TRUNCATE)");
  const uint64_t count = measurement->share ? options.rows / measurement->share : 1;
  const uint64_t start = nanoseconds();
  if (measurement->sql) {
    repeat(side, measurement->sql, count, measurement->batch, seed);
  } else {
    create_order(side);
  }
  return (double)(nanoseconds() - start) / (double)(measurement->share ? count : options.rows);
}

static int compare_rounds(const void *a, const void *b) {
  const double *one = a;
  const double *other = b;
  const double difference = one[OURS] * other[PEER] - other[OURS] * one[PEER];
  return (difference > 0) - (difference < 0);
}

static void measure(Side sides[SIDES], const Measurement *measurement, uint64_t *seed) {
  double figures[ROUNDS_MAX][SIDES];
  const uint64_t rounds = measurement->sql && !measurement->share ? 1 : options.rounds;
  for (uint64_t round = 0; round < rounds; round++) {
    *seed += options.rows;
    figures[round][PEER] = 1;
    for (int turn = 0; turn < side_count(); turn++) {
      const int role = ((int)round + turn) % side_count();
      figures[round][role] = take_turn(&sides[role], measurement, *seed);
    }
  }
  for (int role = 0; role < side_count(); role++) scan(&sides[role]);
  if (!options.alone) require_agreement(&sides[OURS], &sides[PEER], measurement->name);
  qsort(figures, rounds, sizeof *figures, compare_rounds);
  const double *median = figures[rounds / 2];
  report((Result){measurement->name, USERS.name, NANOSECONDS, median[OURS],
                  options.alone ? -1 : median[PEER], measurement->target});
}

/* What a new connection allocates at most, through SQLite, while it makes the view or the index. */
static double peak_of_creating(Side *side) {
  drop_order(side);
  side_close(side);
  const sqlite3_int64 others = sqlite3_memory_used();
  sqlite3_memory_highwater(1);
  open_with_memory(side);
  create_order(side);
  return (double)(sqlite3_memory_highwater(0) - others);
}

int main(int argc, char **argv) {
  parse_options(argc, argv, 1000000);
  printf("A sorted view of %llu rows, SQLite %s. Times are for one row.\n",
         (unsigned long long)options.rows, sqlite3_libversion());
  fflush(stdout);
  Side sides[SIDES] = {0};
  for (int role = 0; role < side_count(); role++) {
    sides[role] = side_of(&USERS, role, "work");
    load(&sides[role]);
    create_order(&sides[role]);
    scan(&sides[role]);
  }
  const char *peak = "peak memory, creating it";
  if (selected(peak, USERS.name)) {
    report((Result){peak, USERS.name, BYTES, peak_of_creating(&sides[OURS]),
                    options.alone ? -1 : peak_of_creating(&sides[PEER]), .target = {0}});
  }
  uint64_t seed = 0;
  for (size_t i = 0; i < sizeof MEASUREMENTS / sizeof *MEASUREMENTS; i++) {
    if (selected(MEASUREMENTS[i].name, USERS.name)) measure(sides, &MEASUREMENTS[i], &seed);
  }
  for (int role = 0; role < side_count(); role++) side_remove(&sides[role]);
  print_table("Index");
  return 0;
}
