#include "store/reader.h"

#include "store/evict.h"
#include "store/load.h"

static int read_spilled(Reader *reader, size_t at, size_t size, Buffer *out) {
  Store *store = reader->store;
  const int status = overflow_read(&store->shadow, &reader->spill, at, size, &reader->chunk, out);
  if (status != SQLITE_CORRUPT_VTAB) return status;
  /* A chunk is missing too if another user of a shared cache has deleted its row. */
  const char *problem = store->shadow.problem;
  store->shadow.problem = NULL;
  LS_TRY(load_check_sharing(store));
  return shadow_damaged(&store->shadow, problem);
}

/* A long key is read at once: it is the way on, and the row may be gone by then. */
static int arrive_at_spilled(Reader *reader) {
  const Cell cell = {reader->key, reader->payload};
  LS_TRY(overflow_locate(&reader->store->shadow, cell, &reader->spill));
  reader->spilled = true;
  reader->chunk.id = 0;
  if (reader->spill.key_size == 0) return SQLITE_OK;
  buffer_clear(&reader->long_key);
  buffer_put(&reader->long_key, bytes_first(cell.key, KEY_INLINE));
  LS_TRY(read_spilled(reader, 0, reader->spill.key_size, &reader->long_key));
  reader->key = buffer_bytes(&reader->long_key);
  return SQLITE_OK;
}

/* Makes the row at reader->place the current one. */
static LS_INLINE int take_place(Reader *reader) {
  buffer_clear(&reader->trail);
  if (!reader_arrive(reader)) {
    if (reader->measures.size == SIZE_MAX) return SQLITE_CORRUPT_VTAB;
    LS_TRY(arrive_at_spilled(reader));
  }
  reader->at_row = reader->placed = true;
  return SQLITE_OK;
}

LS_NOINLINE bool reader_is_in_range(const Reader *reader) {
  if (reader->reverse) return bytes_compare(reader->key, buffer_bytes(&reader->low)) >= 0;
  return reader->high.size == 0 || bytes_compare(reader->key, buffer_bytes(&reader->high)) < 0;
}

static void aim(Reader *reader, Library *library, bool reverse, bool single) {
  reader_leave_row(reader);
  buffer_clear(&reader->passed);
  reader->library = library;
  reader->reverse = reverse;
  reader->bounded = (reverse ? reader->low.size : reader->high.size) > 0;
  reader->single = single;
}

int reader_find(Reader *reader, Library *library, Bytes key) {
  aim(reader, library, false, true);
  LS_TRY(library_search(library, key, &reader->place));
  return reader->place.found ? take_place(reader) : SQLITE_OK;
}

int reader_select(Reader *reader, Library *library, uint64_t position) {
  aim(reader, library, false, true);
  LS_TRY(library_select(library, position, &reader->place));
  return take_place(reader);
}

/* Positive if the current key lies beyond `from`, the way that the reader is going. */
static int progress_from(const Reader *reader, Bytes from) {
  return reader->reverse ? bytes_compare(from, reader->key) : bytes_compare(reader->key, from);
}

static int out_of_order(const Reader *reader) {
  return shadow_damaged(&reader->store->shadow, "its rows are out of order");
}

/* Moves to the nearest row from reader->place, the slot of `from`. */
static int move_on(Reader *reader, Bytes from, bool may_equal) {
  bool at_row = false;
  LS_TRY(reader->reverse ? library_backward(reader->library, &reader->place, &at_row)
                         : library_forward(reader->library, &reader->place, &at_row));
  if (!at_row) return SQLITE_OK;
  LS_TRY(take_place(reader));
  const int order = progress_from(reader, from);
  const bool sound = order > 0 || (order == 0 && may_equal);
  if (!sound || !reader_is_in_range(reader)) reader_leave_row(reader);
  return sound ? SQLITE_OK : out_of_order(reader);
}

static int start_at(Reader *reader, uint64_t position) {
  LS_TRY(library_select(reader->library, position, &reader->place));
  LS_TRY(take_place(reader));
  if (!reader_is_in_range(reader)) reader_leave_row(reader);
  return SQLITE_OK;
}

int reader_start(Reader *reader, Library *library, bool reverse) {
  aim(reader, library, reverse, false);
  if (library_rows(library) == 0) return SQLITE_OK;
  const Bytes from = buffer_bytes(reverse ? &reader->high : &reader->low);
  if (from.size == 0) return start_at(reader, reverse ? library_rows(library) - 1 : 0);
  LS_TRY(library_search(library, from, &reader->place));
  return move_on(reader, from, !reverse);
}

static int rows_below(Library *library, Bytes key, uint64_t *rows) {
  Place place;
  LS_TRY(library_search(library, key, &place));
  *rows = library_position(library, &place);
  return SQLITE_OK;
}

int reader_measure(const Reader *reader, Library *library, uint64_t *first, uint64_t *end) {
  *first = 0;
  *end = library_rows(library);
  if (reader->low.size) LS_TRY(rows_below(library, buffer_bytes(&reader->low), first));
  if (reader->high.size) LS_TRY(rows_below(library, buffer_bytes(&reader->high), end));
  *end = LS_MAX(*first, *end);
  return SQLITE_OK;
}

int reader_start_after(Reader *reader, Library *library, bool reverse, uint64_t *skipped) {
  aim(reader, library, reverse, false);
  uint64_t first = 0;
  uint64_t end = 0;
  LS_TRY(reader_measure(reader, library, &first, &end));
  const uint64_t jump = LS_MIN(*skipped, end - first);
  *skipped -= jump;
  if (jump == end - first) return SQLITE_OK;
  return start_at(reader, reverse ? end - 1 - jump : first + jump);
}

/*
 * Keeps the current key as the one last passed. It must lie beyond the one before: gliding checks
 * no order, so a damaged table could otherwise lead us in circles.
 */
static int pass_key(Reader *reader, Bytes *key) {
  Buffer *passed = &reader->passed;
  if (passed->size > 0 && progress_from(reader, buffer_bytes(passed)) <= 0) {
    return out_of_order(reader);
  }
  buffer_clear(passed);
  buffer_put(passed, reader->key);
  *key = buffer_bytes(passed);
  return buffer_status(passed);
}

static int find_way_on(Reader *reader, Bytes *from) {
  LS_TRY(store_begin(reader->store));
  LS_TRY(pass_key(reader, from));
  if (!reader->placed) LS_TRY(library_search(reader->library, *from, &reader->place));
  if (!reader->reverse && (reader->placed || reader->place.found)) {
    spot_step(reader->place.shelf, &reader->place.spot);
  }
  return SQLITE_OK;
}

int reader_next(Reader *reader) {
  if (reader->single) reader_leave_row(reader);
  if (reader_glide(reader) || !reader->at_row) return SQLITE_OK;
  Bytes from = {NULL, 0};
  const int status = find_way_on(reader, &from);
  reader_leave_row(reader);
  return status == SQLITE_OK ? move_on(reader, from, false) : status;
}

int reader_recover(Reader *reader) {
  if (reader->placed) return SQLITE_OK;
  LS_TRY(store_begin(reader->store));
  LS_TRY(library_search(reader->library, reader->key, &reader->place));
  if (!reader->place.found) return SQLITE_OK;
  const int status = take_place(reader);
  if (status != SQLITE_OK) reader_leave_row(reader);
  return status;
}

int reader_position(Reader *reader, uint64_t *position) {
  LS_TRY(reader_recover(reader));
  *position = library_position(reader->library, &reader->place);
  return SQLITE_OK;
}

/* A payload of one chunk, just read, then counts toward the budget and is not read again. */
static int leave_copy_on_shelf(Reader *reader) {
  const Spill *spill = &reader->spill;
  if (!reader->placed || spill->key_size > 0 || spill_chunks(spill) > 1) return SQLITE_OK;
  Shelf *shelf = reader->place.shelf;
  const uint32_t rank = reader->place.spot.rank;
  if (reader->chunk.id != spill->id || spills_get(shelf->spills, rank).data) return SQLITE_OK;
  const size_t before = spills_memory(shelf->spills);
  const int status = spills_keep(&shelf->spills, rank, buffer_bytes(&reader->chunk.bytes));
  reader->library->memory += spills_memory(shelf->spills) - before;
  return status;
}

int reader_spilled_payload(Reader *reader, size_t at, size_t size, Bytes *bytes) {
  size = LS_MIN(size, reader->spill.payload_size - at);
  buffer_clear(&reader->scratch);
  LS_TRY(read_spilled(reader, reader->spill.key_size + at, size, &reader->scratch));
  LS_TRY(leave_copy_on_shelf(reader));
  *bytes = buffer_bytes(&reader->scratch);
  return SQLITE_OK;
}
