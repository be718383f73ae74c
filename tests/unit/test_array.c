/* The gapped array at its real size: its answers, its rounds and what it costs. */
#include "unit/array_properties.h"

static Counters load(Subject *subject, Arrival order, uint32_t epsilon, uint64_t n) {
  uint64_t seed = 7;
  CHECK(subject_open(subject, epsilon, 0, 8) == LS_OK);
  for (uint64_t i = 0; i < n; i++) {
    Place place;
    CHECK(toggle(subject, arrival(order, i, &seed), &place) == LS_OK && !place.found);
  }
  check_invariants(&subject->library);
  return subject->library.counters;
}

/* No order of arrival costs more than a few moves a row, or wastes more than a round's slots. */
static void test_cost_is_linear(void) {
  const uint64_t n = 300000;
  for (Arrival order = RANDOM; order < ARRIVALS; order++) {
    Subject subject;
    const Counters cost = load(&subject, order, EPSILON_DEFAULT, n);
    CHECK(cost.inserts == n && cost.max_shift <= SHIFT_LIMIT);
    CHECK(cost.moves <= 10 * n && cost.rebalance_moves <= 8 * n);
    CHECK(subject.library.stacks->count > 1);
    CHECK(subject.library.stacks->slots > n * 1.2 && subject.library.stacks->slots < n * 2.6);
    subject_close(&subject);
  }
}

/* A round ends at (1 + epsilon) slots a row. The next has twice that, with its gaps even. */
static void test_rounds_double(void) {
  Subject subject;
  uint64_t seed = 1;
  int rounds = 0;
  CHECK(subject_open(&subject, 1000, 0, 8) == LS_OK);
  const Library *library = &subject.library;
  for (uint64_t rows = 1; rows < 10000; rows++) {
    const uint64_t before = library->stacks->slots;
    Place place;
    CHECK(toggle(&subject, random_next(&seed), &place) == LS_OK);
    CHECK(library->stacks->slots >= 2 * rows);
    if (library->stacks->slots == before) continue;
    rounds++;
    CHECK(before < 2 * rows && library->stacks->slots == 4 * rows);
    const Directory *stack = shelves_of(library, 0);
    for (uint32_t i = 0; i < stack->count; i++) {
      for (uint32_t slot = 0; slot < stack->entries[i].slots; slot++) {
        CHECK(slot_is_occupied(&stack->entries[i].shelf->slots, slot) == (slot % 4 == 2));
      }
    }
  }
  CHECK(rounds == 12); /* at 3, 7, 15 ... 8191 rows */
  subject_close(&subject);
}

int main(void) {
  test_histories(4000);
  test_cost_is_linear();
  test_rounds_double();
  return 0;
}
