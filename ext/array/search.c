/* Finding rows in a library: by key, by position, and from one row to the next. */
#include "array/pieces.h"

enum { PREFETCH_MAX = 2560 };

/* Finds the shelf for `key`, without loading it. A run of nearby keys skips both searches. */
static LS_INLINE int route(Library *library, Bytes key, Place *place) {
  const uint32_t stack_index = directory_find(library->stacks, key, library->hint_stack);
  const bool is_near = stack_index == library->hint_stack;
  LS_TRY(need_stack(library, stack_index));
  const Directory *shelves = shelves_of(library, stack_index);
  const uint32_t index = directory_find(shelves, key, is_near ? library->hint_shelf : UINT32_MAX);
  /* Each step of a search would wait for memory in turn. Rows take about half of their weight. */
  const Entry *entry = &shelves->entries[index];
  if (entry->shelf && !(is_near && index == library->hint_shelf)) {
    prefetch_bytes(entry->shelf, sizeof(Shelf) + LS_MIN(entry->weight * 5U / 8, PREFETCH_MAX));
  }
  place->stack_index = library->hint_stack = stack_index;
  place->shelf_index = library->hint_shelf = index;
  place->shelf = NULL;
  place->found = false;
  return LS_OK;
}

static LS_INLINE int enter_shelf(Library *library, Place *place) {
  Entry *entry = shelf_entry(library, place);
  LS_TRY(need_shelf(library, stack_at(library, place->stack_index), entry));
  place->shelf = entry->shelf;
  return LS_OK;
}

/* A row that is changed has just been found, and each ascending insert follows the one before. */
static LS_INLINE bool recall_place(const Library *library, Bytes key, Place *place) {
  const Shelf *shelf = place->shelf;
  const Spot *last = &library->last;
  if (shelf != library->remembered || !shelf->is_remembered) return false;
  const Bytes known = spot_cell(shelf, last).key;
  const size_t shared = bytes_shared(known, key);
  if (shared == key.size) {
    place->found = shared == known.size;
    if (place->found) spot_copy(&place->spot, last);
    return place->found;
  }
  if (last->end < shelf->size || (shared < known.size && key.data[shared] < known.data[shared])) {
    return false;
  }
  Spot *spot = &place->spot;
  spot->rank = shelf->slots.rows;
  spot->start = spot->end = shelf->size;
  spot->matched = (uint32_t)shared;
  spot->sizes = spot->before = last->sizes;
  return true;
}

static LS_INLINE int search_shelf(Library *library, Bytes key, Place *place) {
  LS_TRY(enter_shelf(library, place));
  if (recall_place(library, key, place)) return LS_OK;
  place->found = shelf_search(place->shelf, key, &place->spot);
  if (place->found) remember_row(library, place->shelf, &place->spot);
  return LS_OK;
}

static int search_inline(Library *library, Bytes key, Place *place) {
  LS_TRY(route(library, key, place));
  return search_shelf(library, key, place);
}

/* Bisects, by position, the rows whose cells tie with a long key's. */
static int search_long(Library *library, Bytes key, Place *place) {
  uint8_t probe[KEY_MAX];
  memcpy(probe, key.data, KEY_INLINE);
  LS_TRY(search_inline(library, (Bytes){probe, KEY_INLINE}, place));
  uint64_t low = library_position(library, place) + place->found;
  probe[KEY_INLINE] = 1;
  LS_TRY(search_inline(library, (Bytes){probe, sizeof probe}, place));
  uint64_t high = library_position(library, place);
  if (low >= high) return search_inline(library, key_for_cell(key, probe), place);
  int order = 1;
  while (low < high && order != 0) {
    const uint64_t middle = low + (high - low) / 2;
    LS_TRY(library_select(library, middle, place));
    if (!key_is_long(place_cell(place).key)) return LS_CORRUPT;
    LS_TRY(library->backing->compare_long(library, place_cell(place), key, &order));
    if (order < 0) low = middle + 1;
    if (order > 0) high = middle;
  }
  place->found = order == 0;
  if (order < 0) spot_step(place->shelf, &place->spot);
  return LS_OK;
}

int library_search(Library *library, Bytes key, Place *place) {
  return key_is_long(key) ? search_long(library, key, place) : search_inline(library, key, place);
}

int library_search_to_insert(Library *library, Bytes key, Place *place) {
  if (key_is_long(key)) return search_long(library, key, place);
  LS_TRY(route(library, key, place));
  const Entry *entry = shelf_entry(library, place);
  if (!entry->shelf && (library->keys_are_new || !filter_may_hold(entry->filter, key)))
    return LS_OK;
  return search_shelf(library, key, place);
}

int library_select(Library *library, uint64_t position, Place *place) {
  assert(position < library_rows(library));
  place->found = false;
  place->stack_index = directory_select(library->stacks, &position);
  LS_TRY(need_stack(library, place->stack_index));
  place->shelf_index = directory_select(shelves_of(library, place->stack_index), &position);
  LS_TRY(enter_shelf(library, place));
  shelf_select(place->shelf, (uint32_t)position, &place->spot);
  return LS_OK;
}

uint64_t library_position(const Library *library, const Place *place) {
  return directory_rows_before(library->stacks, place->stack_index) +
         directory_rows_before(shelves_of(library, place->stack_index), place->shelf_index) +
         place->spot.rank;
}

int library_forward(Library *library, Place *place, bool *at_row) {
  *at_row = place_is_row(place);
  if (*at_row) return LS_OK;
  const uint64_t position = library_position(library, place);
  *at_row = position < library_rows(library);
  return *at_row ? library_select(library, position, place) : LS_OK;
}

int library_backward(Library *library, Place *place, bool *at_row) {
  const uint64_t position = library_position(library, place);
  *at_row = position > 0;
  return *at_row ? library_select(library, position - 1, place) : LS_OK;
}
