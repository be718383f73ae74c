/* INSERT, UPDATE and DELETE. */
#ifndef LIBRARYSORT_WRITE_H
#define LIBRARYSORT_WRITE_H

#include "query/table.h"

/* Sets up a zeroed writer, which must be closed even if this fails. */
LS_INTERNAL int writer_open(Writer *writer, const Table *table);
LS_INTERNAL void writer_close(Writer *writer);
/* Gives up any large buffers, between uses. */
LS_INTERNAL void writer_rest(Writer *writer);

/* xUpdate. A row that is refused changes nothing, since SQLite may have no savepoint to undo it. */
LS_INTERNAL int table_update(sqlite3_vtab *base, int argc, sqlite3_value **argv,
                             sqlite3_int64 *rowid);

#endif
