/* librarysort_count(), librarysort_check() and librarysort_config(). */
#ifndef LIBRARYSORT_HELPERS_H
#define LIBRARYSORT_HELPERS_H

#include "query/table.h"

LS_INTERNAL int helpers_register(Connection *connection);

#endif
