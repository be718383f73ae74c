/* The values of window columns, and of the position. */
#ifndef LIBRARYSORT_WINDOW_H
#define LIBRARYSORT_WINDOW_H

#include "query/tally.h"

/* What was found for one window column's last row, which mostly serves the next too. */
typedef struct Pane {
  const WindowColumn *window;
  uint64_t changes; /* the store's, when that was found */
  RowGroup partition;
  RowGroup peers;
  Tally tally;
} Pane;

/* Ready for use once `table` is set and the rest is zero. */
typedef struct Windows {
  Table *table;
  Pane **panes; /* each made when first needed */
} Windows;

/* Frees all that it holds, and leaves it ready for use. */
LS_INTERNAL void windows_clear(Windows *windows);

/* The pane of Schema.windows[index], with nothing in it that is out of date. */
LS_INTERNAL int windows_pane(Windows *windows, uint32_t index, Pane **pane);

/*
 * The position or a window column of the row that a reader of the order library is at. That may
 * have to let go. An overflow gives SQLITE_ERROR, and the table the message.
 */
LS_INTERNAL int computed_read_at(Windows *windows, const Reader *reader, uint64_t position,
                                 SqlColumn column, Value *value);

/* The same, where the position is yet to be found. */
static inline int computed_read(Windows *windows, Reader *reader, SqlColumn column, Value *value) {
  uint64_t position = 0;
  LS_TRY(reader_position(reader, &position));
  return computed_read_at(windows, reader, position, column, value);
}

#endif
