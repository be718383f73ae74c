#include "sort/live.h"

/* A round ends at LIVE_FULL rows, so epsilon is about a quarter. */
#ifdef LIBRARYSORT_TINY
enum { LIVE_SLOTS = 8, LIVE_FULL = 6, LIVE_SPARSE = 1 };
#else
enum { LIVE_SLOTS = 64, LIVE_FULL = 50, LIVE_SPARSE = 6 };
#endif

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
} LiveProbe;

static LS_INLINE LiveProbe live_probe(const Live *live, const SortRow *queue, size_t offset) {
  const uint64_t word = bytes_word(sort_row_key(queue + offset), 0);
  return (LiveProbe){queue, live->dropped, (uint32_t)offset, word};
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

/* Where the rows after the probe's start, among the first `size` slots. */
static LS_INLINE size_t live_search(const LiveShelf *shelf, size_t size, const LiveProbe *probe) {
  size_t slot = 0;
  for (size_t choices = size + 1; choices > 1; choices -= choices / 2) {
    const size_t middle = slot + choices / 2;
    slot = LS_PICK(shelf->words[middle - 1] <= probe->word, middle, slot);
  }
  if (slot == 0 || shelf->words[slot - 1] != probe->word) return slot;
  if (live_slot_is(shelf, slot - 1, probe) && (shelf->used >> (slot - 1) & 1)) return slot;
  return live_search_ties(shelf, slot, probe);
}

static LS_INLINE size_t live_child_of(const LiveStack *stack, const LiveProbe *probe) {
  return live_search(&stack->firsts, stack->size - 1, probe);
}

static LS_INLINE void live_copy_slot(LiveShelf *to, size_t at, const LiveShelf *from, size_t slot) {
  to->words[at] = from->words[slot];
  to->arrivals[at] = from->arrivals[slot];
}

static LS_INLINE void live_shelf_insert(LiveShelf *shelf, const LiveProbe *probe) {
  const size_t slot = live_search(shelf, LIVE_SLOTS, probe);
  const uint64_t gaps = ~shelf->used & (UINT64_MAX >> (64 - LIVE_SLOTS));
  const uint64_t after = slot < LIVE_SLOTS ? gaps >> slot : 0;
  const uint64_t before = slot > 0 ? gaps << (64 - slot) : 0;
  const size_t right = after ? bits_lowest(after) : LIVE_SLOTS;
  const size_t left = before ? 63 - bits_highest(before) : LIVE_SLOTS;
  const size_t leftward = left < right;
  const size_t place = slot - leftward;
  const size_t step = 2 * leftward - 1; /* from the gap towards the place */
  size_t gap = place - step * LS_MIN(left, right);
  assert(gap < LIVE_SLOTS);
  shelf->used |= UINT64_C(1) << gap;
  for (; gap != place; gap += step) live_copy_slot(shelf, gap, shelf, gap + step);
  shelf->words[place] = probe->word;
  shelf->arrivals[place] = probe->offset + probe->dropped;
}

/* Spreads the next `count` of a shelf's rows evenly over another, and takes them from `rows`. */
static void live_spread(LiveShelf *to, const LiveShelf *from, uint64_t *rows, size_t count) {
  to->used = 0;
  for (size_t i = 0, slot = 0; i < count; i++, *rows &= *rows - 1) {
    const size_t start = slot;
    for (; slot < (i + 1) * LIVE_SLOTS / count; slot++) {
      live_copy_slot(to, slot, from, bits_lowest(*rows));
    }
    to->used |= UINT64_C(1) << (start + slot) / 2;
  }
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
  LiveStack *stack = ls_malloc(sizeof *stack);
  if (!stack) return NULL;
  stack->firsts.used = UINT64_MAX;
  stack->size = 0;
  stack->height = height;
  return stack;
}

/* These two return the upper half, or NULL, and set `count` to its rows. */
static void *live_split_shelf(Live *live, LiveShelf *shelf, uint32_t *count) {
  LiveShelf *upper = ls_malloc(sizeof *upper);
  if (!upper) return NULL;
  const LiveShelf full = *shelf;
  uint64_t rows = full.used;
  *count = LIVE_FULL / 2;
  live_spread(shelf, &full, &rows, *count);
  live_spread(upper, &full, &rows, *count);
  live->shelves++;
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

/* The child is full, and the stack is not. */
static LS_NOINLINE int live_split(Live *live, LiveStack *stack, size_t index) {
  void *child = stack->children[index];
  uint32_t count = 0;
  void *upper =
      stack->height > 0 ? live_split_stack(child, &count) : live_split_shelf(live, child, &count);
  if (!upper) return LS_NOMEM;
  live_move_children(stack, index + 2, stack, index + 1, stack->size - index - 1);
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
  const LiveProbe probe = live_probe(live, queue, offset);
  if (!live->root || live->root->size == LIVE_SLOTS) LS_TRY(live_raise(live));
  for (LiveStack *stack = live->root;;) {
    size_t index = live_child_of(stack, &probe);
    if (live_child_is_full(stack, index)) {
      LS_TRY(live_split(live, stack, index));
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
    const size_t slot = live_search(shelf, LIVE_SLOTS, probe);
    assert(slot > 0 && live_slot_is(shelf, slot - 1, probe));
    shelf->used ^= UINT64_C(1) << (slot - 1) % LIVE_SLOTS;
  }
  if (--stack->counts[index] == 0) {
    ls_free(stack->children[index]);
    live->shelves -= stack->height == 0;
    live_move_children(stack, index, stack, index + 1, --stack->size - index);
  } else if (index > 0 && live_slot_is(&stack->firsts, index - 1, probe)) {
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
      const size_t slot = (live_search(shelf, LIVE_SLOTS, &probe) - 1) % LIVE_SLOTS;
      return position + bits_count(shelf->used & ~(UINT64_MAX << slot));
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
    const size_t lower = sums[level] >> slot & ((1U << width) - 1);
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
