/* The invariant checker. */
#include "array/pieces.h"
#include "array/reshape.h"

/* The separators on either side of a shelf. NULL at the library's ends. */
typedef struct Fences {
  const Entry *low;
  const Entry *high;
} Fences;

static Fences fences_of(const Directory *directory, uint32_t index, Fences outer) {
  return (Fences){index > 0 ? &directory->entries[index] : outer.low,
                  index + 1 < directory->count ? &directory->entries[index + 1] : outer.high};
}

static const char *row_problem(const Shelf *shelf, const Spot *spot, Bytes before, Fences fences) {
  const Bytes key = spot_cell(shelf, spot).key;
  if (spot->rank > 0 && !key_precedes(before, key)) return "rows are out of order on a shelf";
  if ((fences.low && bytes_compare(key, entry_separator(fences.low)) < 0) ||
      (fences.high && !key_precedes(key, entry_separator(fences.high)))) {
    return "a row is outside its shelf's range of keys";
  }
  Spot found;
  const bool is_found = shelf_search(shelf, key, &found) && found.rank == spot->rank;
  return is_found || key_is_long(key) ? NULL : "a search of a shelf misses one of its rows";
}

static const char *shelf_problem(const Entry *entry, Fences fences) {
  const Shelf *shelf = entry->shelf;
  uint8_t before[KEY_MAX];
  uint32_t weight = 0;
  Spot spot;
  for (shelf_select(shelf, 0, &spot); spot_is_row(shelf, &spot); spot_step(shelf, &spot)) {
    const char *problem = row_problem(shelf, &spot, (Bytes){before, spot.before.key}, fences);
    if (problem) return problem;
    memcpy(before, spot.key, sizeof before);
    weight += cell_weight(spot_cell(shelf, &spot));
  }
  if (spot.rank != entry->rows || weight != entry->weight || entry->slots != shelf->slots.count) {
    return "a shelf disagrees with its stack's counts";
  }
  return spot.rank == 0 && (fences.low || fences.high) ? "a shelf is empty" : NULL;
}

/* Takes an entry's totals from those in `expected`, which has one entry. Nothing may be left. */
static int compare_totals(Totals *expected, const Totals *totals, uint32_t index,
                          const char **problem) {
  LS_TRY(totals_add_entries(expected, 0, totals, index, index + 1, -1));
  for (uint32_t tree = 0; tree < expected->count; tree++) {
    if (totals_between(expected, tree, 0, 1) != 0) *problem = "a directory's sums do not add up";
  }
  return LS_OK;
}

static int check_totals(Library *library, uint32_t index, Totals *expected, const char **problem) {
  const Directory *shelves = shelves_of(library, index);
  for (uint32_t i = 0; i < shelves->count; i++) {
    LS_TRY(totals_add_shelf(expected, 0, shelves->entries[i].shelf, library->measures));
    LS_TRY(compare_totals(expected, &shelves->totals, i, problem));
  }
  LS_TRY(totals_add_entries(expected, 0, &shelves->totals, 0, shelves->count, 1));
  return compare_totals(expected, &library->stacks->totals, index, problem);
}

static bool counts_add_up(const Directory *directory) {
  uint64_t rows = 0;
  uint64_t slots = 0;
  for (uint32_t i = 0; i < directory->count; i++) {
    if (directory_rows_before(directory, i) != rows) return false;
    rows += directory->entries[i].rows;
    slots += directory->entries[i].slots;
  }
  return rows == directory->rows && slots == directory->slots;
}

int library_check_stack(Library *library, uint32_t index, const char **problem) {
  *problem = NULL;
  LS_TRY(need_stack(library, index));
  const Entry *entry = stack_entry(library, index);
  Directory *stack = entry->stack->shelves;
  if ((index == 0 && !counts_add_up(library->stacks)) || !counts_add_up(stack) ||
      stack->rows != entry->rows || stack->slots != entry->slots || stack->count > STACK_SHELVES) {
    *problem = "a directory's counts do not add up";
  }
  const Fences outer = fences_of(library->stacks, index, (Fences){NULL, NULL});
  for (uint32_t i = 0; i < stack->count && !*problem; i++) {
    LS_TRY(need_shelf(library, entry->stack, &stack->entries[i]));
    *problem = shelf_problem(&stack->entries[i], fences_of(stack, i, outer));
  }
  if (*problem) return LS_OK;
  Totals expected = {.entries = 1};
  const int status = check_totals(library, index, &expected, problem);
  ls_free(expected.trees);
  return status;
}
