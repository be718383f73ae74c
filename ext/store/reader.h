/* Walking a range of one library's rows, either way. */
#ifndef LIBRARYSORT_READER_H
#define LIBRARYSORT_READER_H

#include "array/spills.h"
#include "store/readers.h"

/* These five need a store that has just been made ready. `key` is not the reader's own. */

/* Goes to the row with this very key, if there is one. */
LS_INTERNAL int reader_find(Reader *reader, Library *library, Bytes key);
/* Goes to the row at `position`, which counts from 0 and exists. */
LS_INTERNAL int reader_select(Reader *reader, Library *library, uint64_t position);
/* Goes to the first row of the range in `low` and `high`, or with `reverse` to the last. */
LS_INTERNAL int reader_start(Reader *reader, Library *library, bool reverse);
/* As reader_start(), but jumps over up to `*skipped` rows, and subtracts those. */
LS_INTERNAL int reader_start_after(Reader *reader, Library *library, bool reverse,
                                   uint64_t *skipped);
/* The positions of the range's first row and of the one after its last. */
LS_INTERNAL int reader_measure(const Reader *reader, Library *library, uint64_t *first,
                               uint64_t *end);

/* Finds the current row again after letting go. If it is gone, `placed` stays false. */
LS_INTERNAL int reader_recover(Reader *reader);
/* How many rows stand before the current one, or before where it was. */
LS_INTERNAL int reader_position(Reader *reader, uint64_t *position);

static inline size_t reader_payload_size(const Reader *reader) {
  return reader->spilled ? reader->spill.payload_size : reader->payload.size;
}

LS_INTERNAL int reader_spilled_payload(Reader *reader, size_t at, size_t size, Bytes *bytes);

/* The payload's bytes from `at`: at least `size`, if it has so many. Valid until the next call. */
static LS_INLINE int reader_payload(Reader *reader, size_t at, size_t size, Bytes *bytes) {
  if (reader->spilled) return reader_spilled_payload(reader, at, size, bytes);
  *bytes = (Bytes){reader->payload.data + at, reader->payload.size - at};
  return SQLITE_OK;
}

/* Goes from a row to the next. */
LS_INTERNAL int reader_next(Reader *reader);

/* Shows the row at reader->place. False if there is more to read, or its measures are malformed. */
static LS_INLINE bool reader_arrive(Reader *reader) {
  const Place *place = &reader->place;
  Cell cell = place_cell(place);
  reader->key = cell.key;
  reader->bookmark = (Bookmark){0, 0};
  reader->spilled = false;
  if (cell_measures(cell, reader->library->measures, &reader->measures) != LS_OK) return false;
  reader->payload = cell.payload = bytes_after(cell.payload, reader->measures.size);
  if (!cell_is_spilled(cell)) return true;
  const Bytes copy = spills_get(place->shelf->spills, place->spot.rank);
  if (copy.data) reader->payload = copy;
  return copy.data != NULL;
}

LS_INTERNAL bool reader_is_in_range(const Reader *reader);

/* The usual case of reader_next(): a row on the same shelf, all in memory. Else returns false. */
static LS_INLINE bool reader_glide(Reader *reader) {
  if (!reader->placed || reader->single || reader->spilled) return false;
  const Shelf *shelf = reader->place.shelf;
  Spot *spot = &reader->place.spot;
  const uint32_t rank = spot->rank;
  if (reader->reverse ? rank == 0 : rank + 1 == shelf->slots.rows) return false;
  if (reader->reverse) {
    spot_step_back(shelf, spot, &reader->trail);
  } else {
    spot_step(shelf, spot);
  }
  if (!reader_arrive(reader)) {
    shelf_select(shelf, rank, spot);
    buffer_clear(&reader->trail);
    reader_arrive(reader);
    return false;
  }
  if (reader->bounded && !reader_is_in_range(reader)) reader_leave_row(reader);
  return reader->at_row;
}

#endif
