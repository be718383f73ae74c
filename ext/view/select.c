#include "view/select.h"

bool select_is_view(int count, const char *const *arguments) {
  if (count == 0 || !token_is(token_first(arguments[0]), "SELECT")) return false;
  for (int i = 0; i < count; i++) {
    const Token order = phrase_find(token_after(token_first(arguments[i])).text, "ORDER");
    if (token_is(token_after(order), "BY")) return true;
  }
  return false;
}

static bool starts_clause(Token before, Token token) {
  if (token_is(token, "FROM")) return !token_is(before, "DISTINCT");
  if (token_is(token, "WINDOW")) {
    const Token name = token_after(token);
    return token_is_name(name) && token_is(token_after(name), "AS");
  }
  return token_is_among(token, "WHERE GROUP HAVING ORDER LIMIT UNION EXCEPT INTERSECT ;");
}

/* If `*at` is this keyword, returns what follows it, and moves on to the next clause. */
static const char *take_clause(Job *job, Token *at, const char *keyword) {
  if (!token_is(*at, keyword)) return "";
  const Token first = token_after(*at);
  Token before = *at;
  for (*at = first; at->kind != TOKEN_END && !starts_clause(before, *at); *at = token_beside(*at)) {
    before = *at;
  }
  const char *clause = phrase_cut(job, first, *at);
  if (!clause[0]) job_fail(job, SQLITE_ERROR, "nothing follows %s", keyword);
  return clause;
}

static void refuse_clause(Job *job, Token token) {
  if (token_is_among(token, "GROUP HAVING")) {
    job_fail(job, SQLITE_ERROR,
             "a view cannot have GROUP BY or HAVING; use window columns, or keep the groups in a "
             "table and make a view of that");
  } else if (token_is(token, "LIMIT")) {
    job_fail(job, SQLITE_ERROR, "a view cannot have LIMIT; filter on position when reading it");
  } else if (token_is_among(token, "UNION EXCEPT INTERSECT")) {
    job_fail(job, SQLITE_ERROR, "a view cannot have %.*s; make a view of each table", token.size,
             token.text);
  } else if (token.kind != TOKEN_END) {
    job_fail(job, SQLITE_ERROR, "near \"%.*s\": syntax error", token.size, token.text);
  }
}

static Texts read_items(Job *job, const char *list) {
  const Token first = token_first(list);
  if (token_is(first, "DISTINCT")) {
    job_fail(
        job, SQLITE_ERROR,
        "a view cannot have DISTINCT; leave it out, since the primary key makes rows distinct");
  }
  return phrase_split(job, token_is(first, "ALL") ? token_after(first).text : list);
}

/* Reads `[schema.]table [[AS] alias]`, and returns it without the schema. */
static const char *read_from(Job *job, const char *from, SelectClauses *select) {
  Token table = token_first(from);
  if (!from[0]) job_fail(job, SQLITE_ERROR, "a view needs FROM and a table, before ORDER BY");
  if (token_is(token_after(table), ".")) {
    if (!token_names(table, job->schema)) {
      job_fail(job, SQLITE_ERROR,
               "a view and its source must be in one database; create the view in %s",
               token_name(job, table));
    }
    table = token_after(token_after(table));
  }
  Token rest = token_after(table);
  if (token_is(rest, "AS")) rest = token_after(rest);
  if (token_is_name(rest)) rest = token_after(rest);
  if (phrase_find(from, "JOIN ,").kind != TOKEN_END) {
    job_fail(job, SQLITE_ERROR, "a view cannot have a join; join other tables when reading it");
  } else if (!token_is_name(table) || rest.kind != TOKEN_END) {
    job_fail(job, SQLITE_ERROR, "a view's FROM is the name of one ordinary table, not \"%s\"",
             from);
  }
  select->source = token_name(job, table);
  return table.text;
}

SelectClauses select_read(Job *job, int count, const char *const *arguments) {
  SelectClauses select = {0};
  Texts parts = {0};
  for (int i = 0; i < count; i++) texts_add(job, &parts, arguments[i]);
  Token at = token_first(texts_join(job, &parts, "%s", ", "));
  const char *list = take_clause(job, &at, "SELECT");
  select.items = read_items(job, list);
  const char *table = read_from(job, take_clause(job, &at, "FROM"), &select);
  select.sql = job_text(job, "SELECT %s FROM \"%w\".%s %s", list, job->schema, table, at.text);
  select.where = take_clause(job, &at, "WHERE");
  select.windows = phrase_split(job, take_clause(job, &at, "WINDOW"));
  if (token_is(at, "ORDER")) at = token_after(at);
  select.order = phrase_split(job, take_clause(job, &at, "BY"));
  refuse_clause(job, at);
  return select;
}
