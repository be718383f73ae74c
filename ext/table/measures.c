#include "table/measures.h"

#include "query/ranges.h"
#include "store/change.h"

_Static_assert(MEASURES_MAX <= 32 && (int)MEASURE_REAL == (int)RECORD_REAL,
               "measures are written as records are, and each has a bit in a set of marks");

/* Versions of SQLite differ in the last digits of a real that they read from text. */
#define READING_ERROR 1e-12

struct Measurer {
  Buffer payload;
  Buffer key; /* of an heir; or when checking, of the row before */
  Buffer scratch;
  uint32_t groups; /* a bit for each measure that marks groups */
  uint32_t marked; /* when checking: those whose current group has had its mark */
  sqlite3_stmt *echo;
  Reader reader;
};

void measurer_free(Measurer *measurer) {
  if (!measurer) return;
  reader_close(&measurer->reader);
  sqlite3_finalize(measurer->echo);
  buffer_free(&measurer->payload);
  buffer_free(&measurer->key);
  buffer_free(&measurer->scratch);
  ls_free(measurer);
}

void measurer_rest(Measurer *measurer) {
  reader_rest(&measurer->reader);
  buffer_recycle(&measurer->payload);
  buffer_recycle(&measurer->key);
  buffer_recycle(&measurer->scratch);
}

static int need_measurer(Table *table) {
  if (table->writer.measurer) return SQLITE_OK;
  Measurer *measurer = table->writer.measurer = ls_zeroed(sizeof *measurer);
  if (!measurer) return SQLITE_NOMEM;
  reader_open(&measurer->reader, table->store);
  for (uint32_t i = 0; i < table->schema.shape.measures; i++) {
    if (table->schema.measures[i].kind == MEASURE_GROUP) measurer->groups |= UINT32_C(1) << i;
  }
  return SQLITE_OK;
}

static int read_as_number(sqlite3_stmt *echo, Value *value) {
  sqlite3_value *copy = sqlite3_value_dup(sqlite3_column_value(echo, 0));
  if (!copy) return SQLITE_NOMEM;
  if (value->type == SQLITE_TEXT && sqlite3_value_numeric_type(copy) == SQLITE_INTEGER) {
    *value = value_of_integer(sqlite3_value_int64(copy));
  } else {
    *value = (Value){.type = SQLITE_FLOAT, .real = sqlite3_value_double(copy)};
  }
  sqlite3_value_free(copy);
  return SQLITE_OK;
}

/* Only SQLite knows what sum() makes of text or a blob, and only of a value of its own. */
static int convert_addend(const Table *table, Value *value) {
  Measurer *measurer = table->writer.measurer;
  sqlite3 *db = table->store->shadow.db;
  if (!measurer->echo) LS_TRY(sqlite3_prepare_v2(db, "SELECT ?1", -1, &measurer->echo, NULL));
  sqlite3_stmt *echo = measurer->echo;
  /* It reads a blob as text in the database's encoding, and never as an integer. */
  const int encoding = value->type == SQLITE_BLOB ? table->schema.shape.encoding : SQLITE_UTF8;
  int status =
      sqlite3_bind_text64(echo, 1, value->bytes.size ? (const char *)value->bytes.data : "",
                          value->bytes.size, SQLITE_TRANSIENT, (unsigned char)encoding);
  if (status == SQLITE_OK && sqlite3_step(echo) == SQLITE_ROW) status = read_as_number(echo, value);
  const int stepped = sqlite3_reset(echo);
  sqlite3_clear_bindings(echo);
  return status == SQLITE_OK ? stepped : status;
}

/* The measure of a column. It is `exact` unless it was read from text or a blob. */
static int measure_column(Table *table, Measure measure, Bytes key, Bytes payload, Value *value,
                          bool *exact) {
  Measurer *measurer = table->writer.measurer;
  const Column *column = &table->schema.columns[measure.subject];
  LS_TRY(row_read_encoded(&table->schema, key, payload, column, &measurer->scratch, value));
  if (value->type != SQLITE_NULL && measure.kind == MEASURE_PRESENCE) *value = value_of_integer(0);
  *exact = value->type == SQLITE_NULL || value_is_number(value);
  return *exact ? SQLITE_OK : convert_addend(table, value);
}

static Bytes group_prefix(const Schema *schema, uint32_t measure, Bytes key) {
  return index_prefix(&schema->indexes[ORDER_LIBRARY], key, schema->measures[measure].subject);
}

/* Puts the reader at a row, other than the one with `key`, that is in the same group. */
static int find_peer(Table *table, uint32_t measure, Bytes key) {
  Reader *reader = &table->writer.measurer->reader;
  Library *library = table_library(table, ORDER_LIBRARY);
  LS_TRY(range_of_prefix(reader, group_prefix(&table->schema, measure, key)));
  LS_TRY(reader_start(reader, library, false));
  if (!reader->at_row || bytes_compare(reader->key, key) != 0) return SQLITE_OK;
  /* Stepping on might trim the cache, so this searches instead. */
  buffer_clear(&reader->low);
  buffer_put(&reader->low, key);
  key_pass_prefix(&reader->low);
  LS_TRY(buffer_status(&reader->low));
  return reader_start(reader, library, false);
}

static uint32_t marks_of(const Measurer *measurer, Bytes measures, uint32_t count) {
  uint32_t marks = 0;
  for (uint32_t i = 0; i < count; i++) {
    if (*measure_at(measures, i) != RECORD_NULL) marks |= UINT32_C(1) << i;
  }
  return marks & measurer->groups;
}

static int read_marks(Table *table, Bytes key, uint32_t *marks) {
  Measurer *measurer = table->writer.measurer;
  *marks = 0;
  if (!measurer->groups) return SQLITE_OK;
  LS_TRY(reader_find(&measurer->reader, table_library(table, ORDER_LIBRARY), key));
  if (!measurer->reader.at_row) return store_libraries_disagree(table->store);
  *marks = marks_of(measurer, measurer->reader.measures, table->schema.shape.measures);
  return SQLITE_OK;
}

/* A new row takes the mark of each group that it starts. */
static int choose_marks(Table *table, Bytes key, uint32_t *marks) {
  Measurer *measurer = table->writer.measurer;
  for (uint32_t i = 0; i < table->schema.shape.measures; i++) {
    if (!(measurer->groups >> i & 1)) continue;
    LS_TRY(find_peer(table, i, key));
    if (!measurer->reader.at_row) *marks |= UINT32_C(1) << i;
  }
  return SQLITE_OK;
}

static int put_measures(Table *table, Bytes key, uint32_t marks, Bytes *payload) {
  Buffer *measured = &table->writer.measurer->payload;
  buffer_clear(measured);
  for (uint32_t i = 0; i < table->schema.shape.measures; i++) {
    const Measure measure = table->schema.measures[i];
    Value value = {.type = marks >> i & 1 ? SQLITE_INTEGER : SQLITE_NULL, .integer = 1};
    bool exact = true;
    if (measure.kind != MEASURE_GROUP)
      LS_TRY(measure_column(table, measure, key, *payload, &value, &exact));
    record_put(measured, &value);
  }
  buffer_put(measured, *payload);
  *payload = buffer_bytes(measured);
  return buffer_status(measured);
}

int measures_prepend(Table *table, Bytes key, bool replaces, Bytes *payload) {
  uint32_t marks = 0;
  LS_TRY(need_measurer(table));
  LS_TRY(replaces ? read_marks(table, key, &marks) : choose_marks(table, key, &marks));
  reader_leave_row(&table->writer.measurer->reader);
  return put_measures(table, key, marks, payload);
}

/* Gives one more mark to the row that the reader is at. */
static int mark_heir(Table *table, uint32_t measure) {
  static const Value mark = {.type = SQLITE_INTEGER, .integer = 1};
  Measurer *measurer = table->writer.measurer;
  Reader *reader = &measurer->reader;
  const Bytes measures = reader->measures;
  Bytes payload = {NULL, 0};
  buffer_clear(&measurer->key);
  buffer_clear(&measurer->payload);
  buffer_put(&measurer->key, reader->key);
  buffer_put(&measurer->payload, bytes_first(measures, measures_size(measures, measure)));
  record_put(&measurer->payload, &mark);
  buffer_put(&measurer->payload, bytes_after(measures, measures_size(measures, measure + 1)));
  LS_TRY(reader_payload(reader, 0, SIZE_MAX, &payload));
  buffer_put(&measurer->payload, payload);
  reader_leave_row(reader);
  if (measurer->key.failed || measurer->payload.failed) return SQLITE_NOMEM;
  return store_replace(table_library(table, ORDER_LIBRARY), buffer_bytes(&measurer->key),
                       buffer_bytes(&measurer->payload));
}

int measures_bequeath(Table *table, Bytes key) {
  uint32_t marks = 0;
  LS_TRY(need_measurer(table));
  LS_TRY(read_marks(table, key, &marks));
  for (uint32_t i = 0; marks; i++, marks >>= 1) {
    if (!(marks & 1)) continue;
    LS_TRY(find_peer(table, i, key));
    if (table->writer.measurer->reader.at_row) LS_TRY(mark_heir(table, i));
  }
  reader_leave_row(&table->writer.measurer->reader);
  return SQLITE_OK;
}

static bool measures_agree(const Value *stored, const Value *wanted, bool exact) {
  if (stored->type != wanted->type) return false;
  if (stored->type != SQLITE_FLOAT)
    return stored->type == SQLITE_NULL || stored->integer == wanted->integer;
  if (stored->real == wanted->real) return true;
  const double ratio = stored->real / wanted->real;
  return !exact && ratio > 1 - READING_ERROR && ratio < 1 + READING_ERROR;
}

/* Each group must have had exactly one mark by its last row. */
static bool mark_is_sound(Table *table, uint32_t measure, Bytes key, const Value *mark,
                          uint64_t position) {
  Measurer *measurer = table->writer.measurer;
  const uint32_t bit = UINT32_C(1) << measure;
  const Bytes prefix = group_prefix(&table->schema, measure, key);
  if (position == 0 || bytes_shared(buffer_bytes(&measurer->key), prefix) < prefix.size) {
    if (position > 0 && !(measurer->marked & bit)) return false;
    measurer->marked &= ~bit;
  }
  if (mark->type != SQLITE_NULL) {
    if (mark->type != SQLITE_INTEGER || mark->integer != 1 || (measurer->marked & bit))
      return false;
    measurer->marked |= bit;
  }
  return (measurer->marked & bit) ||
         position + 1 < library_rows(table_library(table, ORDER_LIBRARY));
}

int measures_check_row(Table *table, const Reader *reader, Bytes payload, uint64_t position) {
  Input measures = {.rest = reader->measures};
  LS_TRY(need_measurer(table));
  for (uint32_t i = 0; i < table->schema.shape.measures; i++) {
    const Measure measure = table->schema.measures[i];
    Value stored;
    Value wanted;
    bool exact = true;
    record_take(&measures, &stored);
    if (measure.kind == MEASURE_GROUP) {
      if (mark_is_sound(table, i, reader->key, &stored, position)) continue;
      return shadow_damaged(&table->store->shadow, "its count of distinct values is wrong");
    }
    LS_TRY(measure_column(table, measure, reader->key, payload, &wanted, &exact));
    if (measures_agree(&stored, &wanted, exact)) continue;
    return shadow_damaged(&table->store->shadow,
                          "what a row adds to a sum disagrees with its value");
  }
  Buffer *before = &table->writer.measurer->key;
  buffer_clear(before);
  buffer_put(before, reader->key);
  return buffer_status(before);
}
