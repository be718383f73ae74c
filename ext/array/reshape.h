/* Changing which shelves a stack has, and which stacks a library has. No row moves here. */
#ifndef LIBRARYSORT_RESHAPE_H
#define LIBRARYSORT_RESHAPE_H

#include "array/library.h"

/* Neighbouring shelves of one open stack. */
typedef struct Section {
  uint32_t stack_index;
  uint32_t first;
  uint32_t count;
} Section;

/*
 * Frees a section of shelves and puts `count` new ones in their place, under the same ids as far as
 * those go. Splits a stack that gets too long. Owns the new shelves even if it fails.
 */
LS_INTERNAL int replace_shelves(Library *library, Section old, Entry *shelves, uint32_t count);

/* Frees a stack, which is open and is not the only one. */
LS_INTERNAL int drop_stack(Library *library, uint32_t index);

/* Joins a short stack to a neighbour, if that is short too. */
LS_INTERNAL int merge_if_short(Library *library, uint32_t index);

/* Makes a shelf's separator a start of its first key, so that it tells nothing of rows removed. */
LS_INTERNAL int renew_separator(Library *library, uint32_t stack_index, uint32_t shelf_index);

/* Starts an open stack's log anew, with only what its shelves, as written, still lack. */
LS_INTERNAL int compact_log(Library *library, Stack *stack);

/* Adds the measures of a shelf's rows to one entry of some totals. */
LS_INTERNAL int totals_add_shelf(Totals *totals, uint32_t index, const Shelf *shelf,
                                 uint32_t measures);

#endif
