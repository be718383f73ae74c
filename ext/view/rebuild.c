#include "view/rebuild.h"

#include "table/admit.h"
#include "table/helpers.h"
#include "table/lookup.h"
#include "table/refuse.h"
#include "view/fill.h"
#include "view/standing.h"
#include "view/triggers.h"

#define REBUILD_POINTER "librarysort_rebuild"

static int refuse_rebuild(View *view, Job *job) {
  const char *problem = job->problem;
  job->status = SQLITE_OK;
  job_fail(job, SQLITE_ERROR, "it cannot be rebuilt, since %s; DROP and CREATE the view", problem);
  return view_end_job(view, job);
}

int rebuild_view(View *view, bool create) {
  const Definition *definition = &view->annex.definition;
  Job job = view_job(view);
  if (!view->defined) job_fail(&job, SQLITE_ERROR, ANNEX_DAMAGED);
  if (view->annex.declaration != view->declaration) job_fail(&job, SQLITE_ERROR, ANNEX_EDITED);
  const Source source = source_read(&job, catalog_read(&job, view_name(view), definition->source));
  definition_check_source(&job, definition, &source);
  if (job.status == SQLITE_ERROR) return refuse_rebuild(view, &job);
  int status = job.status;
  if (status == SQLITE_OK && !create) status = store_clear(view->table->store);
  if (status == SQLITE_OK) status = fill_view(view);
  if (status == SQLITE_OK) {
    triggers_drop(&job, &source.catalog);
    triggers_create(&job, view, &source);
    const Catalog catalog = catalog_read(&job, view_name(view), definition->source);
    if (job_is_sound(&job)) status = view_record(view, catalog_fingerprint(&catalog), "");
  }
  view->standing = STANDING_UNKNOWN;
  view->verified = 0;
  LS_TRY(view_end_job(view, &job));
  return table_status(view->table, status);
}

bool rebuild_is_asked(const View *view, int argc, sqlite3_value **argv) {
  return argc > 1 &&
         sqlite3_value_pointer(argv[FIRST_COLUMN_ARGUMENT + view->table->schema.position],
                               REBUILD_POINTER);
}

/* An INSERT from a SELECT joins the view to the transaction, and has a savepoint of its own. */
static const char *request_of(Job *job, const View *view) {
  const Schema *schema = &view->table->schema;
  return job_text(job, "INSERT INTO \"%w\".\"%w\"(\"%w\") SELECT ?",
                  view->table->store->shadow.schema, view_name(view),
                  schema_sql_name(schema, schema->position));
}

static void send_request(Job *job, const char *request) {
  sqlite3_stmt *statement = job_prepare(job, request);
  if (statement) sqlite3_bind_pointer(statement, 1, job, REBUILD_POINTER, NULL);
  job_run(job, statement);
}

/* Takes a status and a message, which may be NULL, into a job. */
static void job_take_failure(Job *job, int status, char *message) {
  if (status != SQLITE_OK) job_fail(job, status, "%s", message ? message : sqlite3_errstr(status));
  sqlite3_free(message);
}

static void rebuild_named(Job *job, Connection *connection, sqlite3_value *name) {
  Handle handle = {0};
  char *error = NULL;
  const int status = handle_open(connection, name, &handle, &error);
  job_take_failure(job, status, error);
  if (status != SQLITE_OK) return;
  const View *view = (const View *)handle.table->feed;
  if (!view) {
    job_fail(job, SQLITE_ERROR, "%s is a librarysort table, not a view",
             handle.table->store->shadow.name);
  }
  const char *request = view ? request_of(job, view) : "";
  handle_close(&handle); /* a reader that goes on to write would not wait for a lock */
  send_request(job, request);
}

/* Whether the source has triggers that it no longer needs, for a unique index that is gone. */
static int has_spare_triggers(View *view, bool *spare) {
  Job job = view_job(view);
  const Source source =
      source_read(&job, catalog_read(&job, view_name(view), view->annex.definition.source));
  *spare = triggers_check(&job, view, &source) != source.catalog.triggers.names.count;
  return view_end_job(view, &job);
}

typedef enum Need { NEED_NOTHING, NEED_TIDYING, NEED_REBUILD } Need;

static int find_need(View *view, Need *need) {
  LS_TRY(standing_look(view));
  if (view->standing == STANDING_DOUBTED) LS_TRY(standing_compare(view));
  bool untidy = view->standing == STANDING_VERIFIED;
  if (view->standing == STANDING_FOLLOWING) LS_TRY(has_spare_triggers(view, &untidy));
  *need = standing_is_lost(view) ? NEED_REBUILD : untidy ? NEED_TIDYING : NEED_NOTHING;
  return SQLITE_OK;
}

/* Returns whether the view was out of date. One that is right, but slow to use, is not counted. */
static bool rebuild_if_needed(Job *job, Connection *connection, const char *name) {
  Handle handle = {0};
  Need need = NEED_NOTHING;
  const char *request = "";
  int status = handle_try(connection, job->schema, name, &handle);
  View *view = handle.table ? (View *)handle.table->feed : NULL;
  if (status != SQLITE_OK) {
    job_fail(job, status, "%s", sqlite3_errmsg(job->db));
  } else if (view) {
    view->working = true;
    status = find_need(view, &need);
    view->working = false;
    job_take_failure(job, status, table_take_message(view->table, status));
    request = request_of(job, view);
  }
  handle_close(&handle);
  if (need != NEED_NOTHING) send_request(job, request);
  if (need == NEED_TIDYING && (job->status & 0xFF) == SQLITE_READONLY) job->status = SQLITE_OK;
  return need == NEED_REBUILD;
}

static bool declares_view(const char *sql) {
  const Token module = token_after(phrase_find(sql, "USING"));
  return token_names(module, "librarysort") && token_is(token_after(token_after(module)), "SELECT");
}

static Texts list_views(Job *job, const char *schema) {
  Texts names = {0};
  sqlite3_stmt *tables = job_prepare(
      job,
      job_text(job,
               "SELECT name, sql FROM \"%w\".sqlite_master WHERE type = 'table' AND rootpage = 0",
               schema));
  while (job_next_row(job, tables)) {
    if (declares_view(job_column(job, tables, 1)))
      texts_add(job, &names, job_column(job, tables, 0));
  }
  return names;
}

/* A view that cannot be rebuilt fails the job, but does not hold up the others. */
static int64_t rebuild_all(Job *job, Connection *connection) {
  Texts schemas = {0};
  sqlite3_stmt *databases = job_prepare(job, "PRAGMA database_list");
  while (job_next_row(job, databases)) texts_add(job, &schemas, job_column(job, databases, 1));
  int64_t rebuilt = 0;
  Job refused = {0};
  for (uint32_t i = 0; i < schemas.count; i++) {
    const Texts names = list_views(job, schemas.items[i]);
    for (uint32_t n = 0; n < names.count && job_is_sound(job); n++) {
      Job one = {.db = job->db, .schema = schemas.items[i]};
      rebuilt += rebuild_if_needed(&one, connection, names.items[n]);
      const bool own_fault = status_is_refusal(one.status) || one.status == SQLITE_CORRUPT_VTAB;
      if (!job_is_sound(&one)) job_fail(own_fault ? &refused : job, one.status, "%s", one.problem);
      job_free(&one);
    }
  }
  if (!job_is_sound(&refused)) job_fail(job, refused.status, "%s", refused.problem);
  job_free(&refused);
  return rebuilt;
}

static void rebuild_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  Connection *connection = sqlite3_user_data(context);
  Job job = {.db = connection->cache.db};
  const sqlite3_int64 rowid = sqlite3_last_insert_rowid(job.db);
  int64_t rebuilt = 1;
  if (host_runs_a_write(job.db)) {
    job_fail(&job, SQLITE_ERROR,
             "librarysort_rebuild cannot run while a statement is writing; call it in a SELECT of "
             "its own");
  } else if (argc > 0) {
    rebuild_named(&job, connection, argv[0]);
  } else {
    rebuilt = rebuild_all(&job, connection);
  }
  sqlite3_set_last_insert_rowid(job.db, rowid);
  sqlite3_result_int64(context, rebuilt);
  if (!job_is_sound(&job)) helper_fail(context, job.status, job.problem);
  job_free(&job);
}

int rebuild_register(Connection *connection) {
  for (int argc = 0; argc <= 1; argc++) {
    LS_TRY(sqlite3_create_function_v2(
        connection->cache.db, "librarysort_rebuild", argc, SQLITE_UTF8 | SQLITE_DIRECTONLY,
        connection_retain(connection), rebuild_function, NULL, NULL, connection_release));
  }
  return SQLITE_OK;
}
