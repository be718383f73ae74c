/* The table-valued functions librarysort_stats() and librarysort_slots(). */
#ifndef LIBRARYSORT_INSPECT_H
#define LIBRARYSORT_INSPECT_H

#include "query/table.h"

LS_INTERNAL int inspect_register(Connection *connection);

#endif
