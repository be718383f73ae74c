/*
 * Library sort as the paper gives it, on distinct 64-bit words: shuffle them, then insert them in
 * rounds that each double the number in order.
 *
 *   words   c  k  r | m  a  d               three supports, and three words to intercalate
 *   slots   c  c  c  k  k  k  r  r  r       the supports, spread; a gap repeats the next word,
 *           a  c  c  d  k  k  m  r  r       so a slot is a gap if it equals the next one
 *   words   a  c  d  k  m  r                the supports of the next round
 */
#ifndef LIBRARYSORT_SORT_ROUNDS_H
#define LIBRARYSORT_SORT_ROUNDS_H

#include "array/paper.h"

enum {
  SORT_EPSILON = 1000, /* in EPSILON_UNITs. The slots are short-lived, so spend them on speed. */
  SORT_TINY = 16,      /* this many words are put in order by plain insertion */
  SORT_BATCH = 128,    /* the most words in one search */
  SORT_MAX = 1 << 28   /* the most words in one sort */
};

/* Whether vector.h does the work. That changes which gaps are taken, but never the result. */
typedef enum Vectors { VECTORS_UNKNOWN, VECTORS_UNUSED, VECTORS_USED } Vectors;

/* The state of a sort, and what it has cost. Zero it and set `epsilon`; end with sorter_free(). */
typedef struct Sorter {
  uint32_t epsilon;
  Vectors vectors;
  uint64_t seed; /* decides the shuffle, and so the cost, but never the result */
  uint64_t *slots;
  size_t slot_count;
  Counters counters;
  uint64_t comparisons;
} Sorter;

LS_INTERNAL void sorter_free(Sorter *sorter);

/* Moves a random `wanted` of the words to the front, in random order. */
LS_INTERNAL void sort_shuffle(Sorter *sorter, uint64_t *words, size_t count, size_t wanted);

/* Sorts words, of which the first `sorted` are in order and the rest are shuffled. */
LS_INTERNAL int sort_rounds(Sorter *sorter, uint64_t *words, size_t sorted, size_t count);

/* The same by plain insertion sort, in O(n^2) moves. For up to SORT_TINY words that is quicker. */
LS_INTERNAL void sort_without_gaps(Sorter *sorter, uint64_t *words, size_t sorted, size_t count);

/*
 * For each of up to SORT_BATCH words, how many of the supports are below it. A round's supports do
 * not change, so its searches are independent, and side by side they hide each other's loads.
 */
LS_INTERNAL void sort_search(Sorter *sorter, const uint64_t *supports, size_t support_count,
                             const uint64_t *words, size_t count, uint32_t ranks[SORT_BATCH]);

#endif
