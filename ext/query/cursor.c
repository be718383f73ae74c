#include "query/cursor.h"

#include "query/merge.h"
#include "query/roster.h"
#include "store/evict.h"

enum { ROSTER_BYTES = 4 << 20 }; /* more rows than this are put in order a part at a time */

struct Cursor {
  sqlite3_vtab_cursor base;
  Table *table;
  Reader *at;             /* `scan`, or one of the strands */
  uint32_t plain_columns; /* those that `at` holds, unless this may be an UPDATE */
  bool by_key;
  bool updates; /* this may be an UPDATE's scan */
  bool glides;  /* `at` goes from each row to the next, and nothing else need know */
  bool linked;  /* when by key: order_key is the current row's */
  Strand *strands;
  Buffer order_key;
  Buffer scratch;
  Reader scan;
  Reader row; /* when by key: the current row in the order library, once it is needed */
  Ranges ranges;
  Roster roster;   /* by rank: keys in the library that is scanned */
  size_t served;   /* how many of them */
  Reader *resumed; /* when there is a roster: what `at` was when it was full */
  Reader listed;   /* the roster's current row */
};

int cursor_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
  Table *table = (Table *)base;
  Cursor *cursor = table->spare_cursor;
  table->spare_cursor = NULL;
  if (!cursor) {
    cursor = ls_zeroed(sizeof *cursor);
    if (!cursor) return SQLITE_NOMEM;
    cursor->table = cursor->ranges.table = table;
    cursor->at = &cursor->scan;
    reader_open(&cursor->scan, table->store);
    reader_open(&cursor->row, table->store);
    reader_open(&cursor->listed, table->store);
  }
  table->survey.unsearched = cursor;
  *opened = &cursor->base;
  return SQLITE_OK;
}

void cursor_free(Cursor *cursor) {
  if (!cursor) return;
  reader_close(&cursor->scan);
  reader_close(&cursor->row);
  reader_close(&cursor->listed);
  roster_free(&cursor->roster);
  ranges_free(&cursor->ranges);
  buffer_free(&cursor->order_key);
  buffer_free(&cursor->scratch);
  ls_free(cursor);
}

static void stop_scan(Cursor *cursor) {
  if (cursor->strands) merge_close(&cursor->strands);
  cursor->at = &cursor->scan;
  cursor->linked = false;
  reader_leave_row(&cursor->scan);
  reader_leave_row(&cursor->row);
  if (!cursor->resumed) return;
  cursor->resumed = NULL;
  reader_rest(&cursor->listed);
  roster_recycle(&cursor->roster);
}

/* The table keeps one cursor, since a lookup opens one each time it runs. */
int cursor_close(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  survey_close(&cursor->table->survey, cursor);
  stop_scan(cursor);
  reader_rest(&cursor->scan);
  if (cursor->by_key) reader_rest(&cursor->row);
  buffer_recycle(&cursor->order_key);
  buffer_recycle(&cursor->scratch);
  cursor_free(cursor->table->spare_cursor);
  cursor->table->spare_cursor = cursor;
  return SQLITE_OK;
}

static void pick_strand(Cursor *cursor) {
  Reader *next = merge_pick(&cursor->ranges, cursor->strands);
  cursor->at = next ? next : &cursor->scan;
}

static int start_scan(Cursor *cursor, int flags, const char *plan, sqlite3_value **argv) {
  Ranges *ranges = &cursor->ranges;
  LS_TRY(store_begin(cursor->table->store));
  LS_TRY(ranges_open(ranges, flags, plan, argv, &cursor->scan));
  if (!(flags & PLAN_MERGE) || !ranges->has_zone) return ranges_next(ranges, &cursor->scan);
  reader_leave_row(&cursor->scan);
  LS_TRY(merge_open(ranges, &cursor->strands));
  pick_strand(cursor);
  return SQLITE_OK;
}

static int take_any_step(Cursor *cursor) {
  LS_TRY(reader_next(cursor->at));
  if (cursor->strands) pick_strand(cursor);
  if (cursor->at->at_row || cursor->ranges.finished) return SQLITE_OK;
  LS_TRY(store_ready(cursor->table->store));
  return ranges_next(&cursor->ranges, cursor->at);
}

static Sighting sighting_of(const Cursor *cursor) {
  return (Sighting){&cursor->table->schema, cursor->by_key ? KEY_LIBRARY : ORDER_LIBRARY,
                    cursor->at->key};
}

static int fill_roster(Cursor *cursor) {
  Roster *roster = &cursor->roster;
  roster_recycle(roster);
  cursor->served = 0;
  cursor->at = cursor->resumed;
  while (cursor->at->at_row && roster->entries.size < ROSTER_BYTES) {
    const Sighting row = sighting_of(cursor);
    buffer_clear(&cursor->scratch);
    row_rank(row.schema, row.library, row.key, &cursor->scratch);
    LS_TRY(buffer_status(&cursor->scratch));
    LS_TRY(roster_add(roster, buffer_bytes(&cursor->scratch), row.key));
    LS_TRY(take_any_step(cursor));
  }
  cursor->resumed = cursor->at;
  cursor->at = &cursor->listed;
  return roster_sort(roster);
}

/* Passes over any row that a function of the statement has deleted meanwhile. */
static int serve_roster(Cursor *cursor) {
  Table *table = cursor->table;
  reader_leave_row(&cursor->listed);
  while (!cursor->listed.at_row) {
    if (cursor->served >= cursor->roster.count) LS_TRY(fill_roster(cursor));
    if (cursor->roster.count == 0) break;
    LS_TRY(store_begin(table->store));
    LS_TRY(reader_find(&cursor->listed, table_library(table, sighting_of(cursor).library),
                       sort_row_payload(roster_entry(&cursor->roster, cursor->served++))));
  }
  return SQLITE_OK;
}

int cursor_filter(sqlite3_vtab_cursor *base, int flags, const char *plan, int argc,
                  sqlite3_value **argv) {
  (void)argc;
  Cursor *cursor = (Cursor *)base;
  Table *table = cursor->table;
  stop_scan(cursor);
  cursor->by_key = flags & PLAN_BY_KEY;
  cursor->updates = (flags & PLAN_UPDATE) && table->joined;
  cursor->plain_columns = cursor->by_key || cursor->updates ? 0 : table->schema.declared;
  survey_search(&table->survey, cursor, cursor->updates);
  int status = start_scan(cursor, flags, plan, argv);
  cursor->glides = !cursor->strands && !cursor->updates;
  if (status == SQLITE_OK && cursor->updates && (flags & PLAN_ROSTER)) {
    cursor->resumed = cursor->at;
    status = serve_roster(cursor);
  }
  return table_status(table, status);
}

static LS_NOINLINE int step_cursor(Cursor *cursor) {
  if (cursor->updates) survey_step(&cursor->table->survey, cursor);
  return table_status(cursor->table,
                      cursor->resumed ? serve_roster(cursor) : take_any_step(cursor));
}

int cursor_next(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  cursor->linked = false;
  return cursor->glides && reader_glide(cursor->at) ? SQLITE_OK : step_cursor(cursor);
}

int cursor_eof(sqlite3_vtab_cursor *base) {
  return !((const Cursor *)base)->at->at_row;
}

/*
 * Catches up with any write since the cursor moved. A row that has gone meanwhile reads as it was,
 * as far as the reader kept it, and otherwise as NULL: `readable` is then false.
 */
static int catch_up(Cursor *cursor, bool *readable) {
  Reader *at = cursor->at;
  *readable = at->at_row;
  if (at->placed || !at->at_row) return SQLITE_OK;
  cursor->linked = false;
  LS_TRY(reader_recover(at));
  *readable = at->placed || !at->spilled;
  return SQLITE_OK;
}

static int link_row(Cursor *cursor) {
  if (cursor->linked) return SQLITE_OK;
  LS_TRY(row_follow_link(&cursor->table->schema, cursor->at, &cursor->order_key));
  reader_leave_row(&cursor->row);
  cursor->linked = true;
  return SQLITE_OK;
}

/* The reader of the current row in the order library, or NULL if the row has gone. */
static int find_linked_row(Cursor *cursor, Reader **reader) {
  Table *table = cursor->table;
  LS_TRY(link_row(cursor));
  if (!cursor->row.placed) {
    LS_TRY(reader_find(&cursor->row, table_library(table, ORDER_LIBRARY),
                       buffer_bytes(&cursor->order_key)));
  }
  *reader = cursor->row.placed ? &cursor->row : NULL;
  return *reader || !cursor->at->placed ? SQLITE_OK : store_libraries_disagree(table->store);
}

static int read_position(Cursor *cursor, Value *value) {
  Reader *reader = cursor->at;
  if (cursor->by_key) LS_TRY(find_linked_row(cursor, &reader));
  if (!reader) return SQLITE_OK;
  uint64_t position = 0;
  LS_TRY(reader_position(reader, &position));
  *value = value_of_integer((int64_t)position + 1);
  return SQLITE_OK;
}

static int read_hidden_key(Cursor *cursor, Value *value) {
  *value = (Value){.type = SQLITE_BLOB, .bytes = cursor->at->key};
  if (cursor->by_key) return SQLITE_OK;
  buffer_clear(&cursor->scratch);
  row_extract_key(&cursor->table->schema, cursor->at->key, &cursor->scratch);
  value->bytes = buffer_bytes(&cursor->scratch);
  return buffer_status(&cursor->scratch);
}

static int read_column(Cursor *cursor, const Column *column, Value *value) {
  const Schema *schema = &cursor->table->schema;
  Reader *reader = cursor->at;
  if (cursor->by_key && column->field != NO_FIELD) {
    LS_TRY(link_row(cursor));
    LS_TRY(
        row_read_field(schema, buffer_bytes(&cursor->order_key), column, &cursor->scratch, value));
    if (!row_field_is_in_doubt(column, value)) return SQLITE_OK;
  }
  if (cursor->by_key) LS_TRY(find_linked_row(cursor, &reader));
  return reader ? row_read(schema, reader, column, &cursor->scratch, value) : SQLITE_OK;
}

static int read_any_column(Cursor *cursor, uint32_t index, Value *value) {
  const Schema *schema = &cursor->table->schema;
  bool readable = false;
  value->type = SQLITE_NULL;
  LS_TRY(catch_up(cursor, &readable));
  if (index > schema->declared && cursor->at->at_row) return read_hidden_key(cursor, value);
  if (!readable) return SQLITE_OK;
  if (index == schema->declared) return read_position(cursor, value);
  return read_column(cursor, &schema->columns[index], value);
}

static int give_to_update(Cursor *cursor, sqlite3_context *context, uint32_t index) {
  Survey *survey = &cursor->table->survey;
  const bool marked = sqlite3_vtab_nochange(context);
  if (marked) LS_TRY(survey_marked(survey, sighting_of(cursor), index));
  if (marked && survey_may_withhold(&cursor->table->schema, index)) return SQLITE_OK;
  Value value;
  LS_TRY(read_any_column(cursor, index, &value));
  value_result(context, &value);
  return marked ? SQLITE_OK : survey_unmarked(survey, sighting_of(cursor), index, &value);
}

static LS_NOINLINE int give_any_column(Cursor *cursor, sqlite3_context *context, uint32_t index) {
  if (cursor->updates) return table_status(cursor->table, give_to_update(cursor, context, index));
  Value value;
  LS_TRY(table_status(cursor->table, read_any_column(cursor, index, &value)));
  value_result(context, &value);
  return SQLITE_OK;
}

/* A scan spends its time in these two, so they take the commonest cases and decline the rest. */
static LS_INLINE bool give_next_slot(Reader *reader, uint32_t slot, sqlite3_context *context) {
  const Bookmark at = reader->bookmark;
  if (at.index != slot || at.offset >= reader->payload.size) return false;
  const uint32_t code = reader->payload.data[at.offset];
  const Bytes body = {reader->payload.data + at.offset + 1, record_body_size(code)};
  const uint32_t end = at.offset + 1 + (uint32_t)body.size;
  if (code >= 0x80 || code == RECORD_MARK || end > reader->payload.size) return false;
  reader->bookmark = (Bookmark){slot + 1, end};
  Value value;
  record_value(code, body, &value);
  value_result(context, &value);
  return true;
}

static LS_INLINE bool give_field(const Cursor *cursor, const Column *column,
                                 sqlite3_context *context) {
  const Index *order = &cursor->table->schema.indexes[ORDER_LIBRARY];
  const KeyOrder *field_order = &order->terms[column->field].order;
  const Bytes key = index_skip_fields(order, cursor->at->key, column->field);
  Value value = {.type = SQLITE_INTEGER};
  if (key_read_integer(key, field_order->descending, &value.integer)) {
    if (column->affinity == AFFINITY_REAL || row_field_is_in_doubt(column, &value)) return false;
    sqlite3_result_int64(context, value.integer);
    return true;
  }
  if (!key_is_plain_text(key, field_order)) return false;
  /* With its terminator, which SQLite would otherwise add by reallocating. */
  sqlite3_result_text(context, (const char *)key.data + 1, -1, SQLITE_TRANSIENT);
  return true;
}

int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int index) {
  Cursor *cursor = (Cursor *)base;
  Reader *at = cursor->at;
  if ((uint32_t)index < cursor->plain_columns && at->placed && !at->spilled) {
    const Column *column = &cursor->table->schema.columns[index];
    if (column->field == NO_FIELD ? give_next_slot(at, column->slot, context)
                                  : give_field(cursor, column, context)) {
      return SQLITE_OK;
    }
  }
  return give_any_column(cursor, context, (uint32_t)index);
}

int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  Cursor *cursor = (Cursor *)base;
  const Schema *schema = &cursor->table->schema;
  const Index *index = &schema->indexes[cursor->by_key ? KEY_LIBRARY : ORDER_LIBRARY];
  /* The rowid is the last field of either key. */
  const Bytes field = index_skip_fields(index, cursor->at->key, index->count - 1);
  int64_t integer = 0;
  const bool read =
      key_read_integer(field, index->terms[index->count - 1].order.descending, &integer);
  *rowid = integer;
  if (cursor->updates) survey_key(&cursor->table->survey);
  return table_status(cursor->table, read ? SQLITE_OK : SQLITE_CORRUPT_VTAB);
}
