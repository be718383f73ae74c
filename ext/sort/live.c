#include "sort/live.h"

/* A round ends at LIVE_FULL rows, so epsilon is 0.6. */
#ifdef LIBRARYSORT_TINY
enum { LIVE_SLOTS = 8, LIVE_GROUP = 2, LIVE_FULL = 6, LIVE_SPARSE = 1 };
#else
enum { LIVE_SLOTS = 64, LIVE_GROUP = 8, LIVE_FULL = 40, LIVE_SPARSE = 6 };
#endif

enum { LIVE_HALF = LIVE_FULL / 2 };

/* A gap keeps whatever word it last held. So words never fall, and a search can ignore gaps. */
struct LiveShelf {
  uint64_t words[LIVE_SLOTS];    /* the first eight bytes of each key */
  uint32_t arrivals[LIVE_SLOTS]; /* each row's offset, had the queue dropped nothing */
  uint64_t used;                 /* a bit for each slot that holds a row */
};

struct LiveStack {
  LiveShelf firsts; /* with no gaps: slot i holds the first row of child i + 1 */
  size_t size;
  size_t height; /* 0 if the children are shelves, and else they are stacks */
  uint32_t counts[LIVE_SLOTS];
  void *children[LIVE_SLOTS];
};

/* The row being searched for. */
typedef struct LiveProbe {
  const SortRow *queue;
  uint32_t dropped;
  uint32_t offset;
  uint64_t word;
  bool follows_ties; /* the word is its whole key, and no row arrived later */
} LiveProbe;

static LS_INLINE LiveProbe live_probe(const Live *live, const SortRow *queue, size_t offset) {
  const uint64_t word = bytes_word(sort_row_key(queue + offset), 0);
  return (LiveProbe){queue, live->dropped, (uint32_t)offset, word, false};
}

/* Before slot 0 is the last. Reading that in vain costs less than a branch on so common a case. */
static LS_INLINE size_t live_slot_before(size_t slot) {
  return (slot - 1) % LIVE_SLOTS;
}

static LS_INLINE bool live_slot_is(const LiveShelf *shelf, size_t slot, const LiveProbe *probe) {
  return shelf->arrivals[slot] - probe->dropped == probe->offset;
}

static bool live_slot_is_after(const LiveShelf *shelf, size_t slot, const LiveProbe *probe) {
  const uint32_t offset = shelf->arrivals[slot] - probe->dropped;
  const int order = bytes_compare(sort_row_key(probe->queue + offset),
                                  sort_row_key(probe->queue + probe->offset));
  return order != 0 ? order > 0 : offset > probe->offset;
}

/* Finishes a search among slots whose words tie with the probe's. The last is tried first. */
static size_t live_search_ties(const LiveShelf *shelf, size_t high, const LiveProbe *probe) {
  size_t low = 0;
  for (size_t middle = high - 1; low < high; middle = (low + high) / 2) {
    const uint64_t later = shelf->used >> middle;
    const size_t row = later ? middle + bits_lowest(later) : high;
    if (shelf->words[middle] < probe->word) {
      low = middle + 1;
    } else if (row >= high || live_slot_is_after(shelf, row, probe)) {
      high = middle;
    } else {
      low = row + 1;
    }
  }
  return low;
}

/* Given how many slots have words up to the probe's: where the rows after the probe's start. */
static LS_INLINE size_t live_finish_search(const LiveShelf *shelf, size_t slot,
                                           const LiveProbe *probe) {
  if (probe->follows_ties || shelf->words[live_slot_before(slot)] != probe->word) return slot;
  return live_search_ties(shelf, slot, probe);
}

/* How many words are below `word`, or also equal. Its comparisons do not wait for each other. */
static LS_INLINE size_t live_search(const LiveShelf *shelf, uint64_t word, bool or_equal) {
  size_t group = 0;
#pragma GCC unroll 8
  for (size_t i = LIVE_GROUP - 1; i < LIVE_SLOTS - 1; i += LIVE_GROUP) {
    group += or_equal ? shelf->words[i] <= word : shelf->words[i] < word;
  }
  const uint64_t *words = shelf->words + group * LIVE_GROUP;
  size_t slot = group * LIVE_GROUP;
#pragma GCC unroll 8
  for (size_t i = 0; i < LIVE_GROUP; i++) slot += or_equal ? words[i] <= word : words[i] < word;
  return slot;
}

/* A bit for the probe's row, which is on this shelf, and for each later one. */
static LS_INLINE uint64_t live_rows_from(const LiveShelf *shelf, const LiveProbe *probe) {
  uint64_t rows = shelf->used & UINT64_MAX << live_search(shelf, probe->word, false) % LIVE_SLOTS;
  while (!live_slot_is(shelf, bits_lowest(rows), probe)) rows &= rows - 1;
  return rows;
}

static LS_INLINE size_t live_child_of(const LiveStack *stack, const LiveProbe *probe) {
  const uint64_t *words = stack->firsts.words;
  size_t low = 0;
  size_t choices = stack->size;
  for (; choices > LIVE_GROUP; choices -= choices / 2) {
    low = LS_PICK(words[low + choices / 2 - 1] <= probe->word, low + choices / 2, low);
  }
  size_t slot = low;
  for (size_t i = 1; i < choices; i++) slot += words[low + i - 1] <= probe->word;
  return live_finish_search(&stack->firsts, slot, probe);
}

static LS_INLINE void live_copy_slot(LiveShelf *to, size_t at, const LiveShelf *from, size_t slot) {
  to->words[at] = from->words[slot];
  to->arrivals[at] = from->arrivals[slot];
}

static LS_INLINE void live_shelf_insert(LiveShelf *shelf, const LiveProbe *probe) {
  const size_t slot = live_finish_search(shelf, live_search(shelf, probe->word, true), probe);
  const uint64_t gaps = ~shelf->used & (UINT64_MAX >> (64 - LIVE_SLOTS));
  /* Each shift is in two, since it may be by 64. A side with no gap gets 63, and loses. */
  const size_t half = slot / 2;
  const size_t right = bits_lowest(gaps >> half >> (slot - half) | UINT64_C(1) << 63);
  const size_t left = 63 - bits_highest(gaps << (32 - half) << (32 - (slot - half)) | 1);
  const size_t leftward = left < right;
  const size_t place = slot - leftward;
  const size_t step = 2 * leftward - 1; /* from the gap towards the place */
  size_t gap = place - step * LS_MIN(left, right);
  assert(gap < LIVE_SLOTS);
  shelf->used |= UINT64_C(1) << gap;
  do { /* a first move even if none is needed, which costs less than a branch */
    const size_t from = gap + (step & (0 - (size_t)(gap != place)));
    live_copy_slot(shelf, gap, shelf, from);
    gap = from;
  } while (gap != place);
  shelf->words[place] = probe->word;
  shelf->arrivals[place] = probe->offset + probe->dropped;
}

/* Spreads the next half of a full shelf's rows evenly over another, and takes them from `rows`. */
static void live_spread(LiveShelf *to, const LiveShelf *from, uint64_t *rows) {
  to->used = 0;
  for (size_t i = 0, slot = 0; i < LIVE_HALF; i++, *rows &= *rows - 1) {
    const size_t start = slot;
    for (; slot < (i + 1) * LIVE_SLOTS / LIVE_HALF; slot++) {
      live_copy_slot(to, slot, from, bits_lowest(*rows));
    }
    to->used |= UINT64_C(1) << (start + slot) / 2;
  }
}

/* Starts a shelf with one row from the end of another, and with all its gaps beyond that row. */
static void live_carry_over(LiveShelf *to, LiveShelf *from, bool rising) {
  const size_t slot = rising ? bits_highest(from->used) : bits_lowest(from->used);
  const size_t at = rising ? 0 : LIVE_SLOTS - 1;
  memset(to, rising ? 0xFF : 0, sizeof *to);
  live_copy_slot(to, at, from, slot);
  to->used = UINT64_C(1) << at;
  from->used ^= UINT64_C(1) << slot;
}

/* Copies the first row of a stack's child to the slot that stands for it. */
static void live_note_first(LiveStack *stack, size_t index) {
  const void *child = stack->children[index];
  for (size_t height = stack->height; height > 0; height--) {
    child = ((const LiveStack *)child)->children[0];
  }
  const LiveShelf *shelf = child;
  live_copy_slot(&stack->firsts, index - 1, shelf, bits_lowest(shelf->used));
}

/* Moves `count` children, each with its first row unless it is, or becomes, a stack's first. */
static void live_move_children(LiveStack *to, size_t at, const LiveStack *from, size_t start,
                               size_t count) {
  memmove(to->counts + at, from->counts + start, count * sizeof *to->counts);
  memmove(to->children + at, from->children + start, count * sizeof *to->children);
  if (count == 0) return;
  if (at == 0) at++, start++, count--;
  LiveShelf *firsts = &to->firsts;
  memmove(firsts->words + at - 1, from->firsts.words + start - 1, count * sizeof(uint64_t));
  memmove(firsts->arrivals + at - 1, from->firsts.arrivals + start - 1, count * sizeof(uint32_t));
}

static LiveStack *live_new_stack(size_t height) {
  LiveStack *stack = ls_zeroed(sizeof *stack);
  if (!stack) return NULL;
  stack->firsts.used = UINT64_MAX;
  stack->height = height;
  return stack;
}

/*
 * These two return the upper part, or NULL, and set `count` to its rows. Where rows keep arriving
 * beyond an end, even spreading would be undone at once, so the new gaps all go to that end.
 */
static void *live_split_shelf(const LiveStack *stack, size_t index, uint64_t word,
                              uint32_t *count) {
  LiveShelf *shelf = stack->children[index];
  LiveShelf *upper = ls_malloc(sizeof *upper);
  if (!upper) return NULL;
  if (index == stack->size - 1 && word >= shelf->words[bits_highest(shelf->used)]) {
    live_carry_over(upper, shelf, true);
  } else if (index == 0 && word < shelf->words[bits_lowest(shelf->used)]) {
    *upper = *shelf;
    live_carry_over(shelf, upper, false);
  } else {
    const LiveShelf full = *shelf;
    uint64_t rows = full.used;
    live_spread(shelf, &full, &rows);
    live_spread(upper, &full, &rows);
  }
  *count = bits_count(upper->used);
  return upper;
}

static void *live_split_stack(LiveStack *stack, uint32_t *count) {
  LiveStack *upper = live_new_stack(stack->height);
  if (!upper) return NULL;
  upper->size = stack->size = LIVE_SLOTS / 2;
  live_move_children(upper, 0, stack, stack->size, upper->size);
  for (size_t i = 0; i < upper->size; i++) *count += upper->counts[i];
  return upper;
}

/* Makes room for `word` in a child that is full. The stack is not. */
static LS_NOINLINE int live_split(Live *live, LiveStack *stack, size_t index, uint64_t word) {
  uint32_t count = 0;
  void *upper = stack->height > 0 ? live_split_stack(stack->children[index], &count)
                                  : live_split_shelf(stack, index, word, &count);
  if (!upper) return LS_NOMEM;
  live_move_children(stack, index + 2, stack, index + 1, stack->size - index - 1);
  live->shelves += stack->height == 0;
  stack->size++;
  stack->counts[index] -= count;
  stack->counts[index + 1] = count;
  stack->children[index + 1] = upper;
  live_note_first(stack, index + 1);
  return LS_OK;
}

/* Puts a new root above the old one, or above a first shelf. */
static LS_NOINLINE int live_raise(Live *live) {
  LiveStack *old = live->root;
  LiveStack *root = live_new_stack(old ? old->height + 1 : 0);
  if (!root) return LS_NOMEM;
  live->root = root;
  root->counts[0] = (uint32_t)live->count;
  root->children[0] = old ? (void *)old : ls_zeroed(sizeof(LiveShelf));
  if (!root->children[0]) return LS_NOMEM;
  root->size = 1;
  live->shelves += !old;
  return LS_OK;
}

static LS_INLINE bool live_child_is_full(const LiveStack *stack, size_t index) {
  if (stack->height == 0) return stack->counts[index] == LIVE_FULL;
  return ((const LiveStack *)stack->children[index])->size == LIVE_SLOTS;
}

/* What is full is split on the way down, so there is always room for the half that comes off. */
int live_insert(Live *live, const SortRow *queue, size_t offset) {
  LiveProbe probe = live_probe(live, queue, offset);
  if (!live->root || probe.offset > live->latest - live->dropped) {
    live->latest = probe.offset + live->dropped;
    probe.follows_ties = sort_row_key(queue + offset).size <= sizeof probe.word;
  }
  if (!live->root || live->root->size == LIVE_SLOTS) LS_TRY(live_raise(live));
  for (LiveStack *stack = live->root;;) {
    size_t index = live_child_of(stack, &probe);
    if (live_child_is_full(stack, index)) {
      LS_TRY(live_split(live, stack, index, probe.word));
      index = live_child_of(stack, &probe);
    }
    stack->counts[index]++;
    if (stack->height == 0) {
      live_shelf_insert(stack->children[index], &probe);
      live->count++;
      return LS_OK;
    }
    stack = stack->children[index];
  }
}

static void live_remove_from(Live *live, LiveStack *stack, const LiveProbe *probe) {
  const size_t index = live_child_of(stack, probe);
  if (stack->height > 0) {
    live_remove_from(live, stack->children[index], probe);
  } else {
    LiveShelf *shelf = stack->children[index];
    shelf->used ^= UINT64_C(1) << bits_lowest(live_rows_from(shelf, probe));
  }
  if (--stack->counts[index] == 0) {
    ls_free(stack->children[index]);
    live->shelves -= stack->height == 0;
    live_move_children(stack, index, stack, index + 1, --stack->size - index);
  } else if (live_slot_is(&stack->firsts, live_slot_before(index), probe) && index > 0) {
    live_note_first(stack, index);
  }
}

void live_remove(Live *live, const SortRow *queue, size_t offset) {
  const LiveProbe probe = live_probe(live, queue, offset);
  live_remove_from(live, live->root, &probe);
  if (--live->count == 0) live_free(live);
}

size_t live_position(const Live *live, const SortRow *queue, size_t offset) {
  const LiveProbe probe = live_probe(live, queue, offset);
  size_t position = 0;
  for (const LiveStack *stack = live->root;;) {
    const size_t index = live_child_of(stack, &probe);
    for (size_t i = 0; i < index; i++) position += stack->counts[i];
    if (stack->height == 0) {
      const LiveShelf *shelf = stack->children[index];
      return position + bits_count(shelf->used ^ live_rows_from(shelf, &probe));
    }
    stack = stack->children[index];
  }
}

/* The set bits but for the lowest `count`. It halves its way down the sums of a bit count. */
static LS_INLINE uint64_t live_bits_after(uint64_t bits, size_t count) {
  const uint64_t ones = 0x0101010101010101U;
  const uint64_t twos = bits - (bits >> 1 & 0x55 * ones);
  const uint64_t fours = (twos & 0x33 * ones) + (twos >> 2 & 0x33 * ones);
  const uint64_t running = ((fours + (fours >> 4)) & 0x0F * ones) * ones;
  size_t slot = bits_lowest((running + (0x7F - count) * ones) & 0x80 * ones) - 7;
  count -= running << 8 >> slot & 0xFF;
  const uint64_t sums[] = {bits, twos, fours};
#pragma GCC unroll 3
  for (size_t level = LS_COUNT(sums); level-- > 0;) {
    const size_t width = (size_t)1 << level;
    const size_t lower = (size_t)(sums[level] >> slot) & ((1U << width) - 1);
    const size_t passes = 0 - (size_t)(count >= lower);
    slot += width & passes;
    count -= lower & passes;
  }
  return bits >> slot << slot;
}

static LS_INLINE size_t live_take(const Live *live, LiveCursor *cursor) {
  const size_t slot = bits_lowest(cursor->rest);
  cursor->rest &= cursor->rest - 1;
  return (uint32_t)(cursor->shelf->arrivals[slot] - live->dropped);
}

size_t live_seek(const Live *live, size_t position, LiveCursor *cursor) {
  assert(position < live->count);
  for (const LiveStack *stack = live->root;;) {
    size_t index = 0;
    for (; position >= stack->counts[index]; index++) position -= stack->counts[index];
    if (stack->height == 0) {
      cursor->shelf = stack->children[index];
      cursor->rest = live_bits_after(cursor->shelf->used, position);
      return live_take(live, cursor);
    }
    stack = stack->children[index];
  }
}

LS_INLINE size_t live_next(const Live *live, size_t position, LiveCursor *cursor) {
  return cursor->rest ? live_take(live, cursor) : live_seek(live, position, cursor);
}

LS_INLINE bool live_is_sparse(const Live *live, size_t rows) {
  return live->shelves > rows / (LIVE_SPARSE + 1) + 4;
}

static void live_free_stack(LiveStack *stack) {
  for (size_t i = 0; i < stack->size; i++) {
    if (stack->height > 0) {
      live_free_stack(stack->children[i]);
    } else {
      ls_free(stack->children[i]);
    }
  }
  ls_free(stack);
}

void live_free(Live *live) {
  if (live->root) live_free_stack(live->root);
  *live = (Live){0};
}
