#include "sort/rounds.h"

#include "base/bits.h"
#include "sort/vector.h"

enum { SORT_LANES = 8 }; /* searches that run side by side */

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

static LS_INLINE void search_lanes(const uint64_t *supports, size_t count, const uint64_t *words,
                                   uint32_t *ranks) {
  const uint64_t *low[SORT_LANES];
#pragma GCC unroll 8
  for (size_t lane = 0; lane < SORT_LANES; lane++) low[lane] = supports;
  for (size_t choices = count + 1; choices > 1; choices -= choices / 2) {
#pragma GCC unroll 8
    for (size_t lane = 0; lane < SORT_LANES; lane++) {
      const uint64_t *middle = low[lane] + choices / 2;
      low[lane] = LS_PICK(middle[-1] < words[lane], middle, low[lane]);
    }
  }
#pragma GCC unroll 8
  for (size_t lane = 0; lane < SORT_LANES; lane++) ranks[lane] = (uint32_t)(low[lane] - supports);
}

void sort_search(Sorter *sorter, const uint64_t *supports, size_t support_count,
                 const uint64_t *words, size_t count, uint32_t ranks[SORT_BATCH]) {
  uint64_t padded[SORT_LANES] = {0};
  for (size_t next = 0; next < count; next += SORT_LANES) {
    const uint64_t *lanes = words + next;
    if (count - next < SORT_LANES) lanes = memcpy(padded, lanes, (count - next) * sizeof *words);
    search_lanes(supports, support_count, lanes, ranks + next);
  }
  sorter->comparisons += count * (bits_highest(support_count) + 1);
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
  uint64_t word = slots[0];
#pragma GCC unroll 4
  for (size_t slot = 0; slot < last; slot++) {
    const uint64_t next = slots[slot + 1];
    *words = word;
    words += word < next;
    word = next;
  }
  *words = word;
}

/* Finishes a search, from near the answer: the first slot above `word`, or the end. */
static LS_INLINE size_t round_finish_search(const Round *round, size_t slot, uint64_t word) {
  if (slot + 4 <= round->size) { /* most end within these, and so need no branch */
    const uint64_t *next = round->slots + slot;
    slot += (size_t)(next[0] < word) + (next[1] < word) + (next[2] < word) + (next[3] < word);
  }
  while (slot < round->size && round->slots[slot] < word) slot++;
  while (slot > 0 && round->slots[slot - 1] > word) slot--;
  return slot;
}

/* Puts `word` in its place, and moves `shift` words on from there, a `step` each. */
static LS_INLINE void round_shift(uint64_t *place, ptrdiff_t step, size_t shift, uint64_t word) {
  for (; shift > 0; shift--, place += step) {
    const uint64_t moved = *place;
    *place = word;
    word = moved;
  }
  *place = word;
}

/* Puts `word` before `slot`, shifting its neighbours to the nearest gap. Returns how many moved. */
static LS_INLINE size_t round_insert(const Round *round, size_t slot, uint64_t word) {
  uint64_t *at = round->slots + slot;
  if (slot >= 2 && slot + 2 < round->size) { /* shifts of 0 and 1, the commonest, need no branch */
    const size_t fits = at[0] == at[1];
    const ptrdiff_t right = (ptrdiff_t)fits | (at[1] == at[2]);
    if (right | (at[-2] == at[-1])) {
      round_shift(at - 1 + right, 2 * right - 1, 1, word);
      return 1 - fits;
    }
  }
  for (size_t shift = 0;; shift++) {
    if (slot + shift + 1 < round->size && at[shift] == at[shift + 1]) {
      round_shift(at, 1, shift, word);
      return shift;
    }
    if (shift > 0 && shift < slot && *(at - shift - 1) == *(at - shift)) {
      round_shift(at - 1, -1, shift, word);
      return shift;
    }
  }
}

static size_t sorter_slots_for(const Sorter *sorter, size_t count) {
  return count + (size_t)(((uint64_t)count * sorter->epsilon + EPSILON_UNIT - 1) / EPSILON_UNIT);
}

static LS_INLINE void round_intercalate(const Round *round, Sorter *restrict sorter, uint64_t word,
                                        size_t rank) {
  const size_t home = round_home(round, rank);
  const size_t slot = round_finish_search(round, home, word);
  const size_t shift = round_insert(round, slot, word);
  sorter->comparisons += 2 + (slot > home ? slot - home : home - slot);
  sorter->counters.moves += shift;
  sorter->counters.max_shift = LS_MAX(sorter->counters.max_shift, shift);
}

static void round_run(const Round *restrict round, Sorter *restrict sorter, uint64_t *words,
                      size_t supports, size_t count) {
  round_spread(round, words, supports);
  for (size_t next = supports; next < count; next += SORT_BATCH) {
    const size_t batch = LS_MIN(count - next, SORT_BATCH);
    uint32_t ranks[SORT_BATCH];
    sort_search(sorter, words, supports, words + next, batch, ranks);
    for (size_t i = 0; i < batch; i++) round_intercalate(round, sorter, words[next + i], ranks[i]);
  }
  round_gather(round, words);
}

#if SORT_HAS_VECTORS
static void round_run_vectors(const Round *round, Sorter *sorter, uint64_t *words, size_t supports,
                              size_t count) {
  vector_spread(round->slots, words, supports);
  for (size_t next = supports; next < count; next += SORT_BATCH) {
    const size_t batch = LS_MIN(count - next, SORT_BATCH);
    uint32_t ranks[SORT_BATCH];
    sort_search(sorter, words, supports, words + next, batch, ranks);
    for (size_t i = 0; i < batch; i++) {
      i += vector_insert(round->slots, round->size, words + next + i, ranks + i, batch - i,
                         &sorter->counters);
      if (i < batch) round_intercalate(round, sorter, words[next + i], ranks[i]);
    }
  }
  vector_gather(round->slots, round->size, words, count);
}
#endif

/* Intercalates the words after the supports, of which there are at least as many. */
static void sort_one_round(Sorter *sorter, uint64_t *words, size_t supports, size_t count) {
  const size_t size = sorter_slots_for(sorter, 2 * supports);
  const Round round = {sorter->slots, size, (((uint64_t)size << 32) + supports - 1) / supports};
  sorter->counters.inserts += count - supports;
  sorter->counters.rebalances++;
  sorter->counters.rebalance_moves += supports + count;
#if SORT_HAS_VECTORS
  if (sorter->vectors == VECTORS_USED && sorter->epsilon == VECTOR_EPSILON) {
    round_run_vectors(&round, sorter, words, supports, count);
    return;
  }
#endif
  round_run(&round, sorter, words, supports, count);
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
  const size_t supports = LS_MAX(sorted, count - count / 2);
  LS_TRY(sorter_reserve(sorter, 2 * supports));
  LS_TRY(sort_rounds(sorter, words, sorted, supports));
  sort_one_round(sorter, words, supports, count);
  return LS_OK;
}
