/* Prints the counts behind docs/algorithm.md, as CSV. paper.py makes tables and a plot of them. */
#include "support/paper.h"
#include "array/library.h"

enum { SEED = 1, SHUFFLES = 10 };
enum { LARGEST = 10000000, LARGEST_QUADRATIC = 100000, TABLE_ROWS = 1000000 };

static void print_costs(const char *method, uint32_t epsilon, size_t count, Costs costs) {
  printf("%s,%g,%zu,%f,%f,%f,%f,%f,%f\n", method, (double)epsilon / EPSILON_UNIT, count,
         costs.mean_shift, costs.max_shift, costs.comparisons, costs.rebalance_moves, costs.slots,
         costs.mix);
  CHECK(fflush(stdout) == 0);
}

/* One shuffle's largest shift is much a matter of luck, so it is averaged over several. */
static Costs typical_costs(size_t count, uint32_t epsilon) {
  const size_t shuffles = LS_MIN(LARGEST / count, SHUFFLES);
  Costs costs = library_sort_costs(count, epsilon, SEED);
  for (size_t i = 1; i < shuffles; i++) {
    const Costs next = library_sort_costs(count, epsilon, SEED + i);
    costs.mean_shift += next.mean_shift;
    costs.max_shift += next.max_shift;
    costs.comparisons += next.comparisons;
    costs.mix = fmin(costs.mix, next.mix);
  }
  costs.mean_shift /= (double)shuffles;
  costs.max_shift /= (double)shuffles;
  costs.comparisons /= (double)shuffles;
  return costs;
}

/* The sort as the SQL functions run it. Falling, since it would notice rising input. */
static Costs stacked_sort_costs(size_t count) {
  uint64_t *words = rising_words(count);
  for (size_t i = 0; i < count; i++) words[i] = count - 1 - i;
  Sorter sorter = {.epsilon = SORT_EPSILON, .seed = SEED};
  CHECK(sort_words(&sorter, words, count) == LS_OK);
  check_rising_and_free(words, count);
  Costs costs = costs_of(&sorter, count);
  costs.slots = NAN; /* the stacks take turns with one array */
  sorter_free(&sorter);
  return costs;
}

static uint64_t random_key(uint64_t arrival) {
  return random_next(&arrival);
}

static uint64_t rising_key(uint64_t arrival) {
  return arrival;
}

static uint64_t falling_key(uint64_t arrival) {
  return ~arrival;
}

/* Random keys, then a run of rising ones in their midst. */
static uint64_t hot_spot_key(uint64_t arrival) {
  return arrival < TABLE_ROWS / 2 ? random_key(arrival) : UINT64_MAX / 2 + arrival;
}

/* The array of a table or a window, which takes keys as they come. */
static Costs table_costs(uint64_t (*key_of)(uint64_t arrival)) {
  static const Backing in_memory = {0};
  Library library = {.backing = &in_memory, .epsilon = EPSILON_DEFAULT};
  CHECK(library_create(&library) == LS_OK);
  for (uint64_t arrival = 0; arrival < TABLE_ROWS; arrival++) {
    uint8_t key[8];
    const Cell cell = {{key, sizeof key}, {NULL, 0}};
    Place place;
    store_u64(key, key_of(arrival));
    CHECK(library_search(&library, cell.key, &place) == LS_OK && !place.found);
    CHECK(library_insert(&library, &place, cell) == LS_OK);
  }
  const Sorter totals = {.counters = library.counters, .slot_count = library.stacks->slots};
  Costs costs = costs_of(&totals, TABLE_ROWS);
  costs.comparisons = NAN;
  library_close(&library);
  return costs;
}

int main(void) {
  static const uint32_t epsilons[] = {250, 500, 1000, 2000};
  puts("method,epsilon,n,mean_shift,max_shift,comparisons,rebalance_moves,slots,mix");
  for (size_t count = 1000; count <= LARGEST; count *= 10) {
    for (size_t i = 0; i < LS_COUNT(epsilons); i++) {
      print_costs("paper", epsilons[i], count, typical_costs(count, epsilons[i]));
    }
    print_costs("stacks", SORT_EPSILON, count, stacked_sort_costs(count));
    if (count <= LARGEST_QUADRATIC) {
      print_costs("insertion", 0, count, insertion_sort_costs(count, SEED));
    }
  }
  print_costs("random", EPSILON_DEFAULT, TABLE_ROWS, table_costs(random_key));
  print_costs("rising", EPSILON_DEFAULT, TABLE_ROWS, table_costs(rising_key));
  print_costs("falling", EPSILON_DEFAULT, TABLE_ROWS, table_costs(falling_key));
  print_costs("one hot spot", EPSILON_DEFAULT, TABLE_ROWS, table_costs(hot_spot_key));
  return 0;
}
