/* Adding, removing and replacing one row of a library. */
#include "array/follow.h"
#include "array/pieces.h"
#include "array/rebalance.h"
#include "array/shelve.h"

/* Logs a change and counts it, before it is made on the shelf. */
static LS_INLINE int note_change(Library *library, const Place *place, const Change *change) {
  Stack *stack = stack_at(library, place->stack_index);
  if (stack->stamp == 0) mark_reshaped(library, stack);
  stack->erased |= change->kind == CHANGE_ERASE;
  if (!shelf_entry(library, place)->unwritten)
    LS_TRY(log_change(library, place->stack_index, change));
  const int status = shelves_follow(stack->shelves, change);
  if (library->measures > 0) recount_stack(library, stack);
  LS_TRY(status);
  return directory_follow(library->stacks, place->stack_index, change);
}

/* Only a search that compared whole keys has left the spot ready for an insert. */
static int insert_on_shelf(Library *library, Entry *entry, Spot *spot, Cell cell) {
  const size_t before = entry->shelf->capacity;
  if (key_is_long(cell.key)) shelf_aim(entry->shelf, cell.key, spot->rank, spot);
  LS_TRY(shelf_insert(&entry->shelf, spot, cell, &library->counters));
  library->memory += entry->shelf->capacity - before;
  if (spot->rank + 1 < entry->shelf->slots.rows) return LS_OK;
  spot->end = entry->shelf->size;
  spot->sizes = (Sizes){(uint32_t)cell.key.size, (uint32_t)cell.payload.size};
  bytes_copy(spot->key, cell.key);
  remember_row(library, entry->shelf, spot);
  return LS_OK;
}

int library_insert(Library *library, Place *place, Cell cell) {
  Entry *entry = shelf_entry(library, place);
  library->counters.inserts++;
  if (is_crowded(library, shelves_of(library, place->stack_index), entry)) {
    if (!place->shelf) LS_TRY(library_search(library, cell.key, place));
    return place->found ? LS_CORRUPT : rebalance_to_insert(library, place, cell);
  }
  Change change = {CHANGE_INSERT, place->shelf_index, .weight = cell_weight(cell), .cell = cell};
  if (key_is_long(cell.key)) change.rank = place->spot.rank;
  LS_TRY(cell_measures(cell, library->measures, &change.gained));
  LS_TRY(note_change(library, place, &change));
  return place->shelf ? insert_on_shelf(library, entry, &place->spot, cell) : LS_OK;
}

int library_remove(Library *library, Place *place, ChangeKind kind) {
  Change change = {kind, place->shelf_index, place->spot.rank,
                   .weight = cell_weight(place_cell(place))};
  LS_TRY(cell_measures(place_cell(place), library->measures, &change.lost));
  LS_TRY(note_change(library, place, &change));
  library->memory -= shelf_memory(place->shelf);
  shelf_remove(place->shelf, &place->spot);
  library->memory += shelf_memory(place->shelf);
  return rebalance_after_remove(library, place);
}

int library_overwrite(Library *library, Place *place, Bytes payload) {
  Change change = {CHANGE_REPLACE, place->shelf_index, place->spot.rank, .cell.payload = payload};
  LS_TRY(cell_measures(place_cell(place), library->measures, &change.lost));
  LS_TRY(cell_measures(change.cell, library->measures, &change.gained));
  LS_TRY(note_change(library, place, &change));
  library->memory -= shelf_memory(place->shelf);
  shelf_overwrite(place->shelf, &place->spot, payload);
  library->memory += shelf_memory(place->shelf);
  return LS_OK;
}
