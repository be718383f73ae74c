#include "table/rows.h"

#include "table/edit.h"
#include "table/list.h"
#include "table/refuse.h"

static uint32_t row_key_library(const Table *table) {
  return table->schema.shape.libraries - 1;
}

static LS_INLINE int check_values(Table *table) {
  const Schema *schema = &table->schema;
  const Value *values = table->writer.values;
  if (schema->rowid != NO_COLUMN && values[schema->rowid].type != SQLITE_INTEGER) {
    return SQLITE_MISMATCH;
  }
  uint64_t size = 0;
  for (uint32_t i = 0; i < schema->declared; i++) {
    if (values[i].type == SQLITE_NULL && schema->columns[i].not_null) {
      return refuse_null(table, &schema->columns[i]);
    }
    if (values[i].type == SQLITE_TEXT || values[i].type == SQLITE_BLOB)
      size += values[i].bytes.size;
  }
  if (size > PAYLOAD_INLINE &&
      size > (uint64_t)sqlite3_limit(table->store->shadow.db, SQLITE_LIMIT_LENGTH, -1)) {
    return SQLITE_TOOBIG;
  }
  if (size > 0) table->store->head.numeric_columns |= row_numeric_columns(schema, values);
  return SQLITE_OK;
}

static int encode_row(Table *table) {
  return row_encode(&table->schema, table->writer.values, &table->writer.row);
}

int rows_encode(Table *table) {
  LS_TRY(check_values(table));
  return encode_row(table);
}

/* Looks a row key up. With two libraries, sets `order_key` if it is found. */
static int find_by_row_key(Table *table, Bytes key, Buffer *order_key, bool *found) {
  Reader *reader = &table->writer.reader;
  LS_TRY(reader_find(reader, table_row_key_library(table), key));
  *found = reader->at_row;
  if (!*found || !table_has_key_library(table)) return SQLITE_OK;
  return row_follow_link(&table->schema, reader, order_key);
}

static int find_old_keys(Table *table, Bytes key, bool *found) {
  Row *old = &table->writer.old;
  Buffer *old_key = &old->keys[row_key_library(table)];
  buffer_clear(old_key);
  buffer_put(old_key, key);
  LS_TRY(buffer_status(old_key));
  return find_by_row_key(table, key, &old->keys[ORDER_LIBRARY], found);
}

static int go_to_old_row(Table *table) {
  Writer *writer = &table->writer;
  if (!table_has_key_library(table)) return SQLITE_OK;
  LS_TRY(reader_find(&writer->reader, table_library(table, ORDER_LIBRARY),
                     row_order_key(&writer->old)));
  return writer->reader.at_row ? SQLITE_OK : store_libraries_disagree(table->store);
}

int rows_find(Table *table, Bytes key, bool *found) {
  LS_TRY(find_old_keys(table, key, found));
  return *found ? go_to_old_row(table) : SQLITE_OK;
}

static int remove_row(Table *table, Bytes key, Bytes order_key) {
  LS_TRY(edit_remove(table, row_key_library(table), key));
  return table_has_key_library(table) ? edit_remove(table, ORDER_LIBRARY, order_key) : SQLITE_OK;
}

int rows_delete(Table *table, Bytes key) {
  Buffer *order_key = &table->writer.old.keys[ORDER_LIBRARY];
  bool found = false;
  LS_TRY(find_by_row_key(table, key, order_key, &found));
  if (!found) return SQLITE_OK;
  LS_TRY(edit_erase(table, row_key_library(table), key));
  if (!table_has_key_library(table)) return SQLITE_OK;
  return edit_erase(table, ORDER_LIBRARY, buffer_bytes(order_key));
}

/* Refuses the writer's row if another has its key, unless the statement says to replace that. */
static int find_rival(Table *table, bool *found) {
  Writer *writer = &table->writer;
  LS_TRY(find_by_row_key(table, row_key(&table->schema, &writer->row), &writer->scratch, found));
  return *found && writer->conflict != SQLITE_REPLACE ? refuse_duplicate(table) : SQLITE_OK;
}

static int remove_rival(Table *table) {
  const Writer *writer = &table->writer;
  return remove_row(table, row_key(&table->schema, &writer->row), buffer_bytes(&writer->scratch));
}

static LS_INLINE int add_row(Table *table) {
  const Schema *schema = &table->schema;
  const Row *row = &table->writer.row;
  const Bytes key = row_key(schema, row);
  const Bytes payload = buffer_bytes(&row->payload);
  const Bytes keyed = table_has_key_library(table) ? row_link(schema, row) : payload;
  bool present = false;
  LS_TRY(edit_insert(table, row_key_library(table), key, keyed, &present));
  if (present) {
    LS_TRY(find_rival(table, &present));
    LS_TRY(remove_rival(table));
    LS_TRY(edit_add(table, row_key_library(table), key, keyed));
  }
  if (!table_has_key_library(table)) return SQLITE_OK;
  return edit_add(table, ORDER_LIBRARY, row_order_key(row), payload);
}

/* The row needs no label to be refused, or to show its list. */
static int insert_in_list(Table *table) {
  Value *given = &table->writer.values[table->schema.manual];
  uint64_t place = 0;
  bool collided = false;
  LS_TRY(list_read_place(table, given, &place));
  *given = value_of_integer(0);
  LS_TRY(rows_encode(table));
  LS_TRY(find_rival(table, &collided));
  if (collided) LS_TRY(remove_rival(table));
  LS_TRY(list_make_room(table->writer.lists, place));
  LS_TRY(encode_row(table));
  return add_row(table);
}

int rows_insert(Table *table) {
  if (table->writer.lists) return insert_in_list(table);
  LS_TRY(rows_encode(table));
  return add_row(table);
}

/* Takes the values that are to be kept from the old row, whose keys have just been found. */
static int fill_kept_values(Table *table) {
  const Schema *schema = &table->schema;
  Writer *writer = &table->writer;
  buffer_clear(&writer->kept);
  for (uint32_t i = 0; i < schema->width; i++) {
    if (writer->values[i].type != VALUE_KEPT) continue;
    if (writer->kept.size == 0) LS_TRY(go_to_old_row(table));
    LS_TRY(row_copy_column(schema, &writer->reader, &schema->columns[i], &writer->scratch,
                           &writer->kept));
  }
  Input kept = {.rest = buffer_bytes(&writer->kept)};
  for (uint32_t i = 0; kept.rest.size > 0; i++) {
    if (writer->values[i].type == VALUE_KEPT) record_take(&kept, &writer->values[i]);
  }
  return SQLITE_OK;
}

static bool changes_list(const Table *table) {
  const Bytes list = list_of_key(&table->schema, row_order_key(&table->writer.old));
  return bytes_compare(bytes_first(row_order_key(&table->writer.row), list.size), list) != 0;
}

/* Encodes the new row, and looks for a rival. */
static int prepare_update(Table *table, const Request *request, Effects *effects, bool *found) {
  const Schema *schema = &table->schema;
  LS_TRY(find_old_keys(table, request->key, found));
  if (!*found) return SQLITE_OK;
  LS_TRY(fill_kept_values(table));
  const int status = check_values(table);
  if (status == SQLITE_TOOBIG) return status;
  LS_TRY(encode_row(table));
  effects->moved = table->writer.lists && (request->sets_place || changes_list(table));
  effects->rekeyed = bytes_compare(request->key, row_key(schema, &table->writer.row)) != 0;
  return status == SQLITE_OK && effects->rekeyed ? find_rival(table, &effects->collided) : status;
}

int rows_try_update(Table *table, const Request *request, Effects *effects) {
  bool found = false;
  return prepare_update(table, request, effects, &found);
}

/* Makes the writer's `old` into its `row`. */
static int move_row(Table *table) {
  const Schema *schema = &table->schema;
  const Row *old = &table->writer.old;
  const Row *row = &table->writer.row;
  if (table_has_key_library(table) && bytes_compare(row_order_key(old), row_order_key(row)) != 0) {
    LS_TRY(edit_move(table, KEY_LIBRARY, row_key(schema, old), row_key(schema, row),
                     row_link(schema, row)));
  }
  return edit_move(table, ORDER_LIBRARY, row_order_key(old), row_order_key(row),
                   buffer_bytes(&row->payload));
}

static int move_in_list(Table *table, uint64_t place) {
  const Schema *schema = &table->schema;
  Writer *writer = &table->writer;
  if (writer->stage == STAGE_BATCH) {
    LS_TRY(list_park(writer->lists, place, row_order_key(&writer->old)));
    LS_TRY(encode_row(table));
    return move_row(table);
  }
  LS_TRY(edit_remove(table, ORDER_LIBRARY, row_order_key(&writer->old)));
  LS_TRY(list_make_room(writer->lists, place));
  LS_TRY(encode_row(table));
  LS_TRY(edit_move(table, KEY_LIBRARY, row_key(schema, &writer->old), row_key(schema, &writer->row),
                   row_link(schema, &writer->row)));
  return edit_add(table, ORDER_LIBRARY, row_order_key(&writer->row),
                  buffer_bytes(&writer->row.payload));
}

int rows_update(Table *table, const Request *request, Effects *effects) {
  bool found = false;
  LS_TRY(prepare_update(table, request, effects, &found));
  if (!found) return SQLITE_OK;
  if (effects->collided) LS_TRY(remove_rival(table));
  return effects->moved ? move_in_list(table, request->place) : move_row(table);
}

int rows_put(Table *table) {
  Writer *writer = &table->writer;
  bool found = false;
  writer->conflict = SQLITE_REPLACE;
  LS_TRY(rows_encode(table));
  LS_TRY(find_old_keys(table, row_key(&table->schema, &writer->row), &found));
  if (!found) return add_row(table);
  if (bytes_compare(row_order_key(&writer->old), row_order_key(&writer->row)) != 0) {
    return move_row(table);
  }
  Bytes payload = {NULL, 0};
  LS_TRY(go_to_old_row(table));
  LS_TRY(reader_payload(&writer->reader, 0, SIZE_MAX, &payload));
  return bytes_compare(payload, buffer_bytes(&writer->row.payload)) ? move_row(table) : SQLITE_OK;
}
