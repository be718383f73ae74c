#include "table/inspect.h"

#include "array/pieces.h"
#include "store/evict.h"
#include "table/feed.h"
#include "table/lookup.h"

#define STATS_NAME "librarysort_stats"
#define STATS_SCHEMA                                                                               \
  "CREATE TABLE x(\"rows\" INTEGER, slots INTEGER, density REAL, epsilon REAL, stacks INTEGER, "   \
  "shelves INTEGER, inserts INTEGER, moves INTEGER, max_shift INTEGER, rebalances INTEGER, "       \
  "rebalance_moves INTEGER, table_name HIDDEN)"
#define SLOTS_NAME "librarysort_slots"
#define SLOTS_SCHEMA                                                                               \
  "CREATE TABLE x(slot INTEGER, stack INTEGER, shelf INTEGER, position INTEGER, table_name "       \
  "HIDDEN)"

enum { STATS_COLUMNS = 11, SLOTS_COLUMNS = 4 };

typedef struct Inspector {
  sqlite3_vtab base;
  Connection *connection;
  bool shows_slots;
} Inspector;

/* Where a walk over the slots is. It copies each shelf's bitmap, so writes cannot upset it. */
typedef struct Walk {
  uint32_t stack_index;
  uint32_t next_shelf; /* within the stack */
  uint32_t slot;       /* within the shelf */
  Slots slots;
  uint64_t last_slot; /* as it started, or INSERT ... SELECT would feed on its own slots */
  uint64_t shelves_seen;
  uint64_t rows_seen;
} Walk;

typedef struct Inspection {
  sqlite3_vtab_cursor base;
  Handle handle;
  sqlite3_value *name;
  bool finished;
  int64_t number; /* of the current row, from 1 */
  Walk walk;
  Value values[STATS_COLUMNS];
} Inspection;

static int inspector_connect(sqlite3 *db, void *connection, int argc, const char *const *argv,
                             sqlite3_vtab **made, char **error) {
  (void)argc;
  (void)error;
  const bool shows_slots = sqlite3_stricmp(argv[0], SLOTS_NAME) == 0;
  LS_TRY(sqlite3_declare_vtab(db, shows_slots ? SLOTS_SCHEMA : STATS_SCHEMA));
  LS_TRY(sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS));
  Inspector *inspector = ls_malloc(sizeof *inspector);
  if (!inspector) return SQLITE_NOMEM;
  *inspector = (Inspector){.connection = connection, .shows_slots = shows_slots};
  *made = &inspector->base;
  return SQLITE_OK;
}

static int inspector_disconnect(sqlite3_vtab *base) {
  ls_free(base);
  return SQLITE_OK;
}

static int name_column(const sqlite3_vtab *base) {
  return ((const Inspector *)base)->shows_slots ? SLOTS_COLUMNS : STATS_COLUMNS;
}

static int inspector_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  int status = SQLITE_OK;
  for (int i = 0; i < info->nConstraint; i++) {
    const struct sqlite3_index_constraint *constraint = &info->aConstraint[i];
    if (constraint->iColumn != name_column(base) || constraint->op != SQLITE_INDEX_CONSTRAINT_EQ) {
      continue;
    }
    status = SQLITE_CONSTRAINT;
    if (!constraint->usable) continue;
    info->aConstraintUsage[i] = (struct sqlite3_index_constraint_usage){.argvIndex = 1, .omit = 1};
    info->estimatedRows = ((Inspector *)base)->shows_slots ? 1000000 : 1;
    info->estimatedCost = (double)info->estimatedRows;
    return SQLITE_OK;
  }
  return status;
}

static int inspection_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
  (void)base;
  *opened = ls_zeroed(sizeof(Inspection));
  return *opened ? SQLITE_OK : SQLITE_NOMEM;
}

static void end_inspection(Inspection *inspection) {
  handle_close(&inspection->handle);
  sqlite3_value_free(inspection->name);
  *inspection = (Inspection){.base = inspection->base};
}

static int inspection_close(sqlite3_vtab_cursor *base) {
  end_inspection((Inspection *)base);
  ls_free(base);
  return SQLITE_OK;
}

static Value value_of_count(uint64_t count) {
  return value_of_integer((int64_t)count);
}

static Value value_of_ratio(uint64_t part, uint64_t whole) {
  return (Value){.type = SQLITE_FLOAT, .real = (double)part / (double)whole};
}

static int read_stats(Table *table, Value *values) {
  Library *library = table_library(table, ORDER_LIBRARY);
  uint64_t shelves = 0;
  LS_TRY(store_begin(table->store));
  for (uint32_t i = 0; i < library->stacks->count; i++) {
    LS_TRY(need_stack(library, i));
    shelves += shelves_of(library, i)->count;
    LS_TRY(cache_trim(table->store));
  }
  const Directory *stacks = library->stacks;
  const Counters *counters = &library->counters;
  const Value stats[STATS_COLUMNS] = {value_of_count(stacks->rows),
                                      value_of_count(stacks->slots),
                                      value_of_ratio(stacks->rows, stacks->slots),
                                      value_of_ratio(library->epsilon, EPSILON_UNIT),
                                      value_of_count(stacks->count),
                                      value_of_count(shelves),
                                      value_of_count(counters->inserts),
                                      value_of_count(counters->moves),
                                      value_of_count(counters->max_shift),
                                      value_of_count(counters->rebalances),
                                      value_of_count(counters->rebalance_moves)};
  memcpy(values, stats, sizeof stats);
  return SQLITE_OK;
}

static int enter_next_shelf(Table *table, Walk *walk, bool *finished) {
  Library *library = table_library(table, ORDER_LIBRARY);
  LS_TRY(store_begin(table->store));
  if (walk->shelves_seen == 0) walk->last_slot = library->stacks->slots;
  for (; walk->stack_index < library->stacks->count; walk->stack_index++, walk->next_shelf = 0) {
    LS_TRY(need_stack(library, walk->stack_index));
    const Stack *stack = stack_at(library, walk->stack_index);
    if (walk->next_shelf >= stack->shelves->count) continue;
    Entry *entry = &stack->shelves->entries[walk->next_shelf++];
    LS_TRY(need_shelf(library, stack, entry));
    walk->slots = entry->shelf->slots;
    walk->slot = 0;
    walk->shelves_seen++;
    return SQLITE_OK;
  }
  *finished = true;
  return SQLITE_OK;
}

static int read_next_slot(Inspection *inspection) {
  Walk *walk = &inspection->walk;
  if (++walk->slot >= walk->slots.count) {
    LS_TRY(enter_next_shelf(inspection->handle.table, walk, &inspection->finished));
  }
  inspection->finished |= (uint64_t)inspection->number > walk->last_slot;
  if (inspection->finished) return SQLITE_OK;
  const bool is_row = slot_is_occupied(&walk->slots, walk->slot);
  inspection->values[0] = value_of_integer(inspection->number);
  inspection->values[1] = value_of_count(walk->stack_index + 1);
  inspection->values[2] = value_of_count(walk->shelves_seen);
  inspection->values[3] = is_row ? value_of_count(++walk->rows_seen) : (Value){.type = SQLITE_NULL};
  return SQLITE_OK;
}

static int inspection_next(sqlite3_vtab_cursor *base) {
  Inspection *inspection = (Inspection *)base;
  Table *table = inspection->handle.table;
  const bool shows_slots = ((Inspector *)base->pVtab)->shows_slots;
  inspection->finished = ++inspection->number > 1 && !shows_slots;
  if (inspection->finished) return SQLITE_OK;
  const int status =
      shows_slots ? read_next_slot(inspection) : read_stats(table, inspection->values);
  if (status != SQLITE_OK) base->pVtab->zErrMsg = store_message(table->store, status);
  return status;
}

static int inspection_filter(sqlite3_vtab_cursor *base, int flags, const char *plan, int argc,
                             sqlite3_value **argv) {
  (void)flags;
  (void)plan;
  Inspection *inspection = (Inspection *)base;
  Inspector *inspector = (Inspector *)base->pVtab;
  end_inspection(inspection);
  if (argc == 0) {
    const char *name = inspector->shows_slots ? SLOTS_NAME : STATS_NAME;
    inspector->base.zErrMsg = sqlite3_mprintf("%s needs a table's name: %s('t')", name, name);
    return SQLITE_ERROR;
  }
  inspection->name = sqlite3_value_dup(argv[0]);
  if (!inspection->name) return SQLITE_NOMEM;
  LS_TRY(
      handle_open(inspector->connection, argv[0], &inspection->handle, &inspector->base.zErrMsg));
  const int status = table_refresh(inspection->handle.table);
  inspector->base.zErrMsg = table_take_message(inspection->handle.table, status);
  return status == SQLITE_OK ? inspection_next(base) : status;
}

static int inspection_eof(sqlite3_vtab_cursor *base) {
  return ((const Inspection *)base)->finished;
}

static int inspection_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int index) {
  const Inspection *inspection = (const Inspection *)base;
  if (index == name_column(base->pVtab)) {
    sqlite3_result_value(context, inspection->name);
  } else {
    value_result(context, &inspection->values[index]);
  }
  return SQLITE_OK;
}

static int inspection_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = ((const Inspection *)base)->number;
  return SQLITE_OK;
}

int inspect_register(Connection *connection) {
  static const sqlite3_module module = {.xConnect = inspector_connect,
                                        .xBestIndex = inspector_best_index,
                                        .xDisconnect = inspector_disconnect,
                                        .xOpen = inspection_open,
                                        .xClose = inspection_close,
                                        .xFilter = inspection_filter,
                                        .xNext = inspection_next,
                                        .xEof = inspection_eof,
                                        .xColumn = inspection_column,
                                        .xRowid = inspection_rowid};
  sqlite3 *db = connection->cache.db;
  LS_TRY(sqlite3_create_module_v2(db, STATS_NAME, &module, connection_retain(connection),
                                  connection_release));
  return sqlite3_create_module_v2(db, SLOTS_NAME, &module, connection_retain(connection),
                                  connection_release);
}
