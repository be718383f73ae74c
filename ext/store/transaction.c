#include "store/transaction.h"

#include "store/readers.h"
#include "store/save.h"

enum {
  HOLD_SHARE = 16,   /* the held runs take at most this part of the budget, */
  HOLD_MAX = 1 << 21 /* and this many bytes, which bounds the save that ends them */
};

int store_finish(Store *store) {
  if (store->state == STATE_ANCHORED || !store_is_dirty(store)) return SQLITE_OK;
  /* Under a savepoint SQLite copies each page that we write, so more waits for its release. */
  return store->state == STATE_CLEAN ? save_changes(store, SAVE_IF_QUICK) : SQLITE_ABORT_ROLLBACK;
}

static bool has_unsaved(const Store *store) {
  return store_is_dirty(store) || store->state == STATE_RECALLED || store->state == STATE_FAILED;
}

int store_save(Store *store) {
  if (has_unsaved(store)) LS_TRY(store_look_if_there(store));
  return store_is_dirty(store) ? save_changes(store, SAVE_ALL) : SQLITE_OK;
}

/* A rollback to a savepoint may have undone their scrubbing, or emptied the cache. */
static bool may_hide_erasures(const Store *store) {
  return store->scrubbing != SCRUB_NOTHING && store->state != STATE_CLEAN &&
         store->state != STATE_ANCHORED;
}

int store_sync(Store *store) {
  if (store->state == STATE_DROPPED) return SQLITE_OK;
  if (!has_unsaved(store) && !may_hide_erasures(store) && !save_has_chores(store)) return SQLITE_OK;
  LS_TRY(store_look_if_there(store));
  if (save_has_chores(store)) return save_changes(store, SAVE_AND_TIDY);
  return store_is_dirty(store) ? save_changes(store, SAVE_ALL) : SQLITE_OK;
}

static bool is_own_statement(const Cache *cache, sqlite3_stmt *statement) {
  for (const Store *store = cache->stores; store; store = store->next) {
    if (shadow_owns(&store->shadow, statement)) return true;
  }
  const char *sql = sqlite3_sql(statement);
  return sql && strncmp(sql, OWN_SQL_MARK, strlen(OWN_SQL_MARK)) == 0;
}

static bool has_statements_of_others(const Cache *cache) {
  for (sqlite3_stmt *each = NULL; (each = sqlite3_next_stmt(cache->db, each));) {
    if (!is_own_statement(cache, each)) return true;
  }
  return false;
}

void store_save_if_closing(Store *store) {
  sqlite3 *db = store->shadow.db;
  /* A close that will succeed must run no SQL: the application's callbacks may be gone. */
  if (!host_is_writing(db, store->shadow.schema) || !has_statements_of_others(store->cache)) return;
  if (store_sync(store) == SQLITE_OK) return;
  store->shadow.problem = NULL;
  sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL); /* so that COMMIT fails, as it would have */
}

void store_join(Store *store) {
  store->writers++;
}

void store_leave(Store *store) {
  store->writers--;
}

static void end_hold(Hold *hold) {
  hold->level = NO_HOLD;
  sqlite3_free(hold->name);
  hold->name = NULL;
}

static void end_transaction(Store *store, Event event) {
  end_hold(&store->hold);
  buffer_free(&store->hold.runs);
  store->failure = SQLITE_OK;
  store->scrubbing = SCRUB_NOTHING;
  store->erasures = 0;
  store->innermost = INT_MAX;
  store_note(store, event);
}

void store_commit(Store *store) {
  end_transaction(store, EVENT_COMMIT);
}

/* Frees no piece, because a failing statement of our own can cause a rollback in mid-operation. */
void store_rollback(Store *store) {
  readers_let_go(store);
  end_transaction(store, EVENT_ROLLBACK);
  store->watch.is_blind = true;
}

static bool fits_a_hold(const Store *store) {
  const size_t held = hold_is_current(store) ? store->hold.runs.size : 0;
  return !store_is_reshaped(store) && store->discarded.size == 0 &&
         held < LS_MIN(store->cache->budget / HOLD_SHARE, HOLD_MAX);
}

static int hold_changes(Store *store, int level) {
  Hold *hold = &store->hold;
  if (!hold_is_current(store)) buffer_recycle(&hold->runs);
  hold->head = store->head;
  hold->head.runs = (Buffer){0};
  LS_TRY(save_post(store, &hold->runs));
  memcpy(store->fresh_id, hold->head.next_id, sizeof store->fresh_id);
  hold->changes = store->changes;
  hold->level = level;
  return SQLITE_OK;
}

/*
 * A trigger on a shadow table makes our SQL open a savepoint of its own. That would also start the
 * one that this save must precede, and a failure would then undo half of the save. So it is
 * refused.
 */
static int save_before_savepoint(Store *store) {
  store->cache->is_opening = has_unsaved(store) && host_runs_a_write(store->shadow.db);
  const int status = store_save(store);
  store->cache->is_opening = false;
  return status;
}

/*
 * A user's SAVEPOINT always saves. Under it the table can be dropped, and then would not hear of
 * the rollback that brings it back. And what reads the shadow tables, as a session does, opens one
 * first.
 */
int store_savepoint(Store *store, int level) {
  Hold *hold = &store->hold;
  if (store->cache->busy) return store->cache->is_opening ? SQLITE_LOCKED_VTAB : SQLITE_OK;
  if (store->state == STATE_DROPPED) return SQLITE_OK;
  store->erasures = 0;
  store->innermost = INT_MAX;
  if (store->state == STATE_SHAKEN || store->state == STATE_RECALLED) {
    LS_TRY(store_look_if_there(store));
  }
  if (level <= hold->level) end_hold(hold);
  if (store->state == STATE_ANCHORED && hold->level == NO_HOLD &&
      host_runs_a_write(store->shadow.db)) {
    /* A statement opens its savepoint again for each database, when it is too late to save. */
    if (hold_is_current(store) && hold->changes == store->changes) {
      hold->level = level;
      return SQLITE_OK;
    }
    if (fits_a_hold(store)) return hold_changes(store, level);
  }
  LS_TRY(save_before_savepoint(store));
  store_account_for_rows(store);
  store_note(store, EVENT_SAVEPOINT);
  return SQLITE_OK;
}

/* SQLite sets changes() after this. Our statements would spoil it, had they to run later. */
int store_release_savepoint(Store *store, int level) {
  if (store->cache->busy) return SQLITE_OK;
  if (level <= store->hold.level) end_hold(&store->hold);
  if (store->state != STATE_ANCHORED) return SQLITE_OK;
  if (store->erasures > store->shape.libraries) return store_sync(store);
  return store_is_reshaped(store) || store->discarded.size > 0 ? store_save(store) : SQLITE_OK;
}

/* A statement that renamed the table has failed. */
static void take_name_back(Store *store) {
  shadow_close(&store->shadow);
  sqlite3_free(store->shadow.name);
  store->shadow.name = store->hold.name;
  store->hold.name = NULL;
}

void store_rollback_to(Store *store, int level) {
  const Hold *hold = &store->hold;
  if (store->cache->busy) return;
  /* A function has rolled back past its own statement, whose later rows nothing can now undo. */
  if (level > store->innermost && store->state == STATE_ANCHORED) {
    store_fail(store, SQLITE_ABORT_ROLLBACK);
    return;
  }
  store->innermost = level;
  const bool is_held = level <= hold->level;
  if (is_held && hold->name) take_name_back(store);
  const bool is_untouched =
      store->changes == hold->changes && !store_is_reshaped(store) && hold_is_current(store);
  readers_let_go(store);
  store_note(store, is_held && !is_untouched ? EVENT_RECALL : EVENT_DOUBT);
}
