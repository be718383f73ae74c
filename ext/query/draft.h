/* A plan while it is being made. */
#ifndef LIBRARYSORT_DRAFT_H
#define LIBRARYSORT_DRAFT_H

#include "query/plan.h"

/*
 * The planner numbers columns as the schema does, and computed ones from COMPUTED_COLUMNS on, by
 * their numbers in SQL.
 */
#define COMPUTED_COLUMNS (UINT32_C(1) << 16)

/* One of SQLite's constraints that a plan uses. */
typedef struct Use {
  int constraint;
  Step step;
  bool loose;
  uint32_t column;
} Use;

typedef struct Draft {
  Table *table;
  const Schema *schema;
  sqlite3_index_info *info;
  uint32_t library;
  bool shuns_patterns;
  double size;         /* how many rows the table is taken to have */
  uint64_t known_rows; /* and how many it has just now */
  /* The equalities on the first terms, bounds on the next, others, and then LIMIT and OFFSET. */
  Use *uses;
  uint32_t count;
  uint32_t equality_count;
  uint32_t key_use_count; /* with the bounds */
  int flags;
  bool ordered;
  bool unique;
  uint32_t tied_terms; /* with PLAN_TIES: the terms that give the order so far, */
  int first_breaker;   /* and the first term of the ORDER BY that they leave open */
  double seeks;
  double rows;
  double cost;
} Draft;

static inline const Index *draft_index(const Draft *draft) {
  return &draft->schema->indexes[draft->library];
}

/* The planner's number for a column that SQLite names. */
static inline uint32_t column_of_sql(const Schema *schema, int column) {
  if (column < 0) return schema->rowid;
  const SqlColumn sql = schema->sql_columns[column];
  return sql.role == ROLE_STORED ? sql.index : COMPUTED_COLUMNS + (uint32_t)column;
}

static inline SqlColumn column_role(const Schema *schema, uint32_t column) {
  if (column < COMPUTED_COLUMNS || column == NO_COLUMN) return (SqlColumn){ROLE_STORED, column};
  return schema->sql_columns[column - COMPUTED_COLUMNS];
}

/* Hands the plan to SQLite: its arguments, its description and its code. */
LS_INTERNAL int draft_adopt(const Draft *draft);

#endif
