/* The C++ peers of sort_bare.c. */
#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <hwy/contrib/sort/vqsort.h>
#include <pdqsort.h>

extern "C" void std_sort(std::uint64_t *words, std::size_t count) {
  std::sort(words, words + count);
}

extern "C" void pdq_sort(std::uint64_t *words, std::size_t count) {
  pdqsort_branchless(words, words + count);
}

extern "C" void vq_sort(std::uint64_t *words, std::size_t count) {
  static const hwy::Sorter sorter;
  sorter(words, count, hwy::SortAscending());
}
