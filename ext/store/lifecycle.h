/* Finding a table's store, and making, emptying, renaming and dropping it. */
#ifndef LIBRARYSORT_LIFECYCLE_H
#define LIBRARYSORT_LIFECYCLE_H

#include "store/store.h"

/* Finds or makes the store of a table, for a new instance. Reads nothing. */
LS_INTERNAL int store_acquire(Cache *cache, const char *schema, const char *name, Shape shape,
                              Store **store);
/* Makes it the only store of its name. One of another shape saves what still stands, and goes. */
LS_INTERNAL int store_claim(Store *store);
LS_INTERNAL void store_release(Store *store);
/* Frees what is left of a connection's stores, which have no users. */
LS_INTERNAL void store_free_all(Cache *cache);

/* Makes, drops or renames the shadow tables. A failure's message is in sqlite3_errmsg(). */
LS_INTERNAL int store_create(Store *store);
LS_INTERNAL int store_drop(Store *store);
LS_INTERNAL int store_rename(Store *store, const char *name);

/* Removes every row, however damaged the table is. The annex stays. */
LS_INTERNAL int store_clear(Store *store);

/* Saves, and then reads everything from the file again. */
LS_INTERNAL int store_reopen(Store *store);

/* The annex is one blob for the owner's own use, written at once. At first it is empty. */
LS_INTERNAL int store_read_annex(Store *store, Buffer *annex);
LS_INTERNAL int store_write_annex(Store *store, Bytes annex);

/* About how many rows there are, for planning. It keeps no lock, and fails only for a fault. */
LS_INTERNAL int store_estimate_rows(Store *store, uint64_t *rows);

#endif
