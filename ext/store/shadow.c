#include "store/shadow.h"

enum { CHECKSUM_SIZE = 4 };

static const char *shadow_suffix(ShadowTable table) {
  static const char suffixes[SHADOW_TABLES][9] = {"stacks", "shelves", "overflow"};
  return suffixes[table];
}

int shadow_is_suffix(const char *suffix) {
  for (ShadowTable table = 0; table < SHADOW_TABLES; table++) {
    if (sqlite3_stricmp(suffix, shadow_suffix(table)) == 0) return 1;
  }
  return 0;
}

/* Runs `format` for each table. It takes the schema, name and suffix, then `name` and suffix. */
static int for_each_table(const Shadow *shadow, const char *format, const char *name) {
  for (ShadowTable table = 0; table < SHADOW_TABLES; table++) {
    const char *suffix = shadow_suffix(table);
    char *sql = sqlite3_mprintf(format, shadow->schema, shadow->name, suffix, name, suffix);
    const int status = sql ? sqlite3_exec(shadow->db, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    LS_TRY(status);
  }
  return SQLITE_OK;
}

int shadow_create(const Shadow *shadow) {
  return for_each_table(shadow, "CREATE TABLE \"%w\".\"%w_%s\"(id INTEGER PRIMARY KEY, data BLOB)",
                        NULL);
}

int shadow_drop(Shadow *shadow) {
  shadow_close(shadow);
  return for_each_table(shadow, "DROP TABLE IF EXISTS \"%w\".\"%w_%s\"", NULL);
}

int shadow_rename(Shadow *shadow, const char *name) {
  shadow_close(shadow);
  return for_each_table(shadow, "ALTER TABLE \"%w\".\"%w_%s\" RENAME TO \"%w_%s\"", name);
}

int shadow_empty(const Shadow *shadow) {
  return for_each_table(shadow, "DELETE FROM \"%w\".\"%w_%s\" WHERE id NOT BETWEEN -1 AND 0", NULL);
}

static char *shadow_table_name(const Shadow *shadow, ShadowTable table) {
  return sqlite3_mprintf("%s_%s", shadow->name, shadow_suffix(table));
}

bool shadow_is_missing(const Shadow *shadow) {
  char *name = shadow_table_name(shadow, SHADOW_STACKS);
  const bool missing =
      name && sqlite3_table_column_metadata(shadow->db, shadow->schema, name, NULL, NULL, NULL,
                                            NULL, NULL, NULL) == SQLITE_ERROR;
  sqlite3_free(name);
  return missing;
}

bool shadow_owns(const Shadow *shadow, const sqlite3_stmt *statement) {
  for (ShadowTable table = 0; table < SHADOW_TABLES; table++) {
    for (int action = 0; action < SHADOW_ACTIONS; action++) {
      if (shadow->statements[table][action] == statement) return true;
    }
  }
  return false;
}

void shadow_close(Shadow *shadow) {
  for (ShadowTable table = 0; table < SHADOW_TABLES; table++) {
    for (int action = 0; action < SHADOW_ACTIONS; action++) {
      sqlite3_finalize(shadow->statements[table][action]);
      shadow->statements[table][action] = NULL;
    }
  }
  buffer_free(&shadow->blob);
}

/* If SQLite objects to SQL as plain as ours, most likely someone has changed the tables. */
static int shadow_status(Shadow *shadow, int status) {
  if (status == SQLITE_OK) return status;
  const int extended = sqlite3_extended_errcode(shadow->db);
  status &= 0xFF;
  if (status == SQLITE_TOOBIG) {
    return shadow_refuse(shadow, status, "SQLITE_LIMIT_LENGTH is too low for its stored pieces");
  }
  if (status == SQLITE_ERROR || status == SQLITE_CONSTRAINT || status == SQLITE_MISMATCH) {
    return shadow_damaged(shadow, "a shadow table is missing or altered");
  }
  return (extended & 0xFF) == status ? extended : status;
}

static int shadow_prepare(Shadow *shadow, ShadowTable table, const char *format,
                          sqlite3_stmt **statement) {
  char *sql = sqlite3_mprintf(format, shadow->schema, shadow->name, shadow_suffix(table));
  if (!sql) return SQLITE_NOMEM;
  const unsigned flags = SQLITE_PREPARE_PERSISTENT | SQLITE_PREPARE_NO_VTAB;
  const int status = sqlite3_prepare_v3(shadow->db, sql, -1, flags, statement, NULL);
  sqlite3_free(sql);
  return shadow_status(shadow, status);
}

static int shadow_statement(Shadow *shadow, ShadowTable table, int action, int64_t id,
                            sqlite3_stmt **statement) {
  static const char formats[SHADOW_ACTIONS][56] = {
      "SELECT data FROM \"%w\".\"%w_%s\" WHERE id=?",
      "REPLACE INTO \"%w\".\"%w_%s\"(id, data) VALUES(?, ?)",
      "DELETE FROM \"%w\".\"%w_%s\" WHERE id=?"};
  sqlite3_stmt **home = &shadow->statements[table][action];
  if (!*home) LS_TRY(shadow_prepare(shadow, table, formats[action], home));
  *statement = *home;
  return sqlite3_bind_int64(*home, 1, id);
}

static bool shadow_step(Shadow *shadow, sqlite3_stmt *statement) {
  *shadow->busy = true;
  const bool row = sqlite3_step(statement) == SQLITE_ROW;
  *shadow->busy = false;
  return row;
}

static uint32_t blob_checksum(Bytes content, Address address) {
  const uint64_t hash = address.seal == SEAL_WIDE ? bytes_hash_wide(content) : bytes_hash(content);
  return (uint32_t)(hash >> 32) + (uint32_t)address.id;
}

int shadow_fetch(Shadow *shadow, Address address, Buffer *blob) {
  buffer_clear(blob);
  sqlite3_stmt *statement = NULL;
  LS_TRY(shadow_statement(shadow, address.table, SHADOW_READ, address.id, &statement));
  if (shadow_step(shadow, statement) && sqlite3_column_type(statement, 0) == SQLITE_BLOB) {
    const uint8_t *data = sqlite3_column_blob(statement, 0);
    if (data) buffer_put(blob, (Bytes){data, (size_t)sqlite3_column_bytes(statement, 0)});
  }
  LS_TRY(shadow_status(shadow, sqlite3_reset(statement)));
  return buffer_status(blob);
}

int shadow_unseal(Shadow *shadow, Address address, Buffer *blob) {
  if (blob->size < CHECKSUM_SIZE) return shadow_damaged(shadow, "a stored piece is missing");
  blob->size -= CHECKSUM_SIZE;
  shadow->checksum = load_u32(blob->data + blob->size);
  if (shadow_checksum_is(shadow, blob_checksum(buffer_bytes(blob), address))) return SQLITE_OK;
  return shadow_damaged(shadow, "a stored piece has the wrong checksum");
}

int shadow_read(Shadow *shadow, Address address, Buffer *blob) {
  LS_TRY(shadow_fetch(shadow, address, blob));
  return shadow_unseal(shadow, address, blob);
}

static int seal_blob(Shadow *shadow, Address address) {
  LS_TRY(buffer_status(&shadow->blob));
  shadow->checksum = blob_checksum(buffer_bytes(&shadow->blob), address);
  buffer_put_u32(&shadow->blob, shadow->checksum);
  return buffer_status(&shadow->blob);
}

static int shadow_change(Shadow *shadow, sqlite3_stmt *statement) {
  const sqlite3_int64 rowid = sqlite3_last_insert_rowid(shadow->db);
  shadow_step(shadow, statement);
  sqlite3_set_last_insert_rowid(shadow->db, rowid);
  return shadow_status(shadow, sqlite3_reset(statement));
}

int shadow_write(Shadow *shadow, Address address) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(seal_blob(shadow, address));
  LS_TRY(shadow_statement(shadow, address.table, SHADOW_WRITE, address.id, &statement));
  const Bytes blob = buffer_bytes(&shadow->blob);
  LS_TRY(shadow_status(shadow,
                       sqlite3_bind_blob64(statement, 2, blob.data, blob.size, SQLITE_STATIC)));
  const int changes = sqlite3_total_changes(shadow->db);
  const int status = shadow_change(shadow, statement);
  sqlite3_bind_null(statement, 2);
  if (status != SQLITE_OK || sqlite3_total_changes(shadow->db) != changes) return status;
  return shadow_refuse(shadow, SQLITE_AUTH,
                       "an authorizer or a trigger ignored a write to its shadow tables");
}

int shadow_overwrite(Shadow *shadow, Address address) {
  LS_TRY(seal_blob(shadow, address));
  char *name = shadow_table_name(shadow, address.table);
  if (!name) return SQLITE_NOMEM;
  sqlite3_blob *handle = NULL;
  *shadow->busy = true;
  int status = sqlite3_blob_open(shadow->db, shadow->schema, name, "data", address.id, 1, &handle);
  if (handle) status = sqlite3_blob_write(handle, shadow->blob.data, (int)shadow->blob.size, 0);
  const int closed = sqlite3_blob_close(handle);
  *shadow->busy = false;
  sqlite3_free(name);
  return shadow_status(shadow, status == SQLITE_OK ? closed : status);
}

int shadow_delete(Shadow *shadow, ShadowTable table, int64_t id) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(shadow_statement(shadow, table, SHADOW_DELETE, id, &statement));
  return shadow_change(shadow, statement);
}

int shadow_zero_changes(Shadow *shadow) {
  return sqlite3_changes(shadow->db) ? shadow_delete(shadow, SHADOW_SHELVES, 0) : SQLITE_OK;
}

/* Finalizes the statement. With no row, `number` stays as it is. */
static int take_number(Shadow *shadow, sqlite3_stmt *statement, uint64_t *number) {
  if (shadow_step(shadow, statement)) *number = (uint64_t)sqlite3_column_int64(statement, 0);
  return shadow_status(shadow, sqlite3_finalize(statement));
}

int shadow_count(Shadow *shadow, ShadowTable table, int64_t low, int64_t high, uint64_t *count) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(shadow_prepare(
      shadow, table, "SELECT count(*) FROM \"%w\".\"%w_%s\" WHERE id >= ? AND id < ?", &statement));
  sqlite3_bind_int64(statement, 1, low);
  sqlite3_bind_int64(statement, 2, high);
  return take_number(shadow, statement, count);
}

static int ask_pragma(Shadow *shadow, const char *format, uint64_t *number) {
  sqlite3_stmt *statement = NULL;
  LS_TRY(shadow_prepare(shadow, 0, format, &statement));
  return take_number(shadow, statement, number);
}

int shadow_deletes_securely(Shadow *shadow, bool *secure) {
  uint64_t setting = 1;
  const int status = ask_pragma(shadow, "PRAGMA \"%w\".secure_delete", &setting);
  *secure = setting != 0;
  return status == SQLITE_AUTH ? SQLITE_OK : status;
}

int shadow_refuse_uncommitted(Shadow *shadow) {
  uint64_t uncommitted = 0;
  LS_TRY(ask_pragma(shadow, "PRAGMA read_uncommitted", &uncommitted));
  if (!uncommitted) return SQLITE_OK;
  return shadow_refuse(shadow, SQLITE_ERROR,
                       "it cannot be read through a shared cache with PRAGMA read_uncommitted on");
}
