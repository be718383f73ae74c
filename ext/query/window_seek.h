/* Which rows of a partition can pass comparisons on a window column that only rises along it. */
#ifndef LIBRARYSORT_WINDOW_SEEK_H
#define LIBRARYSORT_WINDOW_SEEK_H

#include "query/positions.h"
#include "query/window.h"

/* Where a running sum gets above a number, or with `inclusive` gets to it. */
typedef struct Threshold {
  double number;
  bool inclusive;
} Threshold;

typedef struct WindowSeek {
  uint32_t index;  /* in Schema.windows, or NO_COLUMN for no seek */
  Positions ranks; /* for a rank */
  Threshold from;  /* for a sum */
  Threshold until;
} WindowSeek;

/* Whether comparisons on it can seek. Those on a sum only narrow the search. */
static inline bool window_can_seek(const WindowColumn *window) {
  if (window->function != WINDOW_SUM) return window_ranks(window);
  return window->start.kind == EDGE_PARTITION && window->end.kind != EDGE_PARTITION &&
         window->end.rows == 0;
}

/* A seek that all rows pass, until it is narrowed. */
LS_INTERNAL WindowSeek window_seek_all(uint32_t index);
LS_INTERNAL int window_seek_narrow(WindowSeek *seek, const Schema *schema, Bound bound);

/*
 * Finds the rows in the partition of the keys that start with `prefix`. An end that is the
 * partition's own is left open, as 0 or NO_POSITION. Readers may have to let go.
 */
LS_INTERNAL int window_seek_rows(const WindowSeek *seek, Windows *windows, Bytes prefix,
                                 Stretch *rows);

#endif
