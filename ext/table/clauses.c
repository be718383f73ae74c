#include "table/clauses.h"

#include "schema/token.h"

static const char *sql_of_sole_writer(sqlite3 *db) {
  sqlite3_stmt *writer = NULL;
  for (sqlite3_stmt *each = NULL; (each = sqlite3_next_stmt(db, each));) {
    if (!sqlite3_stmt_busy(each) || sqlite3_stmt_readonly(each)) continue;
    if (writer) return NULL;
    writer = each;
  }
  return writer ? sqlite3_sql(writer) : NULL;
}

/* The first of these keywords from `token` on that is outside parentheses, or the end. */
static Token find_keyword(Token token, const char *keywords) {
  for (int depth = 0; token.kind != TOKEN_END; token = token_after(token)) {
    depth += token_is(token, "(") - token_is(token, ")");
    if (depth == 0 && token.kind == TOKEN_WORD && token_is_among(token, keywords)) break;
    /* These are followed by a parameter's name, and by the FROM of an operator. */
    if (token_is_among(token, ": @ DISTINCT")) token = token_after(token);
  }
  return token;
}

static Token name_after_update(Token update) {
  Token name = token_after(update);
  if (token_is(name, "OR")) name = token_after(token_after(name));
  return token_is(token_after(name), ".") ? token_after(token_after(name)) : name;
}

UpdateClauses running_update_clauses(sqlite3 *db, const char *table) {
  const char *sql = sql_of_sole_writer(db);
  const Token verb = find_keyword(token_first(sql ? sql : ""), "UPDATE INTO DELETE");
  if (!token_is(verb, "UPDATE") || !token_names(name_after_update(verb), table)) {
    return (UpdateClauses){0};
  }
  const Token from = find_keyword(verb, "FROM");
  return (UpdateClauses){from.kind != TOKEN_END, find_keyword(from, "LIMIT").kind != TOKEN_END};
}

bool host_may_parse_update_limit(void) {
#if defined(SQLITE_OMIT_COMPILEOPTION_DIAGS)
  return true;
#else
#ifndef SQLITE_CORE
  if (!sqlite3_compileoption_used) return true;
#endif
  return sqlite3_compileoption_used("ENABLE_UPDATE_DELETE_LIMIT");
#endif
}
