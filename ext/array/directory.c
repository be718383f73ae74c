#include "array/directory.h"

enum { NEAR_ENTRIES = 8 }; /* a search this near its end asks for all the entries it may end at */

static void copy_entries(Directory *directory, const Entries *runs, uint32_t run_count) {
  uint8_t *separators = (uint8_t *)(directory->sums + directory->count);
  Entry *to = directory->entries;
  for (uint32_t run = 0; run < run_count; run++) {
    for (uint32_t i = 0; i < runs[run].count; i++, to++) {
      *to = runs[run].first[i];
      uint8_t *end = bytes_copy(separators, entry_separator(to));
      to->separator = separators;
      separators = end;
    }
  }
}

static void index_entries(Directory *directory) {
  const Entry *entries = directory->entries;
  const uint32_t count = directory->count;
  bool fit_words = true;
  for (uint32_t i = 1; i < count; i++) fit_words &= entries[i].separator_size <= sizeof(uint64_t);
  if (!fit_words) {
    directory->shared = entries[1].separator;
    directory->skip =
        (uint32_t)bytes_shared(entry_separator(&entries[1]), entry_separator(&entries[count - 1]));
  }
  for (uint32_t i = 0; i < count; i++) {
    directory->words[i] = bytes_word(entry_separator(&entries[i]), directory->skip);
    directory->rows += entries[i].rows;
    directory->slots += entries[i].slots;
    directory->sums[i] = directory->rows;
  }
  /* From running totals to the tree: node i covers the entries from i & (i + 1) to i. */
  for (uint32_t i = count; i-- > 0;) {
    if (i & (i + 1)) directory->sums[i] -= directory->sums[(i & (i + 1)) - 1];
  }
}

static int copy_totals(Directory *directory, const Entries *runs, uint32_t run_count) {
  uint32_t index = 0;
  for (const Entries *run = runs; run < runs + run_count; index += run++->count) {
    if (!run->directory || run->directory->totals.count == 0) continue;
    const uint32_t first = (uint32_t)(run->first - run->directory->entries);
    for (uint32_t i = 0; i < run->count; i++) {
      LS_TRY(totals_add_entries(&directory->totals, index + i, &run->directory->totals, first + i,
                                first + i + 1, 1));
    }
  }
  return LS_OK;
}

Directory *directory_build(const Entries *runs, uint32_t run_count) {
  uint32_t count = 0;
  size_t size = sizeof(Directory);
  for (uint32_t run = 0; run < run_count; run++) {
    count += runs[run].count;
    for (uint32_t i = 0; i < runs[run].count; i++) size += runs[run].first[i].separator_size;
  }
  size += count * (sizeof(Entry) + 2 * sizeof(uint64_t));
  Directory *directory = ls_malloc(size);
  if (!directory) return NULL;
  *directory = (Directory){.count = count, .totals.entries = count, .size = size};
  directory->words = (uint64_t *)(directory->entries + count);
  directory->sums = directory->words + count;
  copy_entries(directory, runs, run_count);
  index_entries(directory);
  if (copy_totals(directory, runs, run_count) == LS_OK) return directory;
  directory_free(directory);
  return NULL;
}

Directory *directory_with_separator(const Directory *directory, uint32_t index, Bytes separator) {
  Entry entry = directory->entries[index];
  entry_set_separator(&entry, separator);
  const Entries runs[] = {directory_part(directory, 0, index),
                          {&entry, 1, NULL},
                          directory_part(directory, index + 1, directory->count)};
  Directory *copy = directory_build(runs, LS_COUNT(runs));
  if (copy && totals_add_entries(&copy->totals, index, &directory->totals, index, index + 1, 1)) {
    directory_free(copy);
    return NULL;
  }
  return copy;
}

void directory_free(Directory *directory) {
  if (!directory) return;
  if (directory->totals.trees) ls_free(directory->totals.trees);
  ls_free(directory);
}

/* The last entry whose word is not above `word`, counting the first as lowest. Branch-free. */
static LS_INLINE uint32_t last_not_above(const Directory *directory, uint64_t word) {
  const uint64_t *words = directory->words;
  size_t low = 0;
  size_t count = directory->count;
  for (; count > NEAR_ENTRIES; count -= count / 2) {
    low = LS_PICK(words[low + count / 2] <= word, low + count / 2, low);
  }
  prefetch_bytes(&directory->entries[low], count * sizeof(Entry));
  for (; count > 1; count -= count / 2) {
    low = LS_PICK(words[low + count / 2] <= word, low + count / 2, low);
  }
  return (uint32_t)low;
}

static LS_INLINE bool starts_above(const Directory *directory, uint32_t index, Bytes key) {
  return bytes_compare(entry_separator(&directory->entries[index]), key) > 0;
}

/* The words tie at `high`, so the separators decide. */
static LS_NOINLINE uint32_t break_tie(const Directory *directory, uint32_t high, Bytes key) {
  const uint64_t word = directory->words[high];
  uint32_t low = word ? last_not_above(directory, word - 1) : 0;
  while (low < high) {
    const uint32_t middle = high - (high - low) / 2;
    if (starts_above(directory, middle, key)) {
      high = middle - 1;
    } else {
      low = middle;
    }
  }
  return low;
}

uint32_t directory_find(const Directory *directory, Bytes key, uint32_t hint) {
  const uint64_t *words = directory->words;
  const uint32_t last = directory->count - 1;
  if (directory->skip) {
    const int order = bytes_compare_start(key, (Bytes){directory->shared, directory->skip});
    if (order != 0) return order < 0 ? 0 : last;
  }
  const uint64_t word = bytes_word(key, directory->skip);
  if (hint <= last &&
      (word > words[hint] || hint == 0) & (hint == last || word < words[hint + 1])) {
    return hint;
  }
  const uint32_t index = last_not_above(directory, word);
  return words[index] == word ? break_tie(directory, index, key) : index;
}

uint32_t directory_select(const Directory *directory, uint64_t *position) {
  uint32_t index = 0;
  for (uint32_t step = 1U << bits_highest(directory->count); step > 0; step /= 2) {
    if (index + step > directory->count) continue;
    const uint64_t rows = directory->sums[index + step - 1];
    const uint64_t passed = 0 - (uint64_t)(rows <= *position);
    *position -= rows & passed;
    index += step & (uint32_t)passed;
  }
  return index;
}
