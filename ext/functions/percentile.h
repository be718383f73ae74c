/* librarysort_percentile(), librarysort_median() and librarysort_percentile_disc(). */
#ifndef LIBRARYSORT_PERCENTILE_H
#define LIBRARYSORT_PERCENTILE_H

#include "base/host.h"

LS_INTERNAL int percentile_register(sqlite3 *db);

#endif
