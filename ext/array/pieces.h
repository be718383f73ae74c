/* Bringing a library's stacks and shelves into memory and up to date, and letting them go. */
#ifndef LIBRARYSORT_PIECES_H
#define LIBRARYSORT_PIECES_H

#include "array/library.h"

enum { EMPTY_SLOTS = 4 }; /* what an empty library has */

static inline Entry *stack_entry(const Library *library, uint32_t index) {
  return &library->stacks->entries[index];
}

static inline Stack *stack_at(const Library *library, uint32_t index) {
  return stack_entry(library, index)->stack;
}

static inline Directory *shelves_of(const Library *library, uint32_t index) {
  return stack_at(library, index)->shelves;
}

static inline Entry *shelf_entry(const Library *library, const Place *place) {
  return &shelves_of(library, place->stack_index)->entries[place->shelf_index];
}

static inline Bytes stack_tail(const Stack *stack) {
  if (!stack->open) return buffer_bytes(&stack->tail);
  return bytes_after(buffer_bytes(&stack->log.bytes), stack->filed);
}

static inline size_t stack_log_size(const Stack *stack) {
  return stack->filed + stack_tail(stack).size;
}

static inline void mark_reshaped(Library *library, Stack *stack) {
  stack->reshaped = library->reshaped = true;
}

/* Appends a change to an open stack's log. */
static LS_INLINE int log_change(Library *library, uint32_t index, const Change *change) {
  Stack *stack = stack_at(library, index);
  if (stack->log.bytes.size == stack->posted && !library->reshaped) {
    buffer_put_u32(&library->touched, index);
    LS_TRY(buffer_take_status(&library->touched));
  }
  const int status =
      log_append(&stack->log, change, &stack->shelves->entries[change->shelf_index].last_change);
  recount_stack(library, stack);
  return status;
}

/* Keeps the spot of a row, for as long as its shelf's rows stay where they are. */
static LS_INLINE void remember_row(Library *library, Shelf *shelf, const Spot *spot) {
  shelf->is_remembered = true;
  library->remembered = shelf;
  spot_copy(&library->last, spot);
}

LS_INTERNAL int open_stack(Library *library, uint32_t index);
LS_INTERNAL int load_shelf(Library *library, const Stack *stack, Entry *entry);

static inline int need_stack(Library *library, uint32_t index) {
  Entry *entry = stack_entry(library, index);
  entry->used = true;
  return entry->stack->open ? LS_OK : open_stack(library, index);
}

/* The stack is open. */
static inline int need_shelf(Library *library, const Stack *stack, Entry *entry) {
  entry->used = true;
  return entry->shelf ? LS_OK : load_shelf(library, stack, entry);
}

/* Frees a shelf, or its filter. With `expect_inserts`, tries to leave a filter of the shelf. */
LS_INTERNAL void unload_shelf(Library *library, Entry *entry, bool expect_inserts);
/* Frees all of a stack but the tail of its log. */
LS_INTERNAL void unload_stack(Library *library, Stack *stack);
/* Frees a stack whole. */
LS_INTERNAL void free_stack(Library *library, Stack *stack);

#endif
