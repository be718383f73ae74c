/* Window columns, against the best SQL over a covering index, and what they cost a write. */
#include <stdio.h>

#include "options.h"
#include "report.h"
#include "side.h"

#define COLUMNS "id INTEGER PRIMARY KEY, g INTEGER NOT NULL, k INTEGER NOT NULL, x INTEGER"
#define BY_K "OVER (PARTITION BY g ORDER BY k)"
#define BY_ROW(frame) "OVER (PARTITION BY g ORDER BY k, id ROWS " frame " PRECEDING)"
#define RANK "rank() " BY_K
#define DENSE "dense_rank() " BY_K
#define SHARE "cume_dist() " BY_K
#define RUNNING "sum(x) " BY_ROW("UNBOUNDED")
#define MOVING "sum(x) " BY_ROW("99")
#define RANK_AND_SUM "place AS (" RANK "), running AS (" RUNNING "), "
#define DECLARE(windows) COLUMNS ", " windows "ORDER BY g, k"
#define OF_ROW(value) "SELECT " value " FROM t AS me WHERE id = ?1"
#define WHERE_MINE(test) " FROM t WHERE g = me.g AND " test ")"

enum { PEER_PROBES = 5, OUR_PROBES = 20000, MOST_ROUNDS = 2, MEAN_X = 50, UPDATE_SHARE = 10 };

typedef struct Layout {
  const char *name;
  uint64_t partition; /* about how many rows each has; or 0 for all */
  uint64_t ties;
} Layout;

/* What ?1 is drawn from. A seek is in the first partition. */
typedef enum Probe { NO_PROBE, ANY_ID, ANY_RANK, ANY_DENSE_RANK, ANY_SUM } Probe;

typedef struct Job {
  const char *name;
  Probe probe;
  const char *sql[SIDES];
} Job;

static const Layout LAYOUTS[] = {{"no ties", 0, 1}, {"1000 ties", 0, 1000}, {"100 each", 100, 1}};

/* After ANALYZE, the peer's DISTINCT leaps over ties. */
static const Job JOBS[] = {
    {"Read a rank",
     ANY_ID,
     {OF_ROW("place"), OF_ROW("(SELECT 1 + count(*)" WHERE_MINE("k < me.k"))}},
    {"Read a dense rank",
     ANY_ID,
     {OF_ROW("dense"),
      OF_ROW("(SELECT 1 + count(*) FROM (SELECT DISTINCT k" WHERE_MINE("k < me.k") ")")}},
    {"Read a cume_dist",
     ANY_ID,
     {OF_ROW("share"), OF_ROW("(SELECT avg(k <= me.k)" WHERE_MINE("1"))}},
    {"Read a running sum",
     ANY_ID,
     {OF_ROW("running"),
      OF_ROW("(SELECT coalesce(sum(x), 0)" WHERE_MINE("k < me.k") " + (SELECT sum(x)" WHERE_MINE(
          "k = me.k AND id <= me.id"))}},
    {"Seek a rank",
     ANY_RANK,
     {"SELECT k FROM t WHERE g = 0 AND place <= ?1 ORDER BY place DESC LIMIT 1",
      "SELECT k FROM t WHERE g = 0 ORDER BY k LIMIT 1 OFFSET ?1 - 1"}},
    {"Seek a dense rank",
     ANY_DENSE_RANK,
     {"SELECT k FROM t WHERE g = 0 AND dense = ?1 LIMIT 1",
      "SELECT DISTINCT k FROM t WHERE g = 0 ORDER BY k LIMIT 1 OFFSET ?1 - 1"}},
    {"Seek a running sum",
     ANY_SUM,
     {"SELECT id FROM t WHERE g = 0 AND running > ?1 ORDER BY position LIMIT 1",
      "SELECT id FROM (SELECT id, " RUNNING " AS r FROM t WHERE g = 0) WHERE r > ?1 LIMIT 1"}},
    {"Scan with a rank", NO_PROBE, {"SELECT id, place FROM t", "SELECT id, " RANK " FROM t"}},
    {"Scan with a dense rank",
     NO_PROBE,
     {"SELECT id, dense FROM t", "SELECT id, " DENSE " FROM t"}},
    {"Scan with a running sum",
     NO_PROBE,
     {"SELECT id, running FROM t", "SELECT id, " RUNNING " FROM t"}},
    {"Scan with a moving sum",
     NO_PROBE,
     {"SELECT id, moving FROM t", "SELECT id, " MOVING " FROM t"}},
};

static uint64_t partition_rows(const Layout *layout) {
  return layout->partition ? layout->partition : options.rows;
}

static void bind_row(sqlite3_stmt *statement, const Layout *layout, uint64_t id, uint64_t seed) {
  const uint64_t key = random_key(seed);
  const uint64_t k = layout->ties > 1 ? key % (options.rows / layout->ties) : key;
  sqlite3_bind_int64(statement, 1, (sqlite3_int64)id + 1);
  sqlite3_bind_int64(statement, 2, (sqlite3_int64)(id % (options.rows / partition_rows(layout))));
  sqlite3_bind_int64(statement, 3, (sqlite3_int64)k);
  sqlite3_bind_int64(statement, 4, (sqlite3_int64)(random_key(key) % (2 * MEAN_X + 1)));
}

/* Returns the time for each row. */
static double fill(Side *side, const Layout *layout) {
  side_create(side);
  sqlite3_stmt *insert = prepare(side, "INSERT INTO t VALUES (?1, ?2, ?3, ?4)");
  const uint64_t start = nanoseconds();
  execute(side, "BEGIN");
  for (uint64_t id = 0; id < options.rows; id++) {
    bind_row(insert, layout, id, id);
    run(side, insert);
  }
  execute(side, "COMMIT");
  sqlite3_finalize(insert);
  return (double)(nanoseconds() - start) / (double)options.rows;
}

static uint64_t probe_limit(Probe probe, const Layout *layout) {
  if (probe == ANY_ID) return options.rows;
  if (probe == ANY_DENSE_RANK) return partition_rows(layout) / layout->ties;
  return partition_rows(layout) * (probe == ANY_SUM ? MEAN_X : 1);
}

/* The peer has time for few probes, so those are spread evenly. Only they are compared. */
static double time_probes(Side *side, sqlite3_stmt *statement, const Job *job,
                          const Layout *layout) {
  const uint64_t limit = probe_limit(job->probe, layout);
  const uint64_t count = side->role == PEER && !layout->partition ? PEER_PROBES : OUR_PROBES;
  const uint64_t start = nanoseconds();
  uint64_t checksum = 0;
  for (uint64_t i = 0; i < count; i++) {
    const uint64_t even = (2 * i + 1) * limit / 2 / PEER_PROBES;
    const uint64_t probe = 1 + (i < PEER_PROBES ? even : random_key(i)) % limit;
    sqlite3_bind_int64(statement, 1, (sqlite3_int64)probe);
    run(side, statement);
    if (i < PEER_PROBES) checksum = side->checksum;
  }
  side->checksum = checksum;
  return (double)(nanoseconds() - start) / (double)count;
}

static double time_job(Side *side, const Job *job, const Layout *layout) {
  sqlite3_stmt *statement = prepare(side, job->sql[side->role]);
  execute(side, "BEGIN");
  const uint64_t start = nanoseconds();
  const double time = job->probe != NO_PROBE ? time_probes(side, statement, job, layout) : 0;
  const uint64_t rows = job->probe == NO_PROBE ? run(side, statement) : 0;
  sqlite3_finalize(statement);
  execute(side, "COMMIT");
  return rows ? (double)(nanoseconds() - start) / (double)rows : time;
}

static uint64_t rounds(void) {
  return options.rounds < MOST_ROUNDS ? options.rounds : MOST_ROUNDS;
}

static void keep_least(double *least, double time) {
  if (*least <= 0 || time < *least) *least = time;
}

static void race(Side *sides, const Job *job, const Layout *layout) {
  double times[SIDES] = {-1, -1};
  const bool scans = job->probe == NO_PROBE;
  for (uint64_t round = 0; round < (scans ? 1 : rounds()); round++) {
    keep_least(&times[OURS], time_job(&sides[OURS], job, layout));
    if (!options.alone) keep_least(&times[PEER], time_job(&sides[PEER], job, layout));
  }
  if (!options.alone) require_agreement(&sides[OURS], &sides[PEER], job->name);
  /* In a small partition the peer has few rows to count. */
  const Target target = {.speedup = scans ? 3 : layout->partition ? 0 : 1000};
  report((Result){job->name, layout->name, NANOSECONDS, times[OURS], times[PEER], target});
}

static void measure_reads(const Layout *layout) {
  const Shape shape = {.name = layout->name,
                       .declaration =
                           DECLARE(RANK_AND_SUM "dense AS (" DENSE "), share AS (" SHARE "), "
                                                "moving AS (" MOVING "), "),
                       .ordinary = "CREATE TABLE t(" COLUMNS ")"};
  Side sides[SIDES] = {side_of(&shape, OURS, "windows"), side_of(&shape, PEER, "windows")};
  for (const Job *job = JOBS; job < JOBS + sizeof JOBS / sizeof *JOBS; job++) {
    if (!selected(job->name, layout->name)) continue;
    for (int i = 0; i < SIDES; i++) {
      if (sides[i].db || (i == PEER && options.alone)) continue;
      fill(&sides[i], layout);
      if (i == PEER) execute(&sides[i], "CREATE INDEX covering ON t(g, k, id, x); ANALYZE");
    }
    race(sides, job, layout);
  }
  for (int i = 0; i < SIDES; i++) side_remove(&sides[i]);
}

/* Gives random rows a new place and value, so many in each commit. Returns the time for each. */
static double move_rows(Side *side, uint64_t count, uint64_t batch) {
  sqlite3_stmt *update = prepare(side, "UPDATE t SET g = ?2, k = ?3, x = ?4 WHERE id = ?1");
  const uint64_t start = nanoseconds();
  for (uint64_t i = 0; i < count; i++) {
    if (i % batch == 0) execute(side, "BEGIN");
    bind_row(update, LAYOUTS, random_key(i + batch) % options.rows, options.rows * batch + i);
    run(side, update);
    if (i % batch == batch - 1 || i == count - 1) execute(side, "COMMIT");
  }
  sqlite3_finalize(update);
  return (double)(nanoseconds() - start) / (double)count;
}

/* Here the peer is a librarysort table with no window column. */
static void measure_writes(void) {
  static const char *const names[] = {"Insert, all in a commit", "Update, all in a commit",
                                      "Update, 100 a commit", "Update, 1 a commit"};
  static const Shape shapes[] = {{.name = "plain", .declaration = DECLARE("")},
                                 {.name = "rank, sum", .declaration = DECLARE(RANK_AND_SUM)},
                                 {.name = "dense", .declaration = DECLARE("d AS (" DENSE "), ")}};
  enum { WRITES = sizeof names / sizeof *names, SHAPES = sizeof shapes / sizeof *shapes };
  const uint64_t updates = options.rows / UPDATE_SHARE;
  double times[SHAPES][WRITES] = {{0}};
  bool wanted = false;
  for (int i = 0; i < WRITES * SHAPES; i++)
    wanted |= selected(names[i % WRITES], shapes[i / WRITES].name);
  for (uint64_t i = 0; wanted && i < SHAPES * rounds(); i++) {
    Side side = side_of(&shapes[i % SHAPES], OURS, "writes");
    double *least = times[i % SHAPES];
    keep_least(&least[0], fill(&side, LAYOUTS));
    keep_least(&least[1], move_rows(&side, updates, updates));
    keep_least(&least[2], move_rows(&side, updates, 100));
    keep_least(&least[3], move_rows(&side, updates / 5, 1));
    side_remove(&side);
  }
  for (int i = WRITES; wanted && i < WRITES * SHAPES; i++) {
    const int shape = i / WRITES, write = i % WRITES;
    report((Result){names[write],
                    shapes[shape].name,
                    NANOSECONDS,
                    times[shape][write],
                    times[0][write],
                    {.speedup = shape == 1 ? 0.7 : 0}});
  }
}

int main(int argc, char **argv) {
  parse_options(argc, argv, 1000000);
  if (options.control) fail("an ordinary table has no window columns, so CONTROL does not apply");
  for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++) measure_reads(&LAYOUTS[i]);
  measure_writes();
  print_table("Peer");
  puts("The peer of a read is a covering index, and of a write our table with no window column.");
}
