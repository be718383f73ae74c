#include "array/follow.h"

LS_INLINE int shelves_follow(Directory *shelves, const Change *change) {
  Entry *entry = &shelves->entries[change->shelf_index];
  entry->weight = (uint16_t)(entry->weight + change_rows(change) * (int32_t)change->weight);
  if (change->kind == CHANGE_INSERT && entry->filter) filter_add(entry->filter, change->cell.key);
  if (change->kind == CHANGE_WRITTEN) {
    entry->checksum = change->checksum;
    entry->erased = entry->outdated = false;
  }
  entry->erased |= change->kind == CHANGE_ERASE;
  return directory_follow(shelves, change->shelf_index, change);
}

static bool is_plausible_shelf(const Entry *entry) {
  return entry->rows <= entry->slots && entry->weight <= SHELF_WEIGHT_MAX;
}

static int follow_on_shelf(Library *library, Entry *entry, const Change *change) {
  const size_t before = shelf_memory(entry->shelf);
  const int status = change_replay(change, &entry->shelf);
  library->memory += shelf_memory(entry->shelf) - before;
  return status;
}

int stack_follow(Library *library, Stack *stack, size_t from, size_t counted) {
  Directory *shelves = stack->shelves;
  Input input = {.rest = bytes_after(buffer_bytes(&stack->log.bytes), from)};
  while (input.rest.size > 0) {
    const size_t offset = stack->log.bytes.size - input.rest.size;
    Change change;
    if (!change_take(&input, library->measures, &change) || change.shelf_index >= shelves->count) {
      return LS_CORRUPT;
    }
    Entry *entry = &shelves->entries[change.shelf_index];
    LS_TRY(log_link(&stack->log, offset, &entry->last_change));
    if (offset >= counted) LS_TRY(shelves_follow(shelves, &change));
    if (!is_plausible_shelf(entry)) return LS_CORRUPT;
    if (entry->shelf) LS_TRY(follow_on_shelf(library, entry, &change));
  }
  return LS_OK;
}

static int stacks_follow(Library *library, uint32_t index, Bytes changes, bool counted) {
  const Entry *entry = &library->stacks->entries[index];
  for (Input input = {.rest = changes}; input.rest.size > 0;) {
    Change change;
    if (!change_take(&input, library->measures, &change)) return LS_CORRUPT;
    if (!counted) LS_TRY(directory_follow(library->stacks, index, &change));
    if (entry->rows > entry->slots) return LS_CORRUPT;
    entry->stack->erased |= change.kind == CHANGE_ERASE;
  }
  return LS_OK;
}

int library_follow(Library *library, uint32_t index, Bytes changes, bool counted) {
  Stack *stack = library->stacks->entries[index].stack;
  Buffer *bytes = stack->open ? &stack->log.bytes : &stack->tail;
  LS_TRY(stacks_follow(library, index, changes, counted));
  buffer_put(bytes, changes);
  LS_TRY(buffer_status(bytes));
  stack->posted += (uint32_t)changes.size;
  const int status =
      stack->open ? stack_follow(library, stack, bytes->size - changes.size, 0) : LS_OK;
  recount_stack(library, stack);
  return status;
}
