#include "array/reshape.h"

#include "array/pieces.h"

/* A log being filled, with the changes of one shelf after another. */
typedef struct Copying {
  Log *log;
  uint32_t shelf_index;
  uint32_t last_change;
} Copying;

static int copy_change(Change *change, void *context) {
  Copying *copying = context;
  change->shelf_index = copying->shelf_index;
  return log_append(copying->log, change, &copying->last_change);
}

/* Copies what a shelf still needs from one log to another, and sets `last` to the last copy. */
static int copy_changes(const Library *library, const Log *from, Copying to, uint32_t *last) {
  LS_TRY(log_visit(from, *last, library->measures, copy_change, &to));
  *last = to.last_change;
  return LS_OK;
}

/* Gives a stack the changes of its shelves from `first` on, which have come from another. */
static int adopt_changes(Library *library, const Stack *from, Stack *to, uint32_t first) {
  for (uint32_t i = first; i < to->shelves->count; i++) {
    LS_TRY(copy_changes(library, &from->log, (Copying){&to->log, i, 0},
                        &to->shelves->entries[i].last_change));
  }
  to->erased |= from->erased;
  recount_stack(library, to);
  return LS_OK;
}

int compact_log(Library *library, Stack *stack) {
  Directory *shelves = stack->shelves;
  uint32_t lasts[STACK_SHELVES];
  Log log = {0};
  int status = LS_OK;
  for (uint32_t i = 0; i < shelves->count && status == LS_OK; i++) {
    lasts[i] = shelves->entries[i].last_change;
    status = copy_changes(library, &stack->log, (Copying){&log, i, 0}, &lasts[i]);
  }
  log_free(status == LS_OK ? &stack->log : &log);
  LS_TRY(status);
  for (uint32_t i = 0; i < shelves->count; i++) shelves->entries[i].last_change = lasts[i];
  stack->log = log;
  stack->filed = stack->posted = 0;
  recount_stack(library, stack);
  return LS_OK;
}

int totals_add_shelf(Totals *totals, uint32_t index, const Shelf *shelf, uint32_t measures) {
  if (measures == 0) return LS_OK;
  Spot spot;
  for (shelf_select(shelf, 0, &spot); spot_is_row(shelf, &spot); spot_step(shelf, &spot)) {
    Bytes own;
    LS_TRY(cell_measures(spot_cell(shelf, &spot), measures, &own));
    LS_TRY(totals_add_measures(totals, index, own, 1));
  }
  return LS_OK;
}

static int discard_piece(Library *library, const Entry *entry, bool is_stack) {
  return entry->id ? library->backing->discard(library, entry, is_stack) : LS_OK;
}

/* A copy of `directory` with `added` in place of `removed` entries from `first`; or NULL. */
static Directory *spliced(const Directory *directory, uint32_t first, uint32_t removed,
                          const Entry *added, uint32_t count) {
  const Entries runs[] = {directory_part(directory, 0, first),
                          {added, count, NULL},
                          directory_part(directory, first + removed, directory->count)};
  return directory_build(runs, LS_COUNT(runs));
}

static int swap_directory(Directory **home, Directory *directory) {
  if (!directory) return LS_NOMEM;
  directory_free(*home);
  *home = directory;
  return LS_OK;
}

/* Gives a stack another directory, which leads to the shelves that it keeps. */
static int reshape_stack(Library *library, Stack *stack, Directory *shelves) {
  LS_TRY(swap_directory(&stack->shelves, shelves));
  mark_reshaped(library, stack);
  recount_stack(library, stack);
  return LS_OK;
}

/* Brings the library's directory up to date with a stack that was reshaped. */
static int recount_entry(Library *library, uint32_t index) {
  Directory *stacks = library->stacks;
  Entry *entry = stack_entry(library, index);
  const Directory *shelves = entry->stack->shelves;
  directory_count(stacks, index, (int32_t)shelves->rows - (int32_t)entry->rows);
  stacks->slots += shelves->slots - entry->slots;
  entry->slots = (uint32_t)shelves->slots;
  LS_TRY(totals_add_entries(&stacks->totals, index, &stacks->totals, index, index + 1, -1));
  return totals_add_entries(&stacks->totals, index, &shelves->totals, 0, shelves->count, 1);
}

/* Adds a stack after `index`, with no shelves yet. */
static int add_stack(Library *library, uint32_t index, Bytes separator) {
  Entry entry = {.stack = ls_zeroed(sizeof(Stack)), .used = true};
  entry_set_separator(&entry, separator);
  Directory *stacks = entry.stack ? spliced(library->stacks, index + 1, 0, &entry, 1) : NULL;
  if (!stacks) ls_free(entry.stack);
  return swap_directory(&library->stacks, stacks);
}

/* Moves the shelves from `cut` on to a new stack. */
static int split_stack(Library *library, uint32_t index, uint32_t cut) {
  Stack *left = stack_at(library, index);
  const Directory *whole = left->shelves;
  const Entries parts[] = {directory_part(whole, 0, cut), directory_part(whole, cut, whole->count)};
  LS_TRY(add_stack(library, index, entry_separator(parts[1].first)));
  Stack *right = stack_at(library, index + 1);
  Directory *moved = directory_build(&parts[1], 1);
  const int status = moved ? reshape_stack(library, left, directory_build(parts, 1)) : LS_NOMEM;
  if (status != LS_OK) directory_free(moved);
  LS_TRY(status);
  right->open = true;
  LS_TRY(reshape_stack(library, right, moved));
  LS_TRY(adopt_changes(library, left, right, 0));
  LS_TRY(recount_entry(library, index));
  return recount_entry(library, index + 1);
}

/* Cuts a stack into as few equal ones as keep within the limit. */
static int split_if_long(Library *library, uint32_t index) {
  for (;; index++) {
    const uint32_t count = shelves_of(library, index)->count;
    if (count <= STACK_SHELVES) return LS_OK;
    LS_TRY(split_stack(library, index, count / ((count + STACK_SHELVES - 1) / STACK_SHELVES)));
  }
}

/* The first new shelf takes over the first separator, so also what that may tell. */
static int hand_over_ids(Library *library, Entries old, Entry *shelves, uint32_t count) {
  if (count > 0) shelves[0].erased = old.first->erased;
  for (uint32_t i = 0; i < old.count; i++) {
    if (i < count) shelves[i].id = old.first[i].id;
    if (i >= count) LS_TRY(discard_piece(library, &old.first[i], false));
  }
  return LS_OK;
}

static int splice_shelves(Library *library, Section old, Entry *shelves, uint32_t count,
                          Directory **made) {
  const Directory *before = shelves_of(library, old.stack_index);
  const Entries replaced = directory_part(before, old.first, old.first + old.count);
  LS_TRY(hand_over_ids(library, replaced, shelves, count));
  *made = spliced(before, old.first, old.count, shelves, count);
  if (!*made) return LS_NOMEM;
  for (uint32_t i = 0; i < count; i++) {
    LS_TRY(totals_add_shelf(&(*made)->totals, old.first + i, shelves[i].shelf, library->measures));
  }
  return LS_OK;
}

int replace_shelves(Library *library, Section old, Entry *shelves, uint32_t count) {
  Stack *stack = stack_at(library, old.stack_index);
  Directory *made = NULL;
  const int status = splice_shelves(library, old, shelves, count, &made);
  if (status != LS_OK) {
    directory_free(made);
    for (uint32_t i = 0; i < count; i++) shelf_free(shelves[i].shelf);
    return status;
  }
  for (uint32_t i = 0; i < count; i++) library->memory += shelf_memory(shelves[i].shelf);
  for (uint32_t i = 0; i < old.count; i++) {
    unload_shelf(library, &stack->shelves->entries[old.first + i], false);
  }
  LS_TRY(reshape_stack(library, stack, made));
  LS_TRY(recount_entry(library, old.stack_index));
  return split_if_long(library, old.stack_index);
}

/* Takes a stack out of the library, with the shelves that it still has in memory. */
static int remove_stack(Library *library, uint32_t index) {
  Stack *stack = stack_at(library, index);
  LS_TRY(discard_piece(library, stack_entry(library, index), true));
  LS_TRY(swap_directory(&library->stacks, spliced(library->stacks, index, 1, NULL, 0)));
  free_stack(library, stack);
  library->reshaped = true;
  return LS_OK;
}

int drop_stack(Library *library, uint32_t index) {
  const Directory *shelves = shelves_of(library, index);
  LS_TRY(hand_over_ids(library, directory_part(shelves, 0, shelves->count), NULL, 0));
  return remove_stack(library, index);
}

/* The shelves of the stacks at `index` and `index` + 1, in one directory; or NULL. */
static Directory *joined_shelves(const Library *library, uint32_t index) {
  const Directory *left = shelves_of(library, index);
  const Bytes seam = entry_separator(stack_entry(library, index + 1));
  Directory *right = directory_with_separator(shelves_of(library, index + 1), 0, seam);
  if (!right) return NULL;
  right->entries[0].erased |= stack_at(library, index + 1)->erased;
  const Entries runs[] = {directory_part(left, 0, left->count),
                          directory_part(right, 0, right->count)};
  Directory *joined = directory_build(runs, LS_COUNT(runs));
  directory_free(right);
  return joined;
}

/* Joins the stacks at `index` and `index` + 1 if the result has room to grow. */
static int merge_pair(Library *library, uint32_t index, bool *merged) {
  LS_TRY(need_stack(library, index));
  LS_TRY(need_stack(library, index + 1));
  Stack *left = stack_at(library, index);
  Stack *right = stack_at(library, index + 1);
  const uint32_t seam = left->shelves->count;
  *merged = seam + right->shelves->count <= STACK_SHELVES / 2;
  if (!*merged) return LS_OK;
  LS_TRY(reshape_stack(library, left, joined_shelves(library, index)));
  directory_free(right->shelves);
  right->shelves = NULL;
  LS_TRY(adopt_changes(library, right, left, seam));
  LS_TRY(remove_stack(library, index + 1));
  return recount_entry(library, index);
}

int merge_if_short(Library *library, uint32_t index) {
  if (shelves_of(library, index)->count > STACK_SHELVES / 4) return LS_OK;
  bool merged = false;
  if (index > 0) LS_TRY(merge_pair(library, index - 1, &merged));
  if (merged || index + 1 == library->stacks->count) return LS_OK;
  return merge_pair(library, index, &merged);
}

int renew_separator(Library *library, uint32_t stack_index, uint32_t shelf_index) {
  if (stack_index == 0 && shelf_index == 0) return LS_OK; /* it is never written */
  Stack *stack = stack_at(library, stack_index);
  Entry *entry = &stack->shelves->entries[shelf_index];
  LS_TRY(need_shelf(library, stack, entry));
  Spot first;
  shelf_select(entry->shelf, 0, &first);
  const Bytes key = spot_cell(entry->shelf, &first).key;
  const Bytes old = entry_separator(shelf_index > 0 ? entry : stack_entry(library, stack_index));
  if (bytes_start_with(key, old)) return LS_OK;
  const Bytes renewed = bytes_first(key, bytes_shared(key, old) + 1);
  if (shelf_index > 0) {
    return reshape_stack(library, stack,
                         directory_with_separator(stack->shelves, shelf_index, renewed));
  }
  library->reshaped = true;
  return swap_directory(&library->stacks,
                        directory_with_separator(library->stacks, stack_index, renewed));
}
