/* librarysort_count(), librarysort_check() and librarysort_config(). */
#ifndef LIBRARYSORT_HELPERS_H
#define LIBRARYSORT_HELPERS_H

#include "query/table.h"

LS_INTERNAL int helpers_register(Connection *connection);

/* Fails a function call. `message` may be NULL. */
LS_INTERNAL void helper_fail(sqlite3_context *context, int status, const char *message);

#endif
