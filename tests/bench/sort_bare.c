/* Times the bare sort of random 64-bit keys beside qsort and std::sort: sort_bare N */
#include "sort/words.h"
#include "support/allocator.h"
#include "support/check.h"

#include <time.h>

enum { OURS, QSORT, STD_SORT, SIDES };

void std_sort(uint64_t *words, size_t count);

static void library_sort(uint64_t *words, size_t count) {
  Sorter sorter = {.epsilon = SORT_EPSILON};
  CHECK(sort_words(&sorter, words, count) == LS_OK);
  sorter_free(&sorter);
}

static int compare_words(const void *a, const void *b) {
  const uint64_t left = *(const uint64_t *)a;
  const uint64_t right = *(const uint64_t *)b;
  return (left > right) - (left < right);
}

static void c_sort(uint64_t *words, size_t count) {
  qsort(words, count, sizeof *words, compare_words);
}

/* Returns nanoseconds of CPU time a key. SplitMix64 repeats no number, so the keys are distinct. */
static double time_side(int side, uint64_t *words, size_t count, uint64_t seed) {
  static void (*const sorts[SIDES])(uint64_t *, size_t) = {library_sort, c_sort, std_sort};
  uint64_t sum = 0;
  for (size_t i = 0; i < count; i++) sum += words[i] = random_next(&seed);
  const clock_t start = clock();
  sorts[side](words, count);
  const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (size_t i = 0; i < count; i++) {
    CHECK(i == 0 || words[i - 1] < words[i]);
    sum -= words[i];
  }
  CHECK(sum == 0);
  return seconds * 1e9 / (double)count;
}

static void race(size_t count, uint64_t runs) {
  printf("| %10zu |", count);
  CHECK(fflush(stdout) == 0);
  uint64_t *words = malloc(count * sizeof *words);
  CHECK(words);
  double best[SIDES] = {0};
  for (uint64_t run = 0; run < runs; run++) {
    for (int side = 0; side < SIDES; side++) {
      const double time = time_side(side, words, count, run);
      if (run == 0 || time < best[side]) best[side] = time;
    }
  }
  printf(" %5.0f | %5.0f | %9.0f | %10.2f | %14.2f |\n", best[OURS], best[QSORT], best[STD_SORT],
         best[QSORT] / best[OURS], best[STD_SORT] / best[OURS]);
  free(words);
}

int main(int argc, char **argv) {
  const size_t count = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
  if (count < 1000 || count > SORT_MAX / 10) {
    (void)fprintf(stderr, "N must be a number from 1000 to %d\n", SORT_MAX / 10);
    return 1;
  }
  puts("\nThe bare sort of random 64-bit keys, in ns a key.\n");
  puts("|       keys |  ours | qsort | std::sort | qsort/ours | std::sort/ours |");
  puts("|-----------:|------:|------:|----------:|-----------:|---------------:|");
  race(count / 10, 10);
  race(count, 5);
  race(count * 10, 3);
  return 0;
}
