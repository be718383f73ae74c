#include "store/change.h"

#include "array/pieces.h"
#include "store/discard.h"
#include "store/format1.h"
#include "store/piece.h"
#include "store/readers.h"

static LS_INLINE int begin_change(Library *library, const Place *place) {
  Store *store = library->owner;
  readers_let_go(store);
  store->changes++;
  if (store->head.version == 1) LS_TRY(format1_start_upgrade(&store->head, store->libraries));
  if (stack_at(library, place->stack_index)->log.bytes.size <= LOG_MAX) return SQLITE_OK;
  return merge_log(library, place->stack_index, WRITING_ASIDE);
}

/* What follows a cell's measures. */
static LS_INLINE int unmeasured(const Library *library, Cell cell, Cell *rest) {
  Bytes measures;
  LS_TRY(cell_measures(cell, library->measures, &measures));
  *rest = (Cell){cell.key, bytes_after(cell.payload, measures.size)};
  return SQLITE_OK;
}

static int insert_spilled(Library *library, Place *place, Cell row, Bytes measures) {
  Store *store = library->owner;
  uint8_t key[KEY_MAX];
  uint8_t payload[MEASURES_MAX * MEASURE_SIZE_MAX + SPILL_SIZE_MAX];
  Spill spill;
  LS_TRY(overflow_write(&store->shadow, &store->head, row.key, row.payload, &spill));
  const uint8_t *end = overflow_refer(&spill, bytes_copy(payload, measures));
  const Cell cell = {key_for_cell(row.key, key), {payload, (size_t)(end - payload)}};
  return library_insert(library, place, cell);
}

int store_insert(Library *library, Bytes key, Bytes payload, bool *present) {
  Place place;
  Cell rest;
  LS_TRY(library_search_to_insert(library, key, &place));
  *present = place.found;
  if (place.found) return SQLITE_OK;
  LS_TRY(unmeasured(library, (Cell){key, payload}, &rest));
  LS_TRY(begin_change(library, &place));
  if (!row_must_spill(key, rest.payload))
    return library_insert(library, &place, (Cell){key, payload});
  return insert_spilled(library, &place, rest,
                        bytes_first(payload, payload.size - rest.payload.size));
}

int store_add(Library *library, Bytes key, Bytes payload) {
  bool present = false;
  LS_TRY(store_insert(library, key, payload, &present));
  return present ? SQLITE_CORRUPT_VTAB : SQLITE_OK;
}

/* Sets `old` to the row, less its measures. */
static int find_to_change(Library *library, Bytes key, Place *place, Cell *old) {
  LS_TRY(library_search(library, key, place));
  if (!place->found) return store_libraries_disagree(library->owner);
  LS_TRY(unmeasured(library, place_cell(place), old));
  return begin_change(library, place);
}

static int remove_at(Library *library, Place *place, Cell old, ChangeKind kind) {
  if (cell_is_spilled(old)) {
    Store *store = library->owner;
    Spill spill;
    LS_TRY(overflow_locate(&store->shadow, old, &spill));
    LS_TRY(discard_pieces(store, SHADOW_OVERFLOW, spill.id, spill_chunks(&spill)));
  }
  return library_remove(library, place, kind);
}

static int remove_key(Library *library, Bytes key, ChangeKind kind) {
  Place place;
  Cell old;
  LS_TRY(find_to_change(library, key, &place, &old));
  return remove_at(library, &place, old, kind);
}

int store_remove(Library *library, Bytes key) {
  return remove_key(library, key, CHANGE_REMOVE);
}

int store_erase(Library *library, Bytes key) {
  Store *store = library->owner;
  store->erasures++;
  if (store->scrubbing == SCRUB_NOTHING) store->scrubbing = SCRUB_POSTED;
  return remove_key(library, key, CHANGE_ERASE);
}

int store_replace(Library *library, Bytes key, Bytes payload) {
  Place place;
  Cell old;
  Cell rest;
  LS_TRY(unmeasured(library, (Cell){key, payload}, &rest));
  LS_TRY(find_to_change(library, key, &place, &old));
  if (place.spot.sizes.payload == payload.size && !cell_is_spilled(old) &&
      !row_must_spill(key, rest.payload)) {
    return library_overwrite(library, &place, payload);
  }
  LS_TRY(remove_at(library, &place, old, CHANGE_REMOVE));
  return store_add(library, key, payload);
}
