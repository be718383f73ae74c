/*
 * Copies of what a shelf's rows have out of line, which the owner may leave with the shelf. They
 * follow their rows' ranks, and are counted and freed with it.
 */
#ifndef LIBRARYSORT_SPILLS_H
#define LIBRARYSORT_SPILLS_H

#include "array/shelf.h"

struct Spills {
  size_t memory;
  uint8_t *copies[SHELF_SLOTS];
  uint32_t sizes[SHELF_SLOTS];
};

static inline size_t spills_memory(const Spills *spills) {
  return spills ? spills->memory : 0;
}

/* A row's copy. Without one, its data is NULL. */
static inline Bytes spills_get(const Spills *spills, uint32_t rank) {
  return spills ? (Bytes){spills->copies[rank], spills->sizes[rank]} : (Bytes){NULL, 0};
}

/* Keeps a copy for a row that has none. `*home` may be NULL. */
LS_INTERNAL int spills_keep(Spills **home, uint32_t rank, Bytes bytes);
LS_INTERNAL void spills_forget(Spills *spills, uint32_t rank);
LS_INTERNAL void spills_free(Spills *spills);

/* The shelf has gained or lost the row of this rank. */
LS_INTERNAL void spills_insert(Spills *spills, uint32_t rank);
LS_INTERNAL void spills_remove(Spills *spills, uint32_t rank);

#endif
