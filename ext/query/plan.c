#include "query/plan.h"

#include "query/constraint.h"
#include "query/ordering.h"
#include "query/window_seek.h"

/*
 * A statement outlives the size that it was prepared at. So the choice between a table's own
 * libraries is made as for a large table, and only the estimates for joins follow the real size.
 * An empty table is taken for a large one, as it is after ANALYZE.
 */
#define ASSUMED_ROWS (1 << 20)
#define FEW_ROWS 16   /* any table is taken to have so many, so that a search beats a scan */
#define SHORT_SCAN 32 /* rows that take hardly longer than a search */
#define TIE_COST_A_ROW 3.0
#define SORT_COST_A_ROW 10.0
#define LINKED_COST_A_ROW 3.0 /* through the key library, most rows need a second search */
#define ROSTER_COST_A_ROW 3.0
#define ROWS_OF_A_VALUE 10.0
#define VALUES_OF_A_LIST 25.0

#define HOST_OFFERS_OFFSET_SAFELY 3046001
/* Older hosts offer LIKE, GLOB and NOT NULL from `t LEFT JOIN u ON ...` as if they filtered t. */
#define HOST_OFFERS_OPERATORS_SAFELY 3051001

/* A column can be two terms, with two collations, and IS NULL suits both. */
static bool is_used(const Draft *draft, int i) {
  for (const Use *use = draft->uses; use < draft->uses + draft->count; use++) {
    if (use->constraint == i) return true;
  }
  return false;
}

/* Uses the first constraint on `term` that has one of the steps, which are in order of merit. */
static Use *use_one_of(Draft *draft, const Term *term, const char *steps) {
  for (; *steps; steps++) {
    const Step step = (Step)*steps;
    for (int i = 0; i < draft->info->nConstraint; i++) {
      if (!constraint_is(draft, i, term->column, step) || !constraint_suits(draft, i, term, step))
        continue;
      if (is_used(draft, i)) continue;
      draft->uses[draft->count] =
          (Use){i, step, constraint_is_loose(draft, i, term, step), term->column};
      return &draft->uses[draft->count++];
    }
  }
  return NULL;
}

static void use_equalities(Draft *draft, const Index *index) {
  static const char steps[] = {STEP_EQUAL, STEP_IS, STEP_NULL, STEP_IN, STEP_NONE};
  bool single = true;
  while (draft->count < index->count) {
    const Use *use = use_one_of(draft, &index->terms[draft->count], steps);
    if (!use) break;
    draft->rows =
        draft->count == 1 ? LS_MIN(ROWS_OF_A_VALUE, draft->size / 4) : LS_MAX(draft->rows * 0.8, 2);
    if (use->step == STEP_IN) draft->seeks *= VALUES_OF_A_LIST;
    single &= !use->loose && use->step != STEP_IN;
  }
  draft->equality_count = draft->count;
  if (draft->count == index->count) draft->rows = 1;
  draft->unique = single && draft->count == index->count;
}

static bool has_numeric_prefix(const Draft *draft, const Use *use) {
  sqlite3_value *pattern =
      use->step == STEP_PATTERN ? constraint_literal(draft, use->constraint) : NULL;
  if (!pattern || sqlite3_value_type(pattern) != SQLITE_TEXT) return false;
  const char *text = (const char *)sqlite3_value_text(pattern);
  return text && strspn(text, NUMERIC_PREFIX) > 0;
}

static void use_bounds(Draft *draft, const Term *term) {
  Use *lower = use_one_of(draft, term, (const char[]){STEP_ABOVE, STEP_FROM, STEP_NONE});
  Use *upper = use_one_of(draft, term, (const char[]){STEP_UP_TO, STEP_BELOW, STEP_NONE});
  if (upper && upper->step == STEP_BELOW &&
      constraint_may_end_pattern(draft, upper->constraint, term)) {
    upper->step = STEP_BELOW_OR_BLOB;
    upper->loose = true;
    if (lower && draft->schema->columns[term->column].affinity != AFFINITY_TEXT)
      lower->loose = true;
  }
  if (lower || upper) {
    draft->rows /= lower && upper ? 64 : 4;
  } else if (host_is_at_least(HOST_OFFERS_OPERATORS_SAFELY)) {
    const Use *use =
        use_one_of(draft, term, (const char[]){STEP_PATTERN, STEP_NOT_NULL, STEP_NONE});
    if (use) draft->rows *= has_numeric_prefix(draft, use) ? 1.0 / 64 : 0.9;
  }
}

static void use_all_on(Draft *draft, uint32_t column, Step step, bool loose) {
  for (int i = 0; i < draft->info->nConstraint; i++) {
    /* SQLite searches for each value of an IN that is taken as an =. */
    const bool listed = step == STEP_EQUAL &&
                        column_role(draft->schema, column).role == ROLE_WINDOW &&
                        constraint_is(draft, i, column, STEP_IN);
    if (!listed && !constraint_is(draft, i, column, step)) continue;
    draft->uses[draft->count++] = (Use){i, step, loose, column};
    draft->rows *= step_is_equality(step) ? 0 : 0.125;
  }
}

/* Uses the comparisons on a computed column that rises along the order. Says if one is =. */
static bool use_comparisons(Draft *draft, uint32_t column, bool loose) {
  static const char bounds[] = {STEP_ABOVE, STEP_FROM, STEP_BELOW, STEP_UP_TO, STEP_NONE};
  const uint32_t before = draft->count;
  /* On old hosts an = may be an IN, whose second test lets a NULL through. */
  if (!loose || HOST_HAS_VTAB_IN) use_all_on(draft, column, STEP_EQUAL, loose);
  if (!loose) use_all_on(draft, column, STEP_IS, false);
  const bool equates = draft->count > before;
  for (const char *step = bounds; *step; step++) use_all_on(draft, column, (Step)*step, loose);
  return equates;
}

/* Seeks on the window column that seems to leave fewest rows, within partitions that are known. */
static void use_window(Draft *draft) {
  const Schema *schema = draft->schema;
  uint32_t best = NO_COLUMN;
  double fewest = draft->rows;
  for (int i = 0; i < draft->info->nConstraint; i++) {
    const uint32_t column = column_of_sql(schema, draft->info->aConstraint[i].iColumn);
    const SqlColumn sql = column_role(schema, column);
    if (sql.role != ROLE_WINDOW || !window_can_seek(&schema->windows[sql.index])) continue;
    if (schema->windows[sql.index].partition > draft->equality_count) continue;
    Draft trial = *draft;
    use_comparisons(&trial, column, !window_ranks(&schema->windows[sql.index]));
    if (trial.rows >= fewest) continue;
    fewest = trial.rows;
    best = column;
  }
  if (best == NO_COLUMN) return;
  use_comparisons(draft, best, !window_ranks(&schema->windows[column_role(schema, best).index]));
}

/* Positions or hidden keys name whole rows, and so stand in for the terms' own constraints. */
static void use_whole_rows(Draft *draft, uint32_t sql_column, Step step) {
  if (draft->equality_count == draft_index(draft)->count) return;
  for (int i = 0; i < draft->info->nConstraint; i++) {
    if (!constraint_is(draft, i, COMPUTED_COLUMNS + sql_column, step)) continue;
    draft->uses[0] = (Use){i, step, false, COMPUTED_COLUMNS + sql_column};
    draft->count = 1;
    draft->key_use_count = draft->equality_count = 0;
    draft->seeks = step == STEP_IN ? VALUES_OF_A_LIST : 1;
    draft->unique = step != STEP_IN;
    draft->rows = 1;
    return;
  }
}

static void use_computed_columns(Draft *draft) {
  static const char equalities[] = {STEP_IN, STEP_IS, STEP_EQUAL, STEP_NONE};
  const Schema *schema = draft->schema;
  const bool by_order = draft->library == ORDER_LIBRARY;
  if (by_order) use_whole_rows(draft, schema->position, STEP_IN);
  if (schema_hides_key(schema) && draft->library == schema->shape.libraries - 1) {
    for (const char *step = equalities; *step; step++) {
      use_whole_rows(draft, schema->sql_count - 1, (Step)*step);
    }
  }
  if (!by_order) return;
  const bool names_rows = draft->count > draft->key_use_count;
  draft->unique |= use_comparisons(draft, COMPUTED_COLUMNS + schema->position, false);
  if (!names_rows && !draft->unique) use_window(draft);
}

static bool scans_in_key_order(const Draft *draft) {
  const Schema *schema = draft->schema;
  if (draft->library != schema->shape.libraries - 1) return false;
  const Term *terms = schema_row_key(schema)->terms;
  for (uint32_t i = 0; i < schema->primary.count; i++) {
    if (terms[i].order.descending != schema->primary.terms[i].order.descending) return false;
  }
  return true;
}

static bool seeks_one_whole_key(const Draft *draft) {
  return draft->equality_count == draft_index(draft)->count && draft->seeks == 1;
}

/*
 * An ordinary table is updated in the order of its key, which decides what conflicts. The only sign
 * of an UPDATE is that it claims to use 64 columns, as a query of so wide a table may.
 */
static void plan_for_update(Draft *draft) {
  if (draft->info->colUsed != UINT64_MAX) return;
  draft->flags |= PLAN_UPDATE;
  if (draft->schema->sql_count >= 64 || draft->unique || draft->info->nOrderBy > 0) return;
  if (scans_in_key_order(draft)) return;
  draft->flags |= PLAN_ROSTER;
  draft->cost += draft->rows * ROSTER_COST_A_ROW;
}

static void make_draft(Draft *draft) {
  const Index *index = draft_index(draft);
  const bool by_key = draft->library == KEY_LIBRARY;
  draft->flags = by_key ? PLAN_BY_KEY : 0;
  draft->rows = draft->size;
  draft->seeks = 1;
  use_equalities(draft, index);
  if (draft->count < index->count) use_bounds(draft, &index->terms[draft->count]);
  draft->key_use_count = draft->count;
  use_computed_columns(draft);
  draft->rows = draft->unique ? 1 : LS_MAX(draft->rows, 1) * draft->seeks;
  draft->ordered = draft->unique || ordering_serve(draft);
  const double seek = bits_highest((uint64_t)draft->size);
  const double each =
      (by_key ? LINKED_COST_A_ROW : 1) + (draft->flags & PLAN_TIES ? TIE_COST_A_ROW : 0);
  draft->cost = draft->seeks * seek + draft->rows * each;
  plan_for_update(draft);
}

/*
 * Jumping is right only if the rows skipped are exactly those that SQLite would skip. A >= or <=
 * that is no literal may be the first column of a row value, whose other columns SQLite does not
 * show. LIMIT is left to SQLite, but must be taken for OFFSET to be.
 */
static void use_offset(Draft *draft) {
  sqlite3_index_info *info = draft->info;
  if (!HOST_HAS_VTAB_IN || !host_is_at_least(HOST_OFFERS_OFFSET_SAFELY)) return;
  if (!draft->ordered || (draft->flags & PLAN_TIES)) return;
  for (const Use *use = draft->uses; use < draft->uses + draft->count; use++) {
    const bool inclusive = use->step == STEP_FROM || use->step == STEP_UP_TO;
    if (use->loose || (inclusive && !constraint_literal(draft, use->constraint))) return;
  }
  uint32_t count = draft->count;
  bool has_offset = false;
  for (int i = 0; i < info->nConstraint; i++) {
    const Step step = info->aConstraint[i].usable ? constraint_step(info, i) : STEP_NONE;
    if (step != STEP_LIMIT && step != STEP_OFFSET) continue;
    draft->uses[count++] = (Use){i, step, false, NO_COLUMN};
    has_offset |= step == STEP_OFFSET;
  }
  if (has_offset && count == (uint32_t)info->nConstraint) draft->count = count;
}

/* SQLite adds the cost of sorting by itself, but not until a library has been chosen. */
static double cost_of_library(Draft draft, uint32_t library) {
  draft.library = library;
  make_draft(&draft);
  /* Other estimates are guesses, so none may beat the search for one whole key. */
  if (seeks_one_whole_key(&draft)) return 0;
  return draft.cost + (draft.ordered ? 0 : draft.rows * SORT_COST_A_ROW);
}

static Draft best_draft(Draft draft) {
  if (table_has_key_library(draft.table) &&
      cost_of_library(draft, KEY_LIBRARY) < cost_of_library(draft, ORDER_LIBRARY)) {
    draft.library = KEY_LIBRARY;
  }
  if (draft.known_rows > 0) draft.size = (double)LS_MAX(draft.known_rows, FEW_ROWS);
  make_draft(&draft);
  return draft;
}

/* Only the built-in LIKE and GLOB are known to match by a prefix, and only a numeric one helps. */
static bool misuses_pattern(const Draft *draft) {
  if (draft->key_use_count == 0) return false;
  const Use *use = &draft->uses[draft->key_use_count - 1];
  if (use->step != STEP_PATTERN) return false;
  if (constraint_literal(draft, use->constraint) && !has_numeric_prefix(draft, use)) return true;
  return constraint_has_own_rules(draft, use->constraint);
}

/* A bare lookup is planned alike at any size, so a new connection need not read the file for it. */
static int learn_size(Draft *blank) {
  Store *store = blank->table->store;
  if (!store_is_open(store)) {
    const Draft guess = best_draft(*blank);
    if (seeks_one_whole_key(&guess) && guess.count == (uint32_t)guess.info->nConstraint) {
      return SQLITE_OK;
    }
  }
  return store_estimate_rows(store, &blank->known_rows);
}

static int choose_plan(Draft blank) {
  LS_TRY(learn_size(&blank));
  Draft draft = best_draft(blank);
  blank.shuns_patterns = misuses_pattern(&draft);
  if (blank.shuns_patterns) draft = best_draft(blank);
  use_offset(&draft);
  /* SQLite asks again without an IN, and tests one rightly if this plan wins. */
  if (draft.known_rows > 0 && draft.known_rows <= SHORT_SCAN && constraints_may_hide_list(&draft)) {
    draft.cost = draft.rows = 1;
  }
  blank.table->connection->planned = blank.table;
  return draft_adopt(&draft);
}

int plan_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  Table *table = (Table *)base;
  const Draft blank = {.table = table,
                       .schema = &table->schema,
                       .info = info,
                       .size = ASSUMED_ROWS,
                       .uses = ls_malloc(((size_t)info->nConstraint + 1) * sizeof(Use))};
  const int status = blank.uses ? choose_plan(blank) : SQLITE_NOMEM;
  ls_free(blank.uses);
  return status;
}
