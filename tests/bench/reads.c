/* The workloads that only read. */
#include "options.h"
#include "support/check.h"
#include "workloads.h"

enum {
  LOOKUPS = 200000,
  LONE_LOOKUPS = 50000,
  CONNECTIONS = 200,
  COUNTS = 5,
  GROUP_READS = 50000,
  PAGE_ROWS = 10,
  /* An ordinary table takes milliseconds to reach a position, so it answers only the first few
   * queries. They are the ones compared, and each falls in its own slice of the table. */
  SLICES = 16,
  POSITION_QUERIES = 50000,
};

static uint64_t look_up(Side *side, uint64_t count, uint64_t seed) {
  const bool by_name = side->shape->value == TYPE_NAME;
  sqlite3_stmt *select = prepare(side, by_name ? "SELECT k FROM t WHERE v = ?2" : LOOK_UP);
  for (uint64_t i = 0; i < count; i++) {
    const uint64_t row = random_next(&seed) % side->rows, key = loaded_key(side->shape, row);
    if (by_name) bind_value(select, side->shape, row);
    if (run_with_key(side, select, key) != 1) fail("%s: a lookup missed its row", side->path);
  }
  sqlite3_finalize(select);
  return count;
}

uint64_t look_up_in_transaction(Side *side) {
  execute(side, "BEGIN");
  look_up(side, LOOKUPS, 1);
  execute(side, "COMMIT");
  return LOOKUPS;
}

uint64_t look_up_outside_transaction(Side *side) {
  return look_up(side, LONE_LOOKUPS, 2);
}

/* Opening, loading the extension and closing are all timed. */
uint64_t look_up_on_new_connection(Side *side) {
  Side visitor = *side;
  for (uint64_t i = 0; i < CONNECTIONS; i++) {
    side_open(&visitor);
    look_up(&visitor, 1, i);
    side_close(&visitor);
  }
  side->checksum = visitor.checksum;
  return CONNECTIONS;
}

uint64_t scan_in_order(Side *side) {
  return run_sql(side, side->shape->scan);
}

uint64_t scan_backwards(Side *side) {
  return run_sql(side, "SELECT k, v FROM t ORDER BY k DESC");
}

/* Opening is timed too. */
uint64_t scan_on_new_connection(Side *side) {
  Side visitor = *side;
  side_open(&visitor);
  const uint64_t rows = scan_in_order(&visitor);
  side_close(&visitor);
  side->checksum = visitor.checksum;
  return rows;
}

uint64_t scan_with_filter(Side *side) {
  run_sql(side, "SELECT count(*), sum(v) FROM t WHERE v % 7 = 0");
  return side->rows;
}

uint64_t count_rows(Side *side) {
  for (int i = 0; i < COUNTS; i++) run_sql(side, "SELECT count(*) FROM t");
  return COUNTS;
}

/* Chooses what query number `query` asks for, and binds it. */
typedef void Question(Side *side, sqlite3_stmt *select, uint64_t query, uint64_t *seed);

static uint64_t ask(Side *side, const char *sql, Question *question, uint64_t rows_each) {
  uint64_t count = side->gapped ? POSITION_QUERIES : SLICES, seed = 3, compared = 0;
  sqlite3_stmt *select = prepare(side, sql);
  execute(side, "BEGIN");
  for (uint64_t query = 0; query < count; query++) {
    question(side, select, query, &seed);
    if (run(side, select) != rows_each) fail("%s: wrong number of rows: %s", side->path, sql);
    if (query < SLICES) compared = side->checksum;
  }
  execute(side, "COMMIT");
  sqlite3_finalize(select);
  side->checksum = compared;
  return count;
}

static void choose_offset(Side *side, sqlite3_stmt *select, uint64_t query, uint64_t *seed) {
  uint64_t offsets = side->rows - PAGE_ROWS;
  uint64_t offset = (query % SLICES * offsets + random_next(seed) % offsets) / SLICES;
  sqlite3_bind_int64(select, 1, (sqlite3_int64)offset);
}

static void choose_key(Side *side, sqlite3_stmt *select, uint64_t query, uint64_t *seed) {
  uint64_t key;
  do key = random_key(random_next(seed) % side->rows);
  while (query < SLICES && (key * SLICES) >> KEY_BITS != query);
  bind_key(select, side->shape, key);
}

uint64_t read_pages(Side *side) {
  const char *sql = side->gapped ? "SELECT k, v FROM t WHERE position BETWEEN ?1 + 1 AND ?1 + 10"
                                 : "SELECT k, v FROM t ORDER BY k LIMIT 10 OFFSET ?1";
  return ask(side, sql, choose_offset, PAGE_ROWS);
}

uint64_t read_positions(Side *side) {
  const char *sql =
      side->gapped ? "SELECT position FROM t WHERE k = ?1" : "SELECT count(*) FROM t WHERE k <= ?1";
  return ask(side, sql, choose_key, 1);
}

uint64_t read_groups(Side *side) {
  uint64_t seed = 4;
  sqlite3_stmt *select = prepare(side, "SELECT k, v FROM t WHERE g = ?1 ORDER BY k LIMIT 10");
  execute(side, "BEGIN");
  for (int i = 0; i < GROUP_READS; i++)
    run_with_key(side, select, random_next(&seed) % GROUP_COUNT);
  execute(side, "COMMIT");
  sqlite3_finalize(select);
  return GROUP_READS;
}
