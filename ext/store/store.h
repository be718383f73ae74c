/*
 * A store is one table's libraries, kept in its shadow tables and cached in memory.
 *
 * Changes stay in the cache until a savepoint, a commit or an eviction. SQLite's pager then
 * journals them as it does any rows, so a rollback only has to forget the cache.
 *
 * SQLite may connect several instances of a table in one transaction, and tells only those that
 * write of its end. So all instances on a connection share one store.
 */
#ifndef LIBRARYSORT_STORE_H
#define LIBRARYSORT_STORE_H

#include "array/library.h"
#include "store/format.h"
#include "store/journal.h"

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
  uint64_t hands[2]; /* where each kind of eviction goes on: see evict.c */
  bool busy;         /* see Shadow */
  bool deaf;         /* a rollback may come unannounced: see store_save_if_closing() */
} Cache;

/* What a declaration says about storage. */
typedef struct Shape {
  uint32_t libraries;
  uint32_t epsilon;
  int encoding;
  uint32_t measures; /* at the front of each payload in the order library: see total.h */
} Shape;

struct Store {
  Cache *cache;
  Store *next;
  Shape shape;
  Shadow shadow;
  Head head;
  Library libraries[LIBRARIES_MAX]; /* all closed until the first use, and after forgetting */
  Journal journal;
  Buffer discarded; /* stored pieces to delete, each as 8 bytes of 2 * id + (1 if a stack) */
  Reader *readers;
  size_t counted;   /* memory, as the cache knows it */
  uint64_t changes; /* how many were begun so far */
  uint32_t users;
  uint32_t writers; /* instances in the open transaction */
  int depth;        /* savepoints below this level were opened without fault */
  int failure;      /* why a write was left half done; only a rollback clears it */
  unsigned data_version;
  bool verified;   /* the cache matched the file at data_version */
  bool trusted;    /* it was verified in the open write transaction, so nobody else can write */
  bool shared;     /* SQLite's page cache was shared with another connection, when last asked */
  bool stale;      /* there was a rollback, which the cache has yet to follow */
  bool dirty;      /* the cache holds changes that the head does not show */
  bool torn;       /* some of them were written under a savepoint: see backing_tear() */
  bool severed;    /* ROLLBACK TO may have taken the savepoint of a statement that still runs */
  bool amending;   /* the stored directories and the head's amendments give the true counts */
  bool created;    /* in the open transaction, so a rollback may undo that and not tell us */
  bool dropped;    /* or replaced: the name no longer means this store */
  bool has_places; /* some reader may point into the cache */
};

static inline uint32_t store_library_index(const Store *store, const Library *library) {
  return (uint32_t)(library - store->libraries);
}

static inline int store_libraries_disagree(Store *store) {
  return shadow_damaged(&store->shadow, "its two libraries disagree");
}

/* Finds or makes the store of a table, for a new instance. Reads nothing. */
LS_INTERNAL int store_acquire(Cache *cache, const char *schema, const char *name, Shape shape,
                              Store **store);
LS_INTERNAL void store_release(Store *store);
/* Frees what is left of a connection's stores, which have no users. */
LS_INTERNAL void store_free_all(Cache *cache);

/* Makes, drops or renames the shadow tables. A failure's message is in sqlite3_errmsg(). */
LS_INTERNAL int store_create(Store *store);
LS_INTERNAL int store_drop(Store *store);
LS_INTERNAL int store_rename(Store *store, const char *name);

/* Removes every row, however damaged the table is. The annex stays. */
LS_INTERNAL int store_clear(Store *store);

/* The annex is one blob for the owner's own use, written at once. At first it is empty. */
LS_INTERNAL int store_read_annex(Store *store, Buffer *annex);
LS_INTERNAL int store_write_annex(Store *store, Bytes annex);

/* About how many rows there are. For planning, so it never fails and keeps no lock. */
LS_INTERNAL uint64_t store_estimate_rows(Store *store);

/* Forgets all that is cached, changes too. */
LS_INTERNAL void store_forget(Store *store);

/* The message for an error of this store, from sqlite3_malloc(); or NULL if the code says all. */
LS_INTERNAL char *store_message(Store *store, int status);

#endif
