/* Entries that are gathered in any order, and then taken in the order of their keys. */
#ifndef LIBRARYSORT_ROSTER_H
#define LIBRARYSORT_ROSTER_H

#include "base/buffer.h"
#include "sort/rows.h"

/* All zeros is an empty one. */
typedef struct Roster {
  Buffer entries;
  Buffer order; /* their offsets, once sorted */
  size_t count;
} Roster;

/* No key may be a proper prefix of another. */
LS_INTERNAL int roster_add(Roster *roster, Bytes key, Bytes payload);
/* Entries with equal keys keep their order. More may be added, and sorted again. */
LS_INTERNAL int roster_sort(Roster *roster);
/* Empties it, and gives up any large buffers. */
LS_INTERNAL void roster_recycle(Roster *roster);
LS_INTERNAL void roster_free(Roster *roster);

static inline const SortRow *roster_entry(const Roster *roster, size_t index) {
  uint64_t offset = 0;
  memcpy(&offset, roster->order.data + index * sizeof offset, sizeof offset);
  return roster->entries.data + offset;
}

/* Whether the entry after this one has the same key. */
static inline bool roster_has_later(const Roster *roster, size_t index) {
  return index + 1 < roster->count &&
         bytes_compare(sort_row_key(roster_entry(roster, index)),
                       sort_row_key(roster_entry(roster, index + 1))) == 0;
}

#endif
