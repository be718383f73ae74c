#include "query/hidden_list.h"

#include "schema/token.h"

/* Older hosts do not test the rows of a row value's IN at all. */
#define HOST_TESTS_ROW_VALUES 3038000

typedef struct ListHunt {
  sqlite3 *db;
  const char *column;
  bool trusted; /* the SQL is the application's own, and no view's or trigger's */
  Token with;   /* all of the statement's WITH clause, which its subqueries may need */
  unsigned wrongs;
} ListHunt;

/* The left side of an IN: so many values, of which one is the column. */
typedef struct Tested {
  int count;
  int index;
} Tested;

/* The last token of a term: this one, or the ) that closes it. */
static Token end_of_term(Token token) {
  return token_is(token, "(") ? token_beside(token) : token;
}

static Token past_collation(Token token) {
  return token_is(token, "COLLATE") ? token_after(token_after(token)) : token;
}

/* Reads a list in parentheses. The index is the column's first from `from` on, or negative. */
static Tested read_tested(Token token, const char *column, int from) {
  Tested tested = {1, -1};
  for (token = token_after(token); token.kind != TOKEN_END && !token_is(token, ")");
       token = token_after(end_of_term(token))) {
    if (tested.index < 0 && tested.count > from && token_names(token, column) &&
        token_is_among(past_collation(token_after(token)), ", )")) {
      tested.index = tested.count - 1;
    }
    tested.count += token_is(token, ",");
  }
  return tested;
}

/* A query that tests `value` against a 1 with the affinity of `source`, and reads no row of that.
 */
static char *affinity_probe(Token with, Tested tested, Token source, const char *value) {
  Token last = end_of_term(source);
  if (token_is(token_after(last), ".")) last = token_after(token_after(last));
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "%.*sSELECT (", with.size, with.text);
  for (int i = 0; i < tested.count; i++) {
    sqlite3_str_appendf(sql, "%s%s", i ? ", " : "", i == tested.index ? value : "1");
  }
  for (int i = 0; i < tested.count; i++) sqlite3_str_appendall(sql, i ? ", 1" : ") IN (SELECT 1");
  sqlite3_str_appendf(sql, " UNION ALL SELECT * FROM (SELECT * FROM %.*s LIMIT 0))",
                      (int)(last.text - source.text) + last.size, source.text);
  return sqlite3_str_finish(sql);
}

/* Sets `matches` to 0 or 1; or to -1, for a subquery that cannot be run alone. */
static int probe_affinity(const ListHunt *hunt, Tested tested, Token source, const char *value,
                          int *matches) {
  *matches = -1;
  if (!hunt->trusted) return SQLITE_OK;
  char *sql = affinity_probe(hunt->with, tested, source, value);
  sqlite3_stmt *probe = NULL;
  const int status = sql ? sqlite3_prepare_v2(hunt->db, sql, -1, &probe, NULL) : SQLITE_NOMEM;
  sqlite3_free(sql);
  if (status != SQLITE_OK) return status == SQLITE_ERROR ? SQLITE_OK : status;
  if (sqlite3_step(probe) == SQLITE_ROW) *matches = sqlite3_column_int(probe, 0);
  return sqlite3_finalize(probe);
}

/* `token` follows the left side. A list of values has no affinity to lose. */
static int judge_test(ListHunt *hunt, Tested tested, Token token) {
  const Token source = token_after(token);
  if (!token_is(token, "IN") || (tested.count == 1 && HOST_HAS_VTAB_IN)) return SQLITE_OK;
  if (token_is(source, "(") && !token_is_among(token_after(source), "SELECT WITH"))
    return SQLITE_OK;
  const bool untested = tested.count > 1 && !host_is_at_least(HOST_TESTS_ROW_VALUES);
  int plain_matches = 0;
  int other_matches = 0;
  LS_TRY(probe_affinity(hunt, tested, source, "CAST(1 AS TEXT)", &plain_matches));
  LS_TRY(probe_affinity(hunt, tested, source, "'1.0'", &other_matches));
  if (plain_matches != 1) hunt->wrongs |= 1U << SPELLING_PLAIN | 1U << SPELLING_INEXACT;
  if (other_matches != 0) hunt->wrongs |= 1U << SPELLING_INEXACT;
  if (other_matches != untested) hunt->wrongs |= 1U << SPELLING_OTHER;
  return SQLITE_OK;
}

static Token with_clause(const char *sql) {
  const Token first = token_first(sql);
  Token token = first;
  while (token_is(first, "WITH") && token.kind != TOKEN_END &&
         !token_is_among(token, "SELECT VALUES INSERT REPLACE UPDATE DELETE")) {
    token = token_after(end_of_term(token));
  }
  return (Token){TOKEN_WORD, first.text, (int)(token.text - first.text)};
}

static int hunt_in_sql(ListHunt *hunt, const char *sql) {
  hunt->with = with_clause(sql);
  for (Token token = token_first(sql); token.kind != TOKEN_END; token = token_after(token)) {
    const bool listed = token_is(token, "(");
    Tested tested = listed ? read_tested(token, hunt->column, 0)
                           : (Tested){1, token_names(token, hunt->column) - 1};
    while (tested.index >= 0) {
      LS_TRY(judge_test(hunt, tested, past_collation(token_after(end_of_term(token)))));
      tested = listed ? read_tested(token, hunt->column, tested.index + 1) : (Tested){1, -1};
    }
  }
  return SQLITE_OK;
}

static int hunt_in_statements(ListHunt *hunt) {
  for (sqlite3_stmt *statement = sqlite3_next_stmt(hunt->db, NULL); statement;
       statement = sqlite3_next_stmt(hunt->db, statement)) {
    const char *sql = sqlite3_stmt_busy(statement) ? sqlite3_sql(statement) : NULL;
    if (sql) LS_TRY(hunt_in_sql(hunt, sql));
  }
  return SQLITE_OK;
}

static bool sql_names(const char *sql, const char *name) {
  Token token = token_first(sql);
  while (token.kind != TOKEN_END && !token_names(token, name)) token = token_after(token);
  return token.kind != TOKEN_END;
}

/* In the views and triggers that name the table. */
static int hunt_in_schema(ListHunt *hunt, const Shadow *shadow) {
  char *query = sqlite3_mprintf("SELECT sql FROM \"%w\".sqlite_master WHERE rootpage = 0 UNION ALL "
                                "SELECT sql FROM temp.sqlite_master WHERE rootpage = 0",
                                shadow->schema);
  sqlite3_stmt *statement = NULL;
  int status = query ? sqlite3_prepare_v2(hunt->db, query, -1, &statement, NULL) : SQLITE_NOMEM;
  sqlite3_free(query);
  if (status != SQLITE_OK) return status == SQLITE_AUTH ? SQLITE_OK : status;
  hunt->trusted = false;
  while (status == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW) {
    const char *sql = (const char *)sqlite3_column_text(statement, 0);
    if (!sql && sqlite3_errcode(hunt->db) == SQLITE_NOMEM) status = SQLITE_NOMEM;
    if (sql && sql_names(sql, shadow->name)) status = hunt_in_sql(hunt, sql);
  }
  const int finished = sqlite3_finalize(statement);
  return status == SQLITE_OK ? finished : status;
}

int hidden_list_vet(HiddenList *list, Table *table, const Column *column, Spelling spelling) {
  const Shadow *shadow = &table->store->shadow;
  if (list->column != column) {
    ListHunt hunt = {shadow->db, column->name, .trusted = true};
    LS_TRY(hunt_in_statements(&hunt));
    LS_TRY(hunt_in_schema(&hunt, shadow));
    *list = (HiddenList){column, hunt.wrongs};
  }
  /* Only a TEXT column has SQLite write the number out for its test. */
  if (column->affinity != AFFINITY_TEXT) spelling = SPELLING_OTHER;
  if (!(list->wrongs & 1U << spelling)) return SQLITE_OK;
  return table_refuse(
      table, sqlite3_mprintf(
                 "librarysort: IN compares a number with the text in %s.%s, which SQLite gets "
                 "wrong for a virtual table; write +(...) around the whole test, or use a join",
                 shadow->name, column->name));
}
