/*
 * Holding a view's expressions to what an index may compute. A database file is untrusted, and we
 * run them as if the application had typed them. They must also give the same value every time.
 */
#ifndef LIBRARYSORT_PURITY_H
#define LIBRARYSORT_PURITY_H

#include "view/phrase.h"

/*
 * Fails the job unless an index on `table` could have this expression as its WHERE. Returns it with
 * guards that fail a date function, as an index does, if a row makes it use the clock or time zone.
 */
LS_INTERNAL const char *purity_enforce(Job *job, const char *table, const char *expression);

/* Registers the function that those guards call. */
LS_INTERNAL int purity_register(sqlite3 *db);

#endif
