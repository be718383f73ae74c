#include "view/standing.h"

#include "store/evict.h"
#include "store/transaction.h"
#include "table/refuse.h"
#include "view/evaluate.h"
#include "view/fill.h"
#include "view/triggers.h"

static int lose_standing(View *view, ViewStanding standing, const char *why) {
  char *copy = sqlite3_mprintf("%s", why);
  if (!copy) return SQLITE_NOMEM;
  sqlite3_free(view->why);
  view->why = copy;
  view->standing = standing;
  return SQLITE_OK;
}

/* Also notices a new function, authorizer or trusted_schema: the expressions need a new test. */
static int watch_schema(View *view) {
  if (!view->watch) {
    Job job = view_job(view);
    view->watch =
        job_prepare(&job, job_text(&job, OWN_SQL_MARK "SELECT 1 FROM \"%w\".sqlite_master WHERE 0",
                                   job.schema));
    LS_TRY(view_end_job(view, &job));
  }
  bool found = false;
  const int status = view_step(view, view->watch, &found);
  if (sqlite3_stmt_status(view->watch, SQLITE_STMTSTATUS_REPREPARE, true) > 0) {
    view->standing = STANDING_UNKNOWN;
    evaluate_close(view);
  }
  return status;
}

static int examine_source(View *view, Job *job, uint64_t recorded) {
  const Definition *definition = &view->annex.definition;
  const Catalog catalog = catalog_read(job, view_name(view), definition->source);
  if (!job_is_sound(job)) return SQLITE_OK;
  view->fingerprint = catalog_fingerprint(&catalog);
  if (view->fingerprint == recorded) {
    view->standing = STANDING_FOLLOWING;
    return SQLITE_OK;
  }
  const Source source = source_read(job, catalog);
  definition_check_source(job, definition, &source);
  triggers_check(job, view, &source);
  if (job_is_sound(job)) {
    view->standing = view->fingerprint == view->verified ? STANDING_VERIFIED : STANDING_DOUBTED;
  } else if (job->status == SQLITE_ERROR) {
    job->status = SQLITE_OK;
    return lose_standing(view, STANDING_ADRIFT, job->problem);
  }
  return SQLITE_OK;
}

static int examine_annex(View *view, Job *job, Bytes bytes) {
  const Annex stored = annex_decode(job, bytes);
  if (!view->defined) job_fail(job, SQLITE_CORRUPT_VTAB, ANNEX_DAMAGED);
  if (!job_is_sound(job)) return SQLITE_OK;
  if (stored.lapse[0]) return lose_standing(view, STANDING_LAPSED, stored.lapse);
  if (stored.declaration != view->declaration) {
    return lose_standing(view, STANDING_ADRIFT, ANNEX_EDITED);
  }
  if (view->standing != STANDING_UNKNOWN) return SQLITE_OK;
  return examine_source(view, job, stored.fingerprint);
}

int standing_look(View *view) {
  Table *table = view->table;
  LS_TRY(watch_schema(view));
  view->feed.replanned = false;
  if (standing_is_lost(view)) view->standing = STANDING_UNKNOWN;
  LS_TRY(table_status(table, store_ready(table->store)));
  if (view->standing != STANDING_UNKNOWN && library_rows(table_library(table, ORDER_LIBRARY)) > 0) {
    return SQLITE_OK;
  }
  Buffer bytes = {0};
  Job job = view_job(view);
  int status = table_status(table, store_read_annex(table->store, &bytes));
  if (status == SQLITE_OK) status = examine_annex(view, &job, buffer_bytes(&bytes));
  buffer_free(&bytes);
  const int ended = view_end_job(view, &job);
  return status == SQLITE_OK ? ended : status;
}

int standing_compare(View *view) {
  sqlite3_stmt *rows = NULL;
  LS_TRY(evaluate_all(view, &rows));
  bool same = false;
  const int status = fill_compare(view, rows, &same);
  sqlite3_finalize(rows);
  if (status != SQLITE_OK && !status_is_refusal(status)) return status;
  refusal_withdraw(
      view->table); /* a row that cannot enter the view is not in it: a rebuild says why */
  if (status != SQLITE_OK || !same)
    return lose_standing(view, STANDING_ADRIFT, "its rows differ from its source's");
  if (view->standing == STANDING_DOUBTED) {
    view->standing = STANDING_VERIFIED;
    view->verified = view->fingerprint;
  }
  return SQLITE_OK;
}

int standing_record(View *view) {
  if (view->standing == STANDING_VERIFIED) {
    LS_TRY(view_record(view, view->fingerprint, ""));
    view->standing = STANDING_FOLLOWING;
  } else if (view->standing == STANDING_ADRIFT) {
    LS_TRY(table_status(view->table, store_clear(view->table->store)));
    LS_TRY(view_record(view, 0, view->why));
    view->standing = STANDING_LAPSED;
  }
  return SQLITE_OK;
}

void standing_roll_back(View *view) {
  if (view->verified || standing_is_lost(view)) view->standing = STANDING_UNKNOWN;
  view->verified = 0;
}

int standing_refuse(View *view) {
  const Shadow *shadow = &view->table->store->shadow;
  const bool attached = !shadow->in_main && sqlite3_stricmp(shadow->schema, "temp") != 0;
  return refuse_row(
      view->table, SQLITE_ERROR,
      sqlite3_mprintf(
          "librarysort view %s is out of date: %s; run SELECT librarysort_rebuild('%q%s%q')",
          shadow->name, view->why, attached ? shadow->schema : "", attached ? "." : "",
          shadow->name));
}
