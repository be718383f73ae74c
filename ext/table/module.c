#include "table/module.h"

#include "query/cursor.h"
#include "query/stream.h"
#include "schema/declaration.h"
#include "store/evict.h"
#include "store/transaction.h"
#include "table/feed.h"
#include "table/helpers.h"
#include "table/inspect.h"
#include "value/probe.h"

static Store *store_of(sqlite3_vtab *base) {
  return ((Table *)base)->store;
}

static Feed *feed_of(sqlite3_vtab *base) {
  return ((Table *)base)->feed;
}

static int tell_feed(sqlite3_vtab *base, FeedEvent event, int level) {
  Feed *feed = feed_of(base);
  return feed ? feed->methods->hear(feed, event, level) : SQLITE_OK;
}

static int on_begin(sqlite3_vtab *base) {
  Table *table = (Table *)base;
  if (table->joined) return SQLITE_OK;
  LS_TRY(table_status(table, streams_land(table)));
  table->joined = true;
  table->joined_late = table->store->writers > 0;
  store_join(table->store);
  return SQLITE_OK;
}

static void leave_transaction(Table *table) {
  if (table->joined) store_leave(table->store);
  table->joined = false;
  writer_leave_transaction(table);
}

static int on_disconnect(sqlite3_vtab *base) {
  Table *table = (Table *)base;
  if (table->feed) table->feed->methods->close(table->feed);
  if (table->store) {
    leave_transaction(table);
    cursor_free(table->spare_cursor);
    survey_free(&table->survey);
    writer_close(&table->writer);
    store_release(table->store);
  }
  schema_free(&table->schema);
  connection_release(table->connection);
  sqlite3_free(base->zErrMsg);
  ls_free(table);
  return SQLITE_OK;
}

/* Gives SQLite the message of a statement of ours that failed. */
static int with_sql_error(Table *table, int status) {
  if (status == SQLITE_OK || status == SQLITE_NOMEM) return status;
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = sqlite3_mprintf("%s", sqlite3_errmsg(table->connection->cache.db));
  return status;
}

static int declare_table(Table *table, sqlite3 *db) {
  char *sql = schema_describe(&table->schema, db);
  const int status = sql ? sqlite3_declare_vtab(db, sql) : SQLITE_NOMEM;
  sqlite3_free(sql);
  LS_TRY(with_sql_error(table, status));
  /* No conflict clause may pass over a feed's refusal. */
  LS_TRY(sqlite3_vtab_config(db, SQLITE_VTAB_CONSTRAINT_SUPPORT, table->feed == NULL));
  return sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
}

/* Keys are stored in our order, so SQLite must mean the same by each collation's name. */
static int check_collations(Table *table, sqlite3 *db) {
  const Index *order = &table->schema.indexes[ORDER_LIBRARY];
  for (const Term *term = order->terms; term < order->terms + order->count; term++) {
    bool replaced = false;
    LS_TRY(with_sql_error(table, probe_is_replaced(db, term->order.collation, &replaced)));
    if (!replaced) continue;
    table->base.zErrMsg = sqlite3_mprintf(
        "librarysort: this connection has replaced the collation %s, so the table cannot order by "
        "it; give the replacement another name",
        collation_name(term->order.collation));
    return SQLITE_ERROR;
  }
  return SQLITE_OK;
}

static int read_declaration(Table *table, int argc, const char *const *argv, bool create) {
  int encoding = SQLITE_UTF8;
  LS_TRY(with_sql_error(table, probe_encoding(table->connection->cache.db, &encoding)));
  LS_TRY(table->connection->feed_methods->open(table, argc, argv, encoding, create));
  if (table->feed) return SQLITE_OK;
  return declaration_parse(argc - MODULE_ARGUMENTS, argv + MODULE_ARGUMENTS, encoding,
                           &table->schema, &table->base.zErrMsg);
}

/* Reads no rows, so that a damaged table can still be dropped. */
static int set_up_table(Table *table, int argc, const char *const *argv, bool create) {
  Cache *cache = &table->connection->cache;
  LS_TRY(read_declaration(table, argc, argv, create));
  LS_TRY(check_collations(table, cache->db));
  LS_TRY(declare_table(table, cache->db));
  LS_TRY(store_acquire(cache, argv[1], argv[2], table->schema.shape, &table->store));
  LS_TRY(writer_open(&table->writer, table));
  if (!create) return store_claim(table->store);
  on_begin(&table->base); /* SQLite adds a new table to the transaction without calling this */
  LS_TRY(with_sql_error(table, store_create(table->store)));
  return table->feed ? table->feed->methods->create(table->feed) : SQLITE_OK;
}

static int make_table(Connection *connection, int argc, const char *const *argv, bool create,
                      sqlite3_vtab **made, char **error) {
  Table *table = ls_zeroed(sizeof *table);
  if (!table) return SQLITE_NOMEM;
  table->connection = connection_retain(connection);
  const int status = set_up_table(table, argc, argv, create);
  if (status == SQLITE_OK) {
    *made = &table->base;
    return SQLITE_OK;
  }
  *error = table->base.zErrMsg;
  table->base.zErrMsg = NULL;
  on_disconnect(&table->base);
  return status;
}

static int on_create(sqlite3 *db, void *connection, int argc, const char *const *argv,
                     sqlite3_vtab **made, char **error) {
  (void)db;
  return make_table(connection, argc, argv, true, made, error);
}

static int on_connect(sqlite3 *db, void *connection, int argc, const char *const *argv,
                      sqlite3_vtab **made, char **error) {
  (void)db;
  return make_table(connection, argc, argv, false, made, error);
}

static int on_destroy(sqlite3_vtab *base) {
  Feed *feed = feed_of(base);
  if (feed) LS_TRY(feed->methods->drop(feed));
  LS_TRY(store_drop(store_of(base)));
  return on_disconnect(base);
}

static int on_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  if (feed_of(base)) feed_of(base)->replanned = true;
  return plan_best_index(base, info);
}

static int on_open(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
  LS_TRY(table_settle((Table *)base));
  return cursor_open(base, opened);
}

static int on_filter(sqlite3_vtab_cursor *base, int flags, const char *plan, int argc,
                     sqlite3_value **argv) {
  LS_TRY(table_refresh((Table *)base->pVtab));
  return cursor_filter(base, flags, plan, argc, argv);
}

static int on_close(sqlite3_vtab_cursor *base) {
  table_settle_at_close((Table *)base->pVtab);
  return cursor_close(base);
}

static int on_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
  Feed *feed = feed_of(base);
  return feed ? feed->methods->update(feed, argc, argv) : table_update(base, argc, argv, rowid);
}

static int on_sync(sqlite3_vtab *base) {
  LS_TRY(tell_feed(base, FEED_SYNC, 0));
  LS_TRY(table_settle((Table *)base));
  return table_status((Table *)base, store_sync(store_of(base)));
}

static int on_rename(sqlite3_vtab *base, const char *name) {
  LS_TRY(table_settle((Table *)base));
  LS_TRY(table_status((Table *)base, store_save(store_of(base))));
  Feed *feed = feed_of(base);
  if (feed) LS_TRY(feed->methods->rename(feed, name));
  return with_sql_error((Table *)base, store_rename(store_of(base), name));
}

static int on_commit(sqlite3_vtab *base) {
  tell_feed(base, FEED_COMMIT, 0);
  store_commit(store_of(base));
  leave_transaction((Table *)base);
  return SQLITE_OK;
}

static int on_rollback(sqlite3_vtab *base) {
  tell_feed(base, FEED_ROLLBACK, 0);
  writer_rollback_to((Table *)base, -1);
  store_save_if_closing(store_of(base));
  store_rollback(store_of(base));
  leave_transaction((Table *)base);
  return SQLITE_OK;
}

static int on_savepoint(sqlite3_vtab *base, int level) {
  tell_feed(base, FEED_SAVEPOINT, level);
  LS_TRY(writer_savepoint((Table *)base, level));
  if (((Table *)base)->joined_late) return SQLITE_OK;
  const int status = store_savepoint(store_of(base), level);
  store_of(base)->shadow.problem = NULL; /* SQLite takes no message from here */
  return status;
}

static int on_release(sqlite3_vtab *base, int level) {
  const int told = tell_feed(base, FEED_RELEASE, level);
  const int released = store_release_savepoint(store_of(base), level);
  const int status = told == SQLITE_OK ? released : told;
  sqlite3_free(table_take_message((Table *)base, status)); /* SQLite takes none from here */
  return status;
}

static int on_rollback_to(sqlite3_vtab *base, int level) {
  tell_feed(base, FEED_ROLLBACK_TO, level);
  writer_rollback_to((Table *)base, level);
  store_rollback_to(store_of(base), level);
  return SQLITE_OK;
}

static int on_integrity(sqlite3_vtab *base, const char *schema, const char *name, int flags,
                        char **damage) {
  (void)schema;
  (void)name;
  (void)flags;
  return table_status((Table *)base, table_examine((Table *)base, damage));
}

/* Version 4 of sqlite3_module, so that a build with older headers still serves newer hosts. */
typedef struct Module {
  sqlite3_module base;
#if SQLITE_VERSION_NUMBER < 3044000
  int (*xIntegrity)(sqlite3_vtab *, const char *, const char *, int, char **);
#endif
} Module;

static int create_module(Connection *connection) {
  static const Module module = {
    .base.iVersion = 4,
    .base.xCreate = on_create,
    .base.xConnect = on_connect,
    .base.xBestIndex = on_best_index,
    .base.xDisconnect = on_disconnect,
    .base.xDestroy = on_destroy,
    .base.xOpen = on_open,
    .base.xClose = on_close,
    .base.xFilter = on_filter,
    .base.xNext = cursor_next,
    .base.xEof = cursor_eof,
    .base.xColumn = cursor_column,
    .base.xRowid = cursor_rowid,
    .base.xUpdate = on_update,
    .base.xBegin = on_begin,
    .base.xSync = on_sync,
    .base.xCommit = on_commit,
    .base.xRollback = on_rollback,
    .base.xRename = on_rename,
    .base.xSavepoint = on_savepoint,
    .base.xRelease = on_release,
    .base.xRollbackTo = on_rollback_to,
    .base.xShadowName = shadow_is_suffix,
#if SQLITE_VERSION_NUMBER < 3044000
    .xIntegrity = on_integrity
#else
    .base.xIntegrity = on_integrity
#endif
  };
  return sqlite3_create_module_v2(connection->cache.db, "librarysort", &module.base,
                                  connection_retain(connection), connection_release);
}

int module_register(sqlite3 *db, int (*register_feed)(Connection *)) {
  Connection *connection = ls_malloc(sizeof *connection);
  if (!connection) return SQLITE_NOMEM;
  *connection = (Connection){.cache = {.db = db, .budget = DEFAULT_BUDGET}, .references = 1};
  int status = helpers_register(connection);
  if (status == SQLITE_OK) status = inspect_register(connection);
  if (status == SQLITE_OK) status = register_feed(connection);
  /* Last, since its presence is what says that loading is complete. */
  if (status == SQLITE_OK) status = create_module(connection);
  connection_release(connection);
  return status;
}
