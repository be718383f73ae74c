/*
 * What sqlite_schema says of a view's source, and of the view's triggers. Those are known by their
 * names: VIEW_librarysort_ROLE, where the role has no underscore.
 */
#ifndef LIBRARYSORT_CATALOG_H
#define LIBRARYSORT_CATALOG_H

#include "view/phrase.h"

/* Some entries of sqlite_schema. */
typedef struct Listing {
  Texts names;
  Texts sql;
} Listing;

typedef struct Catalog {
  const char *name; /* of the source */
  const char *sql;  /* its CREATE TABLE, or NULL if no ordinary table has that name */
  Listing indexes;  /* those made by CREATE UNIQUE INDEX */
  Listing triggers; /* on whichever table they are by now */
} Catalog;

LS_INTERNAL Catalog catalog_read(Job *job, const char *view, const char *source);

/* A hash of it all. It is stored, and is the same after VACUUM, a dump, or renaming the view. */
LS_INTERNAL uint64_t catalog_fingerprint(const Catalog *catalog);

LS_INTERNAL const char *catalog_trigger_name(Job *job, const char *view, const char *role);

/* What follows the name in CREATE TRIGGER. */
static inline const char *catalog_trigger_body(const char *sql) {
  return token_after(token_after(token_after(token_first(sql)))).text;
}

/* Hashes SQL, but for its spacing and the name after INTO, which in a trigger is the view's. */
LS_INTERNAL uint64_t sql_hash(const char *sql);

static inline uint64_t text_hash(const char *text) {
  return bytes_hash((Bytes){(const uint8_t *)text, strlen(text)});
}

static inline uint64_t hash_combine(uint64_t first, uint64_t second) {
  uint8_t both[16];
  store_u64(both, first);
  store_u64(both + 8, second);
  return bytes_hash((Bytes){both, sizeof both});
}

#endif
