#include "table/admit.h"

enum { RANDOM_ROWID_TRIES = 100 };

/* Between these, UPDATE FROM does not mark the columns that it leaves alone. */
#define HOST_HAS_UPDATE_FROM 3033000
#define HOST_MARKS_UPDATE_FROM 3043000

static int refuse_row(Table *table, int status, char *message) {
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = message;
  return message ? status : SQLITE_NOMEM;
}

/* SQLite leaves the message of an ignored row behind, to be shown for the next error. */
static bool ignores_conflicts(const Table *table) {
  return sqlite3_vtab_on_conflict(table->store->shadow.db) == SQLITE_IGNORE;
}

static int refuse_null(Table *table, const Column *column) {
  if (ignores_conflicts(table)) return SQLITE_CONSTRAINT;
  return refuse_row(table, SQLITE_CONSTRAINT_NOTNULL,
                    sqlite3_mprintf("NOT NULL constraint failed: %s.%s", table->store->shadow.name,
                                    column->name));
}

int refuse_duplicate(Table *table) {
  if (ignores_conflicts(table)) return SQLITE_CONSTRAINT;
  const Schema *schema = &table->schema;
  const Index *key = schema_row_key(schema);
  sqlite3_str *message = sqlite3_str_new(NULL);
  for (uint32_t i = 0; i < key->count; i++) {
    sqlite3_str_appendf(message, "%s %s.%s",
                        i ? "," : "UNIQUE constraint failed:", table->store->shadow.name,
                        schema->columns[key->terms[i].column].name);
  }
  const bool implicit = schema->rowid == schema->declared;
  return refuse_row(table, implicit ? SQLITE_CONSTRAINT_ROWID : SQLITE_CONSTRAINT_PRIMARYKEY,
                    sqlite3_str_finish(message));
}

static int refuse_hidden(Table *table, uint32_t column) {
  return refuse_row(table, SQLITE_ERROR,
                    sqlite3_mprintf("%s.%s is read-only; it follows from the other columns",
                                    table->store->shadow.name,
                                    schema_sql_name(&table->schema, column)));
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

static int check_and_encode(Table *table) {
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
  return row_encode(schema, values, &table->writer.row);
}

int admit_insert(Table *table, sqlite3_value **argv) {
  const Schema *schema = &table->schema;
  sqlite3_value **columns = argv + FIRST_COLUMN_ARGUMENT;
  Value *values = table->writer.values;
  for (uint32_t i = schema->declared; i < schema->sql_count; i++) {
    if (sqlite3_value_type(columns[i]) != SQLITE_NULL) return refuse_hidden(table, i);
  }
  for (uint32_t i = 0; i < schema->declared; i++) {
    LS_TRY(value_read(&values[i], columns[i], schema->columns[i].affinity));
  }
  if (schema->rowid != NO_COLUMN) {
    Value *rowid = &values[schema->rowid];
    if (schema->rowid == schema->declared || rowid->type == SQLITE_NULL) {
      LS_TRY(value_read(rowid, argv[NEW_ROWID_ARGUMENT], AFFINITY_NUMERIC));
    }
    if (rowid->type == SQLITE_NULL) LS_TRY(assign_rowid(table, rowid));
  }
  return check_and_encode(table);
}

/* Whether a hidden column's argument is what the cursor gave for it. */
static int is_as_read(Table *table, sqlite3_value **argv, uint32_t column, bool *same) {
  Writer *writer = &table->writer;
  Value given;
  LS_TRY(value_read(&given, argv[FIRST_COLUMN_ARGUMENT + column], AFFINITY_NONE));
  if (table->schema.sql_columns[column].role == ROLE_KEY) {
    *same = given.type == SQLITE_BLOB &&
            bytes_compare(given.bytes, row_key(&table->schema, &writer->old)) == 0;
    return SQLITE_OK;
  }
  /* Positions were read before the statement's first write, so only that one can be compared. */
  uint64_t position = 0;
  LS_TRY(reader_position(&writer->reader, &position));
  *same = given.type == SQLITE_INTEGER &&
          (!table->just_found || (uint64_t)given.integer == position + 1);
  return SQLITE_OK;
}

/* Whether this may be an UPDATE FROM that passes every column as if it were set. */
static bool may_be_unmarked(const Schema *schema, sqlite3_value **columns) {
  if (!host_is_at_least(HOST_HAS_UPDATE_FROM) || host_is_at_least(HOST_MARKS_UPDATE_FROM)) {
    return false;
  }
  for (uint32_t i = 0; i < schema->sql_count; i++) {
    if (sqlite3_value_nochange(columns[i])) return false;
  }
  return true;
}

static int check_hidden_unchanged(Table *table, sqlite3_value **argv) {
  const Schema *schema = &table->schema;
  sqlite3_value **columns = argv + FIRST_COLUMN_ARGUMENT;
  for (uint32_t hidden = schema->declared; hidden < schema->sql_count; hidden++) {
    if (sqlite3_value_nochange(columns[hidden])) continue;
    bool same = false;
    if (may_be_unmarked(schema, columns)) LS_TRY(is_as_read(table, argv, hidden, &same));
    if (!same) return refuse_hidden(table, hidden);
  }
  return SQLITE_OK;
}

static int read_updated_columns(Table *table, sqlite3_value **columns) {
  const Schema *schema = &table->schema;
  Writer *writer = &table->writer;
  buffer_clear(&writer->kept);
  for (uint32_t i = 0; i < schema->declared; i++) {
    if (!sqlite3_value_nochange(columns[i])) continue;
    LS_TRY(row_copy_column(schema, &writer->reader, &schema->columns[i], &writer->scratch,
                           &writer->kept));
  }
  Input kept = {.rest = buffer_bytes(&writer->kept)};
  for (uint32_t i = 0; i < schema->declared; i++) {
    if (sqlite3_value_nochange(columns[i])) {
      record_take(&kept, &writer->values[i]);
    } else {
      LS_TRY(value_read(&writer->values[i], columns[i], schema->columns[i].affinity));
    }
  }
  return SQLITE_OK;
}

int admit_update(Table *table, sqlite3_value **argv) {
  const Schema *schema = &table->schema;
  LS_TRY(check_hidden_unchanged(table, argv));
  LS_TRY(read_updated_columns(table, argv + FIRST_COLUMN_ARGUMENT));
  if (schema->rowid != NO_COLUMN) {
    /* An INTEGER PRIMARY KEY can be set by its name, or as `rowid`. */
    Value *rowid = &table->writer.values[schema->rowid];
    if (schema->rowid == schema->declared ||
        (rowid->type == SQLITE_INTEGER &&
         rowid->integer == sqlite3_value_int64(argv[OLD_KEY_ARGUMENT]))) {
      LS_TRY(value_read(rowid, argv[NEW_ROWID_ARGUMENT], AFFINITY_NUMERIC));
    }
  }
  return check_and_encode(table);
}
