#include "store/store.h"

#include "store/backing.h"
#include "store/evict.h"
#include "store/reader.h"
#include "store/transaction.h"

static bool has_name(const Store *store, const char *schema, const char *name) {
  return !store->dropped && sqlite3_stricmp(store->shadow.schema, schema) == 0 &&
         sqlite3_stricmp(store->shadow.name, name) == 0;
}

static bool has_shape(const Store *store, Shape shape) {
  return store->shape.libraries == shape.libraries && store->shape.epsilon == shape.epsilon &&
         store->shape.encoding == shape.encoding;
}

static void store_free(Store *store) {
  Store **link = &store->cache->stores;
  while (*link != store) link = &(*link)->next;
  *link = store->next;
  if (store->cache->latest == store) store->cache->latest = NULL;
  sqlite3_free(store->shadow.schema);
  sqlite3_free(store->shadow.name);
  ls_free(store);
}

static Store *store_new(Cache *cache, const char *schema, const char *name, Shape shape) {
  Store *store = ls_malloc(sizeof *store);
  if (!store) return NULL;
  *store = (Store){.cache = cache, .next = cache->stores, .shape = shape};
  cache->stores = store;
  store->shadow = (Shadow){.db = cache->db,
                           .schema = sqlite3_mprintf("%s", schema),
                           .name = sqlite3_mprintf("%s", name),
                           .in_main = sqlite3_stricmp(schema, "main") == 0,
                           .busy = &cache->busy};
  backing_attach(store);
  if (store->shadow.schema && store->shadow.name) return store;
  store_free(store);
  return NULL;
}

int store_acquire(Cache *cache, const char *schema, const char *name, Shape shape, Store **store) {
  Store *found = cache->stores;
  while (found && !(has_name(found, schema, name) && has_shape(found, shape))) found = found->next;
  if (!found) found = store_new(cache, schema, name, shape);
  if (!found) return SQLITE_NOMEM;
  /* The name may mean another table by now, even in another file. */
  found->verified = found->trusted = false;
  found->users++;
  *store = found;
  return SQLITE_OK;
}

void store_release(Store *store) {
  if (--store->users > 0) return;
  store_rollback(store);
  store_forget(store);
  shadow_close(&store->shadow);
  /* Otherwise it stays for its counters, since any change of schema disconnects every table. */
  if (store->dropped) store_free(store);
}

void store_free_all(Cache *cache) {
  while (cache->stores) store_free(cache->stores);
}

void store_forget(Store *store) {
  readers_let_go(store);
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) library_close(&store->libraries[i]);
  buffer_free(&store->head.amendments);
  buffer_free(&store->discarded);
  store->verified = store->trusted = store->stale = store->dirty = false;
  cache_recount(store);
}

/* Takes a name for this store alone. */
static void claim_name(Store *store) {
  for (Store *other = store->cache->stores, *next = NULL; other; other = next) {
    next = other->next;
    if (other == store || !has_name(other, store->shadow.schema, store->shadow.name)) continue;
    other->dropped = true;
    if (other->users == 0) store_free(other);
  }
}

static int write_empty_table(Store *store) {
  store->head = (Head){.libraries = store->shape.libraries,
                       .encoding = store->shape.encoding,
                       .next_id = {FIRST_STACK_ID, 1, 1}};
  store->amending = false;
  int status = SQLITE_OK;
  for (uint32_t i = 0; i < store->shape.libraries && status == SQLITE_OK; i++) {
    store->libraries[i].counters = (Counters){0};
    status = library_create(&store->libraries[i]);
  }
  if (status == SQLITE_OK) status = backing_save(store);
  if (status != SQLITE_OK) store_forget(store);
  return status;
}

int store_create(Store *store) {
  LS_TRY(shadow_create(&store->shadow));
  claim_name(store);
  journal_discard(&store->journal);
  store->failure = SQLITE_OK;
  store->depth = 0;
  store_forget(store);
  const int status = write_empty_table(store);
  store->created = true;
  return status;
}

int store_clear(Store *store) {
  LS_TRY(shadow_empty(&store->shadow));
  journal_discard(&store->journal);
  store->failure = SQLITE_OK;
  store_forget(store);
  return write_empty_table(store);
}

int store_read_annex(Store *store, Buffer *annex) {
  return shadow_read_if_there(&store->shadow, SHADOW_STACKS, ANNEX_ID, annex);
}

int store_write_annex(Store *store, Bytes annex) {
  buffer_clear(&store->shadow.blob);
  buffer_put(&store->shadow.blob, annex);
  return shadow_write(&store->shadow, SHADOW_STACKS, ANNEX_ID);
}

uint64_t store_estimate_rows(Store *store) {
  const Library *library = &store->libraries[ORDER_LIBRARY];
  if (!library->stacks && store_ready(store) != SQLITE_OK) store->shadow.problem = NULL;
  return library->stacks ? library_rows(library) : 1 << 20;
}

int store_drop(Store *store) {
  LS_TRY(shadow_drop(&store->shadow));
  store_rollback(store);
  store->dropped = true;
  return SQLITE_OK;
}

int store_rename(Store *store, const char *name) {
  char *copy = sqlite3_mprintf("%s", name);
  const int status = copy ? shadow_rename(&store->shadow, name) : SQLITE_NOMEM;
  sqlite3_free(status == SQLITE_OK ? store->shadow.name : copy);
  LS_TRY(status);
  /* If this is rolled back, the next instance has the old name again, and so a new store. */
  store->shadow.name = copy;
  claim_name(store);
  return SQLITE_OK;
}

char *store_message(Store *store, int status) {
  const char *problem = store->shadow.problem;
  store->shadow.problem = NULL;
  if (status == SQLITE_CORRUPT_VTAB) {
    return sqlite3_mprintf("librarysort table %s is damaged: %s", store->shadow.name,
                           problem ? problem : "its rows are malformed or out of order");
  }
  return problem ? sqlite3_mprintf("librarysort table %s: %s", store->shadow.name, problem) : NULL;
}
