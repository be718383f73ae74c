/* The librarysort virtual table, and the functions that take such a table's name. */
#ifndef LIBRARYSORT_MODULE_H
#define LIBRARYSORT_MODULE_H

#include "query/table.h"

/* `register_feed` sets the connection's `feed_methods`. */
LS_INTERNAL int module_register(sqlite3 *db, int (*register_feed)(Connection *));

#endif
