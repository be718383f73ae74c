/* Reading a store's pieces from its shadow tables. */
#ifndef LIBRARYSORT_LOAD_H
#define LIBRARYSORT_LOAD_H

#include "store/store.h"

/* Makes the store the owner of its libraries. */
LS_INTERNAL void load_attach(Store *store);

/*
 * Fails if another user of SQLite's page cache has committed since we looked. That can only happen
 * to a cache that was not shared at the time.
 */
LS_INTERNAL int load_check_sharing(Store *store);

/* Fetches the head, and says what its token is, or 0. Nothing else may be read before the next. */
LS_INTERNAL int load_token(Store *store, uint64_t *token);
/*
 * Makes the cache true to the head just fetched. It has no changes of its own, and keeps all that
 * the head has not made wrong. After a failure, forget it.
 */
LS_INTERNAL int load_head(Store *store);

/* Whether that failed because the head is not of the store's declaration. */
LS_INTERNAL bool load_met_another_shape(const Store *store);

/* Follows runs that come after the head's. */
LS_INTERNAL int load_runs(Store *store, Bytes runs);

/* Forgets all that is cached, changes too. It leaves the state to the caller. */
LS_INTERNAL void store_forget(Store *store);

#endif
