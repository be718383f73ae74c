/*
 * A sorted list of texts, under DISTINCT, LIMIT and SQLite's length limit: what librarysort(),
 * librarysort_by() and librarysort_concat() build. A row's payload is its finished text,
 *
 *   separator size (varint) | separator | value
 *
 * so a window renders each value once. The first row's separator is left out of the result.
 * A JSON string that its own key spells has no payload, which halves the memory for most text.
 */
#ifndef LIBRARYSORT_LIST_H
#define LIBRARYSORT_LIST_H

#include "functions/frame.h"
#include "functions/order.h"

typedef enum Sliding { SLIDING_UNKNOWN, SLIDING_MAYBE, SLIDING_NEVER } Sliding;

/* Zero it, then set the first three members and frame.distinct. End with frame_free(). */
typedef struct List {
  sqlite3 *db;
  const char *function; /* its name */
  uint64_t limit;
  Frame frame;
  size_t text_size;         /* of all rows, with separators, even those not shown */
  size_t longest_separator; /* so the result is at least text_size less this */
  size_t reviewed;          /* the queue's size when the limits were last looked at */
  size_t kept;              /* rows left by the last trim, or 0 if none has been dropped */
  size_t cutoff; /* if those fill the LIMIT: the offset of one that later rows must beat */
  Sliding sliding;
} List;

/*
 * To add a row: frame_start_row(), append its key, and ask list_admits(). If it says yes, append
 * any twin, its separator with list_put_separator() and its value, and call list_add_row().
 */
LS_INTERNAL bool list_admits(List *list, size_t offset);
LS_INTERNAL void list_put_separator(List *list, Bytes separator);
LS_INTERNAL int list_add_row(List *list, size_t offset, size_t key_size);

/* The list has not been trimmed. */
LS_INTERNAL int list_remove_oldest(List *list);

static inline bool list_is_empty(const List *list) {
  return list->limit == 0 || list->frame.count == 0;
}

static inline bool list_shows_every_row(const List *list) {
  return list->limit == ORDER_NO_LIMIT && list->frame.distinct == DISTINCT_NONE;
}

/* Appends the texts in order, or gives SQLITE_TOOBIG. The caller checks `out` for failure. */
LS_INTERNAL int list_write(List *list, Buffer *out);

#endif
