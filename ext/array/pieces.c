#include "array/pieces.h"

#include "array/follow.h"

static void drop_shelves(Library *library, Stack *stack) {
  for (uint32_t i = 0; stack->shelves && i < stack->shelves->count; i++) {
    Entry *entry = &stack->shelves->entries[i];
    if (entry->shelf || entry->filter) unload_shelf(library, entry, false);
  }
  directory_free(stack->shelves);
  stack->shelves = NULL;
  log_free(&stack->log);
}

/* Takes over the whole log. What is loaded stays if it has followed a first part of that. */
static int follow_whole_log(Library *library, uint32_t index, Buffer *whole) {
  const Entry *entry = stack_entry(library, index);
  Stack *stack = entry->stack;
  if (!bytes_start_with(buffer_bytes(whole), buffer_bytes(&stack->log.bytes))) {
    drop_shelves(library, stack);
  }
  const size_t followed = stack->log.bytes.size;
  size_t counted = 0;
  buffer_free(&stack->log.bytes);
  stack->log.bytes = *whole;
  *whole = (Buffer){0};
  if (!stack->shelves) {
    LS_TRY(library->backing->load_directory(library, index, &stack->shelves, &counted));
  }
  LS_TRY(stack_follow(library, stack, followed, counted));
  const bool agrees = stack->shelves->rows == entry->rows && stack->shelves->slots == entry->slots;
  return agrees ? LS_OK : LS_CORRUPT;
}

int open_stack(Library *library, uint32_t index) {
  Stack *stack = stack_at(library, index);
  Buffer whole = {0};
  int status = library->backing->load_log(library, stack_entry(library, index), &whole);
  if (stack->tail.size > 0) buffer_put(&whole, buffer_bytes(&stack->tail));
  if (status == LS_OK) status = buffer_status(&whole);
  if (status == LS_OK) status = follow_whole_log(library, index, &whole);
  buffer_free(&whole);
  stack->open = status == LS_OK;
  if (stack->open) {
    buffer_free(&stack->tail);
  } else {
    drop_shelves(library, stack);
  }
  recount_stack(library, stack);
  return status;
}

static int replay_on_shelf(Change *change, void *shelf) {
  return change_replay(change, shelf);
}

int load_shelf(Library *library, const Stack *stack, Entry *entry) {
  Shelf *shelf = NULL;
  LS_TRY(library->backing->load_shelf(library, entry, &shelf));
  int status =
      log_visit(&stack->log, entry->last_change, library->measures, replay_on_shelf, &shelf);
  if (status == LS_OK && (shelf->slots.rows != entry->rows || shelf->weight != entry->weight)) {
    status = LS_CORRUPT;
  }
  if (status != LS_OK) {
    shelf_free(shelf);
    return status;
  }
  unload_shelf(library, entry, false);
  entry->shelf = shelf;
  library->memory += shelf_memory(shelf);
  return LS_OK;
}

void unload_shelf(Library *library, Entry *entry, bool expect_inserts) {
  library->memory -= shelf_memory(entry->shelf) + filter_memory(entry->filter);
  if (entry->filter) ls_free(entry->filter);
  const bool filters = expect_inserts && entry->shelf && !library->keys_are_new;
  entry->filter = filters ? filter_of_shelf(entry->shelf) : NULL;
  library->memory += filter_memory(entry->filter);
  shelf_free(entry->shelf);
  entry->shelf = NULL;
}

void unload_stack(Library *library, Stack *stack) {
  if (stack->open) {
    stack->tail = stack->log.bytes;
    stack->log.bytes = (Buffer){0};
    buffer_drop_first(&stack->tail, stack->filed);
    stack->open = false;
  }
  drop_shelves(library, stack);
  recount_stack(library, stack);
}

void free_stack(Library *library, Stack *stack) {
  drop_shelves(library, stack);
  buffer_free(&stack->tail);
  library->memory -= stack->counted;
  ls_free(stack);
}

static void free_stacks(Library *library, Directory *stacks) {
  for (uint32_t i = 0; stacks && i < stacks->count; i++) {
    free_stack(library, stacks->entries[i].stack);
  }
  directory_free(stacks);
}

/* Hands over what is loaded of the same writing of a stack. Opening it will follow the rest. */
static void inherit_stack(const Directory *old_stacks, uint32_t index, const Entry *entry) {
  const uint32_t at = index > 0 ? directory_find(old_stacks, entry_separator(entry), index) : 0;
  Stack *old = old_stacks->entries[at].stack;
  Stack *stack = entry->stack;
  if (old->stamp != stack->stamp || stack->stamp == 0) return;
  stack->shelves = old->shelves;
  stack->log = old->log;
  old->shelves = NULL;
  old->log = (Log){0};
}

void library_open(Library *library, Directory *stacks) {
  for (uint32_t i = 0; i < stacks->count; i++) {
    if (library->stacks) inherit_stack(library->stacks, i, &stacks->entries[i]);
    recount_stack(library, stacks->entries[i].stack);
  }
  free_stacks(library, library->stacks);
  library->stacks = stacks;
  library->reshaped = false;
  buffer_clear(&library->touched);
}

int library_create(Library *library) {
  Shelf *empty = shelf_new(slots_spread(0, (Spread){.slots = EMPTY_SLOTS}), 0);
  const Entry shelf = {.shelf = empty, .slots = EMPTY_SLOTS, .unwritten = true};
  Directory *shelves = directory_build(&(Entries){&shelf, 1, NULL}, 1);
  const Entry stack = {.stack = ls_malloc(sizeof(Stack)), .slots = EMPTY_SLOTS};
  Directory *stacks = directory_build(&(Entries){&stack, 1, NULL}, 1);
  if (!empty || !shelves || !stack.stack || !stacks) {
    shelf_free(empty);
    directory_free(shelves);
    ls_free(stack.stack);
    directory_free(stacks);
    return LS_NOMEM;
  }
  *stack.stack = (Stack){.shelves = shelves, .open = true};
  library_open(library, stacks);
  mark_reshaped(library, stack.stack);
  library->memory += shelf_memory(empty);
  return LS_OK;
}

void library_close(Library *library) {
  free_stacks(library, library->stacks);
  assert(library->memory == 0);
  buffer_free(&library->touched);
  library->stacks = NULL;
  library->reshaped = false;
}
