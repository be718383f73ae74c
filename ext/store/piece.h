/* Writing one piece of a store to its shadow tables. What fails can be tried again. */
#ifndef LIBRARYSORT_PIECE_H
#define LIBRARYSORT_PIECE_H

#include "store/store.h"

typedef enum Writing {
  WRITING_ASIDE,   /* under a fresh id, since no head will follow yet */
  WRITING_IN_PLACE /* as part of a save */
} Writing;

/* Random, and never 0. */
LS_INTERNAL uint64_t random_stamp(void);

/* Writes the head under a new token. */
LS_INTERNAL int write_head(Store *store);
/* The same with nothing else changed, unless there is an anchor. Precedes overwriting any piece. */
LS_INTERNAL int write_anchor(Store *store);

/* Writes a loaded shelf, which then needs nothing from its stack's log. */
LS_INTERNAL int write_shelf(Library *library, Entry *entry, Writing writing);

/*
 * Empties an open stack's log. The shelves that it had changes for are written if they were not
 * in memory, and otherwise left unwritten. No place becomes invalid.
 */
LS_INTERNAL int merge_log(Library *library, uint32_t index, Writing writing);

/* Writes a reshaped stack: its unwritten shelves, and under a fresh id its directory. */
LS_INTERNAL int write_stack(Library *library, uint32_t index, Writing writing);

/* Moves the tail of a stack's log to its own pages. */
LS_INTERNAL int file_log(Library *library, uint32_t index);

#endif
