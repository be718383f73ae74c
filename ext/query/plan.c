#include "query/plan.h"

#include "query/ordering.h"

/*
 * Estimates are SQLite's own for a table that was never analyzed. They do not follow the real
 * size, since a statement outlives the size that it was prepared at.
 */
#define ASSUMED_ROWS 1048576.0
#define SEEK_COST 20.0
#define SORT_COST_A_ROW 10.0
#define LINKED_COST_A_ROW 3.0 /* through the key library, most rows need a second search */
#define ROSTER_COST_A_ROW 3.0
#define ROWS_OF_A_VALUE 10.0
#define VALUES_OF_A_LIST 25.0

#define HOST_OFFERS_OFFSET_SAFELY 3046001
/* Older hosts offer LIKE, GLOB and NOT NULL from `t LEFT JOIN u ON ...` as if they filtered t. */
#define HOST_OFFERS_OPERATORS_SAFELY 3051001

typedef struct Plan {
  const Schema *schema;
  sqlite3_index_info *info;
  Scan scan;
  Use *uses; /* the equalities, the bounds, those on the position, then LIMIT and OFFSET */
  uint32_t count;
  uint32_t key_use_count;
  int flags;
  bool ordered;
  bool unique;
  double seeks;
  double rows;
  double cost;
} Plan;

static Step step_of(sqlite3_index_info *info, int i) {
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

static bool constrains(const Plan *plan, int i, uint32_t column, Step step) {
  const struct sqlite3_index_constraint *constraint = &plan->info->aConstraint[i];
  return constraint->usable && column_of_sql(plan->schema, constraint->iColumn) == column &&
         step_of(plan->info, i) == step;
}

/* The constraint's value, if it is a literal and the host shows those; or NULL. */
static sqlite3_value *literal_of(const Plan *plan, int i) {
  sqlite3_value *literal = NULL;
  if (HOST_HAS_VTAB_IN) (void)sqlite3_vtab_rhs_value(plan->info, i, &literal);
  return literal;
}

/*
 * SQLite offers each column of `(a, b) IN (SELECT ...)` as an =, and reports a's collation for
 * them all. So an = that seems to have the term's collation may really have its column's.
 */
static bool may_hide_collation(const Plan *plan, int i, const Term *term, Step step) {
  return step == STEP_EQUAL && !literal_of(plan, i) &&
         term->order.collation != plan->schema->columns[term->column].collation;
}

static bool suits_term(const Plan *plan, int i, const Term *term, Step step) {
  if (step == STEP_NULL || step == STEP_NOT_NULL || term->column == plan->schema->rowid) {
    return step != STEP_PATTERN;
  }
  if (step == STEP_PATTERN) {
    return plan->schema->columns[term->column].affinity == AFFINITY_TEXT &&
           !collation_is_natural(term->order.collation);
  }
  /* What BINARY finds equal, every collation does. */
  const bool is_binary = plan->schema->columns[term->column].collation == COLLATION_BINARY;
  if (!is_binary && may_hide_collation(plan, i, term, step)) return false;
  const char *collation = sqlite3_vtab_collation(plan->info, i);
  return collation && sqlite3_stricmp(collation, collation_name(term->order.collation)) == 0;
}

static bool is_loose(const Plan *plan, int i, const Term *term, Step step) {
  if (step == STEP_NULL || step == STEP_NOT_NULL) return false;
  if (step == STEP_PATTERN || may_hide_collation(plan, i, term, step)) return true;
  if (plan->schema->columns[term->column].affinity >= AFFINITY_NUMERIC) return false;
  sqlite3_value *literal = step == STEP_IN ? NULL : literal_of(plan, i);
  return !literal || sqlite3_value_type(literal) <= SQLITE_FLOAT;
}

/* A column can be two terms, with two collations, and IS NULL suits both. */
static bool is_used(const Plan *plan, int i) {
  for (const Use *use = plan->uses; use < plan->uses + plan->count; use++) {
    if (use->constraint == i) return true;
  }
  return false;
}

/* Uses the first constraint on `term` that has one of the steps, which are in order of merit. */
static Use *use_one_of(Plan *plan, const Term *term, const char *steps) {
  for (; *steps; steps++) {
    const Step step = (Step)*steps;
    for (int i = 0; i < plan->info->nConstraint; i++) {
      if (!constrains(plan, i, term->column, step) || !suits_term(plan, i, term, step)) continue;
      if (is_used(plan, i)) continue;
      plan->uses[plan->count] = (Use){i, step, is_loose(plan, i, term, step)};
      return &plan->uses[plan->count++];
    }
  }
  return NULL;
}

static void use_equalities(Plan *plan, const Index *index) {
  static const char steps[] = {STEP_EQUAL, STEP_IS, STEP_NULL, STEP_IN, STEP_NONE};
  bool single = true;
  while (plan->count < index->count) {
    const Use *use = use_one_of(plan, &index->terms[plan->count], steps);
    if (!use) break;
    plan->rows = plan->count == 1 ? ROWS_OF_A_VALUE : LS_MAX(plan->rows * 0.8, 2);
    if (use->step == STEP_IN) plan->seeks *= VALUES_OF_A_LIST;
    single &= !use->loose && use->step != STEP_IN;
  }
  plan->scan.equality_count = plan->count;
  if (plan->count == index->count) plan->rows = 1;
  plan->unique = single && plan->count == index->count;
}

/* SQLite offers a prefix LIKE or GLOB as >= and <, though it matches blobs too. */
static bool may_come_of_a_pattern(const Plan *plan, const Term *term) {
  for (int i = 0; i < plan->info->nConstraint; i++) {
    if (constrains(plan, i, term->column, STEP_FROM)) return term->column != plan->schema->rowid;
  }
  return false;
}

static bool has_numeric_prefix(const Plan *plan, const Use *use) {
  sqlite3_value *pattern = use->step == STEP_PATTERN ? literal_of(plan, use->constraint) : NULL;
  if (!pattern || sqlite3_value_type(pattern) != SQLITE_TEXT) return false;
  const char *text = (const char *)sqlite3_value_text(pattern);
  return text && strspn(text, NUMERIC_PREFIX) > 0;
}

static void use_bounds(Plan *plan, const Term *term) {
  const Use *lower = use_one_of(plan, term, (const char[]){STEP_ABOVE, STEP_FROM, STEP_NONE});
  Use *upper = use_one_of(plan, term, (const char[]){STEP_UP_TO, STEP_BELOW, STEP_NONE});
  if (upper && upper->step == STEP_BELOW && may_come_of_a_pattern(plan, term)) {
    *upper = (Use){upper->constraint, STEP_BELOW_OR_BLOB, true};
  }
  if (lower || upper) {
    plan->rows /= lower && upper ? 64 : 4;
  } else if (host_is_at_least(HOST_OFFERS_OPERATORS_SAFELY)) {
    const Use *use = use_one_of(plan, term, (const char[]){STEP_PATTERN, STEP_NOT_NULL, STEP_NONE});
    if (use) plan->rows *= has_numeric_prefix(plan, use) ? 1.0 / 64 : 0.9;
  }
}

static void use_all_on_position(Plan *plan, Step step, double share) {
  for (int i = 0; i < plan->info->nConstraint; i++) {
    if (!constrains(plan, i, POSITION_COLUMN, step)) continue;
    plan->uses[plan->count++] = (Use){i, step, false};
    plan->rows *= share;
    plan->unique |= step_is_equality(step);
  }
}

static void use_positions(Plan *plan) {
  use_all_on_position(plan, STEP_EQUAL, 0);
  use_all_on_position(plan, STEP_IS, 0);
  use_all_on_position(plan, STEP_ABOVE, 0.125);
  use_all_on_position(plan, STEP_FROM, 0.125);
  use_all_on_position(plan, STEP_BELOW, 0.125);
  use_all_on_position(plan, STEP_UP_TO, 0.125);
}

/* A list of positions stands in for the key's own constraints, unless they give whole keys. */
static void use_position_list(Plan *plan, const Index *index) {
  if (plan->scan.equality_count == index->count) return;
  for (int i = 0; i < plan->info->nConstraint; i++) {
    if (!constrains(plan, i, POSITION_COLUMN, STEP_IN)) continue;
    plan->uses[0] = (Use){i, STEP_IN, false};
    plan->count = 1;
    plan->key_use_count = plan->scan.equality_count = 0;
    plan->seeks = VALUES_OF_A_LIST;
    plan->rows = 1;
    return;
  }
}

static bool scans_in_key_order(const Plan *plan) {
  const Schema *schema = plan->schema;
  if (plan->scan.library != schema->shape.libraries - 1) return false;
  const Term *terms = schema_row_key(schema)->terms;
  for (uint32_t i = 0; i < schema->primary.count; i++) {
    if (terms[i].order.descending != schema->primary.terms[i].order.descending) return false;
  }
  return true;
}

/*
 * An ordinary table is updated in the order of its key, which decides what conflicts. The only sign
 * of an UPDATE is that it claims to use 64 columns, as a query of so wide a table may.
 */
static void plan_for_update(Plan *plan) {
  if (plan->info->colUsed != UINT64_MAX) return;
  plan->flags |= PLAN_UPDATE;
  if (plan->schema->sql_count >= 64 || plan->unique || plan->info->nOrderBy > 0) return;
  if (scans_in_key_order(plan)) return;
  plan->flags |= PLAN_ROSTER;
  plan->cost += plan->rows * ROSTER_COST_A_ROW;
}

static void make_plan(Plan *plan) {
  const Index *index = &plan->schema->indexes[plan->scan.library];
  const bool by_key = plan->scan.library == KEY_LIBRARY;
  plan->scan.equalities = plan->uses;
  plan->flags = by_key ? PLAN_BY_KEY : 0;
  plan->rows = ASSUMED_ROWS;
  plan->seeks = 1;
  use_equalities(plan, index);
  if (plan->count < index->count) use_bounds(plan, &index->terms[plan->count]);
  plan->key_use_count = plan->count;
  if (!by_key) use_position_list(plan, index);
  if (!by_key) use_positions(plan);
  plan->rows = plan->unique ? 1 : LS_MAX(plan->rows, 1) * plan->seeks;
  plan->ordered =
      plan->unique || ordering_is_served(plan->schema, plan->info, plan->scan, &plan->flags);
  const double each = (by_key ? LINKED_COST_A_ROW : 1) + (plan->ordered ? 0 : SORT_COST_A_ROW);
  plan->cost = plan->seeks * SEEK_COST + plan->rows * each;
  plan_for_update(plan);
}

/*
 * Jumping is right only if the rows skipped are exactly those that SQLite would skip. A >= or <=
 * may be the first column of a row value, whose other columns SQLite does not show. LIMIT is left
 * to SQLite, but must be taken for OFFSET to be.
 */
static void use_offset(Plan *plan) {
  sqlite3_index_info *info = plan->info;
  if (!HOST_HAS_VTAB_IN || !host_is_at_least(HOST_OFFERS_OFFSET_SAFELY) || !plan->ordered) return;
  for (const Use *use = plan->uses; use < plan->uses + plan->count; use++) {
    if (use->loose || use->step == STEP_FROM || use->step == STEP_UP_TO) return;
  }
  uint32_t count = plan->count;
  bool has_offset = false;
  for (int i = 0; i < info->nConstraint; i++) {
    const Step step = info->aConstraint[i].usable ? step_of(info, i) : STEP_NONE;
    if (step == STEP_LIMIT || step == STEP_OFFSET) plan->uses[count++] = (Use){i, step, false};
    has_offset |= step == STEP_OFFSET;
  }
  if (has_offset && count == (uint32_t)info->nConstraint) plan->count = count;
}

static const char *step_text(Step step) {
  switch (step) {
  case STEP_EQUAL: return "=?";
  case STEP_IS: return " IS ?";
  case STEP_NULL: return " IS NULL";
  case STEP_IN: return " IN (?)";
  case STEP_ABOVE: return ">?";
  case STEP_FROM: return ">=?";
  case STEP_UP_TO: return "<=?";
  case STEP_NOT_NULL: return " IS NOT NULL";
  case STEP_PATTERN: return " starts as ?";
  default: return "<?";
  }
}

/* For EXPLAIN QUERY PLAN: "search by order (game=? AND score>?) backwards". */
static void describe_plan(const Plan *plan, sqlite3_str *text) {
  const Index *index = &plan->schema->indexes[plan->scan.library];
  uint32_t shown = 0;
  while (shown < plan->count && plan->uses[shown].step != STEP_LIMIT &&
         plan->uses[shown].step != STEP_OFFSET) {
    shown++;
  }
  sqlite3_str_appendf(text, "%s by %s", shown ? "search" : "scan",
                      plan->flags & PLAN_BY_KEY ? "key" : "order");
  for (uint32_t i = 0; i < shown; i++) {
    const uint32_t level = LS_MIN(i, plan->scan.equality_count);
    sqlite3_str_appendall(text, i ? " AND " : " (");
    if (i < plan->key_use_count) {
      sqlite3_str_appendall(text, plan->schema->columns[index->terms[level].column].name);
    } else {
      schema_append_hidden_name(plan->schema, plan->schema->declared, text);
    }
    sqlite3_str_appendf(text, "%s%s", step_text(plan->uses[i].step), i + 1 == shown ? ")" : "");
  }
  if (plan->flags & PLAN_REVERSE) sqlite3_str_appendall(text, " backwards");
  if (shown < plan->count) sqlite3_str_appendall(text, " jumping to OFFSET");
}

static int adopt_plan(const Plan *plan) {
  sqlite3_index_info *info = plan->info;
  sqlite3_str *text = sqlite3_str_new(NULL);
  describe_plan(plan, text);
  sqlite3_str_appendf(text, " %c", PLAN_CODE);
  for (uint32_t i = 0; i < plan->count; i++) {
    const Use *use = &plan->uses[i];
    if (i == plan->key_use_count) sqlite3_str_appendchar(text, 1, STEP_POSITION);
    if (use->loose) sqlite3_str_appendchar(text, 1, STEP_LOOSE);
    sqlite3_str_appendchar(text, 1, (char)use->step);
    if (use->step == STEP_IN) (void)sqlite3_vtab_in(info, use->constraint, 1);
    info->aConstraintUsage[use->constraint].argvIndex = (int)i + 1;
    info->aConstraintUsage[use->constraint].omit = !use->loose && use->step != STEP_LIMIT;
  }
  info->idxNum = plan->flags;
  info->idxStr = sqlite3_str_finish(text);
  info->needToFreeIdxStr = 1;
  info->idxFlags = plan->unique ? SQLITE_INDEX_SCAN_UNIQUE : 0;
  info->orderByConsumed = plan->ordered;
  info->estimatedRows = (sqlite3_int64)LS_MIN(plan->rows, ASSUMED_ROWS);
  /* SQLite adds the cost of sorting by itself. */
  info->estimatedCost = plan->cost - (plan->ordered ? 0 : plan->rows * SORT_COST_A_ROW);
  return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

int plan_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  Table *table = (Table *)base;
  table->connection->planned = table;
  const size_t most = (size_t)info->nConstraint + table->schema.indexes[ORDER_LIBRARY].count + 2;
  Use *uses = ls_malloc(LIBRARIES_MAX * most * sizeof *uses);
  if (!uses) return SQLITE_NOMEM;
  Plan best = {&table->schema, info, .scan.library = ORDER_LIBRARY, .uses = uses};
  make_plan(&best);
  if (table_has_key_library(table)) {
    Plan by_key = {&table->schema, info, .scan.library = KEY_LIBRARY, .uses = uses + most};
    make_plan(&by_key);
    if (by_key.cost < best.cost) best = by_key;
  }
  use_offset(&best);
  const int status = adopt_plan(&best);
  ls_free(uses);
  return status;
}
