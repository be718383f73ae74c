#include "store/lifecycle.h"

#include "store/load.h"
#include "store/piece.h"
#include "store/save.h"
#include "store/transaction.h"

enum { ASSUMED_TABLE_ROWS = 1 << 20 }; /* as SQLite assumes */

static bool has_name(const Store *store, const char *schema, const char *name) {
  return store->state != STATE_DROPPED && sqlite3_stricmp(store->shadow.schema, schema) == 0 &&
         sqlite3_stricmp(store->shadow.name, name) == 0;
}

static bool has_shape(const Store *store, Shape shape) {
  return store->shape.libraries == shape.libraries && store->shape.epsilon == shape.epsilon &&
         store->shape.encoding == shape.encoding && store->shape.measures == shape.measures;
}

static void store_shut(Store *store) {
  store_rollback(store);
  store_forget(store);
  shadow_close(&store->shadow);
}

static void store_free(Store *store) {
  store_shut(store);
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
  *store = (Store){.cache = cache,
                   .next = cache->stores,
                   .shape = shape,
                   .hold.level = NO_HOLD,
                   .innermost = INT_MAX};
  cache->stores = store;
  store->shadow = (Shadow){.db = cache->db,
                           .schema = sqlite3_mprintf("%s", schema),
                           .name = sqlite3_mprintf("%s", name),
                           .in_main = sqlite3_stricmp(schema, "main") == 0,
                           .busy = &cache->busy};
  load_attach(store);
  if (store->shadow.schema && store->shadow.name) return store;
  store_free(store);
  return NULL;
}

static bool is_rival(const Store *other, const Store *store) {
  return other != store && has_name(other, store->shadow.schema, store->shadow.name);
}

/* Takes a name for this store alone. Another that had it could otherwise write over our anchor. */
static void drop_rivals(Store *store) {
  for (Store *other = store->cache->stores, *next = NULL; other; other = next) {
    next = other->next;
    if (!is_rival(other, store)) continue;
    other->state = STATE_DROPPED;
    store_forget(other);
    if (other->users == 0) store_free(other);
  }
}

int store_acquire(Cache *cache, const char *schema, const char *name, Shape shape, Store **store) {
  Store *found = cache->stores;
  while (found && !(has_name(found, schema, name) && has_shape(found, shape))) found = found->next;
  if (!found) found = store_new(cache, schema, name, shape);
  if (!found) return SQLITE_NOMEM;
  /* The name may mean another table by now, even in another file. */
  store_note(found, EVENT_DOUBT);
  found->users++;
  *store = found;
  return SQLITE_OK;
}

int store_claim(Store *store) {
  for (Store *other = store->cache->stores; other; other = other->next) {
    if (!is_rival(other, store)) continue;
    store_pin(other);
    const int status = store_save(other);
    store_unpin(other);
    LS_TRY(status);
  }
  drop_rivals(store);
  return SQLITE_OK;
}

void store_release(Store *store) {
  if (--store->users > 0) return;
  store_shut(store);
  /* Otherwise it stays for its counters, since any change of schema disconnects every table. */
  if (store->state == STATE_DROPPED) store_free(store);
}

void store_free_all(Cache *cache) {
  while (cache->stores) store_free(cache->stores);
}

static int write_empty_table(Store *store, bool is_new) {
  store_forget(store);
  store->failure = SQLITE_OK;
  store->state = STATE_CLOSED;
  store->head = (Head){.libraries = store->shape.libraries,
                       .encoding = store->shape.encoding,
                       .measures = store->shape.measures,
                       .next_id = {FIRST_STACK_ID, 1, 1}};
  memcpy(store->fresh_id, store->head.next_id, sizeof store->fresh_id);
  if (!is_new) {
    LS_TRY(write_anchor(store));
    LS_TRY(shadow_empty(&store->shadow));
    store->head.version = 0; /* its label went too */
  }
  for (uint32_t i = 0; i < store->shape.libraries; i++) {
    store->libraries[i].counters = (Counters){0};
    LS_TRY(library_create(&store->libraries[i]));
  }
  return save_changes(store, SAVE_ALL);
}

int store_create(Store *store) {
  LS_TRY(shadow_create(&store->shadow));
  drop_rivals(store);
  store_rollback(store);
  const int status = write_empty_table(store, true);
  if (status != SQLITE_OK) store_shut(store);
  return status;
}

int store_clear(Store *store) {
  const int status = write_empty_table(store, false);
  if (status != SQLITE_OK) store_fail(store, status);
  return status;
}

int store_reopen(Store *store) {
  LS_TRY(store_ready(store));
  LS_TRY(store_save(store));
  store_forget(store);
  return store_look(store);
}

int store_read_annex(Store *store, Buffer *annex) {
  LS_TRY(shadow_fetch(&store->shadow, stacks_address(ANNEX_ID), annex));
  return annex->size ? shadow_unseal(&store->shadow, stacks_address(ANNEX_ID), annex) : SQLITE_OK;
}

int store_write_annex(Store *store, Bytes annex) {
  buffer_put(shadow_start_blob(&store->shadow), annex);
  return shadow_write(&store->shadow, stacks_address(ANNEX_ID));
}

/* After BEGIN, a first read would keep its lock, and a write could then not wait for its turn. */
int store_estimate_rows(Store *store, uint64_t *rows) {
  const Shadow *shadow = &store->shadow;
  const bool may_read = store->writers > 0 || sqlite3_get_autocommit(shadow->db) ||
                        host_is_reading(shadow->db, shadow->schema);
  const int status = store_is_open(store) || !may_read ? SQLITE_OK : store_ready(store);
  store->shadow.problem = NULL;
  *rows = store_is_open(store) ? library_rows(store->libraries) : ASSUMED_TABLE_ROWS;
  return host_may_roll_back(status) ? status : SQLITE_OK;
}

int store_drop(Store *store) {
  LS_TRY(shadow_drop(&store->shadow));
  store_shut(store);
  store->state = STATE_DROPPED;
  return SQLITE_OK;
}

/*
 * If a savepoint that saved is rolled back to, the next instance has the old name again, and so a
 * new store. A hold has changes that no new store would have, so it keeps the old name.
 */
int store_rename(Store *store, const char *name) {
  char *copy = sqlite3_mprintf("%s", name);
  const int status = copy ? shadow_rename(&store->shadow, name) : SQLITE_NOMEM;
  if (status != SQLITE_OK) sqlite3_free(copy);
  LS_TRY(status);
  if (store->hold.level != NO_HOLD && !store->hold.name) {
    store->hold.name = store->shadow.name;
  } else {
    sqlite3_free(store->shadow.name);
  }
  store->shadow.name = copy;
  drop_rivals(store);
  return SQLITE_OK;
}
