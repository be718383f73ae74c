/* Whether a scan gives rows in the order that a query asks for. */
#ifndef LIBRARYSORT_ORDERING_H
#define LIBRARYSORT_ORDERING_H

#include "query/plan.h"

/* One of SQLite's constraints that a plan uses. */
typedef struct Use {
  int constraint;
  Step step;
  bool loose;
} Use;

/* A scan of one library, with an equality on each of its first terms. */
typedef struct Scan {
  uint32_t library;
  const Use *equalities;
  uint32_t equality_count;
} Scan;

#define POSITION_COLUMN (UINT32_MAX - 1)

/* The schema's column for one that SQLite names; or POSITION_COLUMN, or NO_COLUMN. */
static inline uint32_t column_of_sql(const Schema *schema, int column) {
  if (column < 0) return schema->rowid;
  if ((uint32_t)column < schema->declared) return (uint32_t)column;
  return (uint32_t)column == schema->declared ? POSITION_COLUMN : NO_COLUMN;
}

/* If the scan serves the query's ORDER BY, returns true and adds how to `flags`. */
LS_INTERNAL bool ordering_is_served(const Schema *schema, sqlite3_index_info *info, Scan scan,
                                    int *flags);

#endif
