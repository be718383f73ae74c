#include "store/scrub.h"

#include "array/pieces.h"
#include "array/reshape.h"
#include "store/piece.h"

static bool shelf_holds(const Shelf *shelf, Cell cell) {
  Spot spot;
  return !key_is_long(cell.key) && shelf_search(shelf, cell.key, &spot) &&
         bytes_compare(spot_cell(shelf, &spot).payload, cell.payload) == 0;
}

/* Whether a shelf's changes, however old, may spell out anything that it no longer holds. */
static bool log_tells_more(const Library *library, const Stack *stack, const Entry *entry) {
  for (uint32_t number = entry->last_change; number > 0;) {
    Change change;
    number = log_get(&stack->log, number, library->measures, &change);
    if (change.kind == CHANGE_REPLACE || change.lost.size > 0 ||
        (change.kind == CHANGE_INSERT && !shelf_holds(entry->shelf, change.cell))) {
      return true;
    }
  }
  return false;
}

static int rewrite_shelf(Library *library, uint32_t stack_index, uint32_t index) {
  Stack *stack = stack_at(library, stack_index);
  Entry *entry = &stack->shelves->entries[index];
  if (!stack->reshaped && log_tells_more(library, stack, entry)) mark_reshaped(library, stack);
  LS_TRY(write_shelf(library, entry, WRITING_IN_PLACE));
  entry->erased = false;
  const Change written = {CHANGE_WRITTEN, index, .checksum = entry->checksum};
  const int status = log_change(library, stack_index, &written);
  if (status != SQLITE_OK) {
    entry->last_change = 0;
    mark_reshaped(library, stack);
  }
  return status;
}

static int scrub_shelf(Library *library, uint32_t stack_index, uint32_t index) {
  Stack *stack = stack_at(library, stack_index);
  const bool was_loaded = stack->shelves->entries[index].shelf != NULL;
  LS_TRY(need_shelf(library, stack, &stack->shelves->entries[index]));
  LS_TRY(renew_separator(library, stack_index, index));
  if (stack->shelves->entries[index].erased) LS_TRY(rewrite_shelf(library, stack_index, index));
  if (!was_loaded) unload_shelf(library, &stack->shelves->entries[index], false);
  return SQLITE_OK;
}

/* A reshaped stack may have lost its first shelf, and kept that one's separator. */
static int scrub_stack(Library *library, uint32_t index) {
  Stack *stack = stack_at(library, index);
  const bool was_loaded = stack->shelves != NULL;
  LS_TRY(need_stack(library, index));
  assert(stack->shelves);
  for (uint32_t i = 0; i < stack->shelves->count; i++) {
    const bool is_due = stack->shelves->entries[i].erased || (i == 0 && library->reshaped);
    if (is_due) LS_TRY(scrub_shelf(library, index, i));
  }
  if (!was_loaded && !stack->reshaped) unload_stack(library, stack);
  return SQLITE_OK;
}

int scrub_store(Store *store) {
  bool secure = false;
  bool asked = false;
  for (Library *library = store->libraries; library < store->libraries + store->shape.libraries;
       library++) {
    for (uint32_t i = 0; i < library->stacks->count; i++) {
      if (!stack_at(library, i)->erased) continue;
      if (!asked) LS_TRY(shadow_deletes_securely(&store->shadow, &secure));
      asked = true;
      if (secure) LS_TRY(scrub_stack(library, i));
      stack_at(library, i)->erased = false;
    }
  }
  return SQLITE_OK;
}
