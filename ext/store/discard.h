/* Getting rid of stored pieces, without spoiling the table that was last saved. */
#ifndef LIBRARYSORT_DISCARD_H
#define LIBRARYSORT_DISCARD_H

#include "store/store.h"

/* Whether a piece was written since the last save, so that the saved table does not need it. */
static inline bool piece_is_fresh(const Store *store, ShadowTable table, int64_t id) {
  return id >= store->fresh_id[table];
}

/* These delete fresh pieces at once, and leave others to the next save. */
LS_INTERNAL int discard_pieces(Store *store, ShadowTable table, int64_t first, size_t count);
/* A stack's directory and its log. */
LS_INTERNAL int discard_stack(Store *store, const Entry *entry);

/* Deletes those others, once the head no longer leads to them. */
LS_INTERNAL int delete_discarded(Store *store);

#endif
