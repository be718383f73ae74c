/* One side of a comparison: a database file, a connection to it, and a checksum of its answers. */
#ifndef BENCH_SIDE_H
#define BENCH_SIDE_H

#include "shapes.h"

/* Our side has SQLite's default page cache and the default budget; the peer's cache is their sum.
 */
enum { PAGE_CACHE_KIB = 2000, BUDGET_KIB = 64 * 1024 };

enum { OURS, PEER, SIDES };

typedef struct Side {
  const Shape *shape;
  int role;      /* OURS or PEER */
  bool gapped;   /* whether t is a librarysort table */
  uint64_t rows; /* in the loaded table */
  uint64_t checksum;
  uint64_t untimed; /* nanoseconds of the running workload that are not its own */
  sqlite3 *db;
  char path[128];
} Side;

/* How many sides take part in this run. */
int side_count(void);

/* Names a file under build/, which is removed at exit, and opens nothing. */
Side side_of(const Shape *shape, int role, const char *label);

void side_open(Side *side);
void side_close(Side *side);  /* harmless if it is closed */
void side_create(Side *side); /* opens a new file with an empty table */
void side_remove(Side *side);
void side_copy(Side *to, Side *from); /* closes both */

void execute(Side *side, const char *sql);
sqlite3_stmt *prepare(Side *side, const char *sql);

/* Whether there is another row. Any error ends the run. */
bool step(Side *side, sqlite3_stmt *statement);

/* Runs and resets a statement, adds its rows to the checksum, and returns their number. */
uint64_t run(Side *side, sqlite3_stmt *statement);
uint64_t run_sql(Side *side, const char *sql);
uint64_t run_with_key(Side *side, sqlite3_stmt *statement, uint64_t key);
void run_with_row(Side *side, sqlite3_stmt *statement, uint64_t key, uint64_t row);

uint64_t file_bytes(Side *side);

/* Ends the run if the checksums differ. */
void require_agreement(const Side *one, const Side *other, const char *measurement);

uint64_t nanoseconds(void);

#endif
