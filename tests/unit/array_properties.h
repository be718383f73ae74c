/* Seeded properties of the gapped array, against a plain sorted array. Run at two sizes. */
#ifndef TESTS_ARRAY_PROPERTIES_H
#define TESTS_ARRAY_PROPERTIES_H

#include "array/pieces.h"
#include "support/allocator.h"
#include "support/check.h"

/* A row is a number. Its key is that number, after a shared prefix that can make the key long. */
typedef struct Subject {
  Library library;
  size_t prefix;
  size_t payload_limit;
  uint64_t *model; /* sorted */
  size_t rows;
} Subject;

typedef enum Arrival { RANDOM, RISING, FALLING, CONVERGING, STREAMS, JITTERED, ARRIVALS } Arrival;

static uint64_t arrival(Arrival order, uint64_t i, uint64_t *seed) {
  const uint64_t top = UINT64_C(1) << 40;
  switch (order) {
  case RISING: return i;
  case FALLING: return top - i;
  case CONVERGING: return i % 2 ? top - i : i;
  case STREAMS: return (i % 16) << 32 | i;
  case JITTERED: return (i + random_next(seed) % 50) << 24 | i;
  default: return random_next(seed);
  }
}

static Bytes key_of(const Subject *subject, uint64_t number, uint8_t *key) {
  memset(key, 'p', subject->prefix);
  store_u64(key + subject->prefix, number);
  return (Bytes){key, subject->prefix + 8};
}

static uint64_t number_of(Cell cell) {
  return load_u64(cell.payload.data);
}

static int compare_long_numbers(Library *library, Cell cell, Bytes key, int *order) {
  uint8_t own[KEY_INLINE + 16];
  *order = bytes_compare(key_of(library->owner, number_of(cell), own), key);
  return LS_OK;
}

static const Backing in_memory = {.compare_long = compare_long_numbers};

static int subject_open(Subject *subject, uint32_t epsilon, size_t prefix, size_t payload_limit) {
  *subject = (Subject){.library = {.backing = &in_memory, .owner = subject, .epsilon = epsilon},
                       .prefix = prefix,
                       .payload_limit = payload_limit};
  return library_create(&subject->library);
}

static void subject_close(Subject *subject) {
  library_close(&subject->library);
  free(subject->model);
  CHECK(live_allocations == 0);
}

/* Inserts the number if it is absent, and else removes it. */
static int toggle(Subject *subject, uint64_t number, Place *place) {
  uint8_t key[KEY_INLINE + 16];
  uint8_t payload[PAYLOAD_INLINE] = {0};
  uint8_t room[KEY_MAX];
  store_u64(payload, number);
  const size_t size = 8 + (number * 0x9E3779B97F4A7C15U >> 40) % (subject->payload_limit - 7);
  const Cell cell = {key_for_cell(key_of(subject, number, key), room), {payload, size}};
  LS_TRY(library_search(&subject->library, key_of(subject, number, key), place));
  return place->found ? library_remove(&subject->library, place, CHANGE_REMOVE)
                      : library_insert(&subject->library, place, cell);
}

static void toggle_with_model(Subject *subject, uint64_t number) {
  size_t at = 0;
  for (size_t high = subject->rows; at < high;) {
    const size_t middle = (at + high) / 2;
    if (subject->model[middle] < number) at = middle + 1;
    if (subject->model[middle] >= number) high = middle;
  }
  uint8_t key[KEY_INLINE + 16];
  Place place;
  CHECK(library_search(&subject->library, key_of(subject, number, key), &place) == LS_OK);
  CHECK(library_position(&subject->library, &place) == at);
  CHECK(toggle(subject, number, &place) == LS_OK);
  CHECK(place.found == (at < subject->rows && subject->model[at] == number));
  uint64_t *row = subject->model + at;
  if (place.found) {
    memmove(row, row + 1, (--subject->rows - at) * sizeof *row);
  } else {
    memmove(row + 1, row, (subject->rows++ - at) * sizeof *row);
    *row = number;
  }
}

static void check_invariants(Library *library) {
  for (uint32_t i = 0; i < library->stacks->count; i++) {
    const char *problem = NULL;
    CHECK(library_check_stack(library, i, &problem) == LS_OK);
    check_that(!problem, __FILE__, __LINE__, problem);
  }
}

static void check_against_model(Subject *subject) {
  Library *library = &subject->library;
  check_invariants(library);
  CHECK(library_rows(library) == subject->rows);
  Place forward;
  bool at_row = false;
  CHECK(library_search(library, (Bytes){NULL, 0}, &forward) == LS_OK);
  for (size_t i = 0; i < subject->rows; i++, spot_step(forward.shelf, &forward.spot)) {
    CHECK(library_forward(library, &forward, &at_row) == LS_OK && at_row);
    CHECK(number_of(place_cell(&forward)) == subject->model[i]);
    Place place;
    CHECK(library_select(library, i, &place) == LS_OK);
    CHECK(place_cell(&place).payload.data == place_cell(&forward).payload.data);
    CHECK(bytes_compare(place_cell(&place).key, place_cell(&forward).key) == 0);
    CHECK(library_position(library, &place) == i);
    CHECK(library_backward(library, &place, &at_row) == LS_OK && at_row == (i > 0));
    CHECK(i == 0 || number_of(place_cell(&place)) == subject->model[i - 1]);
  }
  CHECK(library_forward(library, &forward, &at_row) == LS_OK && !at_row);
}

/* Grows, churns, then empties the array. Space must come back as rows go. */
static void test_history(Arrival order, uint32_t epsilon, size_t prefix, size_t payload, size_t n) {
  Subject subject;
  uint64_t seed = order * 1000 + epsilon;
  CHECK(subject_open(&subject, epsilon, prefix, payload) == LS_OK);
  subject.model = calloc(2 * n, sizeof(uint64_t));
  CHECK(subject.model);
  for (size_t i = 0; i < 2 * n || subject.rows > 0; i++) {
    if (i < 2 * n) toggle_with_model(&subject, arrival(order, i, &seed));
    if (i >= n && subject.rows > 0) {
      toggle_with_model(&subject, subject.model[order % 2 ? 0 : random_next(&seed) % subject.rows]);
    }
    if (i % (n / 4) == 0) check_against_model(&subject);
    const uint64_t allowed = 4 * subject.rows * (EPSILON_UNIT + epsilon) / EPSILON_UNIT;
    CHECK(subject.library.stacks->slots <= allowed + 2 * (uint64_t)SHELF_SLOTS);
  }
  check_against_model(&subject);
  CHECK(subject.library.stacks->count == 1 && subject.library.stacks->slots <= EMPTY_SLOTS);
  subject_close(&subject);
}

/* Eight characters: mostly a few digits, and now and then any byte. */
static uint64_t mostly_digits(uint64_t *seed) {
  uint64_t number = 0;
  for (int i = 0; i < 8; i++) {
    const uint64_t draw = random_next(seed);
    number = number << 8 | (draw % 12 ? '0' + (draw >> 8) % 3 * 4 : draw >> 56);
  }
  return number;
}

static void test_keys_of_digits(size_t n) {
  Subject subject;
  uint64_t seed = 5;
  CHECK(subject_open(&subject, EPSILON_DEFAULT, 6, 8) == LS_OK);
  subject.model = calloc(n, sizeof(uint64_t));
  CHECK(subject.model);
  for (size_t i = 0; i < n; i++) toggle_with_model(&subject, mostly_digits(&seed));
  check_against_model(&subject);
  subject_close(&subject);
}

static void test_histories(size_t n) {
  const uint32_t epsilons[] = {EPSILON_MIN, EPSILON_DEFAULT, 1000, EPSILON_MAX};
  test_keys_of_digits(4 * n);
  for (Arrival order = RANDOM; order < ARRIVALS; order++) {
    for (size_t i = 0; i < LS_COUNT(epsilons); i++) {
      test_history(order, epsilons[i], i * 3, i % 2 ? 8 : PAYLOAD_INLINE, n);
    }
    test_history(order, EPSILON_DEFAULT, KEY_INLINE - 8, 8, n / 4); /* just inline */
    test_history(order, EPSILON_DEFAULT, KEY_INLINE - 2, 8, n / 4); /* some cells tie */
    test_history(order, EPSILON_DEFAULT, KEY_INLINE + 1, 8, n / 4); /* all cells tie */
  }
}

#endif
