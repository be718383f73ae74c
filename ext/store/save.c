#include "store/save.h"

#include "array/pieces.h"
#include "store/discard.h"
#include "store/piece.h"
#include "store/readers.h"
#include "store/scrub.h"
#include "store/verify.h"

enum {
  RUN_OVERHEAD = 6,                 /* the most, for a run that fits the head */
  RUNS_AFTER_FILING = RUNS_MAX / 2, /* the rest is room for the commits to come */
  COMMITTED_LOG_MAX = 4 * LOG_PAGE_BYTES
};

typedef int StackTask(Library *library, uint32_t index, void *context);

static LS_INLINE int for_each_stack(Store *store, StackTask *task, void *context) {
  for (uint32_t i = 0; i < store->shape.libraries; i++) {
    Library *library = &store->libraries[i];
    for (uint32_t index = 0; index < library->stacks->count; index++) {
      LS_TRY(task(library, index, context));
    }
  }
  return SQLITE_OK;
}

/* The store is not reshaped. */
static LS_INLINE int for_each_touched(Store *store, StackTask *task, void *context) {
  for (uint32_t i = 0; i < store->shape.libraries; i++) {
    Library *library = &store->libraries[i];
    for (size_t at = 0; at < library->touched.size; at += 4) {
      LS_TRY(task(library, load_u32(library->touched.data + at), context));
    }
  }
  return SQLITE_OK;
}

static void forget_touched(Store *store) {
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) buffer_clear(&store->libraries[i].touched);
}

static LS_INLINE int measure_unposted(Library *library, uint32_t index, void *size) {
  const Stack *stack = stack_at(library, index);
  const size_t unposted = stack_log_size(stack) - stack->posted;
  *(size_t *)size += unposted + (unposted ? RUN_OVERHEAD : 0);
  return SQLITE_OK;
}

static LS_INLINE int post_stack(Library *library, uint32_t index, void *runs) {
  Stack *stack = stack_at(library, index);
  const Bytes changes = bytes_after(stack_tail(stack), stack->posted - stack->filed);
  if (changes.size == 0) return SQLITE_OK;
  format_put_run(runs, (LogRun){store_library_index(library->owner, library), index, changes});
  stack->posted += (uint32_t)changes.size;
  return buffer_status(runs);
}

/* The head's runs, or the held ones, are no longer to be relied on. A save then makes them anew. */
static int unsettled(Store *store, int status) {
  if (status != SQLITE_OK) store->libraries[ORDER_LIBRARY].reshaped = true;
  return status;
}

int save_post(Store *store, Buffer *runs) {
  LS_TRY(unsettled(store, for_each_touched(store, post_stack, runs)));
  forget_touched(store);
  return SQLITE_OK;
}

static int repost_stack(Library *library, uint32_t index, void *runs) {
  stack_at(library, index)->posted = stack_at(library, index)->filed;
  return post_stack(library, index, runs);
}

/* Every reader of a stack reads its log, so a commit leaves none long beside the stack's size. */
static bool is_log_long(const Entry *entry, bool tidy) {
  const size_t committed = LS_MIN(PAGE_BYTES / 4 + entry->slots / 2, COMMITTED_LOG_MAX);
  return stack_log_size(entry->stack) > (tidy ? committed : LOG_MAX);
}

bool save_has_chores(const Store *store) {
  for (uint32_t i = 0; store_is_open(store) && i < store->shape.libraries; i++) {
    const Directory *stacks = store->libraries[i].stacks;
    for (const Entry *entry = stacks->entries; entry < stacks->entries + stacks->count; entry++) {
      if (entry->stack->erased || is_log_long(entry, true)) return true;
    }
  }
  return false;
}

/* Opens a stack for the task alone, or a save would burst the budget. */
static int with_open_stack(Library *library, uint32_t index, StackTask *task, void *context) {
  Stack *stack = stack_at(library, index);
  const bool was_loaded = stack->shelves != NULL;
  LS_TRY(need_stack(library, index));
  LS_TRY(task(library, index, context));
  if (!was_loaded) unload_stack(library, stack);
  return SQLITE_OK;
}

static int rewrite_stack(Library *library, uint32_t index, void *tidy) {
  if (is_log_long(stack_entry(library, index), *(const bool *)tidy)) {
    LS_TRY(merge_log(library, index, WRITING_IN_PLACE));
  }
  return write_stack(library, index, WRITING_IN_PLACE);
}

static int rewrite_if_due(Library *library, uint32_t index, void *tidy) {
  const Entry *entry = stack_entry(library, index);
  const bool is_due = entry->stack->reshaped || is_log_long(entry, *(const bool *)tidy);
  return is_due ? with_open_stack(library, index, rewrite_stack, tidy) : SQLITE_OK;
}

/* The tails of all logs. */
typedef struct Tails {
  size_t count;
  size_t size; /* as runs */
} Tails;

static int count_tail(Library *library, uint32_t index, void *context) {
  Tails *tails = context;
  const size_t size = stack_tail(stack_at(library, index)).size;
  if (size > 0) *tails = (Tails){tails->count + 1, tails->size + RUN_OVERHEAD + size};
  return SQLITE_OK;
}

static int file_tail(Library *library, uint32_t index, void *unused) {
  (void)unused;
  return file_log(library, index);
}

static int file_if_above_mean(Library *library, uint32_t index, void *context) {
  Tails *tails = context;
  const size_t size = stack_tail(stack_at(library, index)).size;
  if (size == 0 || tails[1].size <= RUNS_AFTER_FILING) return SQLITE_OK;
  if ((RUN_OVERHEAD + size) * tails->count < tails->size) return SQLITE_OK;
  tails[1].size -= RUN_OVERHEAD + size;
  return with_open_stack(library, index, file_tail, NULL);
}

static int make_room_in_head(Store *store) {
  for (size_t room = RUNS_MAX * 7 / 8;; room = RUNS_AFTER_FILING) {
    Tails tails[2] = {{0, 0}}; /* before this pass, and as it goes */
    for_each_stack(store, count_tail, tails);
    if (tails->size <= room) return SQLITE_OK;
    tails[1] = tails[0];
    LS_TRY(for_each_stack(store, file_if_above_mean, tails));
  }
}

static int write_libraries(Store *store) {
  store->head.stamp = random_stamp();
  for (uint32_t i = 0; i < store->shape.libraries; i++) {
    Library *library = &store->libraries[i];
    format_put_stacks(shadow_start_blob(&store->shadow), library->stacks, store->head.stamp);
    LS_TRY(shadow_write(&store->shadow, stacks_address(FIRST_LIBRARY_ID + i)));
    library->reshaped = false;
  }
  return SQLITE_OK;
}

/* Writes all that the head cannot stand in for, and makes its runs anew. */
static int settle(Store *store, bool tidy) {
  Head *head = &store->head;
  readers_let_go(store);
  buffer_clear(&head->runs);
  head->counted = 0;
  LS_TRY(write_anchor(store));
  if (!tidy && store->scrubbing == SCRUB_POSTED) store->scrubbing = SCRUB_FILED;
  LS_TRY(for_each_stack(store, rewrite_if_due, &tidy));
  LS_TRY(make_room_in_head(store));
  LS_TRY(write_libraries(store));
  LS_TRY(for_each_stack(store, repost_stack, &head->runs));
  head->counted = head->runs.size;
  forget_touched(store);
  return SQLITE_OK;
}

/* Adds all changes to the head's runs, unless that is not enough or they do not fit. */
static int try_posting(Store *store, bool *posted) {
  Buffer *runs = &store->head.runs;
  const Hold *hold = &store->hold;
  const Bytes held = bytes_first(buffer_bytes(&hold->runs), hold_is_current(store) ? SIZE_MAX : 0);
  size_t size = runs->size + held.size;
  if (store_is_reshaped(store)) return SQLITE_OK;
  for_each_touched(store, measure_unposted, &size);
  *posted = size <= RUNS_MAX;
  if (!*posted) return SQLITE_OK;
  buffer_put(runs, held);
  LS_TRY(buffer_status(runs));
  return save_post(store, runs);
}

/* Sets `whole` if the head has made all changes part of the table. */
static int write_changes(Store *store, Thoroughness thoroughness, bool *whole) {
  if (thoroughness == SAVE_AND_TIDY) {
    readers_let_go(store);
    LS_TRY(scrub_store(store));
  }
  if (thoroughness != SAVE_AND_TIDY || !save_has_chores(store)) LS_TRY(try_posting(store, whole));
  const bool may_wait = thoroughness == SAVE_IF_QUICK && store->head.version == FORMAT_VERSION;
  if (!*whole && may_wait) return write_anchor(store);
  if (!*whole) LS_TRY(settle(store, thoroughness == SAVE_AND_TIDY));
  *whole = true;
  LS_TRY(write_head(store));
  return delete_discarded(store);
}

int save_changes(Store *store, Thoroughness thoroughness) {
  assert(store->head.version != 1 || store_is_reshaped(store)); /* see format1_start_upgrade() */
  const bool was_unchanged = sqlite3_changes(store->shadow.db) == 0;
  store->saved = store->changes - 1; /* chores change the cache too */
  bool whole = false;
  LS_TRY(unsettled(store, write_changes(store, thoroughness, &whole)));
  if (whole) store->saved = store->changes;
  if (was_unchanged) LS_TRY(shadow_zero_changes(&store->shadow));
  store_watch(store);
  return SQLITE_OK;
}
