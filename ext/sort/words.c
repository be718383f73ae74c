#include "sort/words.h"

#include "base/bits.h"

#ifdef LIBRARYSORT_TINY
enum { PILE_WORDS = 32, PILE_SUPPORTS = 4, PILES_MAX = 8 };
#else
enum {
  PILE_WORDS = 4096,  /* with their slots, these stay in a core's own cache */
  PILE_SUPPORTS = 16, /* enough that stacks come out near one size */
  PILES_MAX = 1024    /* writing to more places at once costs more than larger stacks do */
};
#endif

/* A pile is the words of one stack: its supports, then those that wait for its rounds. */
typedef struct Piles {
  size_t count;
  uint64_t *words;      /* all piles, end to end */
  uint64_t *separators; /* each pile's last support, but for the last pile */
  uint32_t *ends;       /* where in `words` each pile ends so far */
  uint16_t *routes;     /* the pile of each word of the input */
} Piles;

static bool words_are_sorted(const uint64_t *words, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (words[i - 1] > words[i]) return false;
  }
  return true;
}

/* Sets the routes, and where each pile starts. */
static void piles_route(const Piles *piles, Sorter *sorter, const uint64_t *words, size_t count) {
  const size_t supports = piles->count * PILE_SUPPORTS;
  for (size_t i = 0; i < supports; i++) {
    piles->routes[i] = (uint16_t)(i / PILE_SUPPORTS);
    piles->separators[i / PILE_SUPPORTS] = words[i];
  }
  for (size_t pile = 0; pile < piles->count; pile++) piles->ends[pile] = PILE_SUPPORTS;
  for (size_t next = supports; next < count; next += SORT_LANES) {
    const size_t lanes = LS_MIN(count - next, SORT_LANES);
    size_t ranks[SORT_LANES];
    sort_search(sorter, piles->separators, piles->count - 1, words + next, lanes, ranks);
    for (size_t lane = 0; lane < lanes; lane++) {
      piles->routes[next + lane] = (uint16_t)ranks[lane];
      piles->ends[ranks[lane]]++;
    }
  }
  uint32_t start = 0;
  for (size_t pile = 0; pile < piles->count; pile++) {
    const uint32_t size = piles->ends[pile];
    piles->ends[pile] = start;
    start += size;
  }
}

static int piles_sort(const Piles *piles, Sorter *sorter, uint64_t *words, size_t count) {
  const size_t supports = piles->count * PILE_SUPPORTS;
  sort_shuffle(sorter, words, count, supports);
  LS_TRY(sort_rounds(sorter, words, 0, supports));
  piles_route(piles, sorter, words, count);
  for (size_t i = 0; i < count; i++) piles->words[piles->ends[piles->routes[i]]++] = words[i];
  sorter->counters.rebalance_moves += 2 * count; /* to a pile and back */
  for (size_t pile = 0, start = 0; pile < piles->count; start = piles->ends[pile++]) {
    const size_t size = piles->ends[pile] - start;
    uint64_t *stack = memcpy(words + start, piles->words + start, size * sizeof *words);
    sort_shuffle(sorter, stack + PILE_SUPPORTS, size - PILE_SUPPORTS, size - PILE_SUPPORTS);
    LS_TRY(sort_rounds(sorter, stack, PILE_SUPPORTS, size));
  }
  return LS_OK;
}

static int sort_in_stacks(Sorter *sorter, uint64_t *words, size_t count) {
  Piles piles = {.count = LS_MIN((size_t)1 << bits_highest(count / PILE_WORDS), PILES_MAX)};
  piles.words = ls_malloc(count * sizeof(uint64_t));
  piles.separators = ls_malloc(piles.count * sizeof(uint64_t));
  piles.ends = ls_malloc(piles.count * sizeof(uint32_t));
  piles.routes = ls_malloc(count * sizeof(uint16_t));
  const bool allocated = piles.words && piles.separators && piles.ends && piles.routes;
  const int status = allocated ? piles_sort(&piles, sorter, words, count) : LS_NOMEM;
  ls_free(piles.words);
  ls_free(piles.separators);
  ls_free(piles.ends);
  ls_free(piles.routes);
  return status;
}

int sort_words(Sorter *sorter, uint64_t *words, size_t count) {
  if (words_are_sorted(words, count)) return LS_OK;
  if (count / PILE_WORDS >= 4) return sort_in_stacks(sorter, words, count);
  if (count > SORT_TINY) sort_shuffle(sorter, words, count, count);
  return sort_rounds(sorter, words, 0, count);
}

int sort_distinct_words(uint64_t *words, size_t count, uint64_t seed) {
  Sorter sorter = {.epsilon = SORT_EPSILON, .seed = seed};
  const int status = sort_words(&sorter, words, count);
  sorter_free(&sorter);
  return status;
}
