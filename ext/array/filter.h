/*
 * A Bloom filter of the keys on a shelf that is not in memory. It shows most new keys to be new, so
 * that their inserts can wait in the log, and one read and one write serve many rows.
 */
#ifndef LIBRARYSORT_FILTER_H
#define LIBRARYSORT_FILTER_H

#include "array/shelf.h"

/* One allocation. Free it with ls_free(). */
typedef struct Filter {
  size_t count;
  uint64_t words[];
} Filter;

static inline size_t filter_memory(const Filter *filter) {
  return filter ? sizeof *filter + filter->count * sizeof(uint64_t) : 0;
}

/* Or NULL. */
LS_INTERNAL Filter *filter_of_shelf(const Shelf *shelf);
LS_INTERNAL void filter_add(Filter *filter, Bytes key);
/* False only if there is a filter, and the key was not added to it. */
LS_INTERNAL bool filter_may_hold(const Filter *filter, Bytes key);

#endif
