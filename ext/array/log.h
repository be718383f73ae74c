/*
 * A stack's log: what has happened to its shelves since they were written. The shelves in memory
 * are always up to date; one that is loaded again is brought there by replaying its changes, which
 * gives the very layout that it had. So a change costs a few bytes at a commit, a changed shelf can
 * be unloaded without writing it, and an insert need not load its shelf at all.
 *
 * A change is a byte for its kind, a byte for its shelf's index in the stack, and then:
 *
 *   0 insert    key size (1 byte) | payload size | key | payload | for a long key, its rank (1)
 *   1 replace   rank (1) | payload size | payload | the measures that it had
 *   2 remove    rank (1) | weight | the measures that it had
 *   3 erase     the same, for a row that its owner would have leave no trace
 *   4 written   checksum (4): the shelf was written as it then was
 *
 * Other numbers are varints. Each change says enough to correct the directories without its shelf.
 */
#ifndef LIBRARYSORT_LOG_H
#define LIBRARYSORT_LOG_H

#include "array/shelf.h"
#include "base/buffer.h"

typedef enum ChangeKind {
  CHANGE_INSERT,
  CHANGE_REPLACE,
  CHANGE_REMOVE,
  CHANGE_ERASE,
  CHANGE_WRITTEN
} ChangeKind;

typedef struct Change {
  ChangeKind kind;
  uint32_t shelf_index;
  uint32_t rank;
  uint32_t weight; /* of a row inserted or removed */
  uint32_t checksum;
  Cell cell;
  Bytes gained; /* measures */
  Bytes lost;
} Change;

/* Where a change is in the log, and the number of the one before it on its shelf. */
typedef struct Link {
  uint32_t offset;
  uint32_t before;
} Link;

/* All zeros is an empty log. Changes are numbered from 1, so 0 is none. */
typedef struct Log {
  Buffer bytes;
  Buffer links;
} Log;

/* How many rows it adds: 1, 0 or -1. */
static inline int32_t change_rows(const Change *change) {
  const ChangeKind kind = change->kind;
  return (kind == CHANGE_INSERT) - (kind == CHANGE_REMOVE || kind == CHANGE_ERASE);
}

LS_INTERNAL void change_put(Buffer *out, const Change *change);
/* Takes a change for rows of so many measures. Returns false if it is malformed. */
LS_INTERNAL bool change_take(Input *input, uint32_t measures, Change *change);

/* Makes a change on the shelf that it was logged for. The shelf may move in memory. */
LS_INTERNAL int change_replay(const Change *change, Shelf **shelf);

static inline size_t log_memory(const Log *log) {
  return log->bytes.capacity + log->links.capacity;
}

LS_INTERNAL void log_free(Log *log);

/* Makes the change at `offset` the last of a shelf. */
LS_INTERNAL int log_link(Log *log, size_t offset, uint32_t *last);
/* Appends a change, and links it. */
LS_INTERNAL int log_append(Log *log, const Change *change, uint32_t *last);

/* Gets the change of this number, and returns that of the one before it on its shelf. */
LS_INTERNAL uint32_t log_get(const Log *log, uint32_t number, uint32_t measures, Change *change);

/* Whether a shelf's last change is of this kind. */
LS_INTERNAL bool log_ends_with(const Log *log, uint32_t last, ChangeKind kind);

/* Whether a shelf has changes that came after it was last written. */
static inline bool log_is_ahead(const Log *log, uint32_t last) {
  return last > 0 && !log_ends_with(log, last, CHANGE_WRITTEN);
}

/* Calls `visit` with each of those, oldest first. */
typedef int ChangeVisitor(Change *change, void *context);
LS_INTERNAL int log_visit(const Log *log, uint32_t last, uint32_t measures, ChangeVisitor *visit,
                          void *context);

#endif
