#include "store/verify.h"

#include "store/load.h"

static unsigned total_changes_of(const Store *store) {
  return (unsigned)sqlite3_total_changes(store->shadow.db);
}

void store_watch(Store *store) {
  store->watch.total_changes = total_changes_of(store);
  store->watch.rows_since = 0;
  store->watch.is_blind = false;
}

void store_account_for_rows(Store *store) {
  const Watch *watch = &store->watch;
  const bool adds_up = total_changes_of(store) - watch->total_changes == watch->rows_since;
  if (store->state == STATE_ANCHORED && adds_up) store_watch(store);
}

void store_fail(Store *store, int status) {
  store_note(store, EVENT_FAIL);
  if (store->state != STATE_CLOSED && !store->failure) store->failure = status;
  store_forget(store);
}

static int refuse_failed(Store *store) {
  store->state = STATE_FAILED;
  return shadow_refuse(&store->shadow, store->failure,
                       "an earlier write failed; roll the transaction back");
}

/* Gives up whatever hung on the head that the cache had, and reads the one just fetched. */
static int start_afresh(Store *store) {
  if (store_is_dirty(store)) store_forget(store);
  if (store->hold.level == NO_HOLD) store->hold.head.token = 0;
  store->failure = SQLITE_OK;
  store->state = STATE_DOUBTED;
  const int status = load_head(store);
  if (status != SQLITE_OK) store_fail(store, status);
  return status;
}

/* Goes back to the table as it was when a failed statement began. It can be tried again. */
static int recall_hold(Store *store) {
  Hold *hold = &store->hold;
  store_forget(store);
  int status = load_head(store);
  if (status == SQLITE_OK) status = load_runs(store, buffer_bytes(&hold->runs));
  if (status != SQLITE_OK) {
    store_forget(store);
    return status;
  }
  memcpy(store->head.next_id, hold->head.next_id, sizeof hold->head.next_id);
  store->head.numeric_columns = hold->head.numeric_columns;
  memcpy(store->fresh_id, hold->head.next_id, sizeof store->fresh_id);
  hold->changes = store->changes += hold->runs.size > 0;
  store->failure = SQLITE_OK;
  return SQLITE_OK;
}

/* Makes the cache true to a head of this token. */
static int follow_token(Store *store, uint64_t token) {
  if (store->state == STATE_RECALLED && token == store->hold.head.token) return recall_hold(store);
  const bool is_same = token == store->head.token;
  if (is_same && store->failure) return refuse_failed(store);
  const bool lacks_anchor = store->state == STATE_DOUBTED && store_is_dirty(store);
  return is_same && store_is_open(store) && !lacks_anchor ? SQLITE_OK : start_afresh(store);
}

/* Only an instance that has joined the transaction hears of a rollback, and no counter shows one.
 */
static bool could_miss_a_rollback(const Store *store) {
  sqlite3 *db = store->shadow.db;
  return store->writers == 0 && !sqlite3_get_autocommit(db) &&
         (store->watch.is_blind || total_changes_of(store) != store->watch.total_changes) &&
         (!host_is_at_least(HOST_TELLS_WRITING) || host_is_writing(db, store->shadow.schema));
}

static int refuse_if_unusable(Store *store) {
  if (store->cache->busy) {
    return shadow_refuse(&store->shadow, SQLITE_LOCKED_VTAB,
                         "it cannot be used by a trigger or callback that its own SQL has set off");
  }
  if (store->state != STATE_DROPPED) return SQLITE_OK;
  return shadow_refuse(&store->shadow, SQLITE_ABORT, "it was dropped");
}

int store_look(Store *store) {
  LS_TRY(refuse_if_unusable(store));
  const uint64_t changes = store->changes;
  const bool was_clean = store->state == STATE_CLEAN;
  uint64_t token = 0;
  /* Should reading fail, the version that is noted here must not vouch for the cache. */
  if (was_clean && !store_is_dirty(store)) store->state = STATE_DOUBTED;
  shadow_data_version(&store->shadow, &store->watch.data_version);
  LS_TRY(load_token(store, &token));
  LS_TRY(follow_token(store, token));
  if ((!was_clean || store->changes != changes) && could_miss_a_rollback(store)) return SQLITE_OK;
  store_note(store, EVENT_CONFIRM);
  store_watch(store);
  return SQLITE_OK;
}

int store_verify(Store *store) {
  const Watch *watch = &store->watch;
  unsigned version = 0;
  /* In a shared cache, only reading a shadow table takes the lock that keeps writers out. */
  const bool is_quiet = store->state == STATE_CLEAN && !store->cache->busy && !watch->is_shared &&
                        total_changes_of(store) == watch->total_changes &&
                        shadow_data_version(&store->shadow, &version) &&
                        version == watch->data_version;
  return is_quiet ? SQLITE_OK : store_look(store);
}

int store_look_if_there(Store *store) {
  const int status = store_look(store);
  if (status != SQLITE_CORRUPT_VTAB) return status;
  if (!load_met_another_shape(store) && !shadow_is_missing(&store->shadow)) return status;
  store->shadow.problem = NULL;
  store->state = STATE_CLOSED;
  store_forget(store);
  return SQLITE_OK;
}
