/* INSERT, UPDATE and DELETE. */
#ifndef LIBRARYSORT_WRITE_H
#define LIBRARYSORT_WRITE_H

#include "query/table.h"

/* Sets up a zeroed writer, which must be closed even if this fails. */
LS_INTERNAL int writer_open(Writer *writer, Table *table);
LS_INTERNAL void writer_close(Writer *writer);
/* Gives up any large buffers, between uses. */
LS_INTERNAL void writer_rest(Writer *writer);

/* xUpdate. A statement that is refused changes nothing, though SQLite may have no savepoint. */
LS_INTERNAL int table_update(sqlite3_vtab *base, int argc, sqlite3_value **argv,
                             sqlite3_int64 *rowid);

/* For writes that do not come through xUpdate: see rows_put() and rows_delete(). */
LS_INTERNAL int table_put(Table *table);
LS_INTERNAL int table_erase(Table *table, Bytes key);

LS_INTERNAL int table_finish_writes(Table *table);

/*
 * SQLite does not announce the end of a statement's writes, so this precedes every other use of the
 * table.
 */
static inline int table_settle(Table *table) {
  return table->writer.stage == STAGE_IDLE ? SQLITE_OK : table_finish_writes(table);
}

/* SQLite takes no error from xClose, so one fails all later use, until a rollback. */
LS_INTERNAL void table_settle_at_close(Table *table);

/* SQLite's events. The whole transaction is level -1. */
LS_INTERNAL int writer_savepoint(Table *table, int level);
LS_INTERNAL void writer_rollback_to(Table *table, int level);
LS_INTERNAL void writer_leave_transaction(Table *table);

#endif
