/* The workloads that write. Each includes its commits. */
#include "options.h"
#include "support/check.h"
#include "workloads.h"

enum {
  COMMITS = 10000,        /* enough for several checkpoints, */
  COMMITTED_ROWS = 60000, /* as these rows are for every log to be merged */
  CHANGED_SHARE = 10,     /* updates, deletes and queues change one row in this many */
  NEIGHBOUR_COMMITS = 3000,
  LOOKUPS_A_COMMIT = 20,
  MIXED_OPERATIONS = 30000,
  MIXED_TRANSACTION = 100,
};

static uint64_t fill(Side *side, bool ascending) {
  sqlite3_stmt *insert = prepare(side, side->shape->insert);
  execute(side, "BEGIN");
  for (uint64_t row = 0; row < side->rows; row++)
    run_with_row(side, insert, ascending ? ascending_key(row) : loaded_key(side->shape, row), row);
  execute(side, "COMMIT");
  sqlite3_finalize(insert);
  return side->rows;
}

uint64_t insert_random(Side *side) {
  return fill(side, false);
}

uint64_t insert_ascending(Side *side) {
  return fill(side, true);
}

/* Binds and runs a statement for the `i`th time. */
typedef void Write(Side *side, sqlite3_stmt *statement, uint64_t i);

static void insert_new(Side *side, sqlite3_stmt *insert, uint64_t i) {
  run_with_row(side, insert, random_key(side->rows + i), side->rows + i);
}

static void change_score(Side *side, sqlite3_stmt *update, uint64_t i) {
  run_with_row(side, update, random_key(side->rows + i), random_key(i) % side->rows);
}

static void change_value(Side *side, sqlite3_stmt *update, uint64_t i) {
  run_with_row(side, update, random_key(random_key(i) % side->rows), side->rows - i);
}

static uint64_t commit_every(Side *side, const char *sql, Write *write, uint64_t rows) {
  const uint64_t count = rows == 1 ? COMMITS : rows > COMMITTED_ROWS ? rows : COMMITTED_ROWS;
  sqlite3_stmt *statement = prepare(side, sql);
  sqlite3_stmt *begin = prepare(side, "BEGIN"), *commit = prepare(side, "COMMIT");
  for (uint64_t i = 0; i < count;) {
    if (rows > 1) run(side, begin);
    for (const uint64_t end = i + rows; i < end; i++) write(side, statement, i);
    if (rows > 1) run(side, commit);
  }
  sqlite3_finalize(statement);
  sqlite3_finalize(begin);
  sqlite3_finalize(commit);
  return (count + rows - 1) / rows * rows;
}

uint64_t commit_rows(Side *side) {
  return commit_every(side, side->shape->insert, insert_new, 1);
}

uint64_t commit_tens(Side *side) {
  return commit_every(side, side->shape->insert, insert_new, 10);
}

uint64_t commit_hundreds(Side *side) {
  return commit_every(side, side->shape->insert, insert_new, 100);
}

uint64_t commit_scores(Side *side) {
  return commit_every(side, side->shape->update, change_score, 1);
}

uint64_t commit_hundred_scores(Side *side) {
  return commit_every(side, side->shape->update, change_score, 100);
}

uint64_t update_scores(Side *side) {
  return commit_every(side, side->shape->update, change_score, side->rows / CHANGED_SHARE);
}

uint64_t update_values(Side *side) {
  return commit_every(side, side->shape->update, change_value, side->rows / CHANGED_SHARE);
}

uint64_t insert_in_savepoints(Side *side) {
  const uint64_t count = side->rows / CHANGED_SHARE;
  sqlite3_stmt *insert = prepare(side, side->shape->insert);
  sqlite3_stmt *open = prepare(side, "SAVEPOINT s"), *release = prepare(side, "RELEASE s");
  execute(side, "BEGIN");
  for (uint64_t i = 0; i < count; i++) {
    run(side, open);
    insert_new(side, insert, i);
    run(side, release);
  }
  execute(side, "COMMIT");
  sqlite3_finalize(insert);
  sqlite3_finalize(open);
  sqlite3_finalize(release);
  return count;
}

/* Each lookup is a transaction of its own. The neighbour's time does not count. */
uint64_t look_up_beside_writer(Side *side) {
  Side neighbour = *side;
  side_open(&neighbour);
  sqlite3_stmt *insert = prepare(&neighbour, side->shape->insert);
  sqlite3_stmt *select = prepare(side, LOOK_UP);
  uint64_t seed = 7;
  for (uint64_t i = 0; i < NEIGHBOUR_COMMITS; i++) {
    const uint64_t start = nanoseconds();
    insert_new(&neighbour, insert, i);
    side->untimed += nanoseconds() - start;
    for (int j = 0; j < LOOKUPS_A_COMMIT; j++) {
      run_with_key(side, select, random_key(random_next(&seed) % (side->rows + i + 1)));
    }
  }
  sqlite3_finalize(insert);
  sqlite3_finalize(select);
  side_close(&neighbour);
  return (uint64_t)NEIGHBOUR_COMMITS * LOOKUPS_A_COMMIT;
}

uint64_t delete_rows(Side *side) {
  const uint64_t prime = 2654435761; /* so that no row comes up twice */
  uint64_t count = side->rows / CHANGED_SHARE;
  sqlite3_stmt *delete = prepare(side, DELETE_KEY);
  execute(side, "BEGIN");
  for (uint64_t i = 0; i < count; i++)
    run_with_key(side, delete, random_key(i * prime % side->rows));
  execute(side, "COMMIT");
  sqlite3_finalize(delete);
  return count;
}

static uint64_t first_key(Side *side, sqlite3_stmt *first) {
  if (!step(side, first)) fail("%s: the queue is empty", side->path);
  uint64_t key = (uint64_t)sqlite3_column_int64(first, 0);
  side->checksum = side->checksum * 31 + (uint64_t)sqlite3_column_int64(first, 1);
  sqlite3_reset(first);
  return key;
}

/* One operation reads the first row, deletes it and adds another. Keys must be integers. */
static uint64_t cycle(Side *side, Arrival *arrival) {
  uint64_t count = side->rows / CHANGED_SHARE;
  sqlite3_stmt *first = prepare(side, "SELECT k, v FROM t ORDER BY k LIMIT 1");
  sqlite3_stmt *delete = prepare(side, DELETE_KEY);
  sqlite3_stmt *insert = prepare(side, side->shape->insert);
  execute(side, "BEGIN");
  for (uint64_t row = side->rows; row < side->rows + count; row++) {
    run_with_key(side, delete, first_key(side, first));
    run_with_row(side, insert, arrival(row), row);
  }
  execute(side, "COMMIT");
  sqlite3_finalize(first);
  sqlite3_finalize(delete);
  sqlite3_finalize(insert);
  return count;
}

static uint64_t key_after_all(uint64_t row) {
  return ((uint64_t)1 << KEY_BITS) + row;
}

uint64_t cycle_queue(Side *side) {
  return cycle(side, key_after_all);
}

uint64_t cycle_priority_queue(Side *side) {
  return cycle(side, random_key);
}

/* Of ten operations, one inserts, one deletes, one reads ten rows and seven look up a key. */
uint64_t mix_load(Side *side) {
  uint64_t rows = side->rows, seed = 6;
  sqlite3_stmt *insert = prepare(side, side->shape->insert);
  sqlite3_stmt *delete = prepare(side, DELETE_KEY);
  sqlite3_stmt *range = prepare(side, "SELECT k, v FROM t WHERE k >= ?1 ORDER BY k LIMIT 10");
  sqlite3_stmt *select = prepare(side, LOOK_UP);
  execute(side, "BEGIN");
  for (int i = 1; i <= MIXED_OPERATIONS; i++) {
    uint64_t kind = random_next(&seed) % 10, key = random_key(random_next(&seed) % rows);
    if (kind == 0) {
      run_with_row(side, insert, random_key(rows), rows);
      rows++;
    } else {
      run_with_key(side, kind == 1 ? delete : kind == 2 ? range : select, key);
    }
    if (i % MIXED_TRANSACTION == 0) execute(side, "COMMIT; BEGIN");
  }
  execute(side, "COMMIT");
  sqlite3_finalize(insert);
  sqlite3_finalize(delete);
  sqlite3_finalize(range);
  sqlite3_finalize(select);
  return MIXED_OPERATIONS;
}
