#include "array/spills.h"

int spills_keep(Spills **home, uint32_t rank, Bytes bytes) {
  if (!*home) {
    *home = ls_zeroed(sizeof **home);
    if (!*home) return LS_NOMEM;
    (*home)->memory = sizeof **home;
  }
  Spills *spills = *home;
  spills->copies[rank] = ls_malloc(bytes.size);
  if (!spills->copies[rank]) return LS_NOMEM;
  bytes_copy(spills->copies[rank], bytes);
  spills->sizes[rank] = (uint32_t)bytes.size;
  spills->memory += bytes.size;
  return LS_OK;
}

void spills_forget(Spills *spills, uint32_t rank) {
  if (spills->copies[rank]) ls_free(spills->copies[rank]);
  spills->memory -= spills->sizes[rank];
  spills->copies[rank] = NULL;
  spills->sizes[rank] = 0;
}

void spills_free(Spills *spills) {
  if (!spills) return;
  for (uint32_t rank = 0; rank < SHELF_SLOTS; rank++) spills_forget(spills, rank);
  ls_free(spills);
}

/* Moves all that stands from `from` on to `to`, and empties the rank that this leaves over. */
static void shift_spills(Spills *spills, uint32_t to, uint32_t from) {
  const size_t count = SHELF_SLOTS - LS_MAX(to, from);
  const uint32_t left_over = to > from ? from : SHELF_SLOTS - 1;
  memmove(spills->copies + to, spills->copies + from, count * sizeof *spills->copies);
  memmove(spills->sizes + to, spills->sizes + from, count * sizeof *spills->sizes);
  spills->copies[left_over] = NULL;
  spills->sizes[left_over] = 0;
}

void spills_insert(Spills *spills, uint32_t rank) {
  shift_spills(spills, rank + 1, rank);
}

void spills_remove(Spills *spills, uint32_t rank) {
  spills_forget(spills, rank);
  shift_spills(spills, rank, rank + 1);
}
