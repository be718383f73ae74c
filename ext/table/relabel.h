/*
 * Open cursors across a relabelling. A cursor finds its way on by key, so its keys must follow when
 * a row gets another label, and again when a rollback gives the old one back. For that, each
 * relabelling of the open transaction is logged.
 */
#ifndef LIBRARYSORT_RELABEL_H
#define LIBRARYSORT_RELABEL_H

#include "query/table.h"

/* All zeros is an empty one. */
typedef struct RelabelLog {
  Buffer entries;
  uint64_t dropped; /* how many bytes came before those, and were too many to keep */
  Buffer marks;     /* for each savepoint, how many bytes had been logged */
} RelabelLog;

/* Notes that the row with the order key `from` now has `to`, which differs only in its label. */
LS_INTERNAL void relabel_note(RelabelLog *log, Table *table, Bytes from, Bytes to);

/* SQLite's events. The whole transaction is level -1. */
LS_INTERNAL int relabel_savepoint(RelabelLog *log, int level);
LS_INTERNAL void relabel_rollback_to(RelabelLog *log, Table *table, int level);
/* Frees all that it holds, and leaves it empty. */
LS_INTERNAL void relabel_clear(RelabelLog *log);

#endif
