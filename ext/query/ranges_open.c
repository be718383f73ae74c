/* From a plan's code and xFilter's arguments to levels of spans. */
#include "query/ranges.h"

#include <math.h>

#include "store/evict.h"

/* The steps of a plan's code that are still to read. */
typedef struct Steps {
  const char *code;
  sqlite3_value **argv;
} Steps;

static Step peek_step(const Steps *steps) {
  return (Step)steps->code[steps->code[0] == MARK_LOOSE];
}

static Bound take_step(Steps *steps) {
  const Bound bound = {peek_step(steps), steps->code[0] == MARK_LOOSE, *steps->argv++};
  steps->code += 1 + bound.loose;
  return bound;
}

static Field field_of(const Table *table, const Term *term) {
  return (Field){&term->order, table->schema.columns[term->column].affinity,
                 table_holds_numerals(table, term->column)};
}

/* Makes a level of the spans from `level.first` on. */
static int add_level(Ranges *ranges, Level level) {
  level.count = spans_count(&ranges->spans) - level.first;
  level.start = ranges->prefix.size;
  buffer_put(&ranges->levels, (Bytes){(const uint8_t *)&level, sizeof level});
  if (level.count == 0) ranges->finished = true;
  return buffer_status(&ranges->levels);
}

static LS_NOINLINE int open_equality_level(Ranges *ranges, const Term *term, const Field *field,
                                           Bound bound) {
  Level level = {field->order, .first = spans_count(&ranges->spans)};
  if (bound.step != STEP_IN && spans_match_as_number(field, bound)) {
    ranges->has_zone = true;
    if (bound.step == STEP_EQUAL && !sqlite3_value_frombind(bound.argument)) {
      level.may_be_listed = &ranges->table->schema.columns[term->column];
    }
    level.numeral = numeral_of(bound.argument, field->order);
    ranges->sieve.db = ranges->table->store->shadow.db;
  }
  LS_TRY(spans_add_equality(&ranges->spans, field, bound));
  return add_level(ranges, level);
}

/* Infinity is written as a word, which no search for numerals meets. */
static bool seeks_written_infinity(const Field *field, Bound bound) {
  return field->affinity == AFFINITY_TEXT && bound.step == STEP_EQUAL &&
         sqlite3_value_type(bound.argument) == SQLITE_FLOAT &&
         isinf(sqlite3_value_double(bound.argument)) && !sqlite3_value_frombind(bound.argument);
}

static int open_equality(Ranges *ranges, const Term *term, Bound bound) {
  const Field field = field_of(ranges->table, term);
  if (seeks_written_infinity(&field, bound)) {
    const Column *column = &ranges->table->schema.columns[term->column];
    LS_TRY(hidden_list_vet(&ranges->hidden_list, ranges->table, column, SPELLING_INEXACT));
  }
  if (bound.step == STEP_IN || ranges->levels.size > 0 || spans_match_as_number(&field, bound)) {
    return open_equality_level(ranges, term, &field, bound);
  }
  /* Mostly it is one value, and needs no level. */
  Value value;
  LS_TRY(spans_read(&field, bound, &value));
  if (value.type == SQLITE_NULL && bound.step == STEP_EQUAL) ranges->finished = true;
  key_put(&ranges->prefix, &value, &term->order);
  return buffer_status(&ranges->prefix);
}

static int open_range(Ranges *ranges, const Term *term, Steps *steps) {
  Bound bounds[2];
  uint32_t count = 0;
  while (count < LS_COUNT(bounds) && steps->code[0] && steps->code[0] != MARK_COLUMN) {
    bounds[count++] = take_step(steps);
  }
  const Field field = field_of(ranges->table, term);
  const size_t first = spans_count(&ranges->spans);
  LS_TRY(spans_add_range(&ranges->spans, &field, bounds, count));
  return add_level(ranges, (Level){&term->order, .first = first});
}

static int add_level_of_keys(Ranges *ranges) {
  LS_TRY(spans_add_gathered(&ranges->spans));
  ranges->whole_keys = true;
  return add_level(ranges, (Level){0});
}

static int open_position_list(Ranges *ranges, sqlite3_value *list, Reader *reader) {
  const int64_t rows = (int64_t)library_rows(ranges->library);
  Bound bound = {.step = STEP_EQUAL};
  int status = sqlite3_vtab_in_first(list, &bound.argument);
  for (; status == SQLITE_OK; status = sqlite3_vtab_in_next(list, &bound.argument)) {
    Positions positions = {1, rows};
    LS_TRY(positions_narrow(&positions, bound, AFFINITY_NUMERIC));
    if (positions.first > positions.last) continue;
    LS_TRY(cache_trim(ranges->table->store));
    LS_TRY(reader_select(reader, ranges->library, (uint64_t)positions.first - 1));
    spans_gather(&ranges->spans, reader->key);
  }
  return status == SQLITE_DONE ? add_level_of_keys(ranges) : status;
}

/* Positions become keys at once, so that the scan keeps to the same rows if the table changes. */
static int key_at(Ranges *ranges, int64_t position, Reader *reader, Buffer *key) {
  LS_TRY(reader_select(reader, ranges->library, (uint64_t)position - 1));
  buffer_put(key, reader->key);
  return buffer_status(key);
}

static int open_offset(Ranges *ranges, sqlite3_value *argument) {
  Value value;
  LS_TRY(value_read(&value, argument, AFFINITY_NUMERIC));
  if (value.type == SQLITE_INTEGER && value.integer > 0) ranges->offset = (uint64_t)value.integer;
  return SQLITE_OK;
}

/* Only a well-formed key can be a row's, and none of those is a prefix of another. */
static int gather_hidden_key(Ranges *ranges, sqlite3_value *argument) {
  const Index *index = schema_row_key(&ranges->table->schema);
  Value key;
  if (sqlite3_value_type(argument) != SQLITE_BLOB) return SQLITE_OK;
  LS_TRY(value_read(&key, argument, AFFINITY_NONE));
  Bytes rest = key.bytes;
  for (uint32_t i = 0; i < index->count; i++) {
    const size_t size = key_field_size(rest, &index->terms[i].order);
    if (size == 0) return SQLITE_OK;
    rest = bytes_after(rest, size);
  }
  if (rest.size == 0) spans_gather(&ranges->spans, key.bytes);
  return SQLITE_OK;
}

static int open_hidden_keys(Ranges *ranges, Bound bound) {
  if (bound.step != STEP_IN) {
    LS_TRY(gather_hidden_key(ranges, bound.argument));
    return add_level_of_keys(ranges);
  }
  sqlite3_value *key = NULL;
  int status = sqlite3_vtab_in_first(bound.argument, &key);
  for (; status == SQLITE_OK; status = sqlite3_vtab_in_next(bound.argument, &key)) {
    LS_TRY(gather_hidden_key(ranges, key));
  }
  return status == SQLITE_DONE ? add_level_of_keys(ranges) : status;
}

static int open_computed_step(Ranges *ranges, SqlColumn column, Bound bound, Reader *reader,
                              Positions *positions) {
  if (column.role == ROLE_KEY) return open_hidden_keys(ranges, bound);
  if (column.role == ROLE_WINDOW) {
    if (ranges->seek.index == NO_COLUMN) ranges->seek = window_seek_all(column.index);
    return window_seek_narrow(&ranges->seek, &ranges->table->schema, bound);
  }
  switch (bound.step) {
  case STEP_LIMIT: return SQLITE_OK;
  case STEP_OFFSET: return open_offset(ranges, bound.argument);
  case STEP_IN: return open_position_list(ranges, bound.argument, reader);
  default: return positions_narrow(positions, bound, AFFINITY_NUMERIC);
  }
}

static int open_computed(Ranges *ranges, Steps *steps, Reader *reader) {
  const int64_t rows = (int64_t)library_rows(ranges->library);
  Positions positions = {1, rows};
  uint32_t column = 0;
  while (steps->code[0]) {
    if (steps->code[0] == MARK_COLUMN) column = plan_read_number(&steps->code);
    LS_TRY(open_computed_step(ranges, ranges->table->schema.sql_columns[column], take_step(steps),
                              reader, &positions));
  }
  if (positions.first > positions.last) ranges->finished = true;
  if (ranges->finished) return SQLITE_OK;
  if (positions.first > 1) LS_TRY(key_at(ranges, positions.first, reader, &ranges->floor));
  if (positions.last == rows) return SQLITE_OK;
  LS_TRY(key_at(ranges, positions.last, reader, &ranges->ceiling));
  key_pass_prefix(&ranges->ceiling);
  return SQLITE_OK;
}

static void reset_ranges(Ranges *ranges) {
  buffer_recycle(&ranges->prefix);
  buffer_recycle(&ranges->floor);
  buffer_recycle(&ranges->ceiling);
  buffer_clear(&ranges->levels);
  spans_recycle(&ranges->spans);
  ranges->finished = ranges->has_zone = false;
  ranges->equalities = 0;
  ranges->depth = 0;
  ranges->offset = 0;
  ranges->seek.index = NO_COLUMN;
}

int ranges_open(Ranges *ranges, int flags, const char *code, sqlite3_value **argv, Reader *reader) {
  const uint32_t library = plan_library(flags);
  const Index *index = &ranges->table->schema.indexes[library];
  Steps steps = {code, argv};
  reset_ranges(ranges);
  ranges->flags = flags;
  ranges->library = table_library(ranges->table, library);
  while (step_is_equality(peek_step(&steps))) {
    LS_TRY(open_equality(ranges, &index->terms[ranges->equalities++], take_step(&steps)));
  }
  ranges->whole_keys = ranges->equalities == index->count;
  if (steps.code[0] && steps.code[0] != MARK_COLUMN) {
    LS_TRY(open_range(ranges, &index->terms[ranges->equalities], &steps));
  }
  return steps.code[0] ? open_computed(ranges, &steps, reader) : SQLITE_OK;
}

void ranges_free(Ranges *ranges) {
  buffer_free(&ranges->prefix);
  buffer_free(&ranges->floor);
  buffer_free(&ranges->ceiling);
  buffer_free(&ranges->levels);
  spans_free(&ranges->spans);
  sieve_free(&ranges->sieve);
  windows_clear(&ranges->windows);
}
