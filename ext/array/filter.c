#include "array/filter.h"

/* A key sets four bits of one word. With a byte for each slot, about 3% of new keys seem known. */
static uint64_t filter_bits(const Filter *filter, Bytes key, size_t *index) {
  const uint64_t hash = bytes_hash(key);
  *index = (size_t)((hash >> 48) * filter->count >> 16);
  uint64_t bits = 0;
  for (uint32_t shift = 24; shift < 48; shift += 6) bits |= UINT64_C(1) << (hash >> shift & 63);
  return bits;
}

void filter_add(Filter *filter, Bytes key) {
  size_t index = 0;
  const uint64_t bits = filter_bits(filter, key, &index);
  filter->words[index] |= bits;
}

Filter *filter_of_shelf(const Shelf *shelf) {
  const size_t count = (shelf->slots.count + 7U) / 8;
  Filter *filter = ls_zeroed(sizeof *filter + count * sizeof(uint64_t));
  if (!filter) return NULL;
  filter->count = count;
  Spot spot;
  for (shelf_select(shelf, 0, &spot); spot_is_row(shelf, &spot); spot_step(shelf, &spot)) {
    filter_add(filter, spot_cell(shelf, &spot).key);
  }
  return filter;
}

bool filter_may_hold(const Filter *filter, Bytes key) {
  if (!filter) return true;
  size_t index = 0;
  const uint64_t bits = filter_bits(filter, key, &index);
  return (filter->words[index] & bits) == bits;
}
