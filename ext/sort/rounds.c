#include "sort/rounds.h"

/* One round's gapped array. Its last slot is never a gap. */
typedef struct Round {
  uint64_t *slots;
  size_t size;
  uint64_t spreading_factor; /* slots per support, times 2^32 */
} Round;

void sorter_free(Sorter *sorter) {
  if (sorter->slots) ls_free(sorter->slots);
  sorter->slots = NULL;
  sorter->slot_count = 0;
}

void sort_shuffle(Sorter *sorter, uint64_t *words, size_t count, size_t wanted) {
  uint64_t state = sorter->seed;
  for (size_t i = 0; i < wanted; i++) {
    state = state * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX generator */
    const size_t other = i + (size_t)((state >> 32) * (count - i) >> 32);
    const uint64_t word = words[other];
    words[other] = words[i];
    words[i] = word;
  }
  sorter->seed = state;
}

void sort_search(Sorter *sorter, const uint64_t *supports, size_t support_count,
                 const uint64_t *words, size_t count, size_t ranks[SORT_LANES]) {
  uint64_t padded[SORT_LANES];
  if (count < SORT_LANES) {
    for (size_t lane = 0; lane < SORT_LANES; lane++) padded[lane] = words[lane < count ? lane : 0];
    words = padded;
  }
  size_t low[SORT_LANES] = {0};
  uint64_t steps = 0;
  for (size_t choices = support_count + 1; choices > 1; choices -= choices / 2, steps++) {
    const size_t half = choices / 2;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < SORT_LANES; lane++) {
      const size_t middle = low[lane] + half;
      low[lane] = supports[middle - 1] < words[lane] ? middle : low[lane];
    }
  }
  memcpy(ranks, low, sizeof low);
  sorter->comparisons += steps * count;
}

/* Where the gaps before a support start, until an insertion shifts it. */
static LS_INLINE size_t round_home(const Round *round, size_t support) {
  return (size_t)(support * round->spreading_factor >> 32);
}

static void round_spread(const Round *round, const uint64_t *supports, size_t count) {
  size_t slot = 0;
  for (size_t i = 0; i < count; i++) {
    const uint64_t support = supports[i];
    for (const size_t end = round_home(round, i + 1); slot < end; slot++) {
      round->slots[slot] = support;
    }
  }
}

static void round_gather(const Round *round, uint64_t *words) {
  const uint64_t *slots = round->slots;
  const size_t last = round->size - 1;
  for (size_t slot = 0; slot < last; slot++) {
    *words = slots[slot];
    words += slots[slot] != slots[slot + 1];
  }
  *words = slots[last];
}

/* Finishes a search, from near the answer: the first slot above `word`, or the end. */
static LS_INLINE size_t round_finish_search(const Round *round, size_t slot, uint64_t word) {
  while (slot < round->size && round->slots[slot] < word) slot++;
  while (slot > 0 && round->slots[slot - 1] > word) slot--;
  return slot;
}

/* Puts `word` before `slot`, shifting its neighbours to the nearest gap. Returns how many moved. */
static LS_INLINE size_t round_insert(const Round *round, size_t slot, uint64_t word) {
  uint64_t *slots = round->slots;
  for (size_t shift = 0;; shift++) {
    size_t gap = slot + shift;
    if (gap + 1 < round->size && slots[gap] == slots[gap + 1]) {
      for (; gap > slot; gap--) slots[gap] = slots[gap - 1];
      slots[gap] = word;
      return shift;
    }
    gap = slot - shift - 1;
    if (shift > 0 && shift < slot && slots[gap] == slots[gap + 1]) {
      for (; gap + 1 < slot; gap++) slots[gap] = slots[gap + 1];
      slots[gap] = word;
      return shift;
    }
  }
}

static size_t sorter_slots_for(const Sorter *sorter, size_t count) {
  return count + (size_t)(((uint64_t)count * sorter->epsilon + EPSILON_UNIT - 1) / EPSILON_UNIT);
}

/* Intercalates the words after the supports, of which there are at least as many. */
static void sort_one_round(Sorter *sorter, uint64_t *words, size_t supports, size_t count) {
  const size_t size = sorter_slots_for(sorter, count);
  const Round round = {sorter->slots, size, (((uint64_t)size << 32) + supports - 1) / supports};
  Counters counters = sorter->counters;
  uint64_t comparisons = 0;
  round_spread(&round, words, supports);
  for (size_t next = supports; next < count; next += SORT_LANES) {
    const size_t lanes = LS_MIN(count - next, SORT_LANES);
    size_t ranks[SORT_LANES];
    sort_search(sorter, words, supports, words + next, lanes, ranks);
    for (size_t lane = 0; lane < lanes; lane++) {
      const uint64_t word = words[next + lane];
      const size_t home = round_home(&round, ranks[lane]);
      const size_t slot = round_finish_search(&round, home, word);
      const size_t shift = round_insert(&round, slot, word);
      comparisons += 2 + (slot > home ? slot - home : home - slot);
      counters.moves += shift;
      counters.max_shift = LS_MAX(counters.max_shift, shift);
    }
  }
  round_gather(&round, words);
  counters.inserts += count - supports;
  counters.rebalances++;
  counters.rebalance_moves += supports + count;
  sorter->counters = counters;
  sorter->comparisons += comparisons;
}

void sort_without_gaps(Sorter *sorter, uint64_t *words, size_t sorted, size_t count) {
  for (size_t i = sorted; i < count; i++) {
    const uint64_t word = words[i];
    size_t slot = i;
    for (; slot > 0 && words[slot - 1] > word; slot--) words[slot] = words[slot - 1];
    words[slot] = word;
    sorter->comparisons += i - slot + (slot > 0);
    sorter->counters.inserts++;
    sorter->counters.moves += i - slot;
    sorter->counters.max_shift = LS_MAX(sorter->counters.max_shift, i - slot);
  }
}

static int sorter_reserve(Sorter *sorter, size_t count) {
  const size_t size = sorter_slots_for(sorter, count);
  if (size <= sorter->slot_count) return LS_OK;
  sorter_free(sorter);
  if (size <= SIZE_MAX / sizeof(uint64_t)) sorter->slots = ls_malloc(size * sizeof(uint64_t));
  if (!sorter->slots) return LS_NOMEM;
  sorter->slot_count = size;
  return LS_OK;
}

/* The rounds' sizes come from halving `count`, so the one partial round is the first and least. */
int sort_rounds(Sorter *sorter, uint64_t *words, size_t sorted, size_t count) {
  assert(count <= SORT_MAX);
  if (count <= LS_MAX(sorted, SORT_TINY)) {
    sort_without_gaps(sorter, words, sorted, count);
    return LS_OK;
  }
  const size_t half = count - count / 2;
  LS_TRY(sorter_reserve(sorter, count));
  LS_TRY(sort_rounds(sorter, words, sorted, half));
  sort_one_round(sorter, words, LS_MAX(sorted, half), count);
  return LS_OK;
}
