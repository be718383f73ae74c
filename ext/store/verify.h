/* Noticing every change to a store's file that its cache did not make. */
#ifndef LIBRARYSORT_VERIFY_H
#define LIBRARYSORT_VERIFY_H

#include "store/store.h"

/* Reads the head, whatever SQLite's counters say, and makes the cache true to it. */
LS_INTERNAL int store_look(Store *store);
/*
 * The same before writing, where a table that is gone is no error: ROLLBACK TO can take a new one
 * away or put another in its place, and sqlite3_deserialize() any, without a word to us.
 */
LS_INTERNAL int store_look_if_there(Store *store);
/* As store_look(), unless those counters show that there is no need. */
LS_INTERNAL int store_verify(Store *store);

/* Notes that the counters, as they are, go with the head that the cache has. */
LS_INTERNAL void store_watch(Store *store);

/* The same, if total_changes() has moved by just the rows that were written to this table. */
LS_INTERNAL void store_account_for_rows(Store *store);

/* Opens the libraries, as the running statement's transaction sees them. Precedes every use. */
static inline int store_ready(Store *store) {
  /* Under an anchor only this connection can write. A save looks again in any case. */
  const Watch *watch = &store->watch;
  const bool is_ready =
      store->state == STATE_ANCHORED && !store->cache->busy &&
      (unsigned)sqlite3_total_changes(store->shadow.db) - watch->total_changes <= watch->rows_since;
  return is_ready ? SQLITE_OK : store_verify(store);
}

/* Records that a change was left half done. If that loses others, all fails until a rollback. */
LS_INTERNAL void store_fail(Store *store, int status);

#endif
