#include "functions/list.h"

#include "functions/statement.h"

/* Rows gather unchecked for this many bytes, which pays for statement_may_slide(). */
#ifdef LIBRARYSORT_TINY
enum { LIST_REVIEW_BYTES = 64 };
#else
enum { LIST_REVIEW_BYTES = 256 * 1024 };
#endif

static LS_INLINE Bytes list_text(Bytes written, bool first) {
  Input payload = {.rest = written};
  const uint8_t size = payload.rest.data[0];
  if (size < 0x80) return bytes_after(payload.rest, 1 + (first ? (size_t)size : 0));
  const size_t separator = (size_t)input_varint(&payload, INT32_MAX);
  return bytes_after(payload.rest, first ? separator : 0);
}

/* The string that the key of a row with no payload spells, between its tag and its terminator. */
static LS_INLINE Bytes list_spelling(const SortRow *row) {
  const Bytes key = sort_row_key(row);
  return (Bytes){key.data + 1, key.size - 2};
}

static LS_INLINE size_t list_text_size(const List *list, const SortRow *row, bool first) {
  const Bytes payload = distinct_payload(list->frame.distinct, row);
  if (payload.size > 0) return list_text(payload, first).size;
  return list_spelling(row).size + (first ? 2 : 3);
}

static LS_INLINE void list_put_text(const List *list, Buffer *out, const SortRow *row, bool first) {
  const Bytes payload = distinct_payload(list->frame.distinct, row);
  if (payload.size > 0) {
    buffer_put(out, list_text(payload, first));
    return;
  }
  if (!first) buffer_put_byte(out, ',');
  buffer_put_byte(out, '"');
  buffer_put(out, list_spelling(row));
  buffer_put_byte(out, '"');
}

static size_t list_longest_result(const List *list) {
  return (size_t)sqlite3_limit(list->db, SQLITE_LIMIT_LENGTH, -1);
}

/* Whether the result is sure to pass the length limit. */
static bool list_is_too_long(const List *list, size_t longest) {
  return list_shows_every_row(list) && list->text_size > longest + list->longest_separator;
}

/* Whether enough rows have gathered since the last trim to pay for another. */
static bool list_has_surplus(const List *list) {
  const Frame *frame = &list->frame;
  if (frame_is_live(frame)) return false;
  return frame->count / 2 >= list->limit ||
         (frame->distinct != DISTINCT_NONE && frame->count / 4 >= list->kept);
}

/* Fails early if the result is too long, and drops repeats and the rows past the LIMIT. */
static int list_review(List *list) {
  const bool too_long = list_is_too_long(list, list_longest_result(list));
  const bool surplus = list_has_surplus(list);
  if ((too_long || surplus) && list->sliding == SLIDING_UNKNOWN) {
    bool may_slide = true;
    LS_TRY(statement_may_slide(list->db, list->function, &may_slide));
    list->sliding = may_slide ? SLIDING_MAYBE : SLIDING_NEVER;
  }
  if (list->sliding == SLIDING_NEVER && too_long) return SQLITE_TOOBIG;
  if (list->sliding == SLIDING_NEVER && surplus) {
    const size_t wanted = (size_t)LS_MIN(list->limit, list->frame.count);
    LS_TRY(frame_keep_first(&list->frame, wanted, &list->cutoff));
    list->kept = list->frame.count;
  }
  list->reviewed = list->frame.queue.size;
  return SQLITE_OK;
}

LS_INLINE bool list_admits(List *list, size_t offset) {
  Buffer *queue = &list->frame.queue;
  if (queue->failed || list->kept < list->limit) return true;
  const Bytes key = bytes_after(buffer_bytes(queue), offset + SORT_ROW_HEADER);
  if (list->kept > 0 && bytes_compare(key, sort_row_key(queue->data + list->cutoff)) < 0) {
    return true;
  }
  queue->size = offset;
  return false;
}

LS_INLINE void list_put_separator(List *list, Bytes separator) {
  if (separator.size < 0x80) {
    buffer_put_byte(&list->frame.queue, (uint8_t)separator.size);
  } else {
    buffer_put_varint(&list->frame.queue, separator.size);
  }
  buffer_put(&list->frame.queue, separator);
  list->longest_separator = LS_MAX(list->longest_separator, separator.size);
}

LS_INLINE int list_add_row(List *list, size_t offset, size_t key_size) {
  LS_TRY(frame_add_row(&list->frame, offset, key_size));
  list->text_size += list_text_size(list, list->frame.queue.data + offset, false);
  const bool due = list->frame.queue.size > list->reviewed + LIST_REVIEW_BYTES;
  return due ? list_review(list) : SQLITE_OK;
}

int list_remove_oldest(List *list) {
  assert(list->kept == 0);
  list->sliding = SLIDING_MAYBE;
  if (list->frame.count == 0) return SQLITE_OK;
  list->text_size -= list_text_size(list, frame_oldest(&list->frame), false);
  return frame_remove_oldest(&list->frame);
}

int list_write(List *list, Buffer *out) {
  const size_t longest = list_longest_result(list);
  if (list_is_too_long(list, longest)) return SQLITE_TOOBIG;
  if (list_is_empty(list)) return SQLITE_OK;
  size_t length = 0;
  LS_TRY(frame_sort(&list->frame, &length));
  length = (size_t)LS_MIN(list->limit, length);
  /* After the sort, so that the result can reuse the sort's memory. */
  if (list_shows_every_row(list)) buffer_room(out, list->text_size);
  FrameCursor cursor = {0};
  for (size_t i = 0; i < length && !out->failed; i++) {
    i == 0 ? frame_seek(&list->frame, 0, &cursor) : frame_next(&list->frame, &cursor);
    if (out->size + list_text_size(list, cursor.row, i == 0) > longest) return SQLITE_TOOBIG;
    list_put_text(list, out, cursor.row, i == 0);
  }
  return SQLITE_OK;
}
