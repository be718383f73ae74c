/* Times the bare sort of random 64-bit keys beside std::sort, pdqsort and vqsort: sort_bare N */
#include "sort/vector.h"
#include "sort/words.h"
#include "support/allocator.h"
#include "support/check.h"

#include <time.h>

enum { OURS, PORTABLE, STD_SORT, PDQSORT, VQSORT, SIDES };

void std_sort(uint64_t *words, size_t count);
void pdq_sort(uint64_t *words, size_t count);
void vq_sort(uint64_t *words, size_t count);

static void library_sort(uint64_t *words, size_t count) {
  CHECK(sort_distinct_words(words, count, 0) == LS_OK);
}

static void portable_sort(uint64_t *words, size_t count) {
  Sorter sorter = {.epsilon = SORT_EPSILON, .vectors = VECTORS_UNUSED};
  CHECK(sort_words(&sorter, words, count) == LS_OK);
  sorter_free(&sorter);
}

/* Returns nanoseconds of CPU time a key. SplitMix64 repeats no number, so the keys are distinct. */
static double time_side(int side, uint64_t *words, size_t count, uint64_t seed) {
  static void (*const sorts[SIDES])(uint64_t *, size_t) = {library_sort, portable_sort, std_sort,
                                                           pdq_sort, vq_sort};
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
  for (int side = 0; side < SIDES; side++) printf(" %9.1f |", best[side]);
  printf(" %12.2f |\n", best[PDQSORT] / best[OURS]);
  free(words);
}

int main(int argc, char **argv) {
  const size_t count = argc == 2 ? strtoul(argv[1], NULL, 10) : 0;
  if (count < 1000 || count > SORT_MAX / 10) {
    (void)fprintf(stderr, "N must be a number from 1000 to %d\n", SORT_MAX / 10);
    return 1;
  }
  printf("\nThe bare sort of random 64-bit keys, in ns a key. Ours runs %s AVX2 here.\n\n",
         vector_is_supported() ? "with" : "without");
  puts("|       keys |      ours |  portable | std::sort |   pdqsort |    vqsort | pdqsort/ours |");
  puts("|-----------:|----------:|----------:|----------:|----------:|----------:|-------------:|");
  race(count / 10, 10);
  race(count, 5);
  race(count * 10, 3);
  return 0;
}
