/* The gapped array of a moving window, against a plain sorted array. */
#include "base/buffer.h"
#include "sort/live.h"
#include "support/allocator.h"
#include "support/check.h"

#ifdef LIBRARYSORT_TINY
enum { ROWS = 2500, WIDEST = 900 }; /* stacks three deep */
#else
enum { ROWS = 9000, WIDEST = 4000 };
#endif

enum { KEY_SIZE = 16, ROW_SIZE = SORT_ROW_HEADER + KEY_SIZE };

typedef enum Shape { RANDOM, RISING, FALLING, EQUAL, FEW_VALUES, LONG_PREFIX, SHAPES } Shape;

typedef struct Twins {
  Live live;
  size_t order[WIDEST + 1]; /* offsets */
  size_t count;
} Twins;

static uint64_t seed = 1;
static SortRow queue[ROWS * ROW_SIZE];

static void write_rows(Shape shape) {
  for (uint64_t i = 0; i < ROWS; i++) {
    const uint64_t random = random_next(&seed);
    const uint64_t firsts[SHAPES] = {random, i, ~i, 0, 0 - random % 3, 7};
    SortRow *row = queue + i * ROW_SIZE;
    sort_row_set_sizes(row, KEY_SIZE, 0);
    store_u64(row + SORT_ROW_HEADER, firsts[shape]);
    store_u64(row + SORT_ROW_HEADER + 8, shape == LONG_PREFIX ? random % 500 : 0);
  }
}

static size_t rows_before(const Twins *twins, size_t offset) {
  size_t low = 0;
  for (size_t high = twins->count; low < high;) {
    const size_t middle = (low + high) / 2;
    const int order = memcmp(queue + twins->order[middle], queue + offset, ROW_SIZE);
    if (order < 0 || (order == 0 && twins->order[middle] < offset)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

static void insert_row(Twins *twins, size_t offset) {
  const size_t at = rows_before(twins, offset);
  memmove(twins->order + at + 1, twins->order + at, (twins->count++ - at) * sizeof(size_t));
  twins->order[at] = offset;
  CHECK(live_insert(&twins->live, queue, offset) == LS_OK);
  CHECK(live_position(&twins->live, queue, offset) == at);
}

static void remove_row(Twins *twins, size_t offset) {
  const size_t at = rows_before(twins, offset);
  LiveCursor cursor;
  CHECK(live_seek(&twins->live, at, &cursor) == offset);
  memmove(twins->order + at, twins->order + at + 1, (--twins->count - at) * sizeof(size_t));
  live_remove(&twins->live, queue, offset);
}

static void check_order(const Twins *twins) {
  LiveCursor cursor = {0};
  CHECK(twins->live.count == twins->count);
  for (size_t i = 0; i < twins->count; i++) {
    CHECK(live_next(&twins->live, i, &cursor) == twins->order[i]);
  }
}

/* Rows leave in order of arrival, as a window's do, or at random, as under DISTINCT. */
static void check_window(size_t width, bool oldest_leaves) {
  static Twins twins;
  twins.live.dropped = UINT32_MAX - 1000; /* so arrival numbers wrap round */
  for (size_t i = 0; i < ROWS + width; i++) {
    if (i < ROWS) insert_row(&twins, i * ROW_SIZE);
    if (i >= width) {
      remove_row(&twins, oldest_leaves ? (i - width) * ROW_SIZE
                                       : twins.order[random_next(&seed) % twins.count]);
    }
    if (i % 499 == 0) check_order(&twins);
  }
  CHECK(twins.count == 0 && live_allocations == 0);
}

static void test_each_allocation_fails(void) {
  int status = LS_NOMEM;
  write_rows(RISING);
  for (long failure = 0; status != LS_OK; failure++) {
    Live live = {0};
    allocations_until_failure = failure;
    status = LS_OK;
    for (size_t i = 0; i < WIDEST / 2 && status == LS_OK; i++) {
      status = live_insert(&live, queue, i * ROW_SIZE);
    }
    CHECK((status == LS_NOMEM) == (allocations_until_failure < 0));
    live_free(&live);
    CHECK(live_allocations == 0);
  }
  allocations_until_failure = -1;
}

static void test_thinning_makes_it_sparse(void) {
  Live live = {0};
  write_rows(RISING);
  for (size_t i = 0; i < ROWS; i++) CHECK(live_insert(&live, queue, i * ROW_SIZE) == LS_OK);
  CHECK(!live_is_sparse(&live, live.count));
  for (size_t i = 0; i < ROWS; i++) {
    if (i % 25 != 0) live_remove(&live, queue, i * ROW_SIZE);
  }
  CHECK(live_is_sparse(&live, live.count));
  live_free(&live);
}

int main(void) {
  for (Shape shape = 0; shape < SHAPES; shape++) {
    static const size_t widths[] = {1, 40, 100, WIDEST};
    write_rows(shape);
    for (size_t i = 0; i < 2 * LS_COUNT(widths); i++) check_window(widths[i / 2], i % 2);
  }
  test_each_allocation_fails();
  test_thinning_makes_it_sparse();
  return 0;
}
