#include "query/group.h"

#include "store/evict.h"

enum { SCOUTED_ROWS = 16 }; /* about what a search costs */

static Library *walker_library(const Walker *walker) {
  return &walker->reader.store->libraries[ORDER_LIBRARY];
}

static int walker_jump(Walker *walker, uint64_t position, bool reverse) {
  Library *library = walker_library(walker);
  LS_TRY(store_begin(walker->reader.store));
  uint64_t skipped = reverse ? library_rows(library) - 1 - position : position;
  return reader_start_after(&walker->reader, library, reverse, &skipped);
}

int walker_go(Walker *walker, uint64_t position, bool reverse) {
  Reader *reader = &walker->reader;
  if (reader->at_row && position == walker->position) return SQLITE_OK;
  const uint64_t next = reader->reverse ? walker->position - 1 : walker->position + 1;
  const bool steps = reader->at_row && position == next;
  walker->position = position;
  if (steps && reader_glide(reader)) return SQLITE_OK;
  const int status = steps ? reader_next(reader) : walker_jump(walker, position, reverse);
  if (status != SQLITE_OK) reader_leave_row(reader);
  return status != SQLITE_OK || reader->at_row ? status : SQLITE_CORRUPT_VTAB;
}

void group_open(RowGroup *group, Table *table, uint32_t terms) {
  group->order = &table->schema.indexes[ORDER_LIBRARY];
  group->terms = terms;
  reader_open(&group->scout.reader, table->store);
  group_forget(group);
}

void group_close(RowGroup *group) {
  reader_close(&group->scout.reader);
  buffer_free(&group->prefix);
}

void group_forget(RowGroup *group) {
  group->seen = NO_POSITION;
  reader_leave_row(&group->scout.reader);
}

/* No field is a prefix of another, so this needs no parsing. */
static bool group_holds(const RowGroup *group, Bytes key) {
  const Bytes prefix = buffer_bytes(&group->prefix);
  return bytes_compare(bytes_first(key, prefix.size), prefix) == 0;
}

int group_enter(RowGroup *group, Bytes key, uint64_t position) {
  const uint64_t before = group->seen;
  group->seen = position;
  if (before != NO_POSITION && (group->terms == 0 || group_holds(group, key))) return SQLITE_OK;
  const bool alone = group->terms == group->order->count && position != NO_POSITION;
  group->known.first = alone || position == before + 1 ? position : NO_POSITION;
  group->known.end = alone || position + 1 == before ? position + 1 : NO_POSITION;
  group->scanned = position == before + 1 || position + 1 == before;
  buffer_clear(&group->prefix);
  buffer_put(&group->prefix, index_prefix(group->order, key, group->terms));
  if (group->prefix.failed) group_forget(group);
  return buffer_status(&group->prefix);
}

/* Sets `edge` if it is only a few rows away. */
static int scout_edge(RowGroup *group, bool end, uint64_t *edge) {
  LS_TRY(store_ready(group->scout.reader.store));
  const uint64_t last = end ? library_rows(walker_library(&group->scout)) - 1 : 0;
  uint64_t inside = group->seen;
  for (int i = 0; inside != last; i++) {
    if (i == SCOUTED_ROWS) return SQLITE_OK;
    LS_TRY(walker_go(&group->scout, end ? inside + 1 : inside - 1, !end));
    if (!group_holds(group, group->scout.reader.key)) break;
    inside = group->scout.position;
  }
  *edge = inside + end;
  return SQLITE_OK;
}

static int search_edge(RowGroup *group, bool end, uint64_t *edge) {
  Reader *reader = &group->scout.reader;
  Buffer *bound = end ? &reader->high : &reader->low;
  Stretch rows = {0, 0};
  reader_leave_row(reader);
  LS_TRY(store_begin(reader->store));
  buffer_put(bound, buffer_bytes(&group->prefix));
  if (end) key_pass_prefix(bound);
  int status = buffer_status(bound);
  if (status == SQLITE_OK) {
    status = reader_measure(reader, walker_library(&group->scout), &rows.first, &rows.end);
  }
  buffer_clear(bound);
  if (status == SQLITE_OK) *edge = end ? rows.end : rows.first;
  return status;
}

int group_find(RowGroup *group, bool end) {
  uint64_t *edge = end ? &group->known.end : &group->known.first;
  if (group->scanned) LS_TRY(scout_edge(group, end, edge));
  if (*edge == NO_POSITION) LS_TRY(search_edge(group, end, edge));
  const bool sound = group->seen == NO_POSITION || (*edge > group->seen) == end;
  if (sound) return SQLITE_OK;
  group_forget(group);
  return SQLITE_CORRUPT_VTAB;
}
