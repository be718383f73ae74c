/* Checking everything that a table has stored. */
#ifndef LIBRARYSORT_CHECK_H
#define LIBRARYSORT_CHECK_H

#include "query/table.h"

/* Sets `*damage` to NULL, or to a description from sqlite3_malloc(). Damage is no error. */
LS_INTERNAL int table_check(Table *table, char **damage);

#endif
