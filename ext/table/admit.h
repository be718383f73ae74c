/* Turning xUpdate's arguments into values, as an ordinary table would: affinity and the rowid. */
#ifndef LIBRARYSORT_ADMIT_H
#define LIBRARYSORT_ADMIT_H

#include "table/rows.h"

/* xUpdate's arguments: the old row key, the new rowid, then the columns and the hidden ones. */
enum { OLD_KEY_ARGUMENT, NEW_ROWID_ARGUMENT, FIRST_COLUMN_ARGUMENT };

/* The row key that the first argument stands for. It borrows from the writer's `key`. */
LS_INTERNAL int admit_key(Table *table, sqlite3_value **argv, Bytes *key);

/* These fill the writer's values. */
LS_INTERNAL int admit_insert(Table *table, sqlite3_value **argv);
LS_INTERNAL int admit_update(Table *table, sqlite3_value **argv, Request *request);

#endif
