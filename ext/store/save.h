/*
 * Saving: making the shadow tables hold the table as the cache does. A change goes only as far down
 * as it must, so that each write below serves more rows than the one above it:
 *
 *   the head           takes the newest part of every stack's log, for as long as it has room;
 *   a stack's pages    then take the parts of those stacks that have most;
 *   the shelves        take a stack's whole log, once that is long.
 */
#ifndef LIBRARYSORT_SAVE_H
#define LIBRARYSORT_SAVE_H

#include "store/store.h"

/* Appends runs of the changes that are only in memory. The store is not reshaped. */
LS_INTERNAL int save_post(Store *store, Buffer *runs);

/* Whether a commit has work to do, even if all changes are saved. */
LS_INTERNAL bool save_has_chores(const Store *store);

typedef enum Thoroughness {
  SAVE_IF_QUICK, /* if the head can take all changes; otherwise it only anchors them */
  SAVE_ALL,
  SAVE_AND_TIDY /* with those chores */
} Thoroughness;

/* After a failure it can be called again. */
LS_INTERNAL int save_changes(Store *store, Thoroughness thoroughness);

#endif
