#include "table/lookup.h"

void handle_close(Handle *handle) {
  sqlite3_finalize(handle->statement);
  *handle = (Handle){0};
}

/* Lets SQLite resolve the name, by planning a query that reads no row. */
int handle_try(Connection *connection, const char *schema, const char *name, Handle *handle) {
  sqlite3 *db = connection->cache.db;
  char *sql = schema ? sqlite3_mprintf("SELECT (SELECT 1 FROM \"%w\".\"%w\" LIMIT 0)", schema, name)
                     : sqlite3_mprintf("SELECT (SELECT 1 FROM \"%w\" LIMIT 0)", name);
  if (!sql) return SQLITE_NOMEM;
  connection->planned = NULL;
  int status = sqlite3_prepare_v2(db, sql, -1, &handle->statement, NULL);
  sqlite3_free(sql);
  LS_TRY(status);
  Table *prepared = connection->planned;
  connection->planned = NULL;
  status = sqlite3_step(handle->statement);
  if (status != SQLITE_ROW) return status;
  const bool again = sqlite3_stmt_status(handle->statement, SQLITE_STMTSTATUS_REPREPARE, 0) > 0;
  handle->table = again ? connection->planned : prepared;
  /* Another module may plan a query of our table as it connects. */
  if (handle->table && sqlite3_stricmp(handle->table->store->shadow.name, name) != 0) {
    handle->table = NULL;
  }
  /* So does a view, which may have its name in another schema, but has no metadata. */
  status = sqlite3_table_column_metadata(db, schema, name, NULL, NULL, NULL, NULL, NULL, NULL);
  if (status != SQLITE_OK) handle->table = NULL;
  return status == SQLITE_ERROR ? SQLITE_OK : status;
}

/* Tries each dot as the one that follows a schema's name. */
static int try_qualified(Connection *connection, const char *name, Handle *handle) {
  int status = SQLITE_ERROR;
  for (const char *dot = strchr(name, '.'); dot && status == SQLITE_ERROR;
       dot = strchr(dot + 1, '.')) {
    handle_close(handle);
    char *schema = sqlite3_mprintf("%.*s", (int)(dot - name), name);
    status = schema ? handle_try(connection, schema, dot + 1, handle) : SQLITE_NOMEM;
    sqlite3_free(schema);
  }
  return status;
}

int handle_open(Connection *connection, sqlite3_value *name, Handle *handle, char **error) {
  if (sqlite3_value_type(name) != SQLITE_TEXT) {
    *error = sqlite3_mprintf("librarysort: a table's name must be text, in single quotes");
    return SQLITE_ERROR;
  }
  const char *text = (const char *)sqlite3_value_text(name);
  int status = text ? handle_try(connection, NULL, text, handle) : SQLITE_NOMEM;
  if (status == SQLITE_ERROR) status = try_qualified(connection, text, handle);
  if (status == SQLITE_OK && handle->table) return SQLITE_OK;
  if (status == SQLITE_OK) {
    *error = sqlite3_mprintf("%s is not a librarysort table", text);
  } else if (status != SQLITE_NOMEM) {
    *error = sqlite3_mprintf("%s", sqlite3_errmsg(connection->cache.db));
  }
  handle_close(handle);
  return status == SQLITE_OK ? SQLITE_ERROR : status;
}
