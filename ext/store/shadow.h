/*
 * The shadow tables: NAME_stacks, NAME_shelves and NAME_overflow, each (id INTEGER PRIMARY KEY,
 * data BLOB). Every blob ends in a checksum: the top 32 bits of bytes_hash() of what precedes it,
 * plus the blob's id, big-endian.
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

typedef struct Shadow {
  sqlite3 *db;
  char *schema;
  char *name;
  bool in_main;
  bool *busy;          /* the connection's flag: one of these statements is running */
  uint64_t writes;     /* how many were tried so far */
  const char *problem; /* what caused the last error, if its code does not say */
  Buffer blob;         /* the one just read, or about to be written */
  sqlite3_stmt *statements[SHADOW_TABLES][SHADOW_ACTIONS];
} Shadow;

static inline int shadow_refuse(Shadow *shadow, int status, const char *problem) {
  shadow->problem = problem;
  return status;
}

static inline int shadow_damaged(Shadow *shadow, const char *problem) {
  return shadow_refuse(shadow, SQLITE_CORRUPT_VTAB, problem);
}

LS_INTERNAL int shadow_is_suffix(const char *suffix);

/* These three leave SQLite's message in sqlite3_errmsg(). */
LS_INTERNAL int shadow_create(const Shadow *shadow);
LS_INTERNAL int shadow_drop(Shadow *shadow);
LS_INTERNAL int shadow_rename(Shadow *shadow, const char *name);

LS_INTERNAL bool shadow_is_missing(const Shadow *shadow);

LS_INTERNAL bool shadow_owns(const Shadow *shadow, const sqlite3_stmt *statement);
/* Finalizes the statements. They are prepared again on demand. */
LS_INTERNAL void shadow_close(Shadow *shadow);

/* Reads a blob, less its checksum, into `blob`. It is there even if the checksum is wrong. */
LS_INTERNAL int shadow_read(Shadow *shadow, ShadowTable table, int64_t id, Buffer *blob);
/* The same, but a missing blob is empty. */
LS_INTERNAL int shadow_read_if_there(Shadow *shadow, ShadowTable table, int64_t id, Buffer *blob);
/* Deletes every blob with an id above zero. */
LS_INTERNAL int shadow_empty(const Shadow *shadow);
/* Stores shadow->blob. */
LS_INTERNAL int shadow_write(Shadow *shadow, ShadowTable table, int64_t id);
LS_INTERNAL int shadow_delete(Shadow *shadow, ShadowTable table, int64_t id);
LS_INTERNAL int shadow_count(Shadow *shadow, ShadowTable table, uint64_t *count);

/* Our writes leave changes() at 1, and it has no setter. This makes it 0 again. */
LS_INTERNAL int shadow_zero_changes(Shadow *shadow);

/* See host_data_version(). */
static inline bool shadow_data_version(const Shadow *shadow, unsigned *version) {
  /* NULL spares SQLite a search. */
  return host_data_version(shadow->db, shadow->in_main ? NULL : shadow->schema, version);
}

/* Fails if PRAGMA read_uncommitted is on. */
LS_INTERNAL int shadow_refuse_uncommitted(Shadow *shadow);

#endif
