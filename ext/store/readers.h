/*
 * A store's readers. Each points into the cache, and lets go before anything there changes. It then
 * keeps a copy of its row, and finds its way on by that key. So it carries on through writes,
 * evictions, commits and rollbacks. reader.h says how to move one.
 */
#ifndef LIBRARYSORT_READERS_H
#define LIBRARYSORT_READERS_H

#include "store/overflow.h"
#include "store/store.h"

/* How far the reader's owner has parsed the payload. Zeroed whenever that may have changed. */
typedef struct Bookmark {
  uint32_t index;
  uint32_t offset;
} Bookmark;

struct Reader {
  Bytes key;      /* of the current row, whole */
  Bytes payload;  /* of the current row, after its measures, unless it is spilled */
  Bytes measures; /* of the current row */
  Bookmark bookmark;
  bool at_row;
  bool placed;  /* `place` is the current row's */
  bool spilled; /* the payload is read through reader_payload() */
  bool reverse;
  bool bounded; /* the range ends somewhere in that direction */
  bool single;  /* it stops after the current row */
  Library *library;
  Store *store;
  Reader *next;
  Place place;
  Buffer low;  /* the range: from this key, */
  Buffer high; /* up to but without this one, or to the end if it is empty */
  Spill spill;
  Chunk chunk;
  Buffer long_key;
  Buffer scratch;
  Buffer trail;  /* see spot_step_back() */
  Buffer passed; /* the last key left other than by gliding, or empty */
  uint8_t kept[KEY_MAX + PAYLOAD_MAX];
};

/* Sets up a zeroed reader. It must not move in memory until it is closed. */
LS_INTERNAL void reader_open(Reader *reader, Store *store);
LS_INTERNAL void reader_close(Reader *reader);

static inline void reader_leave_row(Reader *reader) {
  reader->at_row = reader->placed = false;
}

/* Leaves the current row, and gives up any large buffers. */
LS_INTERNAL void reader_rest(Reader *reader);

/* Makes every reader of the store independent of the cache. Cannot fail. */
LS_INTERNAL void readers_let_go(Store *store);

#endif
