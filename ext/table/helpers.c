#include "table/helpers.h"

#include "query/tally.h"
#include "store/evict.h"
#include "table/feed.h"
#include "table/lookup.h"

void helper_fail(sqlite3_context *context, int status, const char *message) {
  if (status == SQLITE_NOMEM) {
    sqlite3_result_error_nomem(context);
  } else {
    sqlite3_result_error(context, message ? message : sqlite3_errstr(status), -1);
    sqlite3_result_error_code(context, status);
  }
}

static void free_handle(void *handle) {
  handle_close(handle);
  ls_free(handle);
}

typedef int Helper(Table *table, sqlite3_context *context, int argc, sqlite3_value **argv);

/* Runs `helper` on the table that the first argument names. A constant name is looked up once. */
static void with_table(Helper *helper, sqlite3_context *context, int argc, sqlite3_value **argv) {
  Handle *kept = sqlite3_get_auxdata(context, 0);
  Handle *handle = kept ? kept : ls_zeroed(sizeof *handle);
  char *error = NULL;
  int status = handle ? SQLITE_OK : SQLITE_NOMEM;
  if (handle && !kept) status = handle_open(sqlite3_user_data(context), argv[0], handle, &error);
  if (status == SQLITE_OK) {
    status = helper(handle->table, context, argc, argv);
    error = table_take_message(handle->table, status);
  }
  if (status != SQLITE_OK) helper_fail(context, status, error);
  sqlite3_free(error);
  if (kept || !handle) return;
  if (status == SQLITE_OK) {
    sqlite3_set_auxdata(context, 0, handle, free_handle);
  } else {
    free_handle(handle);
  }
}

/* Sets `key` to a bound of BETWEEN, as an order key starts. Leaves it empty for NULL. */
static int put_count_bound(const Schema *schema, sqlite3_value *argument, Buffer *key) {
  const Term *term = schema->indexes[ORDER_LIBRARY].terms;
  const Affinity affinity = LS_MIN(schema->columns[term->column].affinity, AFFINITY_NUMERIC);
  /* Affinity converts text in place, and the argument may be a constant that others share. */
  const bool converts = affinity == AFFINITY_NUMERIC && sqlite3_value_type(argument) == SQLITE_TEXT;
  sqlite3_value *copy = converts ? sqlite3_value_dup(argument) : NULL;
  if (converts && !copy) return SQLITE_NOMEM;
  Value value;
  const int status = value_read(&value, copy ? copy : argument, affinity);
  buffer_clear(key);
  if (status == SQLITE_OK && value.type != SQLITE_NULL) key_put(key, &value, &term->order);
  sqlite3_value_free(copy);
  return status == SQLITE_OK ? buffer_status(key) : status;
}

static int measure_between(Table *table, sqlite3_value **bounds, Reader *reader, Stretch *rows) {
  const bool descending = table->schema.indexes[ORDER_LIBRARY].terms->order.descending;
  LS_TRY(put_count_bound(&table->schema, bounds[descending], &reader->low));
  LS_TRY(put_count_bound(&table->schema, bounds[!descending], &reader->high));
  *rows = (Stretch){0, 0};
  if (reader->low.size == 0 || reader->high.size == 0) return SQLITE_OK;
  key_pass_prefix(&reader->high);
  return reader_measure(reader, table_library(table, ORDER_LIBRARY), &rows->first, &rows->end);
}

/* The rows between two bounds, or with NULL all of them. */
static int find_rows(Table *table, sqlite3_value **bounds, Stretch *rows) {
  LS_TRY(table_refresh(table));
  LS_TRY(store_begin(table->store));
  *rows = (Stretch){0, library_rows(table_library(table, ORDER_LIBRARY))};
  Reader *reader = &table->writer.reader;
  const int status = bounds ? measure_between(table, bounds, reader, rows) : SQLITE_OK;
  reader_rest(reader);
  return status;
}

static int count_rows(Table *table, sqlite3_context *context, int argc, sqlite3_value **argv) {
  Stretch rows = {0, 0};
  LS_TRY(find_rows(table, argc > 1 ? argv + 1 : NULL, &rows));
  sqlite3_result_int64(context, (sqlite3_int64)(rows.end - rows.first));
  return SQLITE_OK;
}

static int find_addends(Table *table, sqlite3_value *argument, uint32_t *measure) {
  const Schema *schema = &table->schema;
  const char *table_name = table->store->shadow.name;
  if (sqlite3_value_type(argument) != SQLITE_TEXT) {
    return table_refuse(
        table, sqlite3_mprintf("librarysort_sum: a column's name must be text, in single quotes"));
  }
  const char *name = (const char *)sqlite3_value_text(argument);
  if (!name) return SQLITE_NOMEM;
  for (*measure = 0; *measure < schema->shape.measures; ++*measure) {
    const Measure *found = &schema->measures[*measure];
    if (found->kind == MEASURE_ADDEND &&
        sqlite3_stricmp(schema->columns[found->subject].name, name) == 0)
      return SQLITE_OK;
  }
  return table_refuse(
      table,
      sqlite3_mprintf(
          "librarysort_sum: no window column of %s sums or averages %Q; declare one, or use sum()",
          table_name, name));
}

static int sum_rows(Table *table, sqlite3_context *context, int argc, sqlite3_value **argv) {
  uint32_t measure = 0;
  Stretch rows = {0, 0};
  Total total;
  Value sum;
  LS_TRY(find_addends(table, argv[1], &measure));
  LS_TRY(find_rows(table, argc > 2 ? argv + 2 : NULL, &rows));
  LS_TRY(total_of_rows(table->store, measure, rows, &total));
  LS_TRY(total_as_sum(&total, table, &sum));
  value_result(context, &sum);
  return SQLITE_OK;
}

static int check_rows(Table *table, sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  char *damage = NULL;
  LS_TRY(table_examine(table, &damage));
  sqlite3_result_text(context, damage ? damage : "ok", -1, damage ? sqlite3_free : SQLITE_STATIC);
  return SQLITE_OK;
}

static void count_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  with_table(count_rows, context, argc, argv);
}

static void sum_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  with_table(sum_rows, context, argc, argv);
}

static void check_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  with_table(check_rows, context, argc, argv);
}

static int set_budget(Cache *cache, sqlite3_value *argument, char **error) {
  Value bytes;
  LS_TRY(value_read(&bytes, argument, AFFINITY_NUMERIC));
  if (bytes.type != SQLITE_INTEGER || bytes.integer < 0) {
    *error = sqlite3_mprintf("librarysort_config: cache_size is a whole number of bytes, not %Q",
                             sqlite3_value_text(argument));
    return SQLITE_ERROR;
  }
  cache->budget = (uint64_t)bytes.integer;
  if (cache->latest) cache_recount(cache->latest);
  return cache->memory > cache->budget && !cache->busy ? cache_evict(cache) : SQLITE_OK;
}

static void config_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  Cache *cache = &((Connection *)sqlite3_user_data(context))->cache;
  const char *name = (const char *)sqlite3_value_text(argv[0]);
  char *error = NULL;
  int status = SQLITE_OK;
  if (!name && sqlite3_value_type(argv[0]) != SQLITE_NULL) {
    status = SQLITE_NOMEM;
  } else if (sqlite3_stricmp(name, "cache_size") != 0) {
    error = sqlite3_mprintf("librarysort_config: unknown setting %Q; the only one is 'cache_size'",
                            name);
    status = SQLITE_ERROR;
  } else if (argc > 1) {
    status = set_budget(cache, argv[1], &error);
  }
  sqlite3_result_int64(context, (sqlite3_int64)cache->budget);
  if (status != SQLITE_OK) helper_fail(context, status, error);
  sqlite3_free(error);
}

int helpers_register(Connection *connection) {
  static const struct {
    const char *name;
    int argc;
    int flags;
    void (*call)(sqlite3_context *, int, sqlite3_value **);
  } helpers[] = {{"librarysort_count", 1, SQLITE_INNOCUOUS, count_function},
                 {"librarysort_count", 3, SQLITE_INNOCUOUS, count_function},
                 {"librarysort_sum", 2, SQLITE_INNOCUOUS, sum_function},
                 {"librarysort_sum", 4, SQLITE_INNOCUOUS, sum_function},
                 {"librarysort_check", 1, SQLITE_INNOCUOUS, check_function},
                 {"librarysort_config", 1, SQLITE_DIRECTONLY, config_function},
                 {"librarysort_config", 2, SQLITE_DIRECTONLY, config_function}};
  for (size_t i = 0; i < LS_COUNT(helpers); i++) {
    LS_TRY(sqlite3_create_function_v2(connection->cache.db, helpers[i].name, helpers[i].argc,
                                      SQLITE_UTF8 | helpers[i].flags, connection_retain(connection),
                                      helpers[i].call, NULL, NULL, connection_release));
  }
  return SQLITE_OK;
}
