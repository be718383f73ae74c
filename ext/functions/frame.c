#include "functions/frame.h"

#include "base/host.h"
#include "sort/select.h"

enum {
  FRAME_FIRST_BYTES = 256, /* most small groups never outgrow this */
  FRAME_SEEDED_ROWS = 256  /* fewer rows sort quickly however badly they are shuffled */
};

static void frame_forget_order(Frame *frame) {
  if (frame->sorted && frame->sorted != frame->few) ls_free(frame->sorted);
  frame->sorted = NULL;
  live_free(&frame->live.firsts);
  live_free(&frame->live.twins);
}

void frame_free(Frame *frame) {
  frame_forget_order(frame);
  buffer_free(&frame->queue);
}

static LS_NOINLINE int frame_go_live(Frame *frame) {
  const SortRow *queue = frame->queue.data;
  frame_forget_order(frame);
  for (size_t i = 0, row = frame->oldest; i < frame->count; i++) {
    LS_TRY(distinct_insert(frame->distinct, &frame->live, queue, row));
    row += sort_row_size(queue + row);
  }
  return LS_OK;
}

LS_INLINE size_t frame_start_row(Frame *frame) {
  const size_t offset = frame->queue.size;
  if (buffer_room(&frame->queue, offset ? SORT_ROW_HEADER : FRAME_FIRST_BYTES)) {
    frame->queue.size += SORT_ROW_HEADER;
  }
  return offset;
}

LS_INLINE int frame_add_row(Frame *frame, size_t offset, size_t key_size) {
  Buffer *queue = &frame->queue;
  if (queue->failed || queue->size > INT32_MAX) return LS_NOMEM;
  sort_row_set_sizes(queue->data + offset, key_size,
                     queue->size - offset - SORT_ROW_HEADER - key_size);
  frame->count++;
  if (frame->sorted) return frame_go_live(frame);
  if (!frame_is_live(frame)) return LS_OK;
  return distinct_insert(frame->distinct, &frame->live, queue->data, offset);
}

static void frame_drop_departed(Frame *frame) {
  frame->queue.size -= frame->oldest;
  memmove(frame->queue.data, frame_oldest(frame), frame->queue.size);
  frame->live.firsts.dropped += (uint32_t)frame->oldest;
  frame->live.twins.dropped += (uint32_t)frame->oldest;
  frame->oldest = 0;
}

int frame_remove_oldest(Frame *frame) {
  assert(frame->count > 0);
  if (frame_is_live(frame)) {
    LS_TRY(distinct_remove(frame->distinct, &frame->live, frame->queue.data, frame->oldest));
  }
  frame->oldest += sort_row_size(frame_oldest(frame));
  frame->count--;
  if (frame->oldest > frame->queue.size / 2) frame_drop_departed(frame);
  const bool afresh = frame->sorted || live_is_sparse(&frame->live.firsts, frame->count) ||
                      live_is_sparse(&frame->live.twins, frame->count);
  return afresh ? frame_go_live(frame) : LS_OK;
}

uint64_t frame_seed(size_t count) {
  uint64_t seed = 0;
  if (count >= FRAME_SEEDED_ROWS) sqlite3_randomness(sizeof seed, &seed);
  return seed;
}

static int frame_sort_batch(Frame *frame) {
  const bool few = frame->count <= LS_COUNT(frame->few);
  frame->sorted = few ? frame->few : ls_malloc(frame->count * sizeof *frame->sorted);
  if (!frame->sorted) return LS_NOMEM;
  frame->sorted_count = frame->count;
  const Bytes rows = bytes_after(buffer_bytes(&frame->queue), frame->oldest);
  return distinct_sort(frame->distinct, rows, frame->sorted, &frame->sorted_count,
                       frame_seed(frame->count));
}

LS_INLINE int frame_sort(Frame *frame, size_t *length) {
  if (!frame_is_live(frame) && !frame->sorted) LS_TRY(frame_sort_batch(frame));
  *length = frame->sorted ? frame->sorted_count : frame->live.firsts.count;
  return LS_OK;
}

LS_INLINE void frame_seek(const Frame *frame, size_t position, FrameCursor *cursor) {
  cursor->position = position;
  if (frame->sorted) {
    cursor->row = frame_oldest(frame) + frame->sorted[position];
  } else {
    cursor->row = frame->queue.data + live_seek(&frame->live.firsts, position, &cursor->live);
  }
}

LS_INLINE void frame_next(const Frame *frame, FrameCursor *cursor) {
  const size_t position = ++cursor->position;
  if (frame->sorted) {
    const size_t ahead = LS_MIN(position + SORT_ROWS_AHEAD, frame->sorted_count - 1);
    LS_PREFETCH(frame_oldest(frame) + frame->sorted[ahead]);
    cursor->row = frame_oldest(frame) + frame->sorted[position];
  } else {
    cursor->row = frame->queue.data + live_next(&frame->live.firsts, position, &cursor->live);
  }
}

/* The rows that stay queue up in sorted order. Among equal keys that is still order of arrival. */
int frame_keep_first(Frame *frame, size_t count, size_t *last) {
  size_t length = 0;
  LS_TRY(frame_sort(frame, &length));
  count = LS_MIN(count, length);
  Buffer kept = {0};
  FrameCursor cursor = {0};
  for (size_t i = 0; i < count; i++) {
    i == 0 ? frame_seek(frame, 0, &cursor) : frame_next(frame, &cursor);
    *last = kept.size;
    buffer_put(&kept, (Bytes){cursor.row, sort_row_size(cursor.row)});
  }
  frame_free(frame);
  *frame = (Frame){.queue = kept, .count = count, .distinct = frame->distinct};
  return buffer_status(&kept);
}

int frame_keep_near(Frame *frame, size_t *position) {
  if (frame->sorted || frame_is_live(frame)) return LS_OK;
  Selection selection = {frame->queue.data + frame->oldest, frame->count, *position};
  LS_TRY(sort_narrow(&selection, frame_seed(frame->count)));
  frame->queue.size = frame->oldest + selection.count * sort_row_size(selection.rows);
  frame->count = selection.count;
  *position = selection.position;
  return LS_OK;
}
