/* Sorted views, as a feed of librarysort tables. */
#ifndef LIBRARYSORT_METHODS_H
#define LIBRARYSORT_METHODS_H

#include "query/table.h"

/* Makes the connection's module accept views, and registers their functions. */
LS_INTERNAL int views_register(Connection *connection);

#endif
