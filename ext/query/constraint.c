#include "query/constraint.h"

Step constraint_step(sqlite3_index_info *info, int i) {
  switch (info->aConstraint[i].op) {
  case SQLITE_INDEX_CONSTRAINT_EQ:
    return HOST_HAS_VTAB_IN && sqlite3_vtab_in(info, i, -1) ? STEP_IN : STEP_EQUAL;
  case SQLITE_INDEX_CONSTRAINT_IS: return STEP_IS;
  case SQLITE_INDEX_CONSTRAINT_ISNULL: return STEP_NULL;
  case SQLITE_INDEX_CONSTRAINT_GT: return STEP_ABOVE;
  case SQLITE_INDEX_CONSTRAINT_GE: return STEP_FROM;
  case SQLITE_INDEX_CONSTRAINT_LT: return STEP_BELOW;
  case SQLITE_INDEX_CONSTRAINT_LE: return STEP_UP_TO;
  case SQLITE_INDEX_CONSTRAINT_ISNOTNULL: return STEP_NOT_NULL;
  case SQLITE_INDEX_CONSTRAINT_LIKE:
  case SQLITE_INDEX_CONSTRAINT_GLOB: return STEP_PATTERN;
  case SQLITE_INDEX_CONSTRAINT_LIMIT: return STEP_LIMIT;
  case SQLITE_INDEX_CONSTRAINT_OFFSET: return STEP_OFFSET;
  default: return STEP_NONE; /* among them <>, whose collation SQLite does not report */
  }
}

bool constraint_is(const Draft *draft, int i, uint32_t column, Step step) {
  const struct sqlite3_index_constraint *constraint = &draft->info->aConstraint[i];
  return constraint->usable && column_of_sql(draft->schema, constraint->iColumn) == column &&
         constraint_step(draft->info, i) == step;
}

sqlite3_value *constraint_literal(const Draft *draft, int i) {
  sqlite3_value *literal = NULL;
  if (HOST_HAS_VTAB_IN) (void)sqlite3_vtab_rhs_value(draft->info, i, &literal);
  return literal;
}

/*
 * SQLite offers each column of `(a, b) IN (SELECT ...)` as an =, and reports a's collation for
 * them all. So an = that seems to have the term's collation may really have its column's.
 */
static bool may_hide_collation(const Draft *draft, int i, const Term *term, Step step) {
  return step == STEP_EQUAL && !constraint_literal(draft, i) &&
         term->order.collation != draft->schema->columns[term->column].collation;
}

bool constraint_suits(const Draft *draft, int i, const Term *term, Step step) {
  if (step == STEP_NULL || step == STEP_NOT_NULL || term->column == draft->schema->rowid) {
    return step != STEP_PATTERN;
  }
  if (step == STEP_PATTERN) {
    return !draft->shuns_patterns &&
           draft->schema->columns[term->column].affinity == AFFINITY_TEXT &&
           !collation_is_natural(term->order.collation);
  }
  /* What BINARY finds equal, every collation does. */
  const bool is_binary = draft->schema->columns[term->column].collation == COLLATION_BINARY;
  if (!is_binary && may_hide_collation(draft, i, term, step)) return false;
  const char *collation = sqlite3_vtab_collation(draft->info, i);
  return collation && sqlite3_stricmp(collation, collation_name(term->order.collation)) == 0;
}

bool constraint_is_loose(const Draft *draft, int i, const Term *term, Step step) {
  if (step == STEP_NULL || step == STEP_NOT_NULL) return false;
  if (step == STEP_PATTERN || may_hide_collation(draft, i, term, step)) return true;
  if (draft->schema->columns[term->column].affinity >= AFFINITY_NUMERIC) return false;
  sqlite3_value *literal = step == STEP_IN ? NULL : constraint_literal(draft, i);
  return !literal || sqlite3_value_type(literal) <= SQLITE_FLOAT;
}

bool constraint_has_own_rules(const Draft *draft, int i) {
  const bool like = draft->info->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_LIKE;
  sqlite3_stmt *list = NULL;
  bool found = false;
  bool replaced = false;
  sqlite3_prepare_v2(draft->table->store->shadow.db, "PRAGMA function_list", -1, &list, NULL);
  while (list && sqlite3_step(list) == SQLITE_ROW) {
    const char *name = (const char *)sqlite3_column_text(list, 0);
    if (name && sqlite3_stricmp(name, like ? "like" : "glob") != 0) continue;
    found = true;
    replaced |= !name || !sqlite3_column_int(list, 1);
  }
  return sqlite3_finalize(list) != SQLITE_OK || !found || replaced;
}

bool constraint_may_end_pattern(const Draft *draft, int i, const Term *term) {
  sqlite3_value *literal = constraint_literal(draft, i);
  if (term->column == draft->schema->rowid) return false;
  if (literal ? sqlite3_value_type(literal) != SQLITE_TEXT : HOST_HAS_VTAB_IN) return false;
  for (int other = 0; other < draft->info->nConstraint; other++) {
    if (constraint_is(draft, other, term->column, STEP_FROM)) return true;
  }
  return false;
}

bool constraints_may_hide_list(const Draft *draft) {
  const sqlite3_index_info *info = draft->info;
  int withheld = 0;
  bool meets_numerals = false;
  for (int i = 0; i < info->nConstraint; i++) {
    if (info->aConstraint[i].usable || constraint_step(draft->info, i) != STEP_EQUAL) continue;
    const uint32_t column = column_of_sql(draft->schema, info->aConstraint[i].iColumn);
    withheld++;
    meets_numerals |= column < draft->schema->width && table_holds_numerals(draft->table, column);
  }
  return meets_numerals && withheld > HOST_HAS_VTAB_IN;
}
