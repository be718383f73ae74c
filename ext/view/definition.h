/*
 * What CREATE found a view's SELECT to mean. It is stored, so that connecting needs no source and
 * `*` keeps its columns. The stored form is the view's annex:
 *
 *   version (1) | hash of the declaration (8) | fingerprint (8) | texts, each ending in a zero byte
 *
 * The texts are `lapse`, `source`, `key` and `where`, and then the four lists, in their order
 * below. A list starts with its count, a varint.
 */
#ifndef LIBRARYSORT_DEFINITION_H
#define LIBRARYSORT_DEFINITION_H

#include "view/source.h"

typedef struct Definition {
  const char *source;
  const char *key;   /* see definition_key() */
  const char *where; /* a plain expression, or empty */
  Texts arguments;   /* they declare a table with the view's columns, key and order */
  Texts expressions; /* a plain one for each of its stored columns */
  Texts inputs;      /* the source's columns that all those name, */
  Texts traits;      /* and definition_traits() of each */
} Definition;

#define ANNEX_DAMAGED "its stored definition is damaged"
#define ANNEX_EDITED "its declaration has been edited"

typedef struct Annex {
  uint64_t declaration; /* the hash of the arguments that the definition came from */
  uint64_t fingerprint; /* of the catalog, when the rows were last known to be right */
  const char *lapse;    /* why the view stopped following writes, or empty */
  Definition definition;
} Annex;

/* The plainest type that has the same affinity. */
LS_INTERNAL const char *definition_affinity(const char *type);

/* Texts that differ if the key, or a column's affinity or collation, does. */
LS_INTERNAL const char *definition_key(Job *job, const Source *source);
LS_INTERNAL const char *definition_traits(Job *job, const SourceColumn *column);

/* Fails the job if the source no longer has the key and the columns that CREATE found. */
LS_INTERNAL void definition_check_source(Job *job, const Definition *definition,
                                         const Source *source);

LS_INTERNAL int annex_encode(const Annex *annex, Buffer *bytes);
/* The result's memory is the job's. */
LS_INTERNAL Annex annex_decode(Job *job, Bytes bytes);

#endif
