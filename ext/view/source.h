/* The source of a view as it is now: its columns, its key, and whatever else in it is unique. */
#ifndef LIBRARYSORT_SOURCE_H
#define LIBRARYSORT_SOURCE_H

#include "view/catalog.h"

typedef struct SourceColumn {
  const char *name;
  const char *type; /* as declared, but empty where STRICT makes ANY mean no affinity */
  const char *collation;
  const char *fallback; /* the DEFAULT that REPLACE puts for a NULL, or NULL if it puts none */
  const char *formula;  /* what generates it, or NULL */
  bool not_null;
} SourceColumn;

typedef struct UniqueTerm {
  const SourceColumn *column; /* or NULL, */
  const char *expression;     /* and then this */
  const char *collation;
  bool descending;
} UniqueTerm;

typedef struct Unique {
  UniqueTerm *terms;
  uint32_t count;
  const char *where; /* empty unless the index is partial */
} Unique;

typedef struct Source {
  Catalog catalog;
  SourceColumn *columns;
  uint32_t width;
  Unique key;
  Unique *others;
  uint32_t other_count;
  Texts rowid_names; /* those of rowid, oid and _rowid_ that mean the rowid */
  bool key_is_rowid;
} Source;

/* Fails the job unless the catalog's source is an ordinary table with a primary key. */
LS_INTERNAL Source source_read(Job *job, Catalog catalog);

/* The column that a token names, or NULL. */
LS_INTERNAL const SourceColumn *source_column(const Source *source, Token token);
LS_INTERNAL const SourceColumn *source_column_named(const Source *source, const char *name);

#endif
