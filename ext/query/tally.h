/*
 * The exact total of one measure over a stretch of rows. The directories give it in O(log n). When
 * the stretch moves only a little, as a frame does in a scan, the rows that enter and leave do.
 */
#ifndef LIBRARYSORT_TALLY_H
#define LIBRARYSORT_TALLY_H

#include "array/total.h"
#include "query/group.h"

typedef struct Tally {
  uint32_t measure;
  Stretch rows; /* with NO_POSITION first, if there is no total yet */
  Total total;
  Walker walkers[2]; /* at each end */
} Tally;

/* Sets up a zeroed tally. It must not move in memory until it is closed. */
LS_INTERNAL void tally_open(Tally *tally, Store *store, uint32_t measure);
LS_INTERNAL void tally_close(Tally *tally);
/* Call when the table's rows may have changed. */
LS_INTERNAL void tally_forget(Tally *tally);

/* Makes `total` that of these rows. Other readers may have to let go. */
LS_INTERNAL int tally_cover(Tally *tally, Stretch rows);

/* Sets `total` to that of these rows, from the directories. */
LS_INTERNAL int total_of_rows(Store *store, uint32_t measure, Stretch rows, Total *total);

/* What sum() gives. An overflow gives SQLITE_ERROR, and the table the message. */
LS_INTERNAL int total_as_sum(const Total *total, Table *table, Value *sum);
LS_INTERNAL void total_as_average(const Total *total, Value *average);

#endif
