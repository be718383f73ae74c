#include "sort/rows.h"

/* How far one pass looks for a shared prefix. The limit keeps the work linear in the keys' size. */
enum { SHARED_LOOKAHEAD = 64 };
enum { FEW_ROWS = 5 };

typedef struct RowSort {
  Sorter sorter;
  const SortRow *rows;
  uint64_t offset_mask; /* the bits of a word that hold its row's offset */
  size_t word_bytes;    /* whole bytes of a key that the other bits hold */
} RowSort;

/* Words in order of arrival, whose keys agree in their first `depth` bytes. */
typedef struct Tie {
  uint64_t *words;
  size_t count;
  size_t depth;
} Tie;

static LS_INLINE const SortRow *word_row(const RowSort *sort, uint64_t word) {
  return sort->rows + (word & sort->offset_mask);
}

/* How many more bytes all the keys share, given the rest of the first. */
static size_t tie_shared(const RowSort *sort, Tie tie, Bytes first) {
  Bytes shared = bytes_first(first, SHARED_LOOKAHEAD);
  for (size_t i = 1; i < tie.count && shared.size > 0; i++) {
    if (i + SORT_ROWS_AHEAD < tie.count)
      LS_PREFETCH(word_row(sort, tie.words[i + SORT_ROWS_AHEAD]));
    const Bytes key = sort_row_key(word_row(sort, tie.words[i]));
    shared.size = bytes_shared(shared, bytes_after(key, tie.depth));
  }
  return shared.size;
}

/* Advances the depth to where the keys differ. Returns false if they are all equal. */
static bool tie_find_difference(const RowSort *sort, Tie *tie) {
  const Bytes first = sort_row_key(word_row(sort, tie->words[0]));
  size_t shared = SHARED_LOOKAHEAD;
  while (tie->depth < first.size && shared == SHARED_LOOKAHEAD) {
    shared = tie_shared(sort, *tie, bytes_after(first, tie->depth));
    tie->depth += shared;
  }
  return tie->depth < first.size;
}

static void tie_load_words(const RowSort *sort, Tie tie) {
  const uint64_t mask = sort->offset_mask;
  for (size_t i = 0; i < tie.count; i++) {
    const Bytes key = sort_row_key(word_row(sort, tie.words[i]));
    tie.words[i] = (bytes_word(key, tie.depth) & ~mask) | (tie.words[i] & mask);
  }
}

static LS_INLINE bool words_tie(const RowSort *sort, const uint64_t *pair) {
  return (pair[0] ^ pair[1]) <= sort->offset_mask;
}

static int tie_sort(RowSort *sort, Tie tie);

/* Sorts the ties left among sorted words, but for one of over half, which becomes `tie`. */
static int tie_sort_lesser(RowSort *sort, Tie *tie) {
  const Tie whole = *tie;
  tie->count = 0;
  for (size_t start = 0, end = 1, fetched = 1; start < whole.count; start = end++) {
    while (end < whole.count && words_tie(sort, whole.words + end - 1)) end++;
    if (end - start == 1) continue;
    const size_t horizon = LS_MIN(end + SORT_ROWS_AHEAD, whole.count);
    for (fetched = LS_MAX(fetched, end); fetched < horizon; fetched++) {
      LS_PREFETCH(word_row(sort, whole.words[fetched]));
    }
    const Tie part = {whole.words + start, end - start, whole.depth + sort->word_bytes};
    if (part.count > whole.count / 2) {
      *tie = part;
    } else {
      LS_TRY(tie_sort(sort, part));
    }
  }
  return LS_OK;
}

/* Loops on the largest tie and recurses on the others, so the recursion is O(log n) deep. */
static int tie_sort(RowSort *sort, Tie tie) {
  while (tie.count > 1 && tie_find_difference(sort, &tie)) {
    tie_load_words(sort, tie);
    LS_TRY(sort_words(&sort->sorter, tie.words, tie.count));
    LS_TRY(tie_sort_lesser(sort, &tie));
  }
  return LS_OK;
}

/* Plain insertion, on the rows' ranks: no branch depends on which way a comparison goes. */
static void rows_insert_few(const SortRow *rows, uint64_t *offsets, size_t count) {
  size_t starts[FEW_ROWS];
  size_t ranks[FEW_ROWS];
  for (size_t i = 0, offset = 0; i < count; offset += sort_row_size(rows + offset), i++) {
    size_t rank = i;
    for (size_t earlier = 0; earlier < i; earlier++) {
      const bool shifts =
          bytes_compare(sort_row_key(rows + starts[earlier]), sort_row_key(rows + offset)) > 0;
      ranks[earlier] += shifts;
      rank -= shifts;
    }
    starts[i] = offset;
    ranks[i] = rank;
  }
  for (size_t i = 0; i < count; i++) offsets[ranks[i]] = starts[i];
}

LS_NOINLINE int sort_rows_at(Bytes rows, uint64_t *offsets, size_t count, uint64_t seed) {
  assert(rows.size <= INT32_MAX);
  const uint32_t offset_bits = bits_highest(rows.size | 1) + 1;
  RowSort sort = {.sorter = {.epsilon = SORT_EPSILON, .seed = seed},
                  .rows = rows.data,
                  .offset_mask = (UINT64_C(1) << offset_bits) - 1,
                  .word_bytes = (64 - offset_bits) / 8};
  const int status = tie_sort(&sort, (Tie){offsets, count, 0});
  for (size_t i = 0; i < count; i++) offsets[i] &= sort.offset_mask;
  sorter_free(&sort.sorter);
  return status;
}

int sort_rows(Bytes rows, uint64_t *offsets, size_t count, uint64_t seed) {
  if (count <= FEW_ROWS) {
    rows_insert_few(rows.data, offsets, count);
    return LS_OK;
  }
  for (size_t i = 0, offset = 0; i < count; i++) {
    offsets[i] = offset;
    offset += sort_row_size(rows.data + offset);
  }
  return sort_rows_at(rows, offsets, count, seed);
}
