#include "sort/words.h"

#include "base/bits.h"
#include "sort/vector.h"

#ifdef LIBRARYSORT_TINY
enum { PILE_WORDS = 32, PILE_SUPPORTS = 4, PILES_MAX = 8, PILE_BLOCK = 4 };
#else
enum {
  PILE_WORDS = 2048,  /* with their slots, these stay in a core's own cache */
  PILE_SUPPORTS = 16, /* enough that stacks come out near one size */
  PILES_MAX = 1024,   /* writing to more places at once costs more than larger stacks do */
  PILE_BLOCK = 32
};
#endif

/* Asking the processor what it can do takes microseconds in a virtual machine. */
enum { VECTORS_PAY_FROM = 1024 };

/*
 * A pile is the words that wait for one stack's rounds. They are dealt to its tray, and a full
 * tray goes back as a block over input that has been read. So the sort needs no second array,
 * whose fresh pages would cost more than all the dealing.
 */
typedef struct Piles {
  size_t count;
  size_t blocks;        /* written so far */
  uint64_t *supports;   /* of all stacks, in order */
  uint64_t *separators; /* each stack's last support */
  uint64_t *trays;
  uint32_t *sizes;  /* of each pile */
  uint32_t *places; /* where each pile's next block belongs */
  uint16_t *owners; /* the pile of each block */
} Piles;

static bool words_are_sorted(const uint64_t *words, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (words[i - 1] > words[i]) return false;
  }
  return true;
}

static LS_INLINE void block_copy(uint64_t *to, const uint64_t *from) {
  memcpy(to, from, PILE_BLOCK * sizeof *to);
}

static void piles_deal(Piles *piles, Sorter *sorter, uint64_t *words, size_t count) {
  uint64_t *trays = piles->trays;
  uint32_t *sizes = piles->sizes;
  memset(sizes, 0, piles->count * sizeof *sizes);
  for (size_t next = piles->count * PILE_SUPPORTS; next < count; next += SORT_BATCH) {
    const size_t batch = LS_MIN(count - next, SORT_BATCH);
    uint32_t ranks[SORT_BATCH];
    sort_search(sorter, piles->separators, piles->count - 1, words + next, batch, ranks);
    for (size_t i = 0; i < batch; i++) {
      const size_t pile = ranks[i];
      const size_t at = sizes[pile]++ % PILE_BLOCK;
      trays[pile * PILE_BLOCK + at] = words[next + i];
      if (at < PILE_BLOCK - 1) continue;
      block_copy(words + piles->blocks * PILE_BLOCK, trays + pile * PILE_BLOCK);
      piles->owners[piles->blocks++] = (uint16_t)pile;
    }
  }
}

/* Brings each pile's blocks together. Every exchange puts one where it belongs. */
static void piles_collect(const Piles *piles, uint64_t *words) {
  for (uint32_t pile = 0, start = 0; pile < piles->count; pile++) {
    piles->places[pile] = start;
    start += piles->sizes[pile] / PILE_BLOCK;
  }
  for (size_t pile = 0, end = 0; pile < piles->count; pile++) {
    end += piles->sizes[pile] / PILE_BLOCK;
    for (size_t block; (block = piles->places[pile]) < end;) {
      const size_t place = piles->places[piles->owners[block]]++;
      if (place == block) continue;
      uint64_t held[PILE_BLOCK];
      block_copy(held, words + place * PILE_BLOCK);
      block_copy(words + place * PILE_BLOCK, words + block * PILE_BLOCK);
      block_copy(words + block * PILE_BLOCK, held);
      piles->owners[block] = piles->owners[place];
    }
  }
}

/* From the last stack back, since each moves up to make room for its supports and its tray. */
static int piles_run_rounds(const Piles *piles, Sorter *sorter, uint64_t *words, size_t count) {
  const uint64_t *blocks = words + piles->blocks * PILE_BLOCK;
  uint64_t *stack = words + count;
  for (size_t pile = piles->count; pile-- > 0;) {
    const size_t size = piles->sizes[pile];
    const size_t in_blocks = size - size % PILE_BLOCK;
    blocks -= in_blocks;
    stack -= PILE_SUPPORTS + size;
    uint64_t *waiting = memmove(stack + PILE_SUPPORTS, blocks, in_blocks * sizeof *words);
    memcpy(waiting + in_blocks, piles->trays + pile * PILE_BLOCK,
           size % PILE_BLOCK * sizeof *words);
    memcpy(stack, piles->supports + pile * PILE_SUPPORTS, PILE_SUPPORTS * sizeof *words);
    sort_shuffle(sorter, waiting, size, size);
    LS_TRY(sort_rounds(sorter, stack, PILE_SUPPORTS, PILE_SUPPORTS + size));
  }
  return LS_OK;
}

static int piles_sort(Piles *piles, Sorter *sorter, uint64_t *words, size_t count) {
  const size_t supports = piles->count * PILE_SUPPORTS;
  sort_shuffle(sorter, words, count, supports);
  LS_TRY(sort_rounds(sorter, words, 0, supports));
  memcpy(piles->supports, words, supports * sizeof *words);
  for (size_t i = 0; i < piles->count; i++)
    piles->separators[i] = words[(i + 1) * PILE_SUPPORTS - 1];
  piles_deal(piles, sorter, words, count);
  piles_collect(piles, words);
  sorter->counters.rebalance_moves += 4 * count; /* to a tray, a block, its pile and its stack */
  return piles_run_rounds(piles, sorter, words, count);
}

static int sort_in_stacks(Sorter *sorter, uint64_t *words, size_t count) {
  const size_t stacks = LS_MIN((size_t)1 << bits_highest(count / PILE_WORDS), PILES_MAX);
  Piles piles = {.count = stacks};
  piles.supports = ls_malloc(stacks * (PILE_SUPPORTS + 1 + PILE_BLOCK) * sizeof(uint64_t));
  piles.sizes = ls_malloc(2 * stacks * sizeof(uint32_t));
  piles.owners = ls_malloc(count / PILE_BLOCK * sizeof(uint16_t));
  int status = LS_NOMEM;
  if (piles.supports && piles.sizes && piles.owners) {
    piles.separators = piles.supports + stacks * PILE_SUPPORTS;
    piles.trays = piles.separators + stacks;
    piles.places = piles.sizes + stacks;
    status = piles_sort(&piles, sorter, words, count);
  }
  ls_free(piles.supports);
  ls_free(piles.sizes);
  ls_free(piles.owners);
  return status;
}

int sort_words(Sorter *sorter, uint64_t *words, size_t count) {
  if (words_are_sorted(words, count)) return LS_OK;
  if (sorter->vectors == VECTORS_UNKNOWN && count >= VECTORS_PAY_FROM) {
    sorter->vectors = vector_is_supported() ? VECTORS_USED : VECTORS_UNUSED;
  }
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
