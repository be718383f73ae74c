/*
 * Rebalancing: spreading the rows of neighbouring shelves afresh. Three things call for it.
 *
 * A round ends when a stack's rows fill 1 / (1 + epsilon) of its slots. They are spread evenly
 * over twice as many, and are the next round's supports.
 *
 * A shelf fills before its round ends. The paper's random order makes that unlikely, but a table
 * cannot shuffle. The smallest window around it that is sparse enough is spread evenly, and the
 * shelf that takes the new row is marked hot.
 *
 * A hot shelf gets crowded. Spreading wider would only be undone, so the stack grows right there:
 *
 *   before   |a.bcd.efgh..|  + i
 *   after    |ab.cd.ef.g| |h.i.........|      the rows left behind keep their share of gaps
 */
#ifndef LIBRARYSORT_REBALANCE_H
#define LIBRARYSORT_REBALANCE_H

#include "array/library.h"

/* Whether so many rows leave fewer than epsilon spare slots each. */
static inline bool exceeds_round(const Library *library, uint64_t rows, uint64_t slots) {
  return rows * (EPSILON_UNIT + library->epsilon) > slots * EPSILON_UNIT;
}

/* Whether one more row on this shelf needs a rebalance. Looks only at the directory. */
static inline bool is_crowded(const Library *library, const Directory *stack, const Entry *shelf) {
  if (shelf->rows == shelf->slots || shelf->weight >= SHELF_WEIGHT) return true;
  /* A hot shelf leaves its rows a tenth short of a round's end, so a straggler does not end it. */
  if (shelf->hot)
    return exceeds_round(library, 10 * (uint64_t)shelf->rows, 9 * (uint64_t)shelf->slots);
  return exceeds_round(library, stack->rows + 1, stack->slots);
}

/* Inserts `cell` on a crowded shelf, which is loaded. */
LS_INTERNAL int rebalance_to_insert(Library *library, const Place *place, Cell cell);

/* Gives back what a remove at `place` left empty or sparse. */
LS_INTERNAL int rebalance_after_remove(Library *library, const Place *place);

#endif
