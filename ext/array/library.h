/*
 * The gapped array. A library is a row of stacks, a stack is a row of shelves, and a shelf is a
 * run of slots. Rows are cells with distinct keys; positions count from 0. Nothing here knows SQL.
 *
 * A library loads its pieces on demand from a backing store, and never writes there itself. After a
 * failed change it may be half changed, and is fit only for library_close().
 */
#ifndef LIBRARYSORT_LIBRARY_H
#define LIBRARYSORT_LIBRARY_H

#include "array/directory.h"
#include "array/log.h"

/*
 * A stack's log is one run of bytes that only grows, until its directory is written anew:
 *
 *   0                          filed               posted
 *   | stored beside the stack  | given to the owner | only here |
 *                              '------------ the tail ----------'
 */
struct Stack {
  Directory *shelves; /* NULL until loaded */
  Log log;            /* all that `shelves` has followed */
  Buffer tail;        /* while it is not open */
  uint64_t stamp;     /* tells this writing of its directory from any other; 0 if it takes no log */
  uint32_t filed;
  uint32_t posted;
  uint32_t pages; /* the owner's: how many it has stored of the log */
  size_t counted; /* its memory, as the library knows it */
  bool open;      /* it is loaded, and has followed the whole log */
  bool reshaped;  /* its log no longer fits the directory that was written */
  bool erased;    /* one of its shelves is */
};

typedef struct Library Library;

/* What a library asks of its owner. A library that was never written needs only the first. */
typedef struct Backing {
  /* Sets `order` as a comparison of the cell's whole long key with `key`. */
  int (*compare_long)(Library *library, Cell cell, Bytes key, int *order);
  /* Loads a stack's directory, whose counts include the first `counted` bytes of the log. */
  int (*load_directory)(Library *library, uint32_t index, Directory **shelves, size_t *counted);
  /* Appends the filed part of a stack's log. */
  int (*load_log)(Library *library, const Entry *stack, Buffer *log);
  int (*load_shelf)(Library *library, const Entry *entry, Shelf **shelf);
  /* A stack or shelf that was written is no longer part of the library. */
  int (*discard)(Library *library, const Entry *entry, bool is_stack);
} Backing;

/* The owner zeroes this, sets the first five members, then calls library_open() or _create(). */
struct Library {
  const Backing *backing;
  void *owner;
  uint32_t epsilon;
  uint32_t measures;
  bool keys_are_new; /* the owner never inserts a key that is there, so no filter is needed */
  bool reshaped;     /* the logs no longer fit its directory as that was written */
  Directory *stacks;
  size_t memory; /* of all that `stacks` leads to */
  Counters counters;
  Buffer
      touched; /* unless it is reshaped: the index, as 4 bytes, of each stack with more to post */
  uint32_t hint_stack; /* where the last search ended */
  uint32_t hint_shelf;
  const Shelf *remembered; /* if it is loaded and is_remembered, the shelf of */
  Spot last;               /* the row that was last found or appended */
};

/* A row, or the end of a shelf. Valid until the library changes or unloads anything. */
typedef struct Place {
  Shelf *shelf;
  uint32_t stack_index;
  uint32_t shelf_index;
  bool found; /* after a search: the row here has the very key */
  Spot spot;
} Place;

static inline uint64_t library_rows(const Library *library) {
  return library->stacks->rows;
}

static inline size_t library_memory(const Library *library) {
  return library->memory + directory_memory(library->stacks);
}

/* Brings the library's memory up to date with the stack's own, its shelves aside. */
static inline void recount_stack(Library *library, Stack *stack) {
  const size_t memory = sizeof *stack + directory_memory(stack->shelves) + log_memory(&stack->log) +
                        stack->tail.capacity;
  library->memory += memory - stack->counted;
  stack->counted = memory;
}

static inline bool place_is_row(const Place *place) {
  return spot_is_row(place->shelf, &place->spot);
}

static LS_INLINE Cell place_cell(const Place *place) {
  return spot_cell(place->shelf, &place->spot);
}

/* pieces.c */

LS_INTERNAL int library_create(Library *library);
/* Takes over a directory of stacks that are not loaded. Keeps what it had of the same stacks. */
LS_INTERNAL void library_open(Library *library, Directory *stacks);
/* Frees everything. The counters stay. */
LS_INTERNAL void library_close(Library *library);

/* search.c */

/* Finds where `key` is or would go. That can be a shelf's end: library_forward() moves to a row. */
LS_INTERNAL int library_search(Library *library, Bytes key, Place *place);
/*
 * As library_search(), but leaves place->shelf NULL if it can tell without loading the shelf that
 * the key is absent. Such a place is fit only for library_insert().
 */
LS_INTERNAL int library_search_to_insert(Library *library, Bytes key, Place *place);
/* Finds the row at `position`, which is below library_rows(). */
LS_INTERNAL int library_select(Library *library, uint64_t position, Place *place);
/* How many rows stand before `place`. */
LS_INTERNAL uint64_t library_position(const Library *library, const Place *place);

/* Moves to the first row at or after the place, or to the last row before it. */
LS_INTERNAL int library_forward(Library *library, Place *place, bool *at_row);
LS_INTERNAL int library_backward(Library *library, Place *place, bool *at_row);

/* change.c. Each spoils the place. */

/* Inserts a copy of `cell` where a search for its key ended without finding it. */
LS_INTERNAL int library_insert(Library *library, Place *place, Cell cell);
/* `kind` is CHANGE_REMOVE or CHANGE_ERASE. */
LS_INTERNAL int library_remove(Library *library, Place *place, ChangeKind kind);
/* Replaces a row's payload with one of the same size. */
LS_INTERNAL int library_overwrite(Library *library, Place *place, Bytes payload);

/* running.c */

/* Adds one measure of the first `position` rows to `total`. */
LS_INTERNAL int library_total(Library *library, uint32_t measure, uint64_t position, Total *total);

/*
 * Finds the first row whose running total, its own measure included, passes a test that all later
 * ones pass too. If none does, `position` is the number of rows.
 */
typedef bool TotalTest(const Total *total, void *context);
LS_INTERNAL int library_first_passing(Library *library, uint32_t measure, TotalTest *passes,
                                      void *context, uint64_t *position);

/* invariants.c */

/* Loads everything in one stack and checks the invariants. Sets `problem` to NULL or a phrase. */
LS_INTERNAL int library_check_stack(Library *library, uint32_t index, const char **problem);

#endif
