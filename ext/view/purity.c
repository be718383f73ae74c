#include "view/purity.h"

#define GUARD "librarysort_timeless"
#define NOT_TIMELESS "a date function cannot use the clock or the time zone here"

/* Whether a date function's argument asks for either. A modifier is one after the dates. */
static bool is_timely(const char *text, bool modifier) {
  static const char words[][10] = {"now", "subsec", "subsecond", "localtime", "utc"};
  for (size_t i = modifier ? 3 : 0; i < (modifier ? LS_COUNT(words) : 3); i++) {
    if (sqlite3_stricmp(text, words[i]) == 0) return true;
  }
  return false;
}

static void guard_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  const int type = sqlite3_value_type(argv[0]);
  sqlite3_result_value(context, argv[0]);
  if (type != SQLITE_TEXT && type != SQLITE_BLOB) return;
  const char *text = (const char *)sqlite3_value_text(argv[0]);
  if (!text) {
    sqlite3_result_error_nomem(context);
  } else if (is_timely(text, sqlite3_value_int(argv[1]) != 0)) {
    sqlite3_result_error(context, NOT_TIMELESS, -1);
  }
}

int purity_register(sqlite3 *db) {
  return sqlite3_create_function(db, GUARD, 2, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL,
                                 guard_function, NULL, NULL);
}

/* Which of a function's arguments are dates: from `first`, up to but without `end`. */
typedef struct DateFunction {
  char name[10];
  uint32_t first;
  uint32_t end;
} DateFunction;

static const DateFunction *date_function_at(Token token) {
  static const DateFunction functions[] = {
      {"date", 0, 1},      {"time", 0, 1},     {"datetime", 0, 1}, {"julianday", 0, 1},
      {"unixepoch", 0, 1}, {"strftime", 1, 2}, {"timediff", 0, 2}};
  for (size_t i = 0; i < LS_COUNT(functions) && token_is(token_after(token), "("); i++) {
    if (token_names(token, functions[i].name)) return &functions[i];
  }
  return NULL;
}

/* What can be told of an argument before any row is read. */
static bool seems_timely(Job *job, const char *argument, bool modifier) {
  bool timely = false;
  bool literal = true;
  for (Token token = token_first(argument); token.kind != TOKEN_END; token = token_after(token)) {
    timely |= token_is_string(token) && is_timely(token_name(job, token), modifier);
    literal &= !token_is_name(token) || token_is_string(token);
  }
  /* No function may run here: after `0 AND`, the parser drops a call before an index sees it. */
  sqlite3_stmt *constant = literal ? job_prepare(job, job_text(job, "SELECT %s", argument)) : NULL;
  while (job_next_row(job, constant)) timely = is_timely(job_column(job, constant, 0), modifier);
  return timely;
}

static const char *with_guards(Job *job, const char *expression);

static const char *guarded_arguments(Job *job, const DateFunction *function, Token open) {
  Texts arguments = phrase_split(job, phrase_inside(job, open));
  bool timely = arguments.count <= function->first; /* no date means now */
  for (uint32_t i = 0; i < arguments.count; i++) {
    const bool modifier = i >= function->end;
    const char *argument = with_guards(job, arguments.items[i]);
    const bool guarded = i >= function->first;
    timely |= guarded && seems_timely(job, arguments.items[i], modifier);
    arguments.items[i] = guarded ? job_text(job, GUARD "(%s, %d)", argument, modifier) : argument;
  }
  if (timely) job_fail(job, SQLITE_ERROR, NOT_TIMELESS "; store the time in a column");
  return texts_join(job, &arguments, "%s", ", ");
}

/* SQLite has parsed the expression, which bounds the depth of this recursion. */
static const char *with_guards(Job *job, const char *expression) {
  sqlite3_str *guarded = sqlite3_str_new(NULL);
  const char *copied = expression;
  for (Token token = token_first(expression); token.kind != TOKEN_END && job_is_sound(job);
       token = token_after(token)) {
    const DateFunction *function = date_function_at(token);
    if (!function) continue;
    const Token open = token_after(token);
    sqlite3_str_appendf(guarded, "%.*s(%s", (int)(open.text - copied), copied,
                        guarded_arguments(job, function, open));
    token = token_beside(open);
    copied = token.text;
  }
  sqlite3_str_appendall(guarded, copied);
  return job_finish(job, guarded);
}

static void prepare_as_index(Job *job, const char *table, const char *where) {
  uint64_t unused_name = 0;
  sqlite3_randomness(sizeof unused_name, &unused_name);
  sqlite3_stmt *statement = job_prepare(
      job, job_text(job, "CREATE INDEX \"%w\".librarysort_%llx ON \"%w\"(0 + 0) WHERE %s",
                    job->schema, (sqlite3_uint64)unused_name, table, where));
  if (statement && sqlite3_stmt_readonly(statement)) {
    job_fail(job, SQLITE_AUTH, "the authorizer ignores CREATE INDEX");
  }
  /* The parser may have dropped one. Its name can hold a quote, which our tokens would misread. */
  if (statement && sqlite3_bind_parameter_count(statement) > 0) {
    job_fail(job, SQLITE_ERROR, "parameters prohibited");
  }
  sqlite3_finalize(statement);
}

const char *purity_enforce(Job *job, const char *table, const char *expression) {
  Job test = {.db = job->db, .schema = job->schema, .status = job->status};
  /* Only one whole expression passes both: `1); --` and `1) OR (1` pass the first. */
  prepare_as_index(&test, table, job_text(&test, "(%s)", expression));
  prepare_as_index(&test, table, expression);
  if (!job_is_sound(&test)) {
    job_fail(job, test.status, "%s cannot be in a view, as it could not be in an index: %s",
             expression, test.problem);
  }
  job_free(&test);
  return with_guards(job, expression);
}
