/*
 * Library sort of any number of distinct words. One large gapped array would miss the cache at
 * every step. So after the first rounds its supports are split into stacks, each waiting word is
 * searched for among the supports that end the stacks, and every stack runs its own rounds.
 */
#ifndef LIBRARYSORT_SORT_WORDS_H
#define LIBRARYSORT_SORT_WORDS_H

#include "sort/rounds.h"

/* Sorts up to SORT_MAX distinct words. After a failure their values are unspecified. */
LS_INTERNAL int sort_words(Sorter *sorter, uint64_t *words, size_t count);
/* The same, with a sorter of its own. */
LS_INTERNAL int sort_distinct_words(uint64_t *words, size_t count, uint64_t seed);

#endif
