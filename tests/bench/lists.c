/* A MANUAL list against an indexed position column, and its patterns of places against appending.
 */
#include "options.h"
#include "report.h"
#include "side.h"
#include "support/check.h"

enum { PEER_WRITES = 8, OUR_WRITES = 100000 };

#define COLUMNS "id INTEGER PRIMARY KEY, list INTEGER, place INTEGER, v INTEGER"

static const Shape LIST = {
    .name = "list",
    .declaration = COLUMNS ", ORDER BY list, place MANUAL",
    .ordinary = "CREATE TABLE t(" COLUMNS "); CREATE INDEX t_place ON t(list, place)",
    .insert = "INSERT INTO t VALUES (?1, 1, ?2, ?1)",
    .scan = "SELECT id, place FROM t WHERE list = 1 ORDER BY place",
};

/* The place of the next row, in a list of so many. */
typedef uint64_t Pattern(uint64_t rows);

static uint64_t at_end(uint64_t rows) {
  return rows + 1;
}

static uint64_t at_first(uint64_t rows) {
  (void)rows;
  return 1;
}

static uint64_t at_second(uint64_t rows) {
  (void)rows;
  return 2;
}

static uint64_t at_middle(uint64_t rows) {
  return rows / 2 + 1;
}

static uint64_t before_last(uint64_t rows) {
  return rows + (rows == 0);
}

static uint64_t near_top(uint64_t rows) {
  return 1 + random_next(&rows) % 10;
}

static void run_with(Side *side, sqlite3_stmt *statement, uint64_t id, uint64_t place) {
  sqlite3_bind_int64(statement, 1, (sqlite3_int64)id);
  sqlite3_bind_int64(statement, 2, (sqlite3_int64)place);
  run(side, statement);
}

/* Fills a new table in one transaction, and returns the time for each row. */
static double fill(Side *side, Pattern *pattern) {
  side_create(side);
  sqlite3_stmt *insert = prepare(side, LIST.insert);
  const uint64_t start = nanoseconds();
  execute(side, "BEGIN");
  for (uint64_t row = 0; row < side->rows; row++) run_with(side, insert, row + 1, pattern(row));
  execute(side, "COMMIT");
  const double each = (double)(nanoseconds() - start) / (double)side->rows;
  sqlite3_finalize(insert);
  return each;
}

typedef struct Write {
  const char *name;
  const char *renumbering; /* what the peer does first */
  const char *sql;
  bool inserts;
} Write;

static const Write writes[] = {
    {"Move to a random place",
     "WITH old(was) AS (SELECT place FROM t WHERE id = ?1) "
     "UPDATE t SET place = place + CASE WHEN ?2 < (SELECT was FROM old) THEN 1 ELSE -1 END "
     "WHERE list = 1 AND place BETWEEN min(?2, (SELECT was FROM old)) "
     "AND max(?2, (SELECT was FROM old))",
     "UPDATE t SET place = ?2 WHERE id = ?1", false},
    {"Insert at a random place", "UPDATE t SET place = place + 1 WHERE list = 1 AND place >= ?2",
     "INSERT INTO t VALUES (?1, 1, ?2, ?1)", true},
};

/* Makes the writes from the `first` of a seeded series, in one transaction. Returns each's time. */
static double time_writes(Side *side, const Write *write, uint64_t first, uint64_t count) {
  sqlite3_stmt *renumbering = side->gapped ? NULL : prepare(side, write->renumbering);
  sqlite3_stmt *statement = prepare(side, write->sql);
  const uint64_t start = nanoseconds();
  execute(side, "BEGIN");
  for (uint64_t i = first; i < first + count; i++) {
    uint64_t seed = i;
    const uint64_t place = 1 + random_next(&seed) % side->rows;
    const uint64_t id = write->inserts ? side->rows + 1 + i : 1 + random_next(&seed) % side->rows;
    if (renumbering) run_with(side, renumbering, id, place);
    run_with(side, statement, id, place);
  }
  execute(side, "COMMIT");
  const double each = (double)(nanoseconds() - start) / (double)count;
  sqlite3_finalize(renumbering);
  sqlite3_finalize(statement);
  return each;
}

/* The peer has time for only the first few writes, after which both lists must be the same. */
static void compare_with_renumbering(const Write *write) {
  Side sides[SIDES] = {0};
  double theirs = -1;
  for (int role = 0; role < side_count(); role++) {
    sides[role] = side_of(&LIST, role, "list");
    fill(&sides[role], at_end);
    const double each = time_writes(&sides[role], write, 0, PEER_WRITES);
    if (role == PEER) theirs = each;
    run_sql(&sides[role], LIST.scan);
  }
  if (side_count() == SIDES) require_agreement(&sides[OURS], &sides[PEER], write->name);
  const uint64_t count = options.control ? PEER_WRITES : OUR_WRITES;
  const double ours = time_writes(&sides[OURS], write, PEER_WRITES, count);
  report((Result){write->name, LIST.name, NANOSECONDS, ours, theirs, {.speedup = 1000}});
  for (int role = 0; role < side_count(); role++) side_remove(&sides[role]);
}

/* What renumbering costs nothing: the peer is given each place, and reads it as stored. */
static void compare_plain_jobs(void) {
  static const char *const names[] = {"Append to a list", "Read a list with its places"};
  double times[][SIDES] = {{-1, -1}, {-1, -1}};
  if (!selected(names[0], LIST.name) && !selected(names[1], LIST.name)) return;
  for (int role = 0; role < side_count(); role++) {
    Side side = side_of(&LIST, role, "plain");
    times[0][role] = fill(&side, at_end);
    const uint64_t start = nanoseconds();
    const uint64_t rows = run_sql(&side, LIST.scan);
    times[1][role] = (double)(nanoseconds() - start) / (double)rows;
    side_remove(&side);
  }
  for (size_t i = 0; i < 2; i++) {
    report((Result){names[i], LIST.name, NANOSECONDS, times[i][OURS], .theirs = times[i][PEER]});
  }
}

static const struct {
  const char *name;
  Pattern *pattern;
  bool has_targets;
} patterns[] = {
    {"first", at_first, true},
    {"second", at_second, true},
    {"in the middle", at_middle, true},
    {"before the last", before_last, true},
    {"anywhere in the top ten", near_top, false},
};

/* Apart from the rest, since it reads the clock for each row. */
static double slowest_insert(Side *side, Pattern *pattern) {
  side_create(side);
  sqlite3_stmt *insert = prepare(side, LIST.insert);
  uint64_t slowest = 0;
  execute(side, "BEGIN");
  for (uint64_t row = 0; row < side->rows; row++) {
    const uint64_t start = nanoseconds();
    run_with(side, insert, row + 1, pattern(row));
    const uint64_t time = nanoseconds() - start;
    if (time > slowest) slowest = time;
  }
  execute(side, "COMMIT");
  sqlite3_finalize(insert);
  return (double)slowest;
}

static void compare_with_appending(void) {
  Side side = side_of(&LIST, OURS, "pattern");
  double append_time = 0;
  double append_bytes = 0;

  for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
    char name[80];
    snprintf(name, sizeof name, "Always insert %s", patterns[i].name);
    if (!selected(name, LIST.name)) continue;
    if (append_bytes == 0) {
      append_time = fill(&side, at_end);
      append_bytes = (double)file_bytes(&side);
    }
    const bool targets = patterns[i].has_targets;
    const double time = fill(&side, patterns[i].pattern);
    report((Result){name, LIST.name, NANOSECONDS, time, append_time, {.share = 5 * targets}});
    snprintf(name, sizeof name, "Always insert %s: file size", patterns[i].name);
    const double bytes = (double)file_bytes(&side);
    report((Result){name, LIST.name, BYTES, bytes, append_bytes, {.share = 2 * targets}});
  }
  const char *slowest = "Always insert anywhere in the top ten: slowest";
  if (selected(slowest, LIST.name)) {
    report(
        (Result){slowest, LIST.name, NANOSECONDS, slowest_insert(&side, near_top), .theirs = -1});
  }
  side_remove(&side);
}

int main(int argc, char **argv) {
  parse_options(argc, argv, 1000000);
  for (size_t i = 0; i < sizeof writes / sizeof *writes; i++) {
    if (selected(writes[i].name, LIST.name)) compare_with_renumbering(&writes[i]);
  }
  compare_plain_jobs();
  if (!options.control) compare_with_appending();
  print_table("Peer");
  puts("The peer has an indexed position column. For \"Always insert\" it is our own append.\n");
  return 0;
}
