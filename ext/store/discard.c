#include "store/discard.h"

/* Pieces with consecutive ids. */
typedef struct Discard {
  ShadowTable table;
  uint32_t count;
  int64_t first;
} Discard;

static int delete_pieces(Store *store, Discard pieces) {
  for (uint32_t i = 0; i < pieces.count; i++) {
    LS_TRY(shadow_delete(&store->shadow, pieces.table, pieces.first + i));
  }
  return SQLITE_OK;
}

static int delete_or_defer(Store *store, Discard pieces, bool fresh) {
  if (fresh || pieces.count == 0) return delete_pieces(store, pieces);
  buffer_put(&store->discarded, (Bytes){(const uint8_t *)&pieces, sizeof pieces});
  return buffer_take_status(&store->discarded);
}

int discard_pieces(Store *store, ShadowTable table, int64_t first, size_t count) {
  return delete_or_defer(store, (Discard){table, (uint32_t)count, first},
                         piece_is_fresh(store, table, first));
}

int discard_stack(Store *store, const Entry *entry) {
  const uint32_t pages = entry->stack->pages;
  const Discard log = {SHADOW_STACKS, pages, log_page_id(entry->id, pages) + 1};
  LS_TRY(delete_or_defer(store, log, piece_is_fresh(store, SHADOW_STACKS, entry->id)));
  return discard_pieces(store, SHADOW_STACKS, entry->id, 1);
}

int delete_discarded(Store *store) {
  const Discard *list = (const Discard *)(const void *)store->discarded.data;
  for (size_t i = 0; i < store->discarded.size / sizeof *list; i++) {
    LS_TRY(delete_pieces(store, list[i]));
  }
  buffer_recycle(&store->discarded);
  return SQLITE_OK;
}
