#include "schema/parser.h"

#include <stdarg.h>

int parser_reject(Parser *parser, const char *format, ...) {
  va_list values;
  va_start(values, format);
  char *cause = sqlite3_vmprintf(format, values);
  va_end(values);
  if (cause) *parser->error = sqlite3_mprintf("librarysort: %s", cause);
  sqlite3_free(cause);
  return *parser->error ? SQLITE_ERROR : SQLITE_NOMEM;
}

bool parser_accept(Parser *parser, const char *text) {
  const bool found = token_is(parser->token, text);
  if (found) parser_advance(parser);
  return found;
}

bool parser_accept_pair(Parser *parser, const char *first, const char *second) {
  if (!token_is(parser->token, first) || !token_is(token_after(parser->token), second))
    return false;
  parser->token = token_after(token_after(parser->token));
  return true;
}

const char *parser_refusal(Token token) {
  static const struct {
    char keyword[14];
    char advice[96];
  } refusals[] = {
      {"DEFAULT", "DEFAULT is not supported; give the value in the INSERT"},
      {"CHECK", "CHECK is not supported; test the value before writing it"},
      {"UNIQUE", "UNIQUE is not supported; make those columns the PRIMARY KEY"},
      {"REFERENCES", "REFERENCES is not supported; keep the link with triggers on the parent"},
      {"FOREIGN", "FOREIGN KEY is not supported; keep the link with triggers on the parent"},
      {"AUTOINCREMENT", "AUTOINCREMENT is not supported; use a plain INTEGER PRIMARY KEY"},
      {"AS", "generated columns are not supported; compute the value in a view"},
      {"ON", "ON CONFLICT is not supported; use INSERT OR and UPDATE OR"},
  };
  for (size_t i = 0; i < LS_COUNT(refusals); i++) {
    if (token_is(token, refusals[i].keyword)) return refusals[i].advice;
  }
  return NULL;
}

int parser_reject_token(Parser *parser, const char *expected) {
  const Token token = parser->token;
  const char *refusal = parser_refusal(token);
  if (refusal) return parser_reject(parser, "%s", refusal);
  if (token_is(token, "ORDER") && token_is(token_after(token), "BY")) {
    return parser_reject(parser, "put a comma before ORDER BY");
  }
  if (token.kind == TOKEN_END) {
    return parser_reject(parser, "expected %s after \"%s\"", expected, parser->argument);
  }
  return parser_reject(parser, "expected %s, not \"%.*s\", in \"%s\"", expected, token.size,
                       token.text, parser->argument);
}

int parser_expect(Parser *parser, const char *text) {
  return parser_accept(parser, text) ? SQLITE_OK : parser_reject_token(parser, text);
}

int parse_name(Parser *parser, const char *expected, char **name) {
  if (!token_is_name(parser->token) || parser_refusal(parser->token)) {
    return parser_reject_token(parser, expected);
  }
  *name = token_unquote(parser->token);
  parser_advance(parser);
  return *name ? SQLITE_OK : SQLITE_NOMEM;
}

int parse_collation(Parser *parser, Collation *collation) {
  char *name = NULL;
  int status = parse_name(parser, "a collation", &name);
  if (name && !collation_find((Bytes){(const uint8_t *)name, strlen(name)}, collation)) {
    status = parser_reject(
        parser, "COLLATE %s is not supported; use BINARY, NOCASE, RTRIM or NATSORT", name);
  }
  sqlite3_free(name);
  return status;
}

bool parse_direction(Parser *parser) {
  return !parser_accept(parser, "ASC") && parser_accept(parser, "DESC");
}

bool parser_sees_expression(const Parser *parser) {
  const Token token = parser->token;
  const Token next = token_after(token);
  if (token.kind == TOKEN_END) return false;
  return !token_is_name(token) || token_is_among(token, "CASE NOT NULL") ||
         (next.kind == TOKEN_SYMBOL && !token_is(next, ",") && !token_is(next, ")"));
}

static int find_term_column(Parser *parser, const char *name, bool may_be_rowid, Term *term) {
  term->column = schema_find_column(parser->schema, name);
  if (term->column != NO_COLUMN) {
    term->order.collation = parser->schema->columns[term->column].collation;
    return SQLITE_OK;
  }
  if (schema_has_name(parser->schema, name)) {
    return parser_reject(parser, "%s is a window column; name a stored column in \"%s\"", name,
                         parser->argument);
  }
  const Token word = {TOKEN_WORD, name, (int)strlen(name)};
  if (may_be_rowid && token_is_among(word, "rowid _rowid_ oid")) return SQLITE_OK;
  if (parser->schema->position > 0) { /* which is set once all the columns have been read */
    return parser_reject(parser, "no such column: %s, in \"%s\"", name, parser->argument);
  }
  return parser_reject(parser, "no such column: %s; columns come before ORDER BY and PRIMARY KEY",
                       name);
}

int parse_term_column(Parser *parser, bool may_be_rowid, Term *term) {
  char *name = NULL;
  int status = parse_name(parser, "a column's name", &name);
  if (name) status = find_term_column(parser, name, may_be_rowid, term);
  sqlite3_free(name);
  return status;
}

int parse_term_order(Parser *parser, KeyOrder *order) {
  if (parser_accept(parser, "COLLATE")) LS_TRY(parse_collation(parser, &order->collation));
  order->descending = parse_direction(parser);
  if (!parser_accept(parser, "NULLS")) return SQLITE_OK;
  if (parser_accept(parser, order->descending ? "LAST" : "FIRST")) return SQLITE_OK;
  return parser_reject(parser,
                       "NULLS FIRST and NULLS LAST cannot move NULL from its usual place; order "
                       "first by a column that says whether the value is NULL");
}
