/*
 * Runs a scenario over and over, with a fault at its first chance, then its second, and so on.
 * A step that meets the fault must give the fault's error or its usual answer. The data must then
 * be what ordinary tables held before that step, or at the last commit if SQLite rolled back. The
 * scenario then carries on from there, and must end as on ordinary tables, having leaked nothing.
 */
#ifndef TESTS_SWEEP_H
#define TESTS_SWEEP_H

#include "support/database.h"
#include "support/disk.h"

#include <signal.h>

enum { MOST_STEPS = 12, MOST_TABLES = 3, PROGRESS_PERIOD = 17 };

typedef struct Scenario {
  const char *name;
  const char *build;
  const char *schema;
  const char *twin_schema; /* the same tables, as ordinary ones */
  const char *rows;        /* fills the tables */
  const char *session;     /* starts each connection */
  const char *contents;    /* queries for all the data */
  const char *tables[MOST_TABLES];
  /* One statement each. The twin skips a SELECT, whose answer must be that of a run without faults.
   * A step that the twin refuses must be refused with the same code. */
  const char *steps[MOST_STEPS];
  const char *twin_steps[MOST_STEPS]; /* where they differ */
  int skip; /* allocations between faults, where most are SQLite's; none if it is run by name */
  bool memory_only; /* no other fault can reach it */
} Scenario;

/* What is so before a step, and what the step gives. */
typedef struct Moment {
  uint64_t contents;
  int last_commit; /* the step at which the open transaction began, or else this one */
  int status;
  uint64_t answer;
} Moment;

typedef struct Sweep {
  const Scenario *scenario;
  int step_count;
  Moment moments[MOST_STEPS + 1];
  DiskFile image; /* the database before the first step */
  int skip;
  long n;
} Sweep;

static const struct {
  const char *name;
  int status;
  bool can_persist;
} fault_kinds[FAULT_KINDS] = {
    [FAULT_NONE] = {"no fault", SQLITE_OK, false},
    [FAULT_MEMORY] = {"allocation", SQLITE_NOMEM, true},
    [FAULT_READ] = {"read", SQLITE_IOERR, true},
    [FAULT_WRITE] = {"write", SQLITE_IOERR, true},
    [FAULT_SYNC] = {"sync", SQLITE_IOERR, true},
    [FAULT_DISK_FULL] = {"full disk", SQLITE_FULL, true},
    [FAULT_PAGE_LIMIT] = {"page limit", SQLITE_FULL, false},
    [FAULT_INTERRUPT] = {"interrupt", SQLITE_INTERRUPT, false},
    [FAULT_PROGRESS] = {"progress handler", SQLITE_INTERRUPT, false},
};

static Sweep sweep;
static char whereabouts[512];

static void note_step(int step) {
  sqlite3_snprintf(sizeof whereabouts, whereabouts, "in %s, %s%s %ld, at step %d: %s\n",
                   sweep.scenario->name, fault.persistent ? "persistent " : "",
                   fault_kinds[fault.kind].name, sweep.n, step, sweep.scenario->steps[step]);
}

static void report_whereabouts(int signal_number) {
  (void)signal_number;
  (void)fputs(whereabouts, stderr); /* NOLINT: only abort() raises this signal */
}

/* Hears every statement start, the extension's own too. */
static int on_statement(unsigned event, void *db, void *statement, void *sql) {
  (void)event;
  (void)statement;
  (void)sql;
  if (fault_strikes(FAULT_INTERRUPT)) sqlite3_interrupt(db);
  return 0;
}

static int on_progress(void *unused) {
  (void)unused;
  return fault_strikes(FAULT_PROGRESS);
}

static bool is_query(const char *sql) {
  return strncmp(sql, "SELECT", strlen("SELECT")) == 0;
}

static sqlite3 *open_session(void) {
  sqlite3 *db = open_database("test.db", sweep.scenario->build);
  if (sweep.scenario->session) run(db, sweep.scenario->session);
  if (fault.kind == FAULT_INTERRUPT) sqlite3_trace_v2(db, SQLITE_TRACE_STMT, on_statement, db);
  if (fault.kind == FAULT_PROGRESS)
    sqlite3_progress_handler(db, PROGRESS_PERIOD, on_progress, NULL);
  return db;
}

static sqlite3 *create_database(const char *schema) {
  disk_erase();
  sqlite3 *db = open_database("test.db", sweep.scenario->build);
  run(db, "PRAGMA page_size = 512");
  run(db, schema);
  if (sweep.scenario->rows) run(db, sweep.scenario->rows);
  return db;
}

static void record_twin(void) {
  const Scenario *scenario = sweep.scenario;
  sqlite3 *db = create_database(scenario->twin_schema);
  if (scenario->session) run(db, scenario->session);
  for (int step = 0;; step++) {
    Moment *moment = &sweep.moments[step];
    moment->contents = digest_of(db, scenario->contents);
    moment->last_commit = sqlite3_get_autocommit(db) ? step : moment[-1].last_commit;
    sweep.step_count = step;
    const char *sql = scenario->twin_steps[step];
    if (!sql) sql = scenario->steps[step];
    if (!sql) break;
    if (!is_query(sql)) moment->status = try_digest(db, sql, &moment->answer);
    if (moment->status != SQLITE_CONSTRAINT) expect_ok(db, moment->status, sql);
  }
  close_database(db);
}

static void expect_contents(sqlite3 *db, int step) {
  CHECK(digest_of(db, sweep.scenario->contents) == sweep.moments[step].contents);
}

static void expect_sound_tables(sqlite3 *db) {
  for (const char *const *table = sweep.scenario->tables; *table; table++) expect_sound(db, *table);
}

static void record_undisturbed(void) {
  close_database(create_database(sweep.scenario->schema));
  const DiskFile *file = disk_find("test.db");
  disk_put(&sweep.image, 0, file->bytes, file->size);
  sqlite3 *db = open_session();
  for (int step = 0; step < sweep.step_count; step++) {
    const char *sql = sweep.scenario->steps[step];
    Moment *moment = &sweep.moments[step];
    uint64_t answer = 0;
    note_step(step);
    const int status = try_digest(db, sql, &answer);
    if (is_query(sql) && status == SQLITE_ERROR) moment->status = status;
    if (is_query(sql)) moment->answer = answer;
    if (status != moment->status) expect_ok(db, status, sql);
    CHECK(status == moment->status && answer == moment->answer);
    expect_contents(db, step + 1);
  }
  close_database(db);
}

static void limit_pages(sqlite3 *db, long pages) {
  char sql[64];
  run(db, sqlite3_snprintf(sizeof sql, sql, "PRAGMA max_page_count = %ld", pages));
}

static bool is_error_of_fault(sqlite3 *db, int status) {
  const int expected = fault_kinds[fault.kind].status;
  /* Inside sqlite3_declare_vtab(), SQLite keeps only the words of an error. */
  return status == expected || strcmp(sqlite3_errmsg(db), sqlite3_errstr(expected)) == 0;
}

/*
 * If a fault in a statement's savepoint rolls back a change of schema, old versions overlook the
 * error and run the statement again, outside the transaction. No virtual table can stop that.
 */
static bool was_run_again(sqlite3 *db, int step, int status) {
  const bool in_transaction = sweep.moments[step + 1].last_commit <= step;
  const bool overlooked = status == SQLITE_OK || strstr(sqlite3_errmsg(db), "no such table");
  if (sqlite3_libversion_number() >= 3040000 || !overlooked) return false;
  if (!in_transaction || !sqlite3_get_autocommit(db)) return false;
  fault.struck |= fault.kind == FAULT_PAGE_LIMIT; /* only its effects show that one */
  return fault.struck;
}

/* Checks what a fault left behind, and returns the step at which to carry on. */
static int recover(sqlite3 *db, int step, int status) {
  if (fault.kind == FAULT_PAGE_LIMIT) {
    fault.struck = true;
    limit_pages(db, 1000000);
  }
  CHECK(fault.struck);
  if (!is_error_of_fault(db, status)) expect_ok(db, status, "the wrong error");
  const Moment *next = &sweep.moments[step + 1];
  int resume = sqlite3_get_autocommit(db) ? sweep.moments[step].last_commit : step;
  const uint64_t contents = digest_of(db, sweep.scenario->contents);
  /* A commit whose last sync fails has taken effect, as has a statement stopped at its end. */
  const bool may_be_done = next->last_commit == step + 1 || fault.kind == FAULT_PROGRESS;
  if (may_be_done && contents != sweep.moments[resume].contents) resume = step + 1;
  CHECK(contents == sweep.moments[resume].contents);
  return resume;
}

static void run_with_fault(void) {
  const sqlite3_int64 memory_before = sqlite3_memory_used();
  disk_erase();
  disk_put(disk_create("test.db"), 0, sweep.image.bytes, sweep.image.size);
  sqlite3 *db = open_session();
  if (fault.kind == FAULT_PAGE_LIMIT) limit_pages(db, (long)sweep.image.size / 512 + sweep.n);
  int step = 0;
  bool astray = false;
  /* To carry on after a persistent fault would repeat the run with the passing one. */
  while (step < sweep.step_count && !(fault.struck && fault.persistent)) {
    const Moment *moment = &sweep.moments[step];
    uint64_t answer = 0;
    if (!fault.struck) note_step(step);
    fault.armed = !fault.struck;
    const int status = try_digest(db, sweep.scenario->steps[step], &answer);
    fault.armed = false;
    astray = was_run_again(db, step, status);
    if (astray) break;
    if (status != moment->status && status != SQLITE_OK) {
      step = recover(db, step, status);
    } else {
      CHECK(status == moment->status && answer == moment->answer);
      step++;
    }
  }
  expect_sound_tables(db); /* which also empties the cache, so that the file must answer */
  if (!astray) expect_contents(db, step);
  close_database(db);
  CHECK(sqlite3_memory_used() == memory_before);
}

static void sweep_fault(FaultKind kind, bool persistent) {
  fault.kind = kind;
  fault.persistent = persistent;
  for (sweep.n = 0;; sweep.n += 1 + (kind == FAULT_MEMORY ? sweep.skip : 0)) {
    fault.countdown = sweep.n;
    fault.struck = false;
    run_with_fault();
    if (!fault.struck) break;
  }
  printf("%s: %ld chances of %s\n", sweep.scenario->name, sweep.n, fault_kinds[kind].name);
}

static void sweep_scenario(const Scenario *scenario, int skip) {
  sqlite3 *keeps_it_loaded = open_database(":memory:", scenario->build);
  sweep = (Sweep){.scenario = scenario, .skip = skip};
  fault.kind = FAULT_NONE;
  record_twin();
  record_undisturbed();
  const int last = scenario->memory_only ? FAULT_MEMORY : FAULT_KINDS - 1;
  for (int kind = FAULT_MEMORY; kind <= last; kind++) {
    sweep_fault((FaultKind)kind, false);
    if (fault_kinds[kind].can_persist) sweep_fault((FaultKind)kind, true);
  }
  disk_remove(&sweep.image);
  disk_erase();
  close_database(keeps_it_loaded);
}

/* The whole of a test program. An argument names the one scenario to run. */
static int sweep_main(const Scenario *scenarios, size_t count, const char *only) {
  install_failing_allocator();
  install_disk();
  (void)signal(SIGABRT, report_whereabouts);
  for (size_t i = 0; i < count; i++) {
    if (only && strcmp(only, scenarios[i].name) != 0) continue;
    sweep_scenario(&scenarios[i], only ? 0 : scenarios[i].skip);
  }
  return 0;
}

#endif
