#include "table/admit.h"

#include "query/window.h"
#include "table/batch.h"
#include "table/list.h"
#include "table/refuse.h"

enum { RANDOM_ROWID_TRIES = 100 };

int admit_key(Table *table, sqlite3_value **argv, Bytes *key) {
  const Schema *schema = &table->schema;
  Buffer *buffer = &table->writer.key;
  Value value;
  LS_TRY(value_read(&value, argv[OLD_KEY_ARGUMENT], AFFINITY_NONE));
  buffer_clear(buffer);
  if (!schema_hides_key(schema)) {
    key_put(buffer, &value, &schema_row_key(schema)->terms->order);
  } else if (value.type == SQLITE_BLOB) {
    buffer_put(buffer, value.bytes);
  }
  *key = buffer_bytes(buffer);
  return buffer_status(buffer);
}

static int random_rowid(Table *table, Library *library, Value *rowid) {
  Writer *writer = &table->writer;
  for (int attempt = 0; attempt < RANDOM_ROWID_TRIES; attempt++) {
    uint64_t bits = 0;
    sqlite3_randomness(sizeof bits, &bits);
    *rowid = value_of_integer((int64_t)(bits >> 2) + 1);
    buffer_clear(&writer->scratch);
    key_put(&writer->scratch, rowid, &schema_row_key(&table->schema)->terms->order);
    LS_TRY(buffer_status(&writer->scratch));
    LS_TRY(reader_find(&writer->reader, library, buffer_bytes(&writer->scratch)));
    if (!writer->reader.at_row) return SQLITE_OK;
  }
  return SQLITE_FULL;
}

/* One more than the largest; or as SQLite does, a random one if there is no such number. */
static int assign_rowid(Table *table, Value *rowid) {
  Reader *reader = &table->writer.reader;
  Library *library = table_row_key_library(table);
  const bool descending = schema_row_key(&table->schema)->terms->order.descending;
  int64_t largest = 0;
  if (library_rows(library) > 0) {
    LS_TRY(reader_select(reader, library, descending ? 0 : library_rows(library) - 1));
    if (!key_read_integer(reader->key, descending, &largest)) return SQLITE_CORRUPT_VTAB;
  }
  if (largest == INT64_MAX) return random_rowid(table, library, rowid);
  *rowid = value_of_integer(largest + 1);
  return SQLITE_OK;
}

int admit_insert(Table *table, sqlite3_value **argv) {
  const Schema *schema = &table->schema;
  sqlite3_value **columns = argv + FIRST_COLUMN_ARGUMENT;
  Value *values = table->writer.values;
  for (uint32_t i = schema->declared; i < schema->sql_count; i++) {
    if (sqlite3_value_type(columns[i]) != SQLITE_NULL) return refuse_computed(table, i);
  }
  for (uint32_t i = 0; i < schema->declared; i++) {
    LS_TRY(value_read(&values[i], columns[i], schema->columns[i].affinity));
  }
  if (schema->manual != NO_COLUMN) {
    LS_TRY(value_read(&values[schema->manual], columns[schema->manual], AFFINITY_NUMERIC));
  }
  if (schema->rowid == NO_COLUMN) return SQLITE_OK;
  Value *rowid = &values[schema->rowid];
  if (schema->rowid == schema->declared || rowid->type == SQLITE_NULL) {
    LS_TRY(value_read(rowid, argv[NEW_ROWID_ARGUMENT], AFFINITY_NUMERIC));
  }
  return rowid->type == SQLITE_NULL ? assign_rowid(table, rowid) : SQLITE_OK;
}

/* A computed column of the row that the writer's reader is at. */
static int compute_column(Table *table, uint32_t column, Value *value) {
  Windows windows = {.table = table};
  const int status =
      computed_read(&windows, &table->writer.reader, table->schema.sql_columns[column], value);
  windows_clear(&windows);
  return status;
}

static bool are_equal_numbers(const Value *a, const Value *b) {
  if (a->type == SQLITE_INTEGER && b->type == SQLITE_INTEGER) return a->integer == b->integer;
  if (a->type == SQLITE_FLOAT && b->type == SQLITE_FLOAT) return a->real == b->real;
  if (!value_is_number(a) || !value_is_number(b)) return a->type == b->type;
  const double real = a->type == SQLITE_FLOAT ? a->real : b->real;
  return real_is_integer(real) && (int64_t)real == (a->type == SQLITE_FLOAT ? b : a)->integer;
}

/* Whether a computed column is given the value that it had when the statement began. */
static int is_as_it_was(Table *table, Bytes key, uint32_t column, sqlite3_value *argument,
                        bool *same) {
  const Schema *schema = &table->schema;
  Value given;
  LS_TRY(value_read(&given, argument, AFFINITY_NONE));
  if (schema->sql_columns[column].role == ROLE_KEY) {
    *same = given.type == SQLITE_BLOB && bytes_compare(given.bytes, key) == 0;
    return SQLITE_OK;
  }
  const Sighting row = {schema, schema->shape.libraries - 1, key};
  LS_TRY(survey_gave(&table->survey, row, column, &given, same));
  if (*same) return SQLITE_OK;
  LS_TRY(batch_hold(table));
  LS_TRY(rows_find(table, key, same));
  if (!*same) return SQLITE_OK;
  Value value;
  LS_TRY(compute_column(table, column, &value));
  LS_TRY(value_read(&given, argument, AFFINITY_NUMERIC));
  *same = are_equal_numbers(&given, &value);
  return SQLITE_OK;
}

static int check_hidden_columns(Table *table, Bytes key, sqlite3_value **columns) {
  for (uint32_t i = table->schema.declared; i < table->schema.sql_count; i++) {
    bool same = sqlite3_value_nochange(columns[i]);
    if (!same) LS_TRY(is_as_it_was(table, key, i, columns[i], &same));
    if (!same) return refuse_computed(table, i);
  }
  return SQLITE_OK;
}

static int read_new_place(Table *table, sqlite3_value **columns, Request *request) {
  const uint32_t column = table->schema.manual;
  Value *value = &table->writer.values[column];
  bool same = table->survey.keeps_place;
  LS_TRY(value_read(value, columns[column], AFFINITY_NUMERIC));
  LS_TRY(list_read_place(table, value, &request->place));
  value->type = VALUE_KEPT;
  if (!same) LS_TRY(is_as_it_was(table, request->key, column, columns[column], &same));
  request->sets_place = !same;
  return SQLITE_OK;
}

/* An INTEGER PRIMARY KEY can be set by its name, or as `rowid`. */
static int read_new_rowid(Table *table, sqlite3_value **argv) {
  const Schema *schema = &table->schema;
  Value *rowid = &table->writer.values[schema->rowid];
  const bool named = schema->rowid < schema->declared && rowid->type != VALUE_KEPT &&
                     (rowid->type != SQLITE_INTEGER ||
                      rowid->integer != sqlite3_value_int64(argv[OLD_KEY_ARGUMENT]));
  return named ? SQLITE_OK : value_read(rowid, argv[NEW_ROWID_ARGUMENT], AFFINITY_NUMERIC);
}

int admit_update(Table *table, sqlite3_value **argv, Request *request) {
  const Schema *schema = &table->schema;
  sqlite3_value **columns = argv + FIRST_COLUMN_ARGUMENT;
  Value *values = table->writer.values;
  LS_TRY(admit_key(table, argv, &request->key));
  for (uint32_t i = 0; i < schema->declared; i++) {
    values[i].type = VALUE_KEPT;
    if (sqlite3_value_nochange(columns[i])) continue;
    LS_TRY(value_read(&values[i], columns[i], schema->columns[i].affinity));
  }
  if (schema->manual != NO_COLUMN) LS_TRY(read_new_place(table, columns, request));
  LS_TRY(check_hidden_columns(table, request->key, columns));
  return schema->rowid == NO_COLUMN ? SQLITE_OK : read_new_rowid(table, argv);
}
