/* What a store does at SQLite's commits, savepoints and rollbacks. */
#ifndef LIBRARYSORT_TRANSACTION_H
#define LIBRARYSORT_TRANSACTION_H

#include "store/verify.h"

/* Statements of the owner's that start so, and stay prepared, are not the application's. */
#define OWN_SQL_MARK "/*librarysort*/"

/* Follows each whole row, or batch of rows, that was changed. If it fails, call store_fail(). */
LS_INTERNAL int store_finish(Store *store);

/* Says that SQLite will add one row of ours to total_changes(). */
static inline void store_count_row(Store *store) {
  store->watch.rows_since++;
}

LS_INTERNAL int store_save(Store *store);
/* The same, before a commit. */
LS_INTERNAL int store_sync(Store *store);

/*
 * Precedes store_rollback(). sqlite3_close() tells every virtual table to roll back, and only then
 * finds whether it can close. If it cannot, the transaction goes on without us, and may commit.
 */
LS_INTERNAL void store_save_if_closing(Store *store);

/* An instance joins the open write transaction, or leaves it after it has ended. */
LS_INTERNAL void store_join(Store *store);
LS_INTERNAL void store_leave(Store *store);

/* SQLite's events. Each instance passes them on, so they come more than once. */
LS_INTERNAL void store_commit(Store *store);
LS_INTERNAL void store_rollback(Store *store);
LS_INTERNAL int store_release_savepoint(Store *store, int level);
LS_INTERNAL void store_rollback_to(Store *store, int level);
/* But this only the first to join, since the others are also told of those that are open. */
LS_INTERNAL int store_savepoint(Store *store, int level);

#endif
