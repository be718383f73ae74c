/* The SQLite that loaded us: its API, and what older headers and versions lack. */
#ifndef LIBRARYSORT_HOST_H
#define LIBRARYSORT_HOST_H

#include "base/base.h"

#include <sqlite3ext.h>
SQLITE_EXTENSION_INIT3

#define HOST_OLDEST 3031000
#define HOST_TELLS_WRITING 3034000
#if SQLITE_VERSION_NUMBER < HOST_OLDEST
#error "librarysort needs the headers of SQLite 3.31 or later"
#endif

#ifndef SQLITE_RESULT_SUBTYPE
#define SQLITE_RESULT_SUBTYPE 0x001000000 /* hosts before 3.45 ignore it */
#endif

/* Whether both the headers that we were built with and the running SQLite have 3.38's planner API.
 */
#if SQLITE_VERSION_NUMBER >= 3038000
#define HOST_HAS_VTAB_IN host_is_at_least(3038000)
#else
#define HOST_HAS_VTAB_IN false
#define sqlite3_vtab_in(info, index, handle) 0
#define sqlite3_vtab_in_first(list, value) ((void)(list), *(value) = NULL, SQLITE_DONE)
#define sqlite3_vtab_in_next(list, value) ((void)(list), *(value) = NULL, SQLITE_DONE)
#define sqlite3_vtab_rhs_value(info, index, value) ((void)(info), (void)(index), SQLITE_NOTFOUND)
#define sqlite3_vtab_distinct(info) ((void)(info), 0)
#define SQLITE_INDEX_CONSTRAINT_LIMIT 73
#define SQLITE_INDEX_CONSTRAINT_OFFSET 74
#endif

_Static_assert(LS_OK == SQLITE_OK && LS_NOMEM == SQLITE_NOMEM && LS_CORRUPT == SQLITE_CORRUPT_VTAB,
               "the array's statuses are SQLite's");

static inline bool host_is_at_least(int version) {
  return sqlite3_libversion_number() >= version;
}

/* Whether SQLite may have rolled the transaction back for a statement that failed so. */
static inline bool host_may_roll_back(int status) {
  status &= 0xFF;
  return status == SQLITE_NOMEM || status == SQLITE_IOERR || status == SQLITE_FULL ||
         status == SQLITE_INTERRUPT;
}

/* Whether a database has any transaction open, or one that writes. Before 3.34 both give false. */
LS_INTERNAL bool host_is_reading(sqlite3 *db, const char *schema);
LS_INTERNAL bool host_is_writing(sqlite3 *db, const char *schema);

/* Whether a statement that writes has begun, and not yet ended. */
LS_INTERNAL bool host_runs_a_write(sqlite3 *db);

/*
 * Gets a number that moves when any connection commits to a database, and says whether it can be
 * relied on. Needs an open transaction.
 */
LS_INTERNAL bool host_data_version(sqlite3 *db, const char *schema, unsigned *version);

/* Whether the connection shares a page cache with another. */
LS_INTERNAL bool host_shares_cache(sqlite3 *db);

LS_INTERNAL bool sql_starts_with(const char *sql, const char *word);

#endif
