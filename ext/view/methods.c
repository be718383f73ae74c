#include "view/methods.h"

#include "schema/declaration.h"
#include "table/check.h"
#include "table/refuse.h"
#include "view/evaluate.h"
#include "view/expression.h"
#include "view/follow.h"
#include "view/purity.h"
#include "view/rebuild.h"
#include "view/select.h"
#include "view/standing.h"
#include "view/translate.h"
#include "view/triggers.h"

static void load_annex(View *view, const char *name) {
  Job *job = &view->memory;
  Store *store = NULL;
  Buffer bytes = {0};
  int status =
      store_acquire(&view->table->connection->cache, job->schema, name, (Shape){0}, &store);
  if (status == SQLITE_OK) {
    status = store_read_annex(store, &bytes);
    store_release(store);
  }
  if (status != SQLITE_OK) job_fail(job, status, "%s", sqlite3_errstr(status));
  view->annex = annex_decode(job, buffer_bytes(&bytes));
  buffer_free(&bytes);
}

static void derive_annex(View *view, int count, const char *const *arguments) {
  view->annex = (Annex){.declaration = view->declaration,
                        .lapse = "",
                        .definition = translate_select(&view->memory, count, arguments)};
}

/* Makes the table's schema from the definition, or if that is not sound, a stand-in. */
static int parse_definition(View *view, int encoding) {
  const Definition *definition = &view->annex.definition;
  Table *table = view->table;
  Schema *schema = &table->schema;
  schema_free(schema);
  *schema = (Schema){.shows_windows = true};
  LS_TRY(declaration_parse(view->defined ? (int)definition->arguments.count : 0,
                           definition->arguments.items, encoding, schema, &table->base.zErrMsg));
  const bool fits = schema->width == definition->expressions.count &&
                    schema->declared == schema->width && schema->manual == NO_COLUMN;
  return fits || !view->defined ? SQLITE_OK : SQLITE_ERROR;
}

static int report_constructor(View *view) {
  const Job *job = &view->memory;
  if (job->status == SQLITE_NOMEM) return SQLITE_NOMEM;
  return refuse_row(view->table, job->status, sqlite3_mprintf("librarysort: %s", job->problem));
}

static int define_new(View *view, int count, const char *const *arguments, int encoding) {
  derive_annex(view, count, arguments);
  view->defined = true;
  return job_is_sound(&view->memory) ? parse_definition(view, encoding) : report_constructor(view);
}

/* However damaged the view, it must connect, so that it can be rebuilt or dropped. */
static int define_stored(View *view, const char *name, int count, const char *const *arguments,
                         int encoding) {
  Job *job = &view->memory;
  load_annex(view, name);
  if (job->status == SQLITE_CORRUPT_VTAB) {
    job->status = SQLITE_OK;
    derive_annex(view, count, arguments);
  }
  if (!job_is_sound(job) && job->status != SQLITE_ERROR) return report_constructor(view);
  view->defined = job_is_sound(job);
  const int status = parse_definition(view, encoding);
  if (status != SQLITE_ERROR) return status;
  refusal_withdraw(view->table);
  view->defined = false;
  return parse_definition(view, encoding);
}

/* A SELECT that is no view may still be a table, whose first column has that name. */
static int refuse_bare_select(Table *table, int count, const char *const *arguments, int encoding) {
  if (count == 0 || !token_is(token_first(arguments[0]), "SELECT")) return SQLITE_OK;
  Schema schema = {0};
  const int status = declaration_parse(count, arguments, encoding, &schema, &table->base.zErrMsg);
  schema_free(&schema);
  if (status != SQLITE_ERROR) return status;
  return refuse_row(table, status, sqlite3_mprintf("librarysort: a view needs FROM and ORDER BY"));
}

static int view_open(Table *table, int argc, const char *const *argv, int encoding, bool create) {
  const int count = argc - MODULE_ARGUMENTS;
  const char *const *arguments = argv + MODULE_ARGUMENTS;
  if (!select_is_view(count, arguments))
    return refuse_bare_select(table, count, arguments, encoding);
  View *view = ls_malloc(sizeof *view);
  if (!view) return SQLITE_NOMEM;
  *view = (View){.feed.methods = table->connection->feed_methods,
                 .table = table,
                 .memory = {.db = table->connection->cache.db, .schema = argv[1]}};
  table->feed = &view->feed;
  for (int i = 0; i < count; i++) {
    view->declaration = hash_combine(view->declaration, sql_hash(arguments[i]));
  }
  LS_TRY(create ? define_new(view, count, arguments, encoding)
                : define_stored(view, argv[2], count, arguments, encoding));
  const Definition *definition = &view->annex.definition;
  view->may_fail = expression_may_fail(definition->where);
  for (uint32_t i = 0; i < definition->expressions.count; i++) {
    view->may_fail |= expression_may_fail(definition->expressions.items[i]);
  }
  return SQLITE_OK;
}

static void view_close(Feed *feed) {
  View *view = (View *)feed;
  evaluate_close(view);
  sqlite3_finalize(view->watch);
  buffer_free(&view->notes.keys);
  sqlite3_free(view->why);
  job_free(&view->memory);
  ls_free(view);
}

/* An expression's function could use the view while it is being brought up to date. */
static int begin_work(View *view) {
  if (view->working) {
    return view_fail(view, SQLITE_LOCKED_VTAB,
                     "it cannot be used by a function or callback that its own SQL has set off");
  }
  view->working = true;
  return SQLITE_OK;
}

static int end_work(View *view, int status) {
  view->working = false;
  return status;
}

static int view_create(Feed *feed) {
  View *view = (View *)feed;
  LS_TRY(begin_work(view));
  return end_work(view, rebuild_view(view, true));
}

/* Drops the triggers, and makes them again for a new name if there is one. */
static int view_rename(Feed *feed, const char *name) {
  View *view = (View *)feed;
  Job job = view_job(view);
  const Catalog catalog = catalog_read(&job, view_name(view), "");
  if (name) {
    triggers_rename(&job, &catalog, name);
  } else {
    triggers_drop(&job, &catalog);
  }
  return view_end_job(view, &job);
}

static int view_drop(Feed *feed) {
  return view_rename(feed, NULL);
}

static int view_update(Feed *feed, int argc, sqlite3_value **argv) {
  View *view = (View *)feed;
  if (!view->table->joined) return SQLITE_ABORT_ROLLBACK; /* see table_update() */
  LS_TRY(begin_work(view));
  return end_work(view, rebuild_is_asked(view, argc, argv) ? rebuild_view(view, false)
                                                           : follow_note(view, argc, argv));
}

static int view_refresh(Feed *feed) {
  View *view = (View *)feed;
  LS_TRY(begin_work(view));
  LS_TRY(end_work(view, follow_catch_up(view)));
  return standing_is_lost(view) ? standing_refuse(view) : SQLITE_OK;
}

static int find_fault(View *view, char **damage) {
  view->feed.replanned = true;
  LS_TRY(follow_catch_up(view));
  LS_TRY(table_check(view->table, damage));
  if (*damage || standing_is_lost(view)) return SQLITE_OK;
  return standing_compare(view);
}

static int view_check(Feed *feed, char **damage) {
  View *view = (View *)feed;
  *damage = NULL;
  LS_TRY(begin_work(view));
  int status = end_work(view, find_fault(view, damage));
  if (status == SQLITE_OK && !*damage && standing_is_lost(view)) {
    status = standing_refuse(view);
    if (status == SQLITE_NOMEM) return status;
  } else if (status != SQLITE_CORRUPT_VTAB) {
    return status;
  }
  *damage = table_take_message(view->table, status);
  return *damage ? SQLITE_OK : SQLITE_NOMEM;
}

static int view_hear(Feed *feed, FeedEvent event, int level) {
  return follow_event((View *)feed, event, level);
}

int views_register(Connection *connection) {
  static const FeedMethods methods = {view_open,    view_close,  view_create,
                                      view_drop,    view_rename, view_update,
                                      view_refresh, view_check,  view_hear};
  connection->feed_methods = &methods;
  LS_TRY(purity_register(connection->cache.db));
  return rebuild_register(connection);
}
