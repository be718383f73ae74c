/* Keeping a connection's stores within its memory budget. */
#ifndef LIBRARYSORT_EVICT_H
#define LIBRARYSORT_EVICT_H

#include "store/verify.h"

enum { DEFAULT_BUDGET = 64 << 20 };

/* Evicts until the budget is met, or only the libraries' own directories are left. */
LS_INTERNAL int cache_evict(Cache *cache);

/* Call between operations on `store`, never inside one: it makes every Place invalid. */
static inline int cache_trim(Store *store) {
  Cache *cache = store->cache;
  if (cache->latest != store && cache->latest) cache_recount(cache->latest);
  cache->latest = store;
  cache_recount(store);
  if (cache->memory <= cache->budget) return SQLITE_OK;
  LS_TRY(cache_evict(cache));
  return store_ready(store);
}

/* Starts an operation. */
static inline int store_begin(Store *store) {
  LS_TRY(store_ready(store));
  return cache_trim(store);
}

#endif
