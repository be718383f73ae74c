#include "view/view.h"

#include "table/refuse.h"

int view_fail(View *view, int status, const char *problem) {
  if ((status & 0xFF) == SQLITE_NOMEM) return status;
  return refuse_row(view->table, status,
                    sqlite3_mprintf("librarysort view %s: %s", view_name(view), problem));
}

int view_end_job(View *view, Job *job) {
  const int status = job_is_sound(job) ? SQLITE_OK : view_fail(view, job->status, job->problem);
  job_free(job);
  return status;
}

int view_step(View *view, sqlite3_stmt *statement, bool *found) {
  *found = sqlite3_step(statement) == SQLITE_ROW;
  const int status = *found ? SQLITE_OK : sqlite3_reset(statement);
  if (status == SQLITE_OK) return SQLITE_OK;
  return view_fail(view, status, sqlite3_errmsg(sqlite3_db_handle(statement)));
}

int view_record(View *view, uint64_t fingerprint, const char *lapse) {
  Annex annex = view->annex;
  annex.fingerprint = fingerprint;
  annex.lapse = lapse;
  Buffer bytes = {0};
  int status = annex_encode(&annex, &bytes);
  if (status == SQLITE_OK) status = store_write_annex(view->table->store, buffer_bytes(&bytes));
  buffer_free(&bytes);
  return table_status(view->table, status);
}
