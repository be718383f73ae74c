/*
 * A store is one table's libraries, kept in its shadow tables and cached in memory.
 *
 * Between any two statements the shadow tables hold a whole table: the one that was last saved.
 * Whatever must be written before the next save goes under an id that the head has yet to give out.
 *
 * SQLite may connect several instances of a table in one transaction, and tells only those that
 * write of its end. So all instances on a connection share one store.
 */
#ifndef LIBRARYSORT_STORE_H
#define LIBRARYSORT_STORE_H

#include "store/format.h"
#include "store/state.h"

#include <limits.h>

/* The rows are in the first library. A second, if there is one, leads from row keys to them. */
enum { ORDER_LIBRARY, KEY_LIBRARY };

typedef struct Store Store;
typedef struct Reader Reader;

/* One connection's stores, and the memory that they share. */
typedef struct Cache {
  sqlite3 *db;
  Store *stores;
  uint64_t budget;
  uint64_t memory;   /* the sum of every store's `counted` */
  Store *latest;     /* the one store whose `counted` may be behind */
  uint64_t hands[3]; /* where each kind of eviction goes on: see evict.c */
  bool busy;         /* see Shadow */
  bool is_opening;   /* a store is saving, as a statement opens its savepoint */
} Cache;

/* What a declaration says about storage. */
typedef struct Shape {
  uint32_t libraries;
  uint32_t epsilon;
  int encoding;
  uint32_t measures; /* at the front of each payload in the order library: see total.h */
} Shape;

/*
 * SQLite opens a savepoint around most UPDATEs and DELETEs, and every statement that fires a
 * trigger. For those, the runs that a save would add to the head are only held in memory. Should
 * the statement fail, the file is read again and they are followed as if they had been written.
 */
typedef struct Hold {
  int level; /* of the savepoint, or NO_HOLD once it is released */
  Buffer runs;
  Head head;        /* that they go on from, with its fields as they would be; it owns no runs */
  uint64_t changes; /* Store.changes when the savepoint opened */
  char *name;       /* the table's, if the statement has renamed it */
} Hold;

enum { NO_HOLD = -2 };

/* SQLite's counters when the head was last read or written. */
typedef struct Watch {
  unsigned data_version;  /* moves when any connection commits */
  unsigned total_changes; /* moves when this one writes any table, a shadow table included */
  unsigned rows_since;    /* how much of that can be the rows that we were given */
  bool is_shared;         /* SQLite's page cache was shared with another connection */
  bool is_blind;          /* a rollback has moved neither, and may have been no rollback */
} Watch;

/* What the transaction's commit has to scrub: see scrub.h. */
typedef enum Scrubbing {
  SCRUB_NOTHING,
  SCRUB_POSTED, /* erasures that the cache or the head shows */
  SCRUB_FILED   /* some that a cache which is read anew would find only by opening every stack */
} Scrubbing;

struct Store {
  Cache *cache;
  Store *next;
  Shape shape;
  State state;
  Shadow shadow;
  Head head;                        /* as stored, but for the next ids and the numeric columns */
  int64_t fresh_id[SHADOW_TABLES];  /* no piece that is saved or held has an id from these */
  Library libraries[LIBRARIES_MAX]; /* all open or all closed */
  Hold hold;
  Watch watch;
  Buffer discarded; /* of Discard: pieces that the next save deletes */
  Reader *readers;
  size_t counted;    /* memory, as the cache knows it */
  uint64_t changes;  /* moves whenever the rows may have changed */
  uint64_t saved;    /* `changes` when the cache was last the file's */
  uint32_t erasures; /* since the last savepoint */
  Scrubbing scrubbing;
  int innermost; /* the level last rolled back to, until another opens; or INT_MAX */
  uint32_t users;
  uint32_t writers; /* instances in the open transaction */
  int failure;      /* why changes were lost, while their anchor may stand */
};

static inline void store_note(Store *store, Event event) {
  store->state = state_after(store->state, event);
}

static inline bool store_is_open(const Store *store) {
  return store->libraries[ORDER_LIBRARY].stacks != NULL;
}

/* Whether the cache has changes that the file has not. */
static inline bool store_is_dirty(const Store *store) {
  return store->changes != store->saved;
}

/* Whether saving takes more than adding runs to the head. */
static inline bool store_is_reshaped(const Store *store) {
  return store->libraries[ORDER_LIBRARY].reshaped || store->libraries[KEY_LIBRARY].reshaped;
}

/* Whether the held runs go on from the head that the cache has. */
static inline bool hold_is_current(const Store *store) {
  return store->hold.head.token == store->head.token;
}

static inline uint32_t store_library_index(const Store *store, const Library *library) {
  return (uint32_t)(library - store->libraries);
}

static inline int store_libraries_disagree(Store *store) {
  return shadow_damaged(&store->shadow, "its two libraries disagree");
}

/* Rebalances and merges leave the allocator holes. Those count too. */
static inline void cache_recount(Store *store) {
  size_t memory = library_memory(&store->libraries[ORDER_LIBRARY]) +
                  library_memory(&store->libraries[KEY_LIBRARY]) + store->hold.runs.capacity;
  if (store_is_reshaped(store)) memory += memory / 6;
  store->cache->memory += (uint64_t)memory - store->counted;
  store->counted = memory;
}

/* The message for an error of this store, from sqlite3_malloc(); or NULL if the code says all. */
LS_INTERNAL char *store_message(Store *store, int status);

/* Keeps a store while another writes it: a failure rolls back, which can disconnect its users. */
static inline void store_pin(Store *store) {
  store->users++;
}

static inline void store_unpin(Store *store) {
  if (--store->users == 0) shadow_close(&store->shadow);
}

#endif
