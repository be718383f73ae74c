/* Counting what the paper's algorithm does: shared by its test and by `make paper`. */
#ifndef TESTS_PAPER_H
#define TESTS_PAPER_H

#include "sort/words.h"
#include "support/allocator.h"
#include "support/check.h"

#include <math.h>

typedef struct Costs {
  double mean_shift; /* moves an insertion */
  double max_shift;
  double comparisons; /* this and the next two: an element */
  double rebalance_moves;
  double slots;
  double mix; /* see least_mix() */
} Costs;

/* The numbers below `count`, rising: the worst order for gaps, were they not shuffled. */
static inline uint64_t *rising_words(size_t count) {
  uint64_t *words = malloc(count * sizeof *words);
  CHECK(words);
  for (size_t i = 0; i < count; i++) words[i] = i;
  return words;
}

static inline void check_rising_and_free(uint64_t *words, size_t count) {
  for (size_t i = 0; i < count; i++) CHECK(words[i] == i);
  free(words);
}

/*
 * The paper's theorem: at a round's end, any (2 + epsilon) c log m neighbours hold c log m supports
 * and as many intercalated elements. Returns the fewest of either kind that any such run holds in
 * the last round, over c log m, so the theorem holds at 1 and above; or NAN if no run fits.
 *
 * With c = 2 (2 + epsilon) / epsilon^2 and logarithms to base 2, Hoeffding's inequality gives each
 * run a chance of at most 2 m^-1.44 to fail.
 */
static inline double least_mix(const uint64_t *shuffled, size_t count, double epsilon) {
  const size_t supports = count - count / 2;
  const double promised = 2 * (2 + epsilon) / (epsilon * epsilon) * log2((double)supports);
  const size_t run = (size_t)ceil((2 + epsilon) * promised);
  if (run > count) return NAN;
  uint8_t *is_support = calloc(count, 1);
  CHECK(is_support);
  for (size_t i = 0; i < supports; i++) is_support[shuffled[i]] = 1;
  size_t least = run;
  for (size_t i = 0, held = 0; i < count; i++) {
    held += is_support[i];
    if (i >= run) held -= is_support[i - run];
    if (i + 1 >= run) least = LS_MIN(least, LS_MIN(held, run - held));
  }
  free(is_support);
  return (double)least / promised;
}

static inline Costs costs_of(const Sorter *sorter, size_t count) {
  const Counters *counters = &sorter->counters;
  CHECK(counters->inserts == count);
  return (Costs){.mean_shift = (double)counters->moves / (double)count,
                 .max_shift = (double)counters->max_shift,
                 .comparisons = (double)sorter->comparisons / (double)count,
                 .rebalance_moves = (double)counters->rebalance_moves / (double)count,
                 .slots = (double)sorter->slot_count / (double)count,
                 .mix = NAN};
}

/* Library sort in one gapped array, as in the paper. */
static inline Costs library_sort_costs(size_t count, uint32_t epsilon, uint64_t seed) {
  uint64_t *words = rising_words(count);
  Sorter sorter = {.epsilon = epsilon, .seed = seed};
  sort_shuffle(&sorter, words, count, count);
  const double mix = least_mix(words, count, (double)epsilon / EPSILON_UNIT);
  CHECK(sort_rounds(&sorter, words, 0, count) == LS_OK);
  check_rising_and_free(words, count);
  Costs costs = costs_of(&sorter, count);
  costs.mix = mix;
  sorter_free(&sorter);
  return costs;
}

/* The same shuffled input, with no gaps. */
static inline Costs insertion_sort_costs(size_t count, uint64_t seed) {
  uint64_t *words = rising_words(count);
  Sorter sorter = {.seed = seed, .slot_count = count};
  sort_shuffle(&sorter, words, count, count);
  sort_without_gaps(&sorter, words, 0, count);
  check_rising_and_free(words, count);
  return costs_of(&sorter, count);
}

#endif
