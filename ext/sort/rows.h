/*
 * The stable sort of rows by keys of any length. Rows lie end to end in order of arrival:
 *
 *   key size (4 bytes) | payload size (4 bytes) | key | payload
 *
 * Keys order as bytes, and none is a proper prefix of another. What library sort moves is one word
 * a row: as many bits of the key as fit, above the row's offset. So words are distinct, as the
 * paper's proof needs, and equal keys keep their order. Rows that tie in those bits are then
 * sorted in the same way by the next ones.
 */
#ifndef LIBRARYSORT_SORT_ROWS_H
#define LIBRARYSORT_SORT_ROWS_H

#include "base/bytes.h"
#include "sort/words.h"

enum {
  SORT_ROW_HEADER = 8,
  SORT_ROWS_AHEAD = 16 /* how far ahead to prefetch, when visiting rows in sorted order */
};

typedef uint8_t SortRow;

static LS_INLINE Bytes sort_row_key(const SortRow *row) {
  return (Bytes){row + SORT_ROW_HEADER, load_u32(row)};
}

static LS_INLINE Bytes sort_row_payload(const SortRow *row) {
  return (Bytes){row + SORT_ROW_HEADER + load_u32(row), load_u32(row + 4)};
}

static LS_INLINE size_t sort_row_size(const SortRow *row) {
  return (size_t)SORT_ROW_HEADER + load_u32(row) + load_u32(row + 4);
}

static LS_INLINE void sort_row_set_sizes(SortRow *row, size_t key_size, size_t payload_size) {
  store_u64(row, (uint64_t)key_size << 32 | payload_size);
}

/* Fills `offsets` with those of the `count` rows, in sorted order. `rows` is under 2 GiB. */
LS_INTERNAL int sort_rows(Bytes rows, uint64_t *offsets, size_t count, uint64_t seed);
/* The same for only the rows at `offsets`, which rise. */
LS_INTERNAL int sort_rows_at(Bytes rows, uint64_t *offsets, size_t count, uint64_t seed);

#endif
