/*
 * The gapped array. A library is a row of stacks, a stack is a row of shelves, and a shelf is a
 * run of slots. Rows are cells with distinct keys; positions count from 0. Nothing here knows SQL.
 *
 * A library lives wholly in memory, or has a backing store from which it loads pieces on demand.
 * After a failed insert or remove it may be half changed, and is fit only for library_close().
 */
#ifndef LIBRARYSORT_LIBRARY_H
#define LIBRARYSORT_LIBRARY_H

#include "array/directory.h"
#include "array/total.h"

typedef struct Library Library;

/* What a library asks of its owner. */
typedef struct Backing {
  /* Sets `order` as a comparison of the cell's whole long key with `key`. Needed for long keys. */
  int (*compare_long)(Library *library, const Cell *cell, Bytes key, int *order);
  /* The rest are NULL for a library that lives in memory. A loaded piece matches its entry. */
  int (*load_stack)(Library *library, uint32_t index, Directory **stack);
  int (*load_shelf)(Library *library, const Entry *entry, Shelf **shelf);
  /* Called before any directory changes shape. */
  int (*reshaping)(Library *library);
  /* A saved stack or shelf is no longer part of the library. */
  int (*discard)(Library *library, int64_t id, bool is_stack);
} Backing;

/* The owner zeroes this, sets the first four members, then calls library_open() or _create(). */
struct Library {
  const Backing *backing;
  void *owner;
  uint32_t epsilon;
  bool keys_are_new; /* the owner never inserts a key that is there: see backlog.h */
  Directory *stacks;
  size_t memory;         /* bytes held now */
  size_t backlog_memory; /* the part of them in backlogs */
  Counters counters;
  /* Where the last search ended, and whether the one before it ended there too. */
  uint32_t hint_stack;
  uint32_t hint_shelf;
  bool hint_is_warm;
};

/* A slot: a row, or the end of a shelf. Valid until the library changes or unloads anything. */
typedef struct Place {
  Shelf *shelf;
  uint32_t stack_index;
  uint32_t shelf_index;
  uint32_t slot;
  bool found; /* after a search: the row here has the very key */
} Place;

LS_INTERNAL int library_create(Library *library);
/* Takes over a directory of stacks that are not loaded yet. */
LS_INTERNAL void library_open(Library *library, Directory *stacks);
/* Frees everything. The counters stay. */
LS_INTERNAL void library_close(Library *library);

static inline uint64_t library_rows(const Library *library) {
  return library->stacks->rows;
}

static inline bool place_is_row(const Place *place) {
  return place->slot < place->shelf->end;
}

static inline const Cell *place_cell(const Place *place) {
  return shelf_cell(place->shelf, place->slot);
}

/* Finds where `key` is or would go. That can be a shelf's end: library_forward() moves to a row. */
LS_INTERNAL int library_search(Library *library, Bytes key, Place *place);
/* As library_search(), but leaves place->shelf NULL if it can tell without loading the shelf that
 * the key is absent. Such a place is fit only for library_insert(). */
LS_INTERNAL int library_search_to_insert(Library *library, Bytes key, Place *place);
/* Finds the row at `position`, which is below library_rows(). */
LS_INTERNAL int library_select(Library *library, uint64_t position, Place *place);
/* How many rows stand before `place`. */
LS_INTERNAL uint64_t library_position(const Library *library, const Place *place);

/* Moves to the first row at or after place->slot, or to the last row before it. */
LS_INTERNAL int library_forward(Library *library, Place *place, bool *at_row);
LS_INTERNAL int library_backward(Library *library, Place *place, bool *at_row);

/* Inserts a copy of `cell` where a search for its key ended without finding it. */
LS_INTERNAL int library_insert(Library *library, const Place *place, const Cell *cell);
LS_INTERNAL int library_remove(Library *library, const Place *place);
/* Replaces a row's cell with one of the same key and size. */
LS_INTERNAL void library_overwrite(Library *library, const Place *place, const Cell *cell);

/* Loads everything in one stack and checks the invariants. Sets `problem` to NULL or a phrase. */
LS_INTERNAL int library_check_stack(Library *library, uint32_t index, const char **problem);

#endif
