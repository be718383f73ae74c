/*
 * DISTINCT: of the rows that have one value, only the first in sorted order counts. Where the value
 * is not the key, such rows need not be neighbours. So each holds a twin, a row within its payload,
 * and among the twins they are:
 *
 *   row    sizes | key | twin | the rest of the payload
 *   twin   sizes | value, key | the key's size (4 bytes)
 */
#ifndef LIBRARYSORT_SORT_DISTINCT_H
#define LIBRARYSORT_SORT_DISTINCT_H

#include "base/buffer.h"
#include "sort/live.h"

typedef enum Distinct {
  DISTINCT_NONE,
  DISTINCT_KEYS, /* the value is the key, and a row is its own twin */
  DISTINCT_TWINS
} Distinct;

/* Ends the twin at `twin` of the row at `row`. The caller has appended its sizes and its value. */
LS_INTERNAL void distinct_end_twin(Buffer *queue, size_t row, size_t twin);

/* A row's payload, less any twin. */
static LS_INLINE Bytes distinct_payload(Distinct distinct, const SortRow *row) {
  const Bytes payload = sort_row_payload(row);
  return distinct == DISTINCT_TWINS ? bytes_after(payload, sort_row_size(payload.data)) : payload;
}

/* As sort_rows(), but gives only the rows that count, and lowers `count` to match. */
LS_INTERNAL int distinct_sort(Distinct distinct, Bytes rows, uint64_t *offsets, size_t *count,
                              uint64_t seed);

/* The same for a window. */
typedef struct LiveDistinct {
  Live firsts; /* the rows that count */
  Live twins;  /* of all rows; empty for DISTINCT_NONE */
} LiveDistinct;

LS_INTERNAL int distinct_insert(Distinct distinct, LiveDistinct *live, const SortRow *queue,
                                size_t offset);
LS_INTERNAL int distinct_remove(Distinct distinct, LiveDistinct *live, const SortRow *queue,
                                size_t offset);

#endif
