#include "view/evaluate.h"

#include "store/transaction.h"
#include "view/purity.h"

/* The SELECT, up to the end of its WHERE. `sign` goes before the condition. */
static const char *select_of(Job *job, const Definition *definition, const char *sign) {
  Texts columns = {0};
  for (uint32_t i = 0; i < definition->expressions.count; i++) {
    texts_add(job, &columns,
              purity_enforce(job, definition->source, definition->expressions.items[i]));
  }
  const char *where =
      definition->where[0] ? purity_enforce(job, definition->source, definition->where) : "1";
  return job_text(job, OWN_SQL_MARK "SELECT %s FROM \"%w\".\"%w\" WHERE %s(%s)",
                  texts_join(job, &columns, "(%s)", ", "), job->schema, definition->source, sign,
                  where);
}

int evaluate_all(View *view, sqlite3_stmt **rows) {
  Job job = view_job(view);
  *rows = job_prepare(&job, select_of(&job, &view->annex.definition, ""));
  return view_end_job(view, &job);
}

static const char *key_column(Job *job, const View *view, const Term *term) {
  return phrase_bare(job, view->annex.definition.expressions.items[term->column]);
}

int evaluate_open(View *view) {
  if (view->row) return SQLITE_OK;
  const Schema *schema = &view->table->schema;
  const Index *key = schema_row_key(schema);
  Job job = view_job(view);
  /* The plus keeps SQLite from searching by the view's own condition. */
  const char *sql = select_of(&job, &view->annex.definition, "+");
  for (const Term *term = key->terms; term < key->terms + key->count; term++) {
    sql = job_text(&job, "%s AND (%s) IS ? COLLATE %s", sql, key_column(&job, view, term),
                   collation_name(term->order.collation));
  }
  view->row = job_prepare(&job, sql);
  if (schema->rowid != NO_COLUMN) {
    view->tail = job_prepare(
        &job,
        job_text(&job, OWN_SQL_MARK "SELECT (%s) FROM \"%w\".\"%w\" ORDER BY 1 DESC",
                 key_column(&job, view, key->terms), job.schema, view->annex.definition.source));
  }
  if (!job_is_sound(&job)) evaluate_close(view);
  return view_end_job(view, &job);
}

void evaluate_close(View *view) {
  sqlite3_finalize(view->row);
  sqlite3_finalize(view->tail);
  view->row = view->tail = NULL;
}

int evaluate_next(View *view, sqlite3_stmt *statement, bool *found) {
  const Schema *schema = &view->table->schema;
  LS_TRY(view_step(view, statement, found));
  for (uint32_t i = 0; *found && i < schema->width; i++) {
    Value *value = &view->table->writer.values[i];
    LS_TRY(value_read(value, sqlite3_column_value(statement, (int)i), schema->columns[i].affinity));
    if (value->type == SQLITE_NULL && schema->columns[i].not_null) {
      return view_fail(view, SQLITE_CONSTRAINT_NOTNULL,
                       "a row whose primary key is NULL cannot enter it");
    }
  }
  return SQLITE_OK;
}
