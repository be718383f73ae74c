#include "query/ordering.h"

enum { GROUPS_IN_ANY_ORDER = 1, DISTINCT_IN_ANY_ORDER = 2 }; /* from sqlite3_vtab_distinct() */

/* Older hosts say that any order will do even when an ORDER BY relies on the groups' order. */
#define HOST_TELLS_GROUPS_FROM_ORDER 3054001

/* A query's ORDER BY always has the column's own collation, or SQLite withholds it. */
static bool term_orders(const Schema *schema, const Term *term, uint32_t column) {
  return term->column == column &&
         (column == schema->rowid || term->order.collation == schema->columns[column].collation);
}

/* Whether the term has one value in all the scan's rows. */
static bool is_fixed(Scan scan, uint32_t level) {
  if (level >= scan.equality_count) return false;
  return !scan.equalities[level].loose && scan.equalities[level].step != STEP_IN;
}

/* The first term that orders by `column`, or the number of terms. */
static uint32_t level_of(const Schema *schema, Scan scan, uint32_t column) {
  const Index *index = &schema->indexes[scan.library];
  uint32_t level = 0;
  while (level < index->count && !term_orders(schema, &index->terms[level], column)) level++;
  return level;
}

/* Matches the ORDER BY against the terms from `first`. Those before it are merged, if any. */
static bool follows_terms(const Schema *schema, const sqlite3_index_info *info, Scan scan,
                          uint32_t first, bool *reverse) {
  const Index *index = &schema->indexes[scan.library];
  uint32_t next = first;
  bool directed = false;
  for (int i = 0; i < info->nOrderBy; i++) {
    const uint32_t column = column_of_sql(schema, info->aOrderBy[i].iColumn);
    const uint32_t level = level_of(schema, scan, column);
    while (is_fixed(scan, next)) next++;
    if (next == index->count && first == 0) return true; /* no two rows tie so far */
    if (is_fixed(scan, level) || (level >= first && level < next)) continue;
    const bool by_position =
        column == POSITION_COLUMN && scan.library == ORDER_LIBRARY && first == 0;
    if (!by_position && (level != next || next == index->count)) return false;
    const bool descending = !by_position && index->terms[next].order.descending;
    const bool backwards = (info->aOrderBy[i].desc != 0) != descending;
    if (directed && backwards != *reverse) return false;
    *reverse = backwards;
    directed = true;
    if (by_position) return true;
    next++;
  }
  return true;
}

/* Whether equal rows are neighbours: the columns are the first terms, in any order. */
static bool groups_columns(const Schema *schema, const sqlite3_index_info *info, Scan scan) {
  uint64_t levels = 0;
  for (int i = 0; i < info->nOrderBy; i++) {
    const uint32_t level = level_of(schema, scan, column_of_sql(schema, info->aOrderBy[i].iColumn));
    if (level == schema->indexes[scan.library].count || level >= 64) return false;
    levels |= UINT64_C(1) << level;
  }
  for (uint32_t level = 0; levels; level++, levels >>= 1) {
    if (!(levels & 1) && !is_fixed(scan, level)) return false;
  }
  return true;
}

static bool any_order_will_do(sqlite3_index_info *info) {
  const int need = HOST_HAS_VTAB_IN ? sqlite3_vtab_distinct(info) : 0;
  return need == DISTINCT_IN_ANY_ORDER ||
         (need == GROUPS_IN_ANY_ORDER && host_is_at_least(HOST_TELLS_GROUPS_FROM_ORDER));
}

static bool can_merge(Scan scan) {
  for (uint32_t i = 0; i < scan.equality_count; i++) {
    if (scan.equalities[i].step == STEP_IN) return false;
  }
  return scan.equality_count > 0;
}

bool ordering_is_served(const Schema *schema, sqlite3_index_info *info, Scan scan, int *flags) {
  bool reverse = false;
  if (follows_terms(schema, info, scan, 0, &reverse)) {
    *flags |= reverse ? PLAN_REVERSE : 0;
    return true;
  }
  reverse = false;
  if (can_merge(scan) && follows_terms(schema, info, scan, scan.equality_count, &reverse)) {
    *flags |= PLAN_MERGE | (reverse ? PLAN_REVERSE : 0);
    return true;
  }
  return any_order_will_do(info) && groups_columns(schema, info, scan);
}
