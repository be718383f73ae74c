#include "query/roster.h"

int roster_add(Roster *roster, Bytes key, Bytes payload) {
  const size_t size = SORT_ROW_HEADER + key.size + payload.size;
  SortRow *row = buffer_room(&roster->entries, size);
  if (!row) return LS_NOMEM;
  sort_row_set_sizes(row, key.size, payload.size);
  bytes_copy(row + SORT_ROW_HEADER, key);
  bytes_copy(row + SORT_ROW_HEADER + key.size, payload);
  roster->entries.size += size;
  roster->count++;
  return LS_OK;
}

int roster_sort(Roster *roster) {
  if (roster->count == 0) return LS_OK;
  buffer_clear(&roster->order);
  void *offsets = buffer_room(&roster->order, roster->count * sizeof(uint64_t));
  if (!offsets) return LS_NOMEM;
  return sort_rows(buffer_bytes(&roster->entries), offsets, roster->count, roster->entries.size);
}

void roster_recycle(Roster *roster) {
  buffer_recycle(&roster->entries);
  buffer_recycle(&roster->order);
  roster->count = 0;
}

void roster_free(Roster *roster) {
  buffer_free(&roster->entries);
  buffer_free(&roster->order);
}
