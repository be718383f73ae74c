/*
 * The rows that a sorting function holds: a group, or a window's frame. Rows join at one end of a
 * queue and leave at the other, as SQLite's frames move.
 *
 * Until their order is first asked for they only gather, and then one batch sort gives it. If the
 * frame changes after that, it is a window's, and from then on a live array keeps the order.
 *
 * All zeros is an empty frame. After a failure a frame is fit only for frame_free().
 */
#ifndef LIBRARYSORT_FRAME_H
#define LIBRARYSORT_FRAME_H

#include "sort/distinct.h"

typedef struct Frame {
  Buffer queue;  /* rows, laid out as sort/rows.h says */
  size_t oldest; /* the offset of the first row that has not left */
  size_t count;
  Distinct distinct; /* set before the first row */
  uint64_t *sorted;  /* after a batch sort: offsets from `oldest`, in order */
  size_t sorted_count;
  LiveDistinct live;
  uint64_t few[SORT_TINY]; /* saves a small group the allocation of `sorted` */
} Frame;

/* A position in a sorted frame. Valid until the frame changes. */
typedef struct FrameCursor {
  const SortRow *row;
  size_t position;
  LiveCursor live;
} FrameCursor;

LS_INTERNAL void frame_free(Frame *frame);

/* Starts a row and returns its offset. The caller appends a key, then a payload, to the queue. */
LS_INTERNAL size_t frame_start_row(Frame *frame);
/* Adds the row that was started, or reports that appending to it failed. */
LS_INTERNAL int frame_add_row(Frame *frame, size_t offset, size_t key_size);
LS_INTERNAL int frame_remove_oldest(Frame *frame);

static inline const SortRow *frame_oldest(const Frame *frame) {
  return frame->queue.data + frame->oldest;
}

static inline bool frame_is_live(const Frame *frame) {
  return frame->live.firsts.root != NULL;
}

/* Keeps at most the first `count` in sorted order, and sets `last` to the offset of the last. */
LS_INTERNAL int frame_keep_first(Frame *frame, size_t count, size_t *last);
/* For rows of one size: may forget any but the two from `position`, which it lowers to match. */
LS_INTERNAL int frame_keep_near(Frame *frame, size_t *position);

/* Sorts if need be, and says how many rows the order has: under DISTINCT, not all. */
LS_INTERNAL int frame_sort(Frame *frame, size_t *length);
/* The row at a position in that order. */
LS_INTERNAL void frame_seek(const Frame *frame, size_t position, FrameCursor *cursor);
/* Moves to the next row, which exists. */
LS_INTERNAL void frame_next(const Frame *frame, FrameCursor *cursor);

/* A seed for a sort of so many rows. With one unpredictable, no input can be made to sort slowly.
 */
LS_INTERNAL uint64_t frame_seed(size_t count);

#endif
