/*
 * A median needs only the rows around one position. So a sample of the rows is sorted, as supports,
 * and only the stack between two of them that holds that position is kept for its rounds.
 */
#ifndef LIBRARYSORT_SORT_SELECT_H
#define LIBRARYSORT_SORT_SELECT_H

#include "sort/rows.h"

/* At least one row, all of one size, and the position of one of them in sorted order. */
typedef struct Selection {
  SortRow *rows;
  size_t count;
  size_t position;
} Selection;

/*
 * Drops rows, keeping the one at the position and the one after it, and lowers the position to
 * match. Those that stay keep their order. If the sample misleads, they all stay.
 */
LS_INTERNAL int sort_narrow(Selection *selection, uint64_t seed);

#endif
