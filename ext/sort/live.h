/*
 * The gapped array of a moving window: rows in order, which join and leave one at a time. It is cut
 * into shelves, each in a round of its own, and stacks of stacks lead to them.
 *
 *   stack    [   21    k    17    t    30   ]      each child's row count, and the first rows
 *                 |          |          |          of all but the first child
 *   shelves  [ a . c d . ] [ k . m . r ] [ t u . x . ]
 *
 * A row shifts its neighbours as far as the nearest gap, and leaves a gap when it goes. A shelf
 * whose round is over is rebalanced: its rows are spread over two. So every step takes O(log n),
 * whatever the order of arrival.
 *
 * The rows themselves stay in their owner's queue, laid out as sort/rows.h says, and are named by
 * their offsets. Equal keys go by offset. All zeros is an empty array.
 */
#ifndef LIBRARYSORT_SORT_LIVE_H
#define LIBRARYSORT_SORT_LIVE_H

#include "sort/rows.h"

typedef struct LiveShelf LiveShelf;
typedef struct LiveStack LiveStack;

typedef struct Live {
  LiveStack *root;
  size_t count;
  size_t shelves;
  uint32_t latest;  /* the offset of the last row to arrive, plus `dropped` */
  uint32_t dropped; /* the owner adds the bytes that it drops from the front of its queue */
} Live;

/* Valid until the array changes. */
typedef struct LiveCursor {
  const LiveShelf *shelf;
  uint64_t rest; /* a bit for each of the shelf's later rows */
} LiveCursor;

LS_INTERNAL void live_free(Live *live);

/* After a failure the array is fit only for live_free(). */
LS_INTERNAL int live_insert(Live *live, const SortRow *queue, size_t offset);
/* The row is there, as it is for the next. */
LS_INTERNAL void live_remove(Live *live, const SortRow *queue, size_t offset);
/* How many rows come before this one. */
LS_INTERNAL size_t live_position(const Live *live, const SortRow *queue, size_t offset);

/* The offset of the row at `position`, which is below the count. */
LS_INTERNAL size_t live_seek(const Live *live, size_t position, LiveCursor *cursor);
/* The same, quicker, for a cursor at the position before. */
LS_INTERNAL size_t live_next(const Live *live, size_t position, LiveCursor *cursor);

/* Shelves never merge. Whether they are so many for `rows` that the owner should start afresh. */
LS_INTERNAL bool live_is_sparse(const Live *live, size_t rows);

#endif
