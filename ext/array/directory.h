/*
 * A directory routes a key or a position to one of its entries. A stack has a directory of shelves,
 * and the library has one of stacks.
 *
 * Entry i takes the keys from its separator up to that of entry i + 1. The first entry takes all
 * lower keys, whatever its separator. Counts change in place; a change of shape builds anew.
 */
#ifndef LIBRARYSORT_DIRECTORY_H
#define LIBRARYSORT_DIRECTORY_H

#include "array/filter.h"
#include "array/totals.h"

typedef struct Stack Stack;

typedef struct Entry {
  union {
    Shelf *shelf; /* NULL until loaded */
    Stack *stack;
  };
  const uint8_t *separator;
  int64_t id; /* its name in the backing store; 0 until first written */
  uint32_t rows;
  uint32_t slots;
  uint8_t separator_size;
  bool used; /* it was reached since its owner last cleared this */
  /* The rest is for shelves. */
  uint16_t weight;
  uint32_t last_change; /* in its stack's log: see log.h */
  uint32_t checksum;    /* the owner's, of the shelf as written */
  bool hot;             /* it keeps taking inserts */
  bool unwritten;       /* it is new since a rebalance, so no log leads to it from the store */
  bool erased;          /* what is written may hold a row that was erased */
  bool outdated;        /* what is written has an earlier format */
  Filter *filter;       /* only while it is not loaded */
} Entry;

/* One allocation, but for the totals. */
typedef struct Directory {
  uint32_t count;
  uint32_t skip;         /* bytes that all separators but the first share, if some are long */
  const uint8_t *shared; /* those bytes */
  uint64_t rows;         /* of all entries */
  uint64_t slots;        /* of all entries */
  uint64_t *words;       /* each separator's next 8 bytes */
  uint64_t *sums;        /* a Fenwick tree over the entries' rows */
  Totals totals;         /* of their measures */
  size_t size;
  Entry entries[];
} Directory;

/* Neighbouring entries. If they are those of a directory, their totals come along. */
typedef struct Entries {
  const Entry *first;
  uint32_t count;
  const Directory *directory;
} Entries;

static inline Entries directory_part(const Directory *directory, uint32_t first, uint32_t end) {
  return (Entries){directory->entries + first, end - first, directory};
}

static inline Bytes entry_separator(const Entry *entry) {
  return (Bytes){entry->separator, entry->separator_size};
}

static inline void entry_set_separator(Entry *entry, Bytes separator) {
  entry->separator = separator.data;
  entry->separator_size = (uint8_t)separator.size;
}

/* A directory of the given runs of entries, at least one in all; or NULL. Copies the separators. */
LS_INTERNAL Directory *directory_build(const Entries *runs, uint32_t run_count);
/* A copy in which one entry has another separator; or NULL. */
LS_INTERNAL Directory *directory_with_separator(const Directory *directory, uint32_t index,
                                                Bytes separator);
/* Frees the directory, but nothing that its entries point to. */
LS_INTERNAL void directory_free(Directory *directory);

static inline size_t directory_memory(const Directory *directory) {
  return directory ? directory->size + totals_memory(&directory->totals) : 0;
}

/* The entry that takes `key`. That is quickest to find if it is `hint`, which may be any number. */
LS_INTERNAL uint32_t directory_find(const Directory *directory, Bytes key, uint32_t hint);

/* The entry that holds the row at `*position`, which becomes its position within that entry. */
LS_INTERNAL uint32_t directory_select(const Directory *directory, uint64_t *position);

static inline uint64_t directory_rows_before(const Directory *directory, uint32_t index) {
  return fenwick_before(directory->sums, index);
}

/* Adds `change` to an entry's rows. */
static inline void directory_count(Directory *directory, uint32_t index, int32_t change) {
  directory->entries[index].rows += (uint32_t)change;
  directory->rows += (uint64_t)change;
  fenwick_add(directory->sums, directory->count, index, (uint64_t)change);
}

#endif
