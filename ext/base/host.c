#include "base/host.h"

#include "base/text.h"

void *ls_malloc(size_t size) {
  return sqlite3_malloc64(size);
}

void *ls_realloc(void *memory, size_t size) {
  return sqlite3_realloc64(memory, size);
}

void ls_free(void *memory) {
  sqlite3_free(memory);
}

/* 0 for none, 1 for reading and 2 for writing. */
static int transaction_state(sqlite3 *db, const char *schema) {
#if SQLITE_VERSION_NUMBER >= HOST_TELLS_WRITING
  return host_is_at_least(HOST_TELLS_WRITING) ? sqlite3_txn_state(db, schema) : 0;
#else
  (void)db;
  (void)schema;
  return 0;
#endif
}

bool host_is_reading(sqlite3 *db, const char *schema) {
  return transaction_state(db, schema) >= 1;
}

bool host_is_writing(sqlite3 *db, const char *schema) {
  return transaction_state(db, schema) == 2;
}

bool host_runs_a_write(sqlite3 *db) {
  for (sqlite3_stmt *each = NULL; (each = sqlite3_next_stmt(db, each));) {
    if (sqlite3_stmt_busy(each) && !sqlite3_stmt_readonly(each)) return true;
  }
  return false;
}

bool host_data_version(sqlite3 *db, const char *schema, unsigned *version) {
  sqlite3_vfs *vfs = NULL;
  /* sqlite3_deserialize() starts the number again, and need not reconnect a virtual table. */
  return sqlite3_file_control(db, schema, SQLITE_FCNTL_DATA_VERSION, version) == SQLITE_OK &&
         sqlite3_file_control(db, schema, SQLITE_FCNTL_VFS_POINTER, &vfs) == SQLITE_OK && vfs &&
         (vfs->zName[0] != 'm' || strcmp(vfs->zName, "memdb") != 0);
}

bool host_shares_cache(sqlite3 *db) {
  /* No call asks this directly, but a shared cache's memory is divided among its users. */
  int whole = 0;
  int share = 0;
  int highest = 0;
  sqlite3_db_status(db, SQLITE_DBSTATUS_CACHE_USED, &whole, &highest, 0);
  sqlite3_db_status(db, SQLITE_DBSTATUS_CACHE_USED_SHARED, &share, &highest, 0);
  return whole != share;
}

bool sql_starts_with(const char *sql, const char *word) {
  return sqlite3_strnicmp(sql_past_blanks(sql), word, (int)strlen(word)) == 0;
}
