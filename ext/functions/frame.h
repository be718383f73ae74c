/*
 * The rows that a sorting function holds: a group, or a window's frame. Rows join at one end of a
 * queue and leave at the other, as SQLite's frames move.
 *
 * Until their order is first asked for they only gather, and then one batch sort gives it. If the
 * frame changes after that, it is a window's, and from then on a live gapped array keeps the
 * order. There a key ends with the row's arrival number, which keeps equal keys apart and stable.
 *
 * All zeros is an empty frame. After a failure a frame is fit only for frame_free().
 */
#ifndef LIBRARYSORT_FRAME_H
#define LIBRARYSORT_FRAME_H

#include "base/buffer.h"
#include "sort/rows.h"

typedef struct LiveArray LiveArray;

typedef struct Frame {
  Buffer queue;  /* rows, laid out as sort/rows.h says */
  size_t oldest; /* the offset of the first row that has not left */
  size_t count;
  uint64_t *sorted; /* after a batch sort: offsets from `oldest`, in order */
  LiveArray *live;
  uint64_t few[SORT_TINY]; /* saves a small group the allocation of `sorted` */
} Frame;

/* A position in a sorted frame. Valid until the frame changes. */
typedef struct FrameCursor {
  const SortRow *row;
  size_t position;
  Place place; /* in the live array */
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

/* Forgets all but the first `count` in sorted order, and sets `last` to the offset of the last. */
LS_INTERNAL int frame_keep_first(Frame *frame, size_t count, size_t *last);
/* For rows of one size: may forget any but the two from `position`, which it lowers to match. */
LS_INTERNAL int frame_keep_near(Frame *frame, size_t *position);

/* Sorts if need be, and finds the row at `position`, which is below frame->count. */
LS_INTERNAL int frame_seek(Frame *frame, size_t position, FrameCursor *cursor);
/* Moves to the next row, which exists. */
LS_INTERNAL int frame_next(const Frame *frame, FrameCursor *cursor);

#endif
