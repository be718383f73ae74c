#include "query/cursor.h"

#include "query/lineup.h"

enum { UNREAD_ROWS = 32 }; /* after so many, coasting is worth the searches that it takes */

struct Cursor {
  sqlite3_vtab_cursor base;
  Table *table;
  Reader *at;           /* the stream's or the lineup's */
  uint64_t steps;       /* taken while it `glides` */
  uint64_t read_at;     /* `steps`, when a column was last read */
  uint64_t origin;      /* if `counts`: the position that `at` would have with no steps */
  uint32_t places_lost; /* the connection's count, when the scan began */
  bool plain;  /* `at` holds the stored columns, and nothing else need know of their reading */
  bool glides; /* `at` goes from each row to the next, and nothing else need know */
  bool counts; /* it has only glided since its position was found */
  bool by_key;
  bool updates; /* this may be an UPDATE's scan */
  bool linked;  /* when by key: order_key is the current row's */
  Lineup *lineup;
  Buffer order_key;
  Buffer scratch;
  Stream stream;
  Reader row; /* when by key: the current row in the order library, once it is needed */
};

int cursor_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
  Table *table = (Table *)base;
  Cursor *cursor = table->spare_cursor;
  table->spare_cursor = NULL;
  if (!cursor) {
    cursor = ls_zeroed(sizeof *cursor);
    if (!cursor) return SQLITE_NOMEM;
    cursor->table = table;
    stream_open(&cursor->stream, table);
    reader_open(&cursor->row, table->store);
    cursor->at = cursor->stream.at;
  }
  table->survey.unsearched = cursor;
  *opened = &cursor->base;
  return SQLITE_OK;
}

void cursor_free(Cursor *cursor) {
  if (!cursor) return;
  stream_close(&cursor->stream);
  reader_close(&cursor->row);
  buffer_free(&cursor->order_key);
  buffer_free(&cursor->scratch);
  ls_free(cursor);
}

static void stop_scan(Cursor *cursor) {
  if (cursor->lineup) lineup_free(cursor->lineup);
  stream_stop(&cursor->stream);
  reader_leave_row(&cursor->row);
  cursor->lineup = NULL;
  cursor->at = cursor->stream.at;
  cursor->linked = cursor->counts = false;
  cursor->read_at = cursor->steps;
}

/* The table keeps one cursor, since a lookup opens one each time it runs. */
int cursor_close(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  survey_close(&cursor->table->survey, cursor);
  stop_scan(cursor);
  stream_rest(&cursor->stream);
  if (cursor->by_key) reader_rest(&cursor->row);
  buffer_recycle(&cursor->order_key);
  buffer_recycle(&cursor->scratch);
  cursor_free(cursor->table->spare_cursor);
  cursor->table->spare_cursor = cursor;
  return SQLITE_OK;
}

static int start_scan(Cursor *cursor, int flags, const char *code, sqlite3_value **argv) {
  Stream *stream = &cursor->stream;
  const bool lines_up = (flags & PLAN_TIES) || (cursor->updates && (flags & PLAN_ROSTER));
  if (lines_up) LS_TRY(lineup_open(&cursor->lineup, stream, &code));
  LS_TRY(stream_start(stream, flags, code, argv));
  cursor->at = lines_up ? &cursor->lineup->at : stream->at;
  cursor->glides = !lines_up && !stream->strands && !cursor->updates;
  return lines_up ? lineup_next(cursor->lineup) : SQLITE_OK;
}

int cursor_filter(sqlite3_vtab_cursor *base, int flags, const char *plan, int argc,
                  sqlite3_value **argv) {
  (void)argc;
  Cursor *cursor = (Cursor *)base;
  Table *table = cursor->table;
  stop_scan(cursor);
  cursor->by_key = flags & PLAN_BY_KEY;
  cursor->updates = (flags & PLAN_UPDATE) && table->joined;
  cursor->plain = !cursor->by_key && !cursor->updates;
  cursor->places_lost = table->connection->places_lost;
  survey_search(&table->survey, cursor, cursor->updates);
  return table_status(table, start_scan(cursor, flags, strrchr(plan, MARK_CODE) + 1, argv));
}

static bool has_lost_its_place(const Cursor *cursor) {
  return cursor->places_lost != cursor->table->connection->places_lost && !cursor->by_key &&
         cursor->table->schema.manual != NO_COLUMN;
}

static int take_any_step(Cursor *cursor) {
  Stream *stream = &cursor->stream;
  if (has_lost_its_place(cursor)) return SQLITE_ABORT_ROLLBACK;
  if (cursor->updates) survey_step(&cursor->table->survey, cursor);
  if (cursor->lineup) return lineup_next(cursor->lineup);
  if (cursor->steps - cursor->read_at >= UNREAD_ROWS) {
    cursor->read_at = cursor->steps;
    LS_TRY(stream_coast(stream));
  }
  const int status = stream_next(stream);
  cursor->at = stream->at;
  return status;
}

static LS_NOINLINE int step_cursor(Cursor *cursor) {
  return table_status(cursor->table, take_any_step(cursor));
}

int cursor_next(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  cursor->linked = false;
  if (stream_count_off(&cursor->stream)) return SQLITE_OK;
  if (cursor->glides && ++cursor->steps - cursor->read_at < UNREAD_ROWS &&
      reader_glide(cursor->at)) {
    return SQLITE_OK;
  }
  cursor->counts = false;
  return step_cursor(cursor);
}

int cursor_eof(sqlite3_vtab_cursor *base) {
  const Cursor *cursor = (const Cursor *)base;
  return !cursor->at->at_row && !cursor->stream.coasting;
}

static Sighting sighting_of(const Cursor *cursor) {
  return (Sighting){&cursor->table->schema, cursor->by_key ? KEY_LIBRARY : ORDER_LIBRARY,
                    cursor->at->key};
}

/*
 * Catches up with any write since the cursor moved. A row that has gone meanwhile reads as it was,
 * as far as the reader kept it, and otherwise as NULL: `readable` is then false.
 */
static int catch_up(Cursor *cursor, bool *readable) {
  Reader *at = cursor->at;
  *readable = at->at_row;
  if (at->placed || !at->at_row) return SQLITE_OK;
  if (has_lost_its_place(cursor)) return SQLITE_ABORT_ROLLBACK;
  cursor->linked = cursor->counts = false;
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

static int read_computed(Cursor *cursor, SqlColumn column, Value *value) {
  Reader *reader = cursor->at;
  if (cursor->by_key) LS_TRY(find_linked_row(cursor, &reader));
  if (!reader) return SQLITE_OK;
  const uint64_t moved = reader->reverse ? 0 - cursor->steps : cursor->steps;
  uint64_t position = cursor->origin + moved;
  if (!cursor->counts) LS_TRY(reader_position(reader, &position));
  cursor->origin = position - moved;
  cursor->counts = cursor->glides && !cursor->by_key;
  return computed_read_at(&cursor->stream.ranges.windows, reader, position, column, value);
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
  const SqlColumn column = schema->sql_columns[index];
  bool readable = false;
  value->type = SQLITE_NULL;
  if (cursor->stream.coasting) LS_TRY(stream_land(&cursor->stream));
  LS_TRY(catch_up(cursor, &readable));
  if (column.role == ROLE_KEY && cursor->at->at_row) return read_hidden_key(cursor, value);
  if (!readable) return SQLITE_OK;
  if (column.role != ROLE_STORED) return read_computed(cursor, column, value);
  return read_column(cursor, &schema->columns[column.index], value);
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
  const SqlColumn sql = cursor->table->schema.sql_columns[index];
  cursor->read_at = cursor->steps;
  if (cursor->plain && sql.role == ROLE_STORED && at->placed && !at->spilled) {
    const Column *column = &cursor->table->schema.columns[sql.index];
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
  cursor->read_at = cursor->steps;
  if (cursor->stream.coasting) LS_TRY(table_status(cursor->table, stream_land(&cursor->stream)));
  /* The rowid is the last field of either key. */
  const Bytes field = index_skip_fields(index, cursor->at->key, index->count - 1);
  int64_t integer = 0;
  const bool read =
      key_read_integer(field, index->terms[index->count - 1].order.descending, &integer);
  *rowid = integer;
  if (cursor->updates) survey_key(&cursor->table->survey);
  return table_status(cursor->table, read ? SQLITE_OK : SQLITE_CORRUPT_VTAB);
}
