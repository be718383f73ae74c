/* Running totals of a library's measures: two directories' worth, and the rows of one shelf. */
#include "array/pieces.h"

typedef struct Goal {
  uint32_t measure;
  TotalTest *passes;
  void *context;
} Goal;

static LS_INLINE int add_measure_at(const Shelf *shelf, const Spot *spot, uint32_t measure,
                                    Total *total) {
  Bytes measures;
  LS_TRY(cell_measures(spot_cell(shelf, spot), measure + 1, &measures));
  total_add_measure(total, measure_at(measures, measure), 1);
  return LS_OK;
}

int library_total(Library *library, uint32_t measure, uint64_t position, Total *total) {
  if (position == 0) return LS_OK;
  if (position >= library_rows(library)) {
    totals_before(&library->stacks->totals, library->stacks->count, measure, total);
    return LS_OK;
  }
  Place place;
  LS_TRY(library_select(library, position, &place));
  totals_before(&library->stacks->totals, place.stack_index, measure, total);
  totals_before(&shelves_of(library, place.stack_index)->totals, place.shelf_index, measure, total);
  Spot spot;
  shelf_select(place.shelf, 0, &spot);
  for (; spot.rank < place.spot.rank; spot_step(place.shelf, &spot)) {
    LS_TRY(add_measure_at(place.shelf, &spot, measure, total));
  }
  return LS_OK;
}

/* The first entry by whose end the total passes, or the last. Adds those before it to `total`. */
static uint32_t first_passing_entry(const Directory *directory, Goal goal, Total *total) {
  uint32_t low = 0;
  for (uint32_t high = directory->count - 1; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    Total through = *total;
    totals_before(&directory->totals, middle + 1, goal.measure, &through);
    if (goal.passes(&through, goal.context)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  totals_before(&directory->totals, low, goal.measure, total);
  return low;
}

int library_first_passing(Library *library, uint32_t measure, TotalTest *passes, void *context,
                          uint64_t *position) {
  const Goal goal = {measure, passes, context};
  Total total = {0};
  Place place;
  place.stack_index = first_passing_entry(library->stacks, goal, &total);
  LS_TRY(need_stack(library, place.stack_index));
  place.shelf_index = first_passing_entry(shelves_of(library, place.stack_index), goal, &total);
  Entry *entry = shelf_entry(library, &place);
  LS_TRY(need_shelf(library, stack_at(library, place.stack_index), entry));
  place.shelf = entry->shelf;
  shelf_select(place.shelf, 0, &place.spot);
  for (; place_is_row(&place); spot_step(place.shelf, &place.spot)) {
    LS_TRY(add_measure_at(place.shelf, &place.spot, measure, &total));
    if (passes(&total, context)) break;
  }
  *position = library_position(library, &place);
  return LS_OK;
}
