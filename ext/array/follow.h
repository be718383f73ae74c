/* Following a log: making the directories, and the shelves that are loaded, show its changes. */
#ifndef LIBRARYSORT_FOLLOW_H
#define LIBRARYSORT_FOLLOW_H

#include "array/library.h"

/* Corrects the rows and totals of the entry that a change happened under. */
static LS_INLINE int directory_follow(Directory *directory, uint32_t index, const Change *change) {
  if (change_rows(change) != 0) directory_count(directory, index, change_rows(change));
  if (change->lost.size > 0)
    LS_TRY(totals_add_measures(&directory->totals, index, change->lost, -1));
  return change->gained.size > 0 ? totals_add_measures(&directory->totals, index, change->gained, 1)
                                 : LS_OK;
}

/* The same for a stack's directory, with all else that an entry says of its shelf. */
LS_INTERNAL int shelves_follow(Directory *shelves, const Change *change);

/* Follows a stack's own log from byte `from`. Its directory includes the first `counted`. */
LS_INTERNAL int stack_follow(Library *library, Stack *stack, size_t from, size_t counted);

/*
 * Appends to a stack's log changes that were posted before, and follows them. With `counted`, the
 * library's directory includes them already. Loads nothing.
 */
LS_INTERNAL int library_follow(Library *library, uint32_t index, Bytes changes, bool counted);

#endif
