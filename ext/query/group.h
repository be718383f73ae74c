/*
 * Where the rows that tie in the order's first terms begin and end: a partition, or a row's peers.
 * A search finds that in O(log n). A scan mostly needs none, since it sees one end as it passes,
 * and the other is either near or serves many rows.
 */
#ifndef LIBRARYSORT_GROUP_H
#define LIBRARYSORT_GROUP_H

#include "query/table.h"

#define NO_POSITION (UINT64_MAX / 2)

/* Positions from 0: from `first`, up to but without `end`. */
typedef struct Stretch {
  uint64_t first;
  uint64_t end;
} Stretch;

/* A reader of the order library that goes by position, in O(1) to the next. */
typedef struct Walker {
  Reader reader;
  uint64_t position;
} Walker;

/* Goes to a position that exists, and expects to go on the given way. */
LS_INTERNAL int walker_go(Walker *walker, uint64_t position, bool reverse);

typedef struct RowGroup {
  const Index *order;
  uint32_t terms;
  Buffer prefix; /* of its rows' keys */
  uint64_t seen; /* the position of the row last entered, or NO_POSITION */
  Stretch known; /* with NO_POSITION for an end that is not */
  bool scanned;  /* it was entered from the row beside it */
  Walker scout;
} RowGroup;

/* Sets up a zeroed group. It must not move in memory until it is closed. */
LS_INTERNAL void group_open(RowGroup *group, Table *table, uint32_t terms);
LS_INTERNAL void group_close(RowGroup *group);
/* Call when the table's rows may have changed. */
LS_INTERNAL void group_forget(RowGroup *group);

/* Makes it the group of a row; or with NO_POSITION, of any key that has its terms. */
LS_INTERNAL int group_enter(RowGroup *group, Bytes key, uint64_t position);

/* Finds the end in `known` that is asked for. Other readers may have to let go. */
LS_INTERNAL int group_find(RowGroup *group, bool end);

static inline int group_first(RowGroup *group, uint64_t *first) {
  if (group->known.first == NO_POSITION) LS_TRY(group_find(group, false));
  *first = group->known.first;
  return SQLITE_OK;
}

static inline int group_end(RowGroup *group, uint64_t *end) {
  if (group->known.end == NO_POSITION) LS_TRY(group_find(group, true));
  *end = group->known.end;
  return SQLITE_OK;
}

static inline int group_rows(RowGroup *group, Stretch *rows) {
  LS_TRY(group_first(group, &rows->first));
  return group_end(group, &rows->end);
}

#endif
