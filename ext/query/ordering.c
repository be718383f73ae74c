#include "query/ordering.h"

#include "query/constraint.h"
#include "value/probe.h"

enum { GROUPS_IN_ANY_ORDER = 1, DISTINCT_IN_ANY_ORDER = 2 }; /* from sqlite3_vtab_distinct() */

/* Older hosts say that any order will do even when an ORDER BY relies on the groups' order. */
#define HOST_TELLS_GROUPS_FROM_ORDER 3054001

/* What a row is taken to need of the memory budget. */
enum { BUDGET_A_ROW = 64 };

/* How far the ORDER BY follows the library's terms. */
typedef struct Match {
  uint32_t first; /* the terms before this one are merged, and so order nothing */
  uint32_t next;  /* the terms from there to this one have been followed */
  bool directed;
  int flags;
  int count; /* of the ORDER BY's terms */
} Match;

/* A query's ORDER BY always has the column's own collation, or SQLite withholds it. */
static bool term_orders(const Schema *schema, const Term *term, uint32_t column) {
  return term->column == column &&
         (column == schema->rowid || term->order.collation == schema->columns[column].collation);
}

/* Whether the term has one value in all the scan's rows. */
static bool is_fixed(const Draft *draft, uint32_t level) {
  if (level >= draft->equality_count) return false;
  return !draft->uses[level].loose && draft->uses[level].step != STEP_IN;
}

static uint32_t ordered_column(const Draft *draft, int i) {
  return column_of_sql(draft->schema, draft->info->aOrderBy[i].iColumn);
}

/* The first term that orders by `column`, or the number of terms. */
static uint32_t level_of(const Draft *draft, uint32_t column) {
  const Index *index = draft_index(draft);
  uint32_t level = 0;
  while (level < index->count && !term_orders(draft->schema, &index->terms[level], column)) level++;
  return level;
}

/* Follows the terms up to `end`, if the scan can go that way. */
static bool follow_terms(Match *match, uint32_t end, bool backwards) {
  if (match->directed && backwards != ((match->flags & PLAN_REVERSE) != 0)) return false;
  match->flags |= backwards ? PLAN_REVERSE : 0;
  match->directed = true;
  match->next = end;
  return true;
}

/* Within a partition, a rank orders as its window's terms do. */
static bool follow_rank(const Draft *draft, Match *match, uint32_t index, bool descending) {
  const WindowColumn *window = &draft->schema->windows[index];
  if (!window_ranks(window) || window->partition > match->next) return false;
  const uint32_t end = window->peers;
  if (match->first == 0) return end <= match->next || follow_terms(match, end, descending);
  /* Merged ranges may be in several partitions, where equal ranks have terms that differ. */
  if (match->directed) return false;
  match->flags |= PLAN_RANK * ((int)index + 1);
  match->first = LS_MAX(end, match->next);
  return follow_terms(match, match->first, descending);
}

static bool follow_column(const Draft *draft, Match *match, uint32_t column, bool descending) {
  const Index *index = draft_index(draft);
  const SqlColumn sql = column_role(draft->schema, column);
  while (is_fixed(draft, match->next)) match->next++;
  if (match->next == index->count && match->first == 0) return true; /* no two rows tie so far */
  if (sql.role != ROLE_STORED && draft->library != ORDER_LIBRARY) return false;
  if (sql.role == ROLE_WINDOW) return follow_rank(draft, match, sql.index, descending);
  if (sql.role == ROLE_POSITION) {
    return match->first == 0 && follow_terms(match, index->count, descending);
  }
  const uint32_t level = level_of(draft, column);
  if (is_fixed(draft, level) || (level >= match->first && level < match->next)) return true;
  if (level != match->next || level == index->count) return false;
  return follow_terms(match, level + 1, descending != index->terms[level].order.descending);
}

static Match match_order(const Draft *draft, uint32_t merged) {
  const sqlite3_index_info *info = draft->info;
  Match match = {.first = merged, .next = merged, .flags = merged ? PLAN_MERGE : 0};
  while (match.count < info->nOrderBy &&
         follow_column(draft, &match, ordered_column(draft, match.count),
                       info->aOrderBy[match.count].desc)) {
    match.count++;
  }
  return match;
}

/* Whether equal rows are neighbours: the columns are the first terms, in any order. */
static bool groups_columns(const Draft *draft) {
  uint64_t levels = 0;
  for (int i = 0; i < draft->info->nOrderBy; i++) {
    const uint32_t level = level_of(draft, ordered_column(draft, i));
    if (level == draft_index(draft)->count || level >= 64) return false;
    levels |= UINT64_C(1) << level;
  }
  for (uint32_t level = 0; levels; level++, levels >>= 1) {
    if (!(levels & 1) && !is_fixed(draft, level)) return false;
  }
  return true;
}

static bool any_order_will_do(sqlite3_index_info *info) {
  const int need = HOST_HAS_VTAB_IN ? sqlite3_vtab_distinct(info) : 0;
  return need == DISTINCT_IN_ANY_ORDER ||
         (need == GROUPS_IN_ANY_ORDER && host_is_at_least(HOST_TELLS_GROUPS_FROM_ORDER));
}

static bool can_merge(const Draft *draft) {
  for (uint32_t i = 0; i < draft->equality_count; i++) {
    if (draft->uses[i].step == STEP_IN) return false;
  }
  return draft->equality_count > 0;
}

/*
 * Sorting ties wins if the query stops early. Otherwise SQLite's sorter is better where it would
 * get only a few of the rows, or where finding each again would miss the cache.
 */
static bool ties_are_worth_sorting(const Draft *draft) {
  sqlite3_index_info *info = draft->info;
  for (int i = 0; i < info->nConstraint; i++) {
    if (constraint_step(info, i) == STEP_LIMIT) return true;
  }
  return draft->count == (uint32_t)info->nConstraint &&
         draft->known_rows <= draft->table->store->cache->budget / BUDGET_A_ROW;
}

/* Whether our keys order the column as SQLite does, and go on doing so if a list is relabelled. */
static bool can_break_ties(const Draft *draft, uint32_t column) {
  if (column == COMPUTED_COLUMNS + draft->schema->position) {
    return draft->library == ORDER_LIBRARY && draft->schema->manual == NO_COLUMN;
  }
  if (column >= draft->schema->width) return false;
  bool replaced = true;
  return probe_is_replaced(draft->table->store->shadow.db, draft->schema->columns[column].collation,
                           &replaced) == SQLITE_OK &&
         !replaced;
}

/* Whether the search takes all the rows that tie in so many terms, or none of them. */
static bool takes_ties_whole(const Draft *draft, uint32_t terms) {
  for (const Use *use = draft->uses + draft->key_use_count; use < draft->uses + draft->count;
       use++) {
    const SqlColumn column = column_role(draft->schema, use->column);
    if (column.role != ROLE_WINDOW) return false;
    const WindowColumn *window = &draft->schema->windows[column.index];
    if (!window_ranks(window) || window->peers > terms) return false;
  }
  return terms > draft->equality_count;
}

static bool sort_ties(Draft *draft, Match match) {
  if (!match.directed || !takes_ties_whole(draft, match.next)) return false;
  if (!ties_are_worth_sorting(draft)) return false;
  for (int i = match.count; i < draft->info->nOrderBy; i++) {
    if (!can_break_ties(draft, ordered_column(draft, i))) return false;
  }
  draft->flags |= match.flags | PLAN_TIES;
  draft->tied_terms = match.next;
  draft->first_breaker = match.count;
  return true;
}

bool ordering_serve(Draft *draft) {
  const int count = draft->info->nOrderBy;
  const Match plain = match_order(draft, 0);
  const Match merged =
      plain.count < count && can_merge(draft) ? match_order(draft, draft->equality_count) : plain;
  if (merged.count == count) {
    draft->flags |= merged.flags;
    return true;
  }
  if (any_order_will_do(draft->info) && groups_columns(draft)) return true;
  return sort_ties(draft, plain) || sort_ties(draft, merged);
}
