/* The cursor: SQLite's methods for reading a table. */
#ifndef LIBRARYSORT_CURSOR_H
#define LIBRARYSORT_CURSOR_H

#include "query/table.h"

LS_INTERNAL int cursor_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened);
LS_INTERNAL int cursor_close(sqlite3_vtab_cursor *base);
LS_INTERNAL int cursor_filter(sqlite3_vtab_cursor *base, int flags, const char *plan, int argc,
                              sqlite3_value **argv);
LS_INTERNAL int cursor_next(sqlite3_vtab_cursor *base);
LS_INTERNAL int cursor_eof(sqlite3_vtab_cursor *base);
LS_INTERNAL int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int index);
LS_INTERNAL int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid);

/* Frees a closed cursor, or does nothing with NULL. */
LS_INTERNAL void cursor_free(Cursor *cursor);

#endif
