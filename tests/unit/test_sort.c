/* The batch sort, against the C library's qsort. */
#include "base/buffer.h"
#include "sort/numbers.h"
#include "sort/select.h"
#include "sort/vector.h"
#include "support/allocator.h"
#include "support/check.h"

#ifdef LIBRARYSORT_TINY
enum { MANY = 3000 };
#else
enum { MANY = 40000 }; /* enough for several stacks */
#endif

typedef enum Shape { RANDOM, RISING, FALLING, ORGAN_PIPE, SAWTOOTH, LAST_IS_LEAST, SHAPES } Shape;

static uint64_t seed = 1;
static Vectors vectors;

static uint64_t word_of_shape(Shape shape, uint64_t i, uint64_t count) {
  switch (shape) {
  case RISING: return i;
  case FALLING: return UINT64_MAX - i;
  case ORGAN_PIPE: return i < count / 2 ? 2 * i : 2 * (count - i) + 1;
  case SAWTOOTH: return i % 16 * count + i;
  case LAST_IS_LEAST: return (i + 1) % count;
  default: return random_next(&seed);
  }
}

static int compare_words(const void *a, const void *b) {
  const uint64_t left = *(const uint64_t *)a;
  const uint64_t right = *(const uint64_t *)b;
  return (left > right) - (left < right);
}

static Counters check_words(Shape shape, size_t count, uint32_t epsilon) {
  uint64_t *words = malloc(count * sizeof *words + 1);
  uint64_t *expected = malloc(count * sizeof *words + 1);
  CHECK(words && expected);
  for (size_t i = 0; i < count; i++) words[i] = expected[i] = word_of_shape(shape, i, count);
  qsort(expected, count, sizeof *words, compare_words);
  Sorter sorter = {.epsilon = epsilon, .vectors = vectors, .seed = random_next(&seed)};
  CHECK(sort_words(&sorter, words, count) == LS_OK);
  CHECK(memcmp(words, expected, count * sizeof *words) == 0);
  sorter_free(&sorter);
  free(words);
  free(expected);
  return sorter.counters;
}

static void test_every_small_size(void) {
  static const uint32_t epsilons[] = {EPSILON_MIN, SORT_EPSILON, EPSILON_MAX};
  for (size_t count = 0; count < 300; count++) {
    for (Shape shape = 0; shape < SHAPES; shape++) {
      for (size_t i = 0; i < LS_COUNT(epsilons); i++) check_words(shape, count, epsilons[i]);
    }
  }
}

/* The shuffle sees to it that no order of arrival costs more than another. */
static void test_no_shape_is_slow(void) {
  for (Shape shape = 0; shape < SHAPES; shape++) {
    const Counters counters = check_words(shape, MANY, SORT_EPSILON);
    CHECK(counters.inserts == (shape == RISING ? 0 : MANY));
    CHECK(counters.moves <= 2 * counters.inserts);
  }
}

/* Vectors take other gaps, so the same shuffle costs other moves: that shows that they ran. */
static void test_vectors_run_where_they_can(void) {
  uint64_t moves[VECTORS_USED + 1];
  for (vectors = VECTORS_UNKNOWN; vectors < VECTORS_USED; vectors++) {
    seed = 1;
    moves[vectors] = check_words(RANDOM, MANY, SORT_EPSILON).moves;
  }
  CHECK((moves[VECTORS_UNKNOWN] != moves[VECTORS_UNUSED]) == vector_is_supported());
}

/* Clusters of numbers, each `width` wide, that lie anywhere in `range`. */
static void check_numbers(size_t count, uint64_t range, uint64_t width) {
  static uint64_t given[MANY];
  static uint64_t numbers[MANY];
  const uint64_t least = random_next(&seed) & ~range;
  for (size_t i = 0; i < count; i++) {
    uint64_t cluster = random_next(&seed) % 50;
    given[i] = least | ((random_next(&cluster) + (random_next(&seed) & width)) & range);
  }
  int status = LS_NOMEM;
  for (long failure = 0; status == LS_NOMEM; failure++) {
    memcpy(numbers, given, count * sizeof *given);
    allocations_until_failure = count < 100 && failure < 3 ? failure : -1;
    status = sort_numbers(numbers, count, seed);
  }
  allocations_until_failure = -1;
  qsort(given, count, sizeof *given, compare_words);
  CHECK(status == LS_OK && memcmp(numbers, given, count * sizeof *given) == 0);
}

static void test_numbers_of_every_range(void) {
  for (uint64_t range = UINT64_MAX; range > 0; range >>= 1) {
    for (size_t count = 0; count < 35; count++) check_numbers(count, range, range >> count);
    check_numbers(1500, range, 3);
  }
  check_numbers(MANY, UINT64_MAX, UINT64_MAX);
  check_numbers(MANY, UINT64_MAX, 0xFFFF);
  check_numbers(MANY, UINT64_MAX, 0);
}

/* Keys of up to `longest` letters, most of them 'a', so that they tie for long. */
static Buffer make_rows(size_t count, size_t longest, uint64_t *offsets) {
  Buffer rows = {0};
  for (size_t i = 0; i < count; i++) {
    const size_t size = random_next(&seed) % (longest + 1) + 1;
    const size_t payload = random_next(&seed) % 3;
    SortRow *row = buffer_room(&rows, SORT_ROW_HEADER + size + payload);
    CHECK(row);
    sort_row_set_sizes(row, size, payload);
    uint8_t *key = memset(row + SORT_ROW_HEADER, 'a', size + payload);
    key[random_next(&seed) % size] = (uint8_t)(random_next(&seed) % 255 + 1);
    key[size - 1] = 0;
    offsets[i] = rows.size;
    rows.size += sort_row_size(row);
  }
  return rows;
}

static const SortRow *compared_rows;

static int compare_rows(const void *a, const void *b) {
  const Bytes left = sort_row_key(compared_rows + *(const uint64_t *)a);
  const Bytes right = sort_row_key(compared_rows + *(const uint64_t *)b);
  const int order = strcmp((const char *)left.data, (const char *)right.data);
  return order ? order : compare_words(a, b);
}

/* Sorts with each of the first `failures` allocations failing in turn, and then with none. */
static void check_rows(size_t count, size_t longest, long failures) {
  static uint64_t expected[MANY];
  static uint64_t offsets[MANY];
  Buffer rows = make_rows(count, longest, expected);
  compared_rows = rows.data;
  qsort(expected, count, sizeof *expected, compare_rows);
  for (long failure = 0; failure < failures; failure++) {
    allocations_until_failure = failure;
    CHECK(sort_rows(buffer_bytes(&rows), offsets, count, seed) == LS_NOMEM);
  }
  CHECK(sort_rows(buffer_bytes(&rows), offsets, count, seed) == LS_OK);
  CHECK(memcmp(offsets, expected, count * sizeof *offsets) == 0);
  buffer_free(&rows);
}

static void test_rows_sort_stably(void) {
  static const size_t lengths[] = {0, 1, 7, 20, 300};
  for (size_t i = 0; i < LS_COUNT(lengths); i++) {
    for (size_t count = 0; count < 70; count++) check_rows(count, lengths[i], 0);
    check_rows(MANY, lengths[i], 0);
  }
  check_rows(MANY, 20, 5);
}

/* Returns how many rows are left. Each is a key of eight bytes, which is below `values`. */
static size_t check_narrowing(Shape shape, uint64_t values, size_t position) {
  enum { SIZE = SORT_ROW_HEADER + 8 };
  static SortRow rows[MANY * SIZE];
  static uint64_t words[MANY];
  for (size_t i = 0; i < MANY; i++) {
    words[i] = word_of_shape(shape, i, MANY) % values;
    sort_row_set_sizes(rows + i * SIZE, 8, 0);
    store_u64(rows + i * SIZE + SORT_ROW_HEADER, words[i]);
  }
  Selection selection = {rows, MANY, position};
  allocations_until_failure = 0;
  CHECK(sort_narrow(&selection, seed) == LS_NOMEM);
  CHECK(sort_narrow(&selection, seed) == LS_OK);
  qsort(words, MANY, sizeof *words, compare_words);
  const uint64_t expected[] = {words[position], words[LS_MIN(position + 1, MANY - 1)]};
  for (size_t i = 0; i < selection.count; i++)
    words[i] = load_u64(rows + i * SIZE + SORT_ROW_HEADER);
  qsort(words, selection.count, sizeof *words, compare_words);
  CHECK(words[selection.position] == expected[0]);
  CHECK(words[LS_MIN(selection.position + 1, selection.count - 1)] == expected[1]);
  return selection.count;
}

static void test_narrowing_keeps_the_position(void) {
  static const size_t positions[] = {0, MANY / 2, MANY - 1};
  for (size_t i = 0; i < LS_COUNT(positions); i++) {
    CHECK(check_narrowing(RANDOM, UINT64_MAX, positions[i]) < MANY / 4);
    CHECK(check_narrowing(RANDOM, 1, positions[i]) == MANY);
    check_narrowing(ORGAN_PIPE, UINT64_MAX, positions[i]);
  }
}

int main(void) {
  const Vectors last = vector_is_supported() ? VECTORS_USED : VECTORS_UNUSED;
  for (vectors = VECTORS_UNUSED; vectors <= last; vectors++) {
    test_every_small_size();
    test_no_shape_is_slow();
  }
  test_vectors_run_where_they_can();
  test_numbers_of_every_range();
  test_rows_sort_stably();
  test_narrowing_keeps_the_position();
  CHECK(live_allocations == 0);
  return 0;
}
