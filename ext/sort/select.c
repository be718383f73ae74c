#include "sort/select.h"

#ifdef LIBRARYSORT_TINY
enum { SAMPLE_STRIDE = 3, SAMPLE_LEAST = 8 };
#else
enum {
  SAMPLE_STRIDE = 31, /* a prime, so that few cycles in the data are in step with it */
  SAMPLE_LEAST = 64
};
#endif

/* The rows whose keys start with a word from `low` to `low` + `width`. */
typedef struct Bracket {
  uint64_t low;
  uint64_t width;
} Bracket;

static LS_INLINE uint64_t select_word(const SortRow *row) {
  return bytes_word(sort_row_key(row), 0);
}

/* A position's place in the sample has a standard deviation of at most half its square root. */
static size_t select_margin(size_t supports) {
  size_t root = 1;
  while (root * root < supports) root++;
  return 2 * root;
}

static int select_bracket(const Selection *selection, uint64_t seed, Bracket *bracket) {
  const size_t count = selection->count / SAMPLE_STRIDE;
  const size_t stride = SAMPLE_STRIDE * sort_row_size(selection->rows);
  const uint64_t index_mask = (UINT64_C(2) << bits_highest(count)) - 1; /* makes words distinct */
  uint64_t *supports = ls_malloc(count * sizeof *supports);
  if (!supports) return LS_NOMEM;
  for (size_t i = 0; i < count; i++) {
    supports[i] = (select_word(selection->rows + i * stride) & ~index_mask) | i;
  }
  const int status = sort_distinct_words(supports, count, seed);
  const size_t middle = selection->position / SAMPLE_STRIDE;
  const size_t margin = select_margin(count);
  const uint64_t low = middle > margin ? supports[middle - margin] & ~index_mask : 0;
  const uint64_t high = middle + margin < count ? supports[middle + margin] : UINT64_MAX;
  *bracket = (Bracket){low, (high | index_mask) - low};
  ls_free(supports);
  return status;
}

int sort_narrow(Selection *selection, uint64_t seed) {
  if (selection->count / SAMPLE_STRIDE < SAMPLE_LEAST) return LS_OK;
  Bracket bracket;
  LS_TRY(select_bracket(selection, seed, &bracket));
  const size_t size = sort_row_size(selection->rows);
  const SortRow *end = selection->rows + selection->count * size;
  size_t below = 0;
  size_t inside = 0;
  for (const SortRow *row = selection->rows; row < end; row += size) {
    below += select_word(row) < bracket.low;
    inside += select_word(row) - bracket.low <= bracket.width;
  }
  const size_t last = LS_MIN(selection->position + 1, selection->count - 1);
  if (selection->position < below || last >= below + inside) return LS_OK;
  SortRow *kept = selection->rows;
  for (const SortRow *row = kept; row < end; row += size) {
    if (select_word(row) - bracket.low > bracket.width) continue;
    memmove(kept, row, size);
    kept += size;
  }
  selection->count = inside;
  selection->position -= below;
  return LS_OK;
}
