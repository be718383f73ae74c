#include "store/piece.h"

#include "array/pieces.h"
#include "array/reshape.h"
#include "store/discard.h"

uint64_t random_stamp(void) {
  uint64_t stamp = 0;
  sqlite3_randomness(sizeof stamp, &stamp);
  return stamp | 1;
}

static int write_label(Store *store) {
  format_put_label(shadow_start_blob(&store->shadow));
  LS_TRY(shadow_write(&store->shadow, stacks_address(LABEL_ID)));
  store->head.version = FORMAT_VERSION;
  return SQLITE_OK;
}

/* A transaction's first is always written by a statement, so that update hooks hear of it. */
static int write_as_head(Store *store, Head head) {
  Shadow *shadow = &store->shadow;
  head.token = random_stamp();
  format_put_head(shadow_start_blob(shadow), &head);
  const bool quietly = store->state == STATE_ANCHORED && sqlite3_changes(shadow->db) > 1;
  LS_TRY((quietly ? shadow_overwrite : shadow_write)(shadow, stacks_address(HEAD_ID)));
  store->head.token = head.token;
  memcpy(store->fresh_id, head.next_id, sizeof store->fresh_id);
  store_note(store, EVENT_WRITE);
  return head.version == FORMAT_VERSION ? SQLITE_OK : write_label(store);
}

int write_head(Store *store) {
  return write_as_head(store, store->head);
}

int write_anchor(Store *store) {
  if (store->state == STATE_ANCHORED) return SQLITE_OK;
  Head head = store->head;
  memcpy(head.next_id, store->fresh_id, sizeof head.next_id);
  return write_as_head(store, head);
}

/* Writes shadow.blob under the entry's id, which a new piece gets now. */
static int write_entry(Store *store, ShadowTable table, Entry *entry) {
  const int64_t id = entry->id ? entry->id : store->head.next_id[table];
  LS_TRY(shadow_write(&store->shadow, (Address){table, SEAL_WIDE, id}));
  if (!entry->id) entry->id = store->head.next_id[table]++;
  return SQLITE_OK;
}

int write_shelf(Library *library, Entry *entry, Writing writing) {
  Store *store = library->owner;
  if (writing == WRITING_IN_PLACE) {
    LS_TRY(write_anchor(store));
  } else if (entry->id && !piece_is_fresh(store, SHADOW_SHELVES, entry->id)) {
    LS_TRY(discard_pieces(store, SHADOW_SHELVES, entry->id, 1));
    entry->id = 0;
  }
  format_put_shelf(shadow_start_blob(&store->shadow), entry->shelf);
  LS_TRY(write_entry(store, SHADOW_SHELVES, entry));
  entry->checksum = store->shadow.checksum;
  entry->unwritten = entry->outdated = false;
  return SQLITE_OK;
}

static int merge_shelf(Library *library, const Stack *stack, Entry *entry, Writing writing) {
  const bool was_loaded = entry->shelf != NULL;
  const bool takes_inserts = log_ends_with(&stack->log, entry->last_change, CHANGE_INSERT);
  if (!was_loaded) LS_TRY(load_shelf(library, stack, entry));
  entry->last_change = 0;
  entry->unwritten = true;
  if (was_loaded) return SQLITE_OK;
  LS_TRY(write_shelf(library, entry, writing));
  unload_shelf(library, entry, takes_inserts); /* or a merge would burst the budget */
  return SQLITE_OK;
}

int merge_log(Library *library, uint32_t index, Writing writing) {
  Stack *stack = stack_at(library, index);
  mark_reshaped(library, stack);
  for (uint32_t i = 0; i < stack->shelves->count; i++) {
    Entry *entry = &stack->shelves->entries[i];
    if (log_is_ahead(&stack->log, entry->last_change)) {
      LS_TRY(merge_shelf(library, stack, entry, writing));
    }
  }
  return compact_log(library, stack);
}

int write_stack(Library *library, uint32_t index, Writing writing) {
  Store *store = library->owner;
  Entry *entry = stack_entry(library, index);
  Stack *stack = entry->stack;
  for (uint32_t i = 0; i < stack->shelves->count; i++) {
    Entry *shelf = &stack->shelves->entries[i];
    if (shelf->unwritten) LS_TRY(write_shelf(library, shelf, writing));
  }
  LS_TRY(compact_log(library, stack));
  if (entry->id) LS_TRY(discard_stack(store, entry));
  entry->id = 0;
  stack->pages = 0;
  stack->stamp = random_stamp();
  format_put_shelves(shadow_start_blob(&store->shadow), stack);
  LS_TRY(write_entry(store, SHADOW_STACKS, entry));
  stack->reshaped = false;
  return SQLITE_OK;
}

int file_log(Library *library, uint32_t index) {
  Store *store = library->owner;
  const Entry *entry = stack_entry(library, index);
  Stack *stack = entry->stack;
  const Bytes log = buffer_bytes(&stack->log.bytes);
  stack->pages = (uint32_t)log_pages(log.size);
  if (stack->pages > LOG_PAGES_MAX) return LS_CORRUPT;
  for (size_t page = stack->filed / LOG_PAGE_BYTES; page < stack->pages; page++) {
    format_put_log_page(shadow_start_blob(&store->shadow), stack->stamp,
                        bytes_after(log, page * LOG_PAGE_BYTES));
    LS_TRY(shadow_write(&store->shadow, stacks_address(log_page_id(entry->id, page))));
  }
  stack->filed = (uint32_t)log.size;
  return SQLITE_OK;
}
