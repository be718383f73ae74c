/* Putting rows on a shelf, and taking them off. */
#ifndef LIBRARYSORT_SHELVE_H
#define LIBRARYSORT_SHELVE_H

#include "array/shelf.h"

/* A shelf that holds copies of `cells`, which are in order; or NULL. */
LS_INTERNAL Shelf *shelf_build(const Cell *cells, uint32_t rows, Spread spread);

/* Inserts where a search for the cell's key ended. The shelf has a gap, and may move in memory. */
LS_INTERNAL int shelf_insert(Shelf **home, const Spot *spot, Cell cell, Counters *counters);
/* Spoils the spot. */
LS_INTERNAL void shelf_remove(Shelf *shelf, Spot *spot);
/* Replaces a row's payload with one of the same size. */
LS_INTERNAL void shelf_overwrite(Shelf *shelf, const Spot *spot, Bytes payload);

#endif
