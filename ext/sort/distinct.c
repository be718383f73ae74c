#include "sort/distinct.h"

enum { TWIN_PAYLOAD = 4 };

void distinct_end_twin(Buffer *queue, size_t row, size_t twin) {
  if (queue->failed) return;
  const size_t key_size = twin - row - SORT_ROW_HEADER;
  uint8_t *to = buffer_room(queue, key_size + TWIN_PAYLOAD);
  if (!to) return;
  to = bytes_copy(to, (Bytes){queue->data + row + SORT_ROW_HEADER, key_size});
  store_u32(to, (uint32_t)key_size);
  queue->size += key_size;
  sort_row_set_sizes(queue->data + twin, queue->size - twin - SORT_ROW_HEADER, TWIN_PAYLOAD);
  queue->size += TWIN_PAYLOAD;
}

static size_t twin_of_row(Distinct distinct, const SortRow *queue, size_t row) {
  if (distinct != DISTINCT_TWINS) return row;
  return row + SORT_ROW_HEADER + sort_row_key(queue + row).size;
}

static size_t twin_key_size(const SortRow *twin) {
  return load_u32(sort_row_payload(twin).data);
}

static size_t row_of_twin(Distinct distinct, const SortRow *queue, size_t twin) {
  if (distinct != DISTINCT_TWINS) return twin;
  return twin - twin_key_size(queue + twin) - SORT_ROW_HEADER;
}

/* No value is a proper prefix of another. */
static bool twins_agree(Distinct distinct, const SortRow *a, const SortRow *b) {
  Bytes value = sort_row_key(a);
  if (distinct == DISTINCT_TWINS) value.size -= twin_key_size(a);
  return bytes_compare_start(sort_row_key(b), value) == 0;
}

/* Turns the offsets of sorted twins into those of the rows that count. Returns how many. */
static size_t twins_keep_firsts(Distinct distinct, const SortRow *rows, uint64_t *offsets,
                                size_t count) {
  size_t kept = 0;
  for (size_t i = 0, before = 0; i < count; i++) {
    const size_t twin = (size_t)offsets[i];
    LS_PREFETCH(rows + offsets[LS_MIN(i + SORT_ROWS_AHEAD, count - 1)]);
    if (i == 0 || !twins_agree(distinct, rows + before, rows + twin)) {
      offsets[kept++] = row_of_twin(distinct, rows, twin);
    }
    before = twin;
  }
  return kept;
}

int distinct_sort(Distinct distinct, Bytes rows, uint64_t *offsets, size_t *count, uint64_t seed) {
  if (distinct == DISTINCT_NONE) return sort_rows(rows, offsets, *count, seed);
  for (size_t i = 0, row = 0; i < *count; i++, row += sort_row_size(rows.data + row)) {
    offsets[i] = twin_of_row(distinct, rows.data, row);
  }
  LS_TRY(sort_rows_at(rows, offsets, *count, seed));
  *count = twins_keep_firsts(distinct, rows.data, offsets, *count);
  if (distinct == DISTINCT_KEYS) return LS_OK;
  LS_TRY(sort_distinct_words(offsets, *count, seed));
  return sort_rows_at(rows, offsets, *count, seed);
}

/* A row's standing among those of its value. */
typedef struct Rivals {
  bool leads;
  bool has_heir;
  size_t heir; /* the row that comes after it */
} Rivals;

static Rivals twin_rivals(Distinct distinct, const Live *twins, const SortRow *queue, size_t twin) {
  const size_t position = live_position(twins, queue, twin);
  LiveCursor cursor;
  Rivals rivals = {.leads = position == 0 ||
                            !twins_agree(distinct, queue + twin,
                                         queue + live_seek(twins, position - 1, &cursor))};
  if (rivals.leads && position + 1 < twins->count) {
    const size_t next = live_seek(twins, position + 1, &cursor);
    rivals.has_heir = twins_agree(distinct, queue + twin, queue + next);
    rivals.heir = row_of_twin(distinct, queue, next);
  }
  return rivals;
}

int distinct_insert(Distinct distinct, LiveDistinct *live, const SortRow *queue, size_t offset) {
  if (distinct == DISTINCT_NONE) return live_insert(&live->firsts, queue, offset);
  const size_t twin = twin_of_row(distinct, queue, offset);
  LS_TRY(live_insert(&live->twins, queue, twin));
  const Rivals rivals = twin_rivals(distinct, &live->twins, queue, twin);
  if (rivals.leads) LS_TRY(live_insert(&live->firsts, queue, offset));
  if (rivals.has_heir) live_remove(&live->firsts, queue, rivals.heir);
  return LS_OK;
}

int distinct_remove(Distinct distinct, LiveDistinct *live, const SortRow *queue, size_t offset) {
  if (distinct != DISTINCT_NONE) {
    const size_t twin = twin_of_row(distinct, queue, offset);
    const Rivals rivals = twin_rivals(distinct, &live->twins, queue, twin);
    live_remove(&live->twins, queue, twin);
    if (!rivals.leads) return LS_OK;
    if (rivals.has_heir) LS_TRY(live_insert(&live->firsts, queue, rivals.heir));
  }
  live_remove(&live->firsts, queue, offset);
  return LS_OK;
}
