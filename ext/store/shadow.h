/*
 * The shadow tables: NAME_stacks, NAME_shelves and NAME_overflow, each (id INTEGER PRIMARY KEY,
 * data BLOB). Every blob ends in a checksum: the top 32 bits of a hash of what precedes it, plus
 * the blob's id, big-endian.
 *
 * A blob is written or deleted by a statement of its own, which needs no statement journal. One
 * that did would land inside the user's own statement, and be undone if that failed.
 */
#ifndef LIBRARYSORT_SHADOW_H
#define LIBRARYSORT_SHADOW_H

#include "base/buffer.h"
#include "base/host.h"

typedef enum ShadowTable {
  SHADOW_STACKS,
  SHADOW_SHELVES,
  SHADOW_OVERFLOW,
  SHADOW_TABLES
} ShadowTable;

enum { SHADOW_READ, SHADOW_WRITE, SHADOW_DELETE, SHADOW_ACTIONS };

/* Which hash a checksum is made of: bytes_hash() or bytes_hash_wide(). */
typedef enum Seal { SEAL_PLAIN, SEAL_WIDE } Seal;

/* Where a blob is, and how it is sealed. */
typedef struct Address {
  ShadowTable table;
  Seal seal;
  int64_t id;
} Address;

typedef struct Shadow {
  sqlite3 *db;
  char *schema;
  char *name;
  bool in_main;
  bool *busy;          /* the connection's flag: one of these statements is running */
  const char *problem; /* what caused the last error, if its code does not say */
  Buffer blob;         /* the one just read, or about to be written */
  uint32_t checksum;   /* of the last blob unsealed or written */
  sqlite3_stmt *statements[SHADOW_TABLES][SHADOW_ACTIONS];
} Shadow;

static inline int shadow_refuse(Shadow *shadow, int status, const char *problem) {
  shadow->problem = problem;
  return status;
}

static inline int shadow_damaged(Shadow *shadow, const char *problem) {
  return shadow_refuse(shadow, SQLITE_CORRUPT_VTAB, problem);
}

static inline bool shadow_checksum_is(const Shadow *shadow, uint32_t checksum) {
#ifdef LIBRARYSORT_FUZZ
  checksum = shadow->checksum; /* or a fuzzer would never reach the decoders */
#endif
  return shadow->checksum == checksum;
}

/* Empties shadow->blob, to be filled and written. */
static inline Buffer *shadow_start_blob(Shadow *shadow) {
  buffer_clear(&shadow->blob);
  return &shadow->blob;
}

LS_INTERNAL int shadow_is_suffix(const char *suffix);

/* These four leave SQLite's message in sqlite3_errmsg(). */
LS_INTERNAL int shadow_create(const Shadow *shadow);
LS_INTERNAL int shadow_drop(Shadow *shadow);
LS_INTERNAL int shadow_rename(Shadow *shadow, const char *name);
/* Deletes every blob but those of ids 0 and -1. */
LS_INTERNAL int shadow_empty(const Shadow *shadow);

LS_INTERNAL bool shadow_is_missing(const Shadow *shadow);

LS_INTERNAL bool shadow_owns(const Shadow *shadow, const sqlite3_stmt *statement);
/* Finalizes the statements. They are prepared again on demand. */
LS_INTERNAL void shadow_close(Shadow *shadow);

/* Gets a blob as it is. A missing one is empty. */
LS_INTERNAL int shadow_fetch(Shadow *shadow, Address address, Buffer *blob);
/* Takes the checksum off a blob, even if it is wrong. */
LS_INTERNAL int shadow_unseal(Shadow *shadow, Address address, Buffer *blob);
/* Both. */
LS_INTERNAL int shadow_read(Shadow *shadow, Address address, Buffer *blob);

/* Stores shadow->blob. */
LS_INTERNAL int shadow_write(Shadow *shadow, Address address);
/* The same over a blob of that size. It sets off no update hook, and leaves changes() alone. */
LS_INTERNAL int shadow_overwrite(Shadow *shadow, Address address);
/* It need not be there. */
LS_INTERNAL int shadow_delete(Shadow *shadow, ShadowTable table, int64_t id);
/* Counts the blobs with ids from `low` up to `high`. */
LS_INTERNAL int shadow_count(Shadow *shadow, ShadowTable table, int64_t low, int64_t high,
                             uint64_t *count);

/* Our writes leave changes() at 1, and it has no setter. This makes it 0 again. */
LS_INTERNAL int shadow_zero_changes(Shadow *shadow);

/* See host_data_version(). */
static inline bool shadow_data_version(const Shadow *shadow, unsigned *version) {
  /* NULL spares SQLite a search. */
  return host_data_version(shadow->db, shadow->in_main ? NULL : shadow->schema, version);
}

/* Fails if PRAGMA read_uncommitted is on. */
LS_INTERNAL int shadow_refuse_uncommitted(Shadow *shadow);
/* Whether PRAGMA secure_delete is on, as far as an authorizer lets us ask. */
LS_INTERNAL int shadow_deletes_securely(Shadow *shadow, bool *secure);

#endif
