/*
 * Keeping the measures that window columns need. They follow from a row's key and payload, except
 * that a group's mark stays on the row that has it, and passes to another only when that one goes.
 * All are for the order library of a table that has measures, and need a store that is ready.
 */
#ifndef LIBRARYSORT_MEASURES_H
#define LIBRARYSORT_MEASURES_H

#include "query/table.h"

/* Does nothing with NULL. */
LS_INTERNAL void measurer_free(Measurer *measurer);
/* Gives up any large buffers. */
LS_INTERNAL void measurer_rest(Measurer *measurer);

/* Puts the measures before a payload, in memory that lasts until the next call. */
LS_INTERNAL int measures_prepend(Table *table, Bytes key, bool replaces, Bytes *payload);

/* Call before a row is removed. */
LS_INTERNAL int measures_bequeath(Table *table, Bytes key);

/* Checks a row whose whole payload is known to be sound. Call for each in order, with its position.
 */
LS_INTERNAL int measures_check_row(Table *table, const Reader *reader, Bytes payload,
                                   uint64_t position);

#endif
