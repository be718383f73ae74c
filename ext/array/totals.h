/*
 * The totals of a directory's entries: a Fenwick tree over them for each lane (see total.h) that
 * any row has a share in. Numbers of one magnitude use few lanes, and no measures use none.
 */
#ifndef LIBRARYSORT_TOTALS_H
#define LIBRARYSORT_TOTALS_H

#include "array/total.h"

/* In a Fenwick tree, node i holds the sum of the entries from i & (i + 1) to i, modulo 2^64. */
static inline void fenwick_add(uint64_t *tree, uint32_t count, uint32_t index, uint64_t amount) {
  for (; index < count; index |= index + 1) tree[index] += amount;
}

static inline uint64_t fenwick_before(const uint64_t *tree, uint32_t index) {
  uint64_t sum = 0;
  for (; index > 0; index &= index - 1) sum += tree[index - 1];
  return sum;
}

/* Zero it and set `entries`. Free `trees` with ls_free(). */
typedef struct Totals {
  uint32_t entries;
  uint32_t count;
  uint64_t *trees; /* end to end, each after its name: measure * LANES + lane */
} Totals;

static inline size_t totals_memory(const Totals *totals) {
  return totals->count * (totals->entries + (size_t)1) * sizeof *totals->trees;
}

static inline uint64_t *totals_tree(const Totals *totals, uint32_t tree) {
  return totals->trees + tree * (totals->entries + (size_t)1) + 1;
}

static inline uint32_t totals_name(const Totals *totals, uint32_t tree) {
  return (uint32_t)totals_tree(totals, tree)[-1];
}

/* What one tree has for the entries from `first` up to `end`. */
static inline uint64_t totals_between(const Totals *totals, uint32_t tree, uint32_t first,
                                      uint32_t end) {
  return fenwick_before(totals_tree(totals, tree), end) -
         fenwick_before(totals_tree(totals, tree), first);
}

LS_INTERNAL int totals_add(Totals *totals, uint32_t index, uint32_t name, uint64_t amount);
/* Adds a row's measures to an entry, or with a sign of -1 takes them away. */
LS_INTERNAL int totals_add_measures(Totals *totals, uint32_t index, Bytes measures, int sign);
/* Adds the entries of `other` from `first` up to `end` to one entry. */
LS_INTERNAL int totals_add_entries(Totals *totals, uint32_t index, const Totals *other,
                                   uint32_t first, uint32_t end, int sign);

/* Adds one measure's total, over the entries before `index`, to `total`. */
LS_INTERNAL void totals_before(const Totals *totals, uint32_t index, uint32_t measure,
                               Total *total);

#endif
