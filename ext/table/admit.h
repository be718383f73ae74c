/* Turning xUpdate's arguments into a row, as an ordinary table would: affinity, rowid, NOT NULL. */
#ifndef LIBRARYSORT_ADMIT_H
#define LIBRARYSORT_ADMIT_H

#include "query/table.h"

/* xUpdate's arguments: the old row key, the new rowid, then the columns and the hidden ones. */
enum { OLD_KEY_ARGUMENT, NEW_ROWID_ARGUMENT, FIRST_COLUMN_ARGUMENT };

/* These fill the writer's values and row. For an update, its reader is at the old row. */
LS_INTERNAL int admit_insert(Table *table, sqlite3_value **argv);
LS_INTERNAL int admit_update(Table *table, sqlite3_value **argv);

/* The error for a row whose key is taken. */
LS_INTERNAL int refuse_duplicate(Table *table);

#endif
