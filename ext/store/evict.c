/*
 * Three clock hands go round the stacks of all stores. One unloads the shelves that were not used
 * since it last came by. One merges logs into their shelves: a log is worth more the longer it
 * grows, so that hand moves first only when logs take a quarter of the budget. The last takes all.
 */
#include "store/evict.h"

#include "array/pieces.h"
#include "store/piece.h"
#include "store/readers.h"

typedef enum Hand { SHELF_HAND, LOG_HAND, STACK_HAND } Hand;

enum {
  EVICTION_STEP = 1 << 19
}; /* how far below the budget to go, which bounds one write's delay */

typedef struct Sweep {
  Hand hand;
  uint64_t goal;
  uint64_t stacks_passed;
} Sweep;

static int evict_shelf(Library *library, const Stack *stack, Entry *entry, Hand hand) {
  const bool takes_inserts =
      entry->unwritten || log_ends_with(&stack->log, entry->last_change, CHANGE_INSERT);
  if (entry->unwritten) LS_TRY(write_shelf(library, entry, WRITING_ASIDE));
  unload_shelf(library, entry,
               takes_inserts && hand == SHELF_HAND && store_is_dirty(library->owner));
  return SQLITE_OK;
}

/* A store that has no changes has no such log, so reading never writes. */
static bool has_log_to_merge(const Library *library, const Stack *stack) {
  return stack->open && store_is_dirty(library->owner) && stack_tail(stack).size > RUNS_MAX;
}

static int evict_stack(Library *library, uint32_t index) {
  Stack *stack = stack_at(library, index);
  if (has_log_to_merge(library, stack)) LS_TRY(merge_log(library, index, WRITING_ASIDE));
  if (stack->reshaped) LS_TRY(write_stack(library, index, WRITING_ASIDE));
  unload_stack(library, stack);
  return SQLITE_OK;
}

static int sweep_shelves(Library *library, uint32_t index) {
  Entry *entry = stack_entry(library, index);
  const Stack *stack = entry->stack;
  bool is_idle = !entry->used && !has_log_to_merge(library, stack);
  entry->used = false;
  for (uint32_t i = 0; i < stack->shelves->count; i++) {
    Entry *shelf = &stack->shelves->entries[i];
    if (shelf->shelf && !shelf->used) LS_TRY(evict_shelf(library, stack, shelf, SHELF_HAND));
    shelf->used = false;
    if (shelf->shelf || shelf->filter) is_idle = false;
  }
  return is_idle ? evict_stack(library, index) : SQLITE_OK;
}

static int sweep_stack(Library *library, uint32_t index, Hand hand) {
  const Stack *stack = stack_at(library, index);
  if (!stack->shelves) return SQLITE_OK;
  if (hand == SHELF_HAND) return sweep_shelves(library, index);
  if (hand == STACK_HAND) return evict_stack(library, index);
  return has_log_to_merge(library, stack) ? merge_log(library, index, WRITING_ASIDE) : SQLITE_OK;
}

static int sweep_library(Library *library, Sweep *sweep) {
  Store *store = library->owner;
  Cache *cache = store->cache;
  uint64_t *hand = &cache->hands[sweep->hand];
  const uint64_t first = sweep->stacks_passed;
  sweep->stacks_passed += library->stacks->count;
  for (*hand = LS_MAX(*hand, first); *hand < sweep->stacks_passed && cache->memory > sweep->goal;
       ++*hand) {
    LS_TRY(sweep_stack(library, (uint32_t)(*hand - first), sweep->hand));
    cache_recount(store);
  }
  return SQLITE_OK;
}

static int sweep_store(Store *store, Sweep *sweep) {
  if (store_is_dirty(store)) LS_TRY(store_look_if_there(store));
  const bool was_unchanged = store_is_dirty(store) && sqlite3_changes(store->shadow.db) == 0;
  readers_let_go(store);
  for (uint32_t i = 0; i < store->shape.libraries && store_is_open(store); i++) {
    if (store->cache->memory > sweep->goal) LS_TRY(sweep_library(&store->libraries[i], sweep));
  }
  return was_unchanged ? shadow_zero_changes(&store->shadow) : SQLITE_OK;
}

/* Moves a hand on until the goal is met or its turn is over. */
static int sweep_cache(Cache *cache, Sweep sweep) {
  for (Store *store = cache->stores; store && cache->memory > sweep.goal; store = store->next) {
    if (!store_is_open(store)) continue;
    store_pin(store);
    const int status = sweep_store(store, &sweep);
    store_unpin(store);
    LS_TRY(status);
  }
  if (cache->memory > sweep.goal) cache->hands[sweep.hand] = 0;
  return SQLITE_OK;
}

static uint64_t memory_of_logs(const Cache *cache) {
  uint64_t memory = 0;
  for (const Store *store = cache->stores; store; store = store->next) {
    for (uint32_t i = 0; store_is_dirty(store) && i < store->shape.libraries; i++) {
      const Library *library = &store->libraries[i];
      for (uint32_t index = 0; index < library->stacks->count; index++) {
        memory += log_memory(&stack_at(library, index)->log);
      }
    }
  }
  return memory;
}

int cache_evict(Cache *cache) {
  /* A hand takes the rest of one turn and a whole one. The first needs a third, to clear `used`. */
  static const Hand turns[] = {LOG_HAND, SHELF_HAND, SHELF_HAND, SHELF_HAND,
                               LOG_HAND, LOG_HAND,   STACK_HAND, STACK_HAND};
  Sweep sweep = {.goal = cache->budget - LS_MIN(cache->budget / 32, EVICTION_STEP)};
  size_t turn = memory_of_logs(cache) > cache->budget / 4 ? 0 : 1;
  for (; turn < LS_COUNT(turns) && cache->memory > sweep.goal; turn++) {
    sweep.hand = turns[turn];
    LS_TRY(sweep_cache(cache, sweep));
  }
  return SQLITE_OK;
}
