#define _DEFAULT_SOURCE /* NOLINT: asks libc for POSIX */

#include "side.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "options.h"

static char folder[] = "build/bench/data-XXXXXX";
static pid_t folder_owner;

static void remove_folder(void) {
  DIR *listing = getpid() == folder_owner ? opendir(folder) : NULL;
  if (!listing) return;
  for (struct dirent *entry; (entry = readdir(listing));)
    if (entry->d_name[0] != '.') unlinkat(dirfd(listing), entry->d_name, 0);
  closedir(listing);
  rmdir(folder);
}

static void make_folder(void) {
  if (!mkdtemp(folder)) fail("cannot make %s: %s", folder, strerror(errno));
  folder_owner = getpid();
  atexit(remove_folder);
}

int side_count(void) {
  return options.alone ? 1 : SIDES;
}

Side side_of(const Shape *shape, int role, const char *label) {
  Side side = {.shape = shape, .role = role, .rows = shape_rows(shape)};
  side.gapped = role == OURS && !options.control;
  if (!folder_owner) make_folder();
  snprintf(side.path, sizeof side.path, "%s/%s-%s-%s.db", folder, shape->name,
           role == OURS ? "ours" : "peer", label);
  return side;
}

static _Noreturn void fail_in(Side *side, const char *sql) {
  fail("%s: %s: %s", side->path, sql, sqlite3_errmsg(side->db));
}

void execute(Side *side, const char *sql) {
  if (sqlite3_exec(side->db, sql, NULL, NULL, NULL)) fail_in(side, sql);
}

static void load_extension(Side *side) {
  char *error = NULL;
  sqlite3_enable_load_extension(side->db, 1);
  if (sqlite3_load_extension(side->db, "build/librarysort", NULL, &error)) fail("%s", error);
}

void side_open(Side *side) {
  char sql[80];
  int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
  if (sqlite3_open_v2(side->path, &side->db, flags, NULL)) fail_in(side, "open");
  const int small = (int)(side->shape->budget_kib * (int64_t)options.rows / 1000000);
  const int budget = side->shape->budget_kib ? small : BUDGET_KIB;
  if (side->gapped) load_extension(side);
  snprintf(sql, sizeof sql, "PRAGMA synchronous = NORMAL; PRAGMA cache_size = -%d",
           PAGE_CACHE_KIB + (side->gapped ? 0 : budget));
  execute(side, sql);
  snprintf(sql, sizeof sql, "SELECT librarysort_config('cache_size', %d * 1024)", budget);
  if (side->gapped && budget != BUDGET_KIB) execute(side, sql);
}

void side_close(Side *side) {
  if (sqlite3_close(side->db)) fail_in(side, "close");
  side->db = NULL;
}

void side_remove(Side *side) {
  side_close(side);
  unlink(side->path);
}

static void create_gapped_table(Side *side) {
  char *sql =
      sqlite3_mprintf("CREATE VIRTUAL TABLE t USING librarysort(%s%s%s)", side->shape->declaration,
                      options.epsilon ? ", epsilon=" : "", options.epsilon ? options.epsilon : "");
  if (!sql) fail("out of memory");
  execute(side, sql);
  sqlite3_free(sql);
}

void side_create(Side *side) {
  side_remove(side);
  side_open(side);
  execute(side, "PRAGMA journal_mode = WAL");
  if (side->gapped)
    create_gapped_table(side);
  else
    execute(side, side->shape->ordinary);
}

void side_copy(Side *to, Side *from) {
  char block[1 << 16];
  side_close(from);
  side_remove(to);
  FILE *in = fopen(from->path, "rb"), *out = fopen(to->path, "wb");
  if (!in || !out) fail("cannot copy %s: %s", from->path, strerror(errno));
  for (size_t size = sizeof block; size == sizeof block;) {
    size = fread(block, 1, sizeof block, in);
    fwrite(block, 1, size, out);
  }
  /* Sync now, or a timed checkpoint would pay for the copy. */
  if (ferror(in) || ferror(out) || fflush(out) || fsync(fileno(out)))
    fail("cannot copy %s: %s", from->path, strerror(errno));
  fclose(in);
  fclose(out);
}

sqlite3_stmt *prepare(Side *side, const char *sql) {
  sqlite3_stmt *statement;
  if (sqlite3_prepare_v2(side->db, sql, -1, &statement, NULL)) fail_in(side, sql);
  return statement;
}

bool step(Side *side, sqlite3_stmt *statement) {
  int rc = sqlite3_step(statement);
  if (rc != SQLITE_ROW && rc != SQLITE_DONE) fail_in(side, sqlite3_sql(statement));
  return rc == SQLITE_ROW;
}

static uint64_t mix(uint64_t checksum, uint64_t word) {
  return ((checksum << 5 | checksum >> 59) + word + 1) * 0x9E3779B97F4A7C15U;
}

/* Eight bytes a step, so that checking adds little to either side's time. */
static uint64_t mix_value(uint64_t checksum, sqlite3_value *value) {
  int type = sqlite3_value_type(value);
  if (type == SQLITE_INTEGER) return mix(checksum, (uint64_t)sqlite3_value_int64(value));
  const unsigned char *bytes = sqlite3_value_blob(value);
  size_t size = (size_t)sqlite3_value_bytes(value);
  uint64_t word;
  for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
    memcpy(&word, bytes, sizeof word);
    checksum = mix(checksum, word);
  }
  for (word = (uint64_t)type; size; size--) word = word << 8 | *bytes++;
  return mix(checksum, word);
}

uint64_t run(Side *side, sqlite3_stmt *statement) {
  uint64_t rows = 0;
  int columns = sqlite3_column_count(statement);
  for (; step(side, statement); rows++)
    for (int i = 0; i < columns; i++)
      side->checksum = mix_value(side->checksum, sqlite3_column_value(statement, i));
  sqlite3_reset(statement);
  return rows;
}

uint64_t run_sql(Side *side, const char *sql) {
  sqlite3_stmt *statement = prepare(side, sql);
  uint64_t rows = run(side, statement);
  sqlite3_finalize(statement);
  return rows;
}

uint64_t run_with_key(Side *side, sqlite3_stmt *statement, uint64_t key) {
  bind_key(statement, side->shape, key);
  return run(side, statement);
}

void run_with_row(Side *side, sqlite3_stmt *statement, uint64_t key, uint64_t row) {
  bind_value(statement, side->shape, row);
  run_with_key(side, statement, key);
}

uint64_t file_bytes(Side *side) {
  sqlite3_stmt *size =
      prepare(side, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
  step(side, size);
  uint64_t bytes = (uint64_t)sqlite3_column_int64(size, 0);
  sqlite3_finalize(size);
  return bytes;
}

void require_agreement(const Side *one, const Side *other, const char *measurement) {
  if (one->checksum != other->checksum)
    fail("%s, %s: the two sides gave different answers", measurement, one->shape->name);
}

uint64_t nanoseconds(void) {
  struct timespec now;
  clock_gettime(options.cpu ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}
