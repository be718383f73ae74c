#include "functions/frame.h"

#include "base/host.h"
#include "sort/select.h"

enum {
  ARRIVAL_SIZE = 8,
  FRAME_FIRST_BYTES = 256, /* most small groups never outgrow this */
  FRAME_SEEDED_ROWS = 256  /* fewer rows sort quickly however badly they are shuffled */
};

/*
 * A row's arrival number is its offset in the queue, had the queue never dropped departed rows.
 * Its cell ends with that number: as the end of the key or, if the key is long, as the payload.
 */
struct LiveArray {
  Library library;
  uint64_t dropped; /* bytes */
  Buffer key;       /* the one last searched for */
};

static const SortRow *live_row(const Frame *frame, const Cell *cell) {
  const uint64_t arrival = load_u64(cell + cell_size(cell) - ARRIVAL_SIZE);
  return frame->queue.data + (arrival - frame->live->dropped);
}

static int live_compare_long(Library *library, const Cell *cell, Bytes key, int *order) {
  const Bytes stem = bytes_first(key, key.size - ARRIVAL_SIZE);
  *order = bytes_compare(sort_row_key(live_row(library->owner, cell)), stem);
  if (*order == 0) *order = bytes_compare(cell_payload(cell), bytes_after(key, stem.size));
  return LS_OK;
}

static int live_search(const Frame *frame, size_t offset, Place *place) {
  LiveArray *live = frame->live;
  const Bytes stem = sort_row_key(frame->queue.data + offset);
  buffer_clear(&live->key);
  uint8_t *to = buffer_room(&live->key, stem.size + ARRIVAL_SIZE);
  if (!to) return LS_NOMEM;
  store_u64(bytes_copy(to, stem), live->dropped + offset);
  live->key.size = stem.size + ARRIVAL_SIZE;
  return library_search(&live->library, buffer_bytes(&live->key), place);
}

static int live_insert(const Frame *frame, size_t offset) {
  Place place;
  LS_TRY(live_search(frame, offset, &place));
  const Bytes key = buffer_bytes(&frame->live->key);
  Cell cell[CELL_MAX];
  cell_make(cell, key, bytes_after(key, key.size - (key_is_long(key) ? ARRIVAL_SIZE : 0)));
  return library_insert(&frame->live->library, &place, cell);
}

static int live_remove(const Frame *frame, size_t offset) {
  Place place;
  LS_TRY(live_search(frame, offset, &place));
  assert(place.found);
  return library_remove(&frame->live->library, &place);
}

static void frame_forget_sort(Frame *frame) {
  if (frame->sorted && frame->sorted != frame->few) ls_free(frame->sorted);
  frame->sorted = NULL;
}

/* Moves the order of a batch sort into a live array. */
static int frame_go_live(Frame *frame) {
  static const Backing in_memory = {.compare_long = live_compare_long};
  frame->live = ls_zeroed(sizeof *frame->live);
  if (!frame->live) return LS_NOMEM;
  Library *library = &frame->live->library;
  *library = (Library){.backing = &in_memory, .owner = frame, .epsilon = SORT_EPSILON};
  LS_TRY(library_create(library));
  for (size_t i = 0; i < frame->count; i++) {
    LS_TRY(live_insert(frame, frame->oldest + (size_t)frame->sorted[i]));
  }
  frame_forget_sort(frame);
  return LS_OK;
}

static void frame_forget_order(Frame *frame) {
  frame_forget_sort(frame);
  if (!frame->live) return;
  library_close(&frame->live->library);
  buffer_free(&frame->live->key);
  ls_free(frame->live);
  frame->live = NULL;
}

void frame_free(Frame *frame) {
  frame_forget_order(frame);
  buffer_free(&frame->queue);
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
  if (frame->sorted) LS_TRY(frame_go_live(frame));
  frame->count++;
  return frame->live ? live_insert(frame, offset) : LS_OK;
}

static void frame_drop_departed(Frame *frame) {
  frame->queue.size -= frame->oldest;
  memmove(frame->queue.data, frame_oldest(frame), frame->queue.size);
  if (frame->live) frame->live->dropped += frame->oldest;
  frame->oldest = 0;
}

int frame_remove_oldest(Frame *frame) {
  assert(frame->count > 0);
  if (frame->sorted) LS_TRY(frame_go_live(frame));
  if (frame->live) LS_TRY(live_remove(frame, frame->oldest));
  frame->oldest += sort_row_size(frame_oldest(frame));
  frame->count--;
  if (frame->oldest > frame->queue.size / 2) frame_drop_departed(frame);
  return LS_OK;
}

/* With an unpredictable shuffle, no input can be made to sort slowly. */
static uint64_t frame_seed(const Frame *frame) {
  uint64_t seed = 0;
  if (frame->count >= FRAME_SEEDED_ROWS) sqlite3_randomness(sizeof seed, &seed);
  return seed;
}

static int frame_sort(Frame *frame) {
  const bool few = frame->count <= LS_COUNT(frame->few);
  frame->sorted = few ? frame->few : ls_malloc(frame->count * sizeof *frame->sorted);
  if (!frame->sorted) return LS_NOMEM;
  const Bytes rows = bytes_after(buffer_bytes(&frame->queue), frame->oldest);
  return sort_rows(rows, frame->sorted, frame->count, frame_seed(frame));
}

LS_INLINE int frame_seek(Frame *frame, size_t position, FrameCursor *cursor) {
  assert(position < frame->count);
  cursor->position = position;
  if (frame->live) {
    LS_TRY(library_select(&frame->live->library, position, &cursor->place));
    cursor->row = live_row(frame, place_cell(&cursor->place));
  } else {
    if (!frame->sorted) LS_TRY(frame_sort(frame));
    cursor->row = frame_oldest(frame) + frame->sorted[position];
  }
  return LS_OK;
}

LS_INLINE int frame_next(const Frame *frame, FrameCursor *cursor) {
  cursor->position++;
  if (frame->live) {
    bool at_row = false;
    cursor->place.slot++;
    LS_TRY(library_forward(&frame->live->library, &cursor->place, &at_row));
    cursor->row = live_row(frame, place_cell(&cursor->place));
  } else {
    const size_t ahead = LS_MIN(cursor->position + SORT_ROWS_AHEAD, frame->count - 1);
    LS_PREFETCH(frame_oldest(frame) + frame->sorted[ahead]);
    cursor->row = frame_oldest(frame) + frame->sorted[cursor->position];
  }
  return LS_OK;
}

static int frame_copy_first(Frame *frame, size_t count, Buffer *copy, size_t *last) {
  FrameCursor cursor = {0};
  for (size_t i = 0; i < count; i++) {
    LS_TRY(i == 0 ? frame_seek(frame, 0, &cursor) : frame_next(frame, &cursor));
    *last = copy->size;
    buffer_put(copy, (Bytes){cursor.row, sort_row_size(cursor.row)});
  }
  return buffer_status(copy);
}

/* The rows that stay queue up in sorted order. Among equal keys that is still order of arrival. */
int frame_keep_first(Frame *frame, size_t count, size_t *last) {
  Buffer kept = {0};
  const int status = frame_copy_first(frame, count, &kept, last);
  frame_free(frame);
  *frame = (Frame){.queue = kept, .count = count};
  return status;
}

int frame_keep_near(Frame *frame, size_t *position) {
  if (frame->sorted || frame->live) return LS_OK;
  Selection selection = {frame->queue.data + frame->oldest, frame->count, *position};
  LS_TRY(sort_narrow(&selection, frame_seed(frame)));
  frame->queue.size = frame->oldest + selection.count * sort_row_size(selection.rows);
  frame->count = selection.count;
  *position = selection.position;
  return LS_OK;
}
