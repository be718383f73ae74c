#include "query/draft.h"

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

static const char *name_of_use(const Schema *schema, const Use *use) {
  if (use->column < COMPUTED_COLUMNS) return schema->columns[use->column].name;
  return schema_sql_name(schema, use->column - COMPUTED_COLUMNS);
}

/* For EXPLAIN QUERY PLAN: "search by order (game=? AND score>?) backwards". */
static void describe_draft(const Draft *draft, sqlite3_str *text) {
  uint32_t shown = 0;
  while (shown < draft->count && draft->uses[shown].column != NO_COLUMN) shown++;
  sqlite3_str_appendf(text, "%s by %s", shown ? "search" : "scan",
                      draft->library == KEY_LIBRARY ? "key" : "order");
  for (uint32_t i = 0; i < shown; i++) {
    const Use *use = &draft->uses[i];
    sqlite3_str_appendf(text, "%s%s%s%s", i ? " AND " : " (", name_of_use(draft->schema, use),
                        step_text(use->step), i + 1 == shown ? ")" : "");
  }
  if (draft->flags & PLAN_REVERSE) sqlite3_str_appendall(text, " backwards");
  if (draft->flags & PLAN_TIES) sqlite3_str_appendall(text, " sorting ties");
  if (shown < draft->count) sqlite3_str_appendall(text, " jumping to OFFSET");
}

static void encode_breakers(const Draft *draft, sqlite3_str *text) {
  const sqlite3_index_info *info = draft->info;
  sqlite3_str_appendf(text, "%c%u", MARK_TIES, draft->tied_terms);
  for (int i = draft->first_breaker; i < info->nOrderBy; i++) {
    sqlite3_str_appendf(text, "%c%u", info->aOrderBy[i].desc ? MARK_DESCENDING : MARK_ASCENDING,
                        column_of_sql(draft->schema, info->aOrderBy[i].iColumn));
  }
}

static void encode_use(const Draft *draft, uint32_t i, sqlite3_str *text) {
  const Use *use = &draft->uses[i];
  if (i >= draft->key_use_count && (i == 0 || use->column != use[-1].column)) {
    const bool computed = use->column != NO_COLUMN;
    sqlite3_str_appendf(text, "%c%u", MARK_COLUMN,
                        computed ? use->column - COMPUTED_COLUMNS : draft->schema->position);
  }
  if (use->loose) sqlite3_str_appendchar(text, 1, MARK_LOOSE);
  sqlite3_str_appendchar(text, 1, (char)use->step);
}

int draft_adopt(const Draft *draft) {
  sqlite3_index_info *info = draft->info;
  sqlite3_str *text = sqlite3_str_new(NULL);
  describe_draft(draft, text);
  sqlite3_str_appendf(text, " %c", MARK_CODE);
  if (draft->flags & PLAN_TIES) encode_breakers(draft, text);
  for (uint32_t i = 0; i < draft->count; i++) {
    const Use *use = &draft->uses[i];
    encode_use(draft, i, text);
    if (use->step == STEP_IN) (void)sqlite3_vtab_in(info, use->constraint, 1);
    info->aConstraintUsage[use->constraint].argvIndex = (int)i + 1;
    info->aConstraintUsage[use->constraint].omit = !use->loose && use->step != STEP_LIMIT;
  }
  info->idxNum = draft->flags;
  info->idxStr = sqlite3_str_finish(text);
  info->needToFreeIdxStr = 1;
  info->idxFlags = draft->unique ? SQLITE_INDEX_SCAN_UNIQUE : 0;
  info->orderByConsumed = draft->ordered;
  info->estimatedRows = (sqlite3_int64)LS_MIN(draft->rows, draft->size);
  info->estimatedCost = draft->cost;
  return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}
