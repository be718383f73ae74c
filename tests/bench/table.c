/*
 * `make bench`: a librarysort table against the best ordinary schema for the same rows.
 *
 * The sides take turns, each going first in every other round. The round with the median ratio
 * counts: a shared machine changes speed, and each side's best would set one speed against another.
 * Every answer goes into a checksum, and so does the whole table after a workload that writes.
 */
#include <stdio.h>
#include <stdlib.h>

#include "options.h"
#include "report.h"
#include "workloads.h"

/* What a round starts from. */
typedef enum Start {
  EMPTY,  /* a new table */
  LOADED, /* the randomly loaded table, read once to warm the caches */
  COPY,   /* the same, but a new copy for each round, because the workload changes it */
} Start;

/* A shape to measure, and the ratio that it must reach, if any. */
typedef struct Case {
  const Shape *shape;
  double target;
} Case;

typedef struct Measurement {
  const char *name;
  Workload *workload; /* NULL for the size of the file */
  Start start;
  Case cases[9];
} Measurement;

#define MAIN(target)                                                                               \
  {&KEYED, target}, {&INDEXED, target}, {                                                          \
    &TEXT, target                                                                                  \
  }

static const Measurement MEASUREMENTS[] = {
    {"random inserts",
     insert_random,
     EMPTY,
     {MAIN(2), {&PLAYERS, 0}, {&WIDE, 0}, {&WORDS, 0}, {&GROUPS, 0}}},
    {"ascending inserts", insert_ascending, EMPTY, {MAIN(1)}},
    {"lookup in a transaction",
     look_up_in_transaction,
     LOADED,
     {MAIN(1.5), {&PLAYERS, 1.3}, {&LARGE, 1}, {&WIDE, 1}, {&WORDS, 0}}},
    {"ordered scan", scan_in_order, LOADED, {MAIN(0), {&LARGE, 0.85}, {&WIDE, 0.7}, {&WORDS, 0}}},
    {"ten rows at a position", read_pages, LOADED, {MAIN(1000)}},
    {"a row's position", read_positions, LOADED, {MAIN(1000)}},
    {"file size",
     NULL,
     LOADED,
     {MAIN(0.8), {&PLAYERS, 0.8}, {&WIDE, 0}, {&WORDS, 0.8}, {&GROUPS, 0.8}}},
    {"inserts, 1 to a commit", commit_rows, COPY, {{&KEYED, 0.9}, {&INDEXED, 0}, {&TEXT, 0}}},
    {"inserts, 10 to a commit", commit_tens, COPY, {{&KEYED, 1.4}}},
    {"inserts, 100 to a commit", commit_hundreds, COPY, {{&KEYED, 2}}},
    {"inserts, each in a savepoint", insert_in_savepoints, COPY, {{&KEYED, 0.9}}},
    {"score changes, 1 to a commit", commit_scores, COPY, {{&PLAYERS, 0.9}}},
    {"score changes, 100 to a commit", commit_hundred_scores, COPY, {{&PLAYERS, 1.5}}},
    {"score changes, all in one", update_scores, COPY, {{&INDEXED, 0}, {&PLAYERS, 1.2}}},
    {"updates", update_values, COPY, {{&LARGE, 1}}},
    {"deletes", delete_rows, COPY, {MAIN(0)}},
    {"first-in first-out queue", cycle_queue, COPY, {{&KEYED, 0}}},
    {"priority queue", cycle_priority_queue, COPY, {{&INDEXED, 0}}},
    {"mixed reads and writes", mix_load, COPY, {MAIN(0)}},
    {"first ten of a group", read_groups, LOADED, {{&GROUPS, 0}}},
    {"lookup beside a writer", look_up_beside_writer, COPY, {{&KEYED, 0.9}}},
    {"lookup outside a transaction", look_up_outside_transaction, LOADED, {MAIN(0)}},
    {"lookup on a new connection",
     look_up_on_new_connection,
     LOADED,
     {{&KEYED, 0.54}, {&INDEXED, 0}, {&TEXT, 0}}},
    {"scan on a new connection", scan_on_new_connection, LOADED, {{&KEYED, 0}, {&WIDE, 0}}},
    {"backward scan", scan_backwards, LOADED, {{&KEYED, 0}}},
    {"unindexed filter", scan_with_filter, LOADED, {MAIN(0)}},
    {"count(*)", count_rows, LOADED, {MAIN(0)}},
};

/* One side of one shape. */
typedef struct Contestant {
  Side side;
  Side loaded; /* the randomly loaded file, kept to copy from */
  bool has_loaded;
} Contestant;

static void keep_as_loaded(Contestant *contestant) {
  side_copy(&contestant->loaded, &contestant->side);
  contestant->has_loaded = true;
}

static void start_from_loaded(Contestant *contestant) {
  Side *side = &contestant->side;
  if (!contestant->has_loaded) {
    side_create(side);
    insert_random(side);
    keep_as_loaded(contestant);
  }
  side_copy(side, &contestant->loaded);
  side_open(side);
  if (scan_in_order(side) != side->rows) fail("%s: wrong number of rows", side->path);
}

/* Returns the time of one operation, or the size of the file. */
static double take_turn(Contestant *contestant, const Measurement *measurement, bool first) {
  Side *side = &contestant->side;
  side->checksum = side->untimed = 0;
  if (measurement->start == EMPTY)
    side_create(side);
  else if (measurement->start == COPY || first)
    start_from_loaded(contestant);
  if (!measurement->workload) return (double)file_bytes(side);

  uint64_t start = nanoseconds();
  uint64_t operations = measurement->workload(side);
  double each = (double)(nanoseconds() - start - side->untimed) / (double)operations;

  /* Rounds are alike, so one is checked in full: through a new connection, to see what was saved.
   */
  if (first && measurement->start != LOADED) {
    side_close(side);
    if (measurement->workload == insert_random) keep_as_loaded(contestant);
    side_open(side);
    scan_in_order(side);
  }
  return each;
}

static double round_ratio(const double figures[SIDES]) {
  return figures[OURS] / (options.alone ? 1 : figures[PEER]);
}

static int compare_rounds(const void *a, const void *b) {
  return (round_ratio(a) > round_ratio(b)) - (round_ratio(a) < round_ratio(b));
}

static void measure(Contestant contestants[SIDES], const Measurement *measurement, double target) {
  const Shape *shape = contestants[OURS].side.shape;
  double figures[ROUNDS_MAX][SIDES];
  for (int round = 0; round < (int)options.rounds; round++) {
    for (int turn = 0; turn < side_count(); turn++) {
      int role = (round + turn) % side_count();
      figures[round][role] = take_turn(&contestants[role], measurement, round == 0);
    }
    if (!options.alone)
      require_agreement(&contestants[OURS].side, &contestants[PEER].side, measurement->name);
  }
  qsort(figures, options.rounds, sizeof *figures, compare_rounds);
  const double *median = figures[options.rounds / 2];
  report((Result){measurement->name, shape->name, measurement->workload ? NANOSECONDS : BYTES,
                  median[OURS], options.alone ? -1 : median[PEER],
                  measurement->workload ? (Target){.speedup = target} : (Target){.share = target}});
}

static void measure_shape(const Shape *shape) {
  Contestant contestants[SIDES];
  for (int role = 0; role < SIDES; role++)
    contestants[role] =
        (Contestant){side_of(shape, role, "work"), side_of(shape, role, "loaded"), false};
  for (size_t i = 0; i < sizeof MEASUREMENTS / sizeof *MEASUREMENTS; i++)
    for (const Case *each = MEASUREMENTS[i].cases; each->shape; each++)
      if (each->shape == shape && selected(MEASUREMENTS[i].name, shape->name))
        measure(contestants, &MEASUREMENTS[i], each->target);
  for (int role = 0; role < SIDES; role++) {
    side_remove(&contestants[role].side);
    side_remove(&contestants[role].loaded);
  }
}

int main(int argc, char **argv) {
  static const Shape *const shapes[] = {&KEYED, &INDEXED, &TEXT,   &PLAYERS, &LARGE,
                                        &WIDE,  &WORDS,   &GROUPS, NULL};
  parse_options(argc, argv, 1000000);
  printf("%llu rows, SQLite %s, median of %llu rounds. %s are for one row or one query.\n",
         (unsigned long long)options.rows, sqlite3_libversion(), (unsigned long long)options.rounds,
         options.cpu ? "Processor times" : "Times");
  fflush(stdout);
  for (const Shape *const *shape = shapes; *shape; shape++) {
    if (shape_rows(*shape))
      measure_shape(*shape);
    else
      fprintf(stderr, "  Skipping the word list: cannot read " WORD_LIST "\n");
  }
  print_table("Ordinary");
  return 0;
}
