#include "schema/declaration.h"

#include "schema/token.h"

#include <stdarg.h>

typedef struct Parser {
  Schema *schema;
  const char *argument;
  Token token;
  bool has_epsilon;
  char **error;
} Parser;

static int reject(Parser *parser, const char *format, ...) {
  va_list values;
  va_start(values, format);
  char *cause = sqlite3_vmprintf(format, values);
  va_end(values);
  if (cause) *parser->error = sqlite3_mprintf("librarysort: %s", cause);
  sqlite3_free(cause);
  return *parser->error ? SQLITE_ERROR : SQLITE_NOMEM;
}

static void advance(Parser *parser) {
  parser->token = token_after(parser->token);
}

static bool accept_token(Parser *parser, const char *text) {
  const bool found = token_is(parser->token, text);
  if (found) advance(parser);
  return found;
}

static bool accept_pair(Parser *parser, const char *first, const char *second) {
  if (!token_is(parser->token, first) || !token_is(token_after(parser->token), second))
    return false;
  parser->token = token_after(token_after(parser->token));
  return true;
}

/* What to tell a user who types a keyword that the table cannot honour; or NULL. */
static const char *refusal_of(Token token) {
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

static int reject_token(Parser *parser, const char *expected) {
  const Token token = parser->token;
  const char *refusal = refusal_of(token);
  if (refusal) return reject(parser, "%s", refusal);
  if (token_is(token, "ORDER") && token_is(token_after(token), "BY")) {
    return reject(parser, "put a comma before ORDER BY");
  }
  if (token.kind == TOKEN_END) {
    return reject(parser, "expected %s after \"%s\"", expected, parser->argument);
  }
  return reject(parser, "expected %s, not \"%.*s\", in \"%s\"", expected, token.size, token.text,
                parser->argument);
}

static int expect_token(Parser *parser, const char *text) {
  return accept_token(parser, text) ? SQLITE_OK : reject_token(parser, text);
}

static bool ends_type(Token token) {
  /* Slips such as PRIMAY KEY and TEXT NOCASE would otherwise pass as part of the type. */
  return !token_is_name(token) || refusal_of(token) ||
         token_is_among(token, "CONSTRAINT PRIMARY NOT NULL COLLATE GENERATED DEFERRABLE ORDER") ||
         token_is_among(token, "BY KEY ASC DESC ROWID NOCASE RTRIM NATSORT NOTNULL NOT_NULL "
                               "PRIMARYKEY PRIMARY_KEY AUTO_INCREMENT");
}

static int take_name(Parser *parser, const char *expected, char **name) {
  if (!token_is_name(parser->token) || refusal_of(parser->token)) {
    return reject_token(parser, expected);
  }
  *name = token_unquote(parser->token);
  advance(parser);
  return *name ? SQLITE_OK : SQLITE_NOMEM;
}

static int parse_collation(Parser *parser, Collation *collation) {
  char *name = NULL;
  int status = take_name(parser, "a collation", &name);
  if (name && !collation_find((Bytes){(const uint8_t *)name, strlen(name)}, collation)) {
    status =
        reject(parser, "COLLATE %s is not supported; use BINARY, NOCASE, RTRIM or NATSORT", name);
  }
  sqlite3_free(name);
  return status;
}

static bool parse_direction(Parser *parser) {
  return !accept_token(parser, "ASC") && accept_token(parser, "DESC");
}

static int skip_constraint_name(Parser *parser) {
  if (!accept_token(parser, "CONSTRAINT")) return SQLITE_OK;
  if (!token_is_name(parser->token)) return reject_token(parser, "a constraint's name");
  advance(parser);
  return SQLITE_OK;
}

static int skip_type_size(Parser *parser) {
  do {
    if (!accept_token(parser, "+")) accept_token(parser, "-");
    if (parser->token.kind != TOKEN_NUMBER) return reject_token(parser, "a number");
    advance(parser);
  } while (accept_token(parser, ","));
  return token_is(parser->token, ")") ? SQLITE_OK : reject_token(parser, ")");
}

/* As SQLite does, takes a type as it was typed, or only its first word if that is quoted. */
static int parse_type(Parser *parser, Column *column) {
  const Token first = parser->token;
  Token last = {TOKEN_END, first.text, 0};
  for (; !ends_type(parser->token); advance(parser)) last = parser->token;
  if (last.size > 0 && accept_token(parser, "(")) {
    LS_TRY(skip_type_size(parser));
    last = parser->token;
    advance(parser);
  }
  const Token whole = {TOKEN_WORD, first.text, (int)(last.text - first.text) + last.size};
  column->type = token_unquote(first.kind == TOKEN_QUOTED ? first : whole);
  if (!column->type) return SQLITE_NOMEM;
  column->affinity = affinity_of_type(column->type);
  if (sqlite3_strlike("%HIDDEN%", column->type, 0) != 0) return SQLITE_OK;
  return reject(parser, "HIDDEN is not supported; leave the column out of a view");
}

static int begin_primary_key(Parser *parser) {
  if (schema_row_key(parser->schema)->count == 0) return SQLITE_OK;
  return reject(parser, "more than one primary key; use PRIMARY KEY (a, b)");
}

static int parse_constraint(Parser *parser, Column *column, Term *key_term) {
  LS_TRY(skip_constraint_name(parser));
  if (accept_token(parser, "COLLATE")) return parse_collation(parser, &column->collation);
  if (accept_token(parser, "NULL")) return SQLITE_OK;
  if (accept_token(parser, "NOT")) {
    column->not_null = true;
    return expect_token(parser, "NULL");
  }
  if (accept_token(parser, "PRIMARY")) {
    LS_TRY(expect_token(parser, "KEY"));
    key_term->column = parser->schema->declared - 1;
    key_term->order.descending = parse_direction(parser);
    return begin_primary_key(parser);
  }
  if (token_is_among(parser->token, "ASC DESC")) {
    return reject(parser, "ASC and DESC belong in ORDER BY, after the columns, not in \"%s\"",
                  parser->argument);
  }
  accept_pair(parser, "GENERATED", "ALWAYS");
  return reject_token(parser, "NOT NULL, COLLATE or PRIMARY KEY");
}

static int parse_column(Parser *parser) {
  Schema *schema = parser->schema;
  Column *column = &schema->columns[schema->width++];
  LS_TRY(take_name(parser, "a column's name", &column->name));
  if (schema_find_column(schema, column->name) != NO_COLUMN) {
    return reject(parser, "duplicate column name: %s", column->name);
  }
  schema->declared++;
  LS_TRY(parse_type(parser, column));
  Term key_term = {.column = NO_COLUMN};
  while (parser->token.kind != TOKEN_END) LS_TRY(parse_constraint(parser, column, &key_term));
  key_term.order.collation = column->collation;
  if (key_term.column != NO_COLUMN) index_add(&schema->indexes[KEY_LIBRARY], key_term);
  return SQLITE_OK;
}

static void begin_argument(Parser *parser, const char *argument) {
  parser->argument = argument;
  parser->token = token_first(argument);
}

static int add_default_columns(const Parser *outer) {
  if (outer->schema->declared > 0) return SQLITE_OK;
  Parser parser = *outer;
  begin_argument(&parser, "key");
  LS_TRY(parse_column(&parser));
  begin_argument(&parser, "value");
  return parse_column(&parser);
}

static int reject_expression(Parser *parser) {
  return reject(parser,
                "ORDER BY and PRIMARY KEY take only columns, declared before them, not the "
                "expression in \"%s\"; store its value in a column",
                parser->argument);
}

static int parse_term_column(Parser *parser, bool may_be_rowid, Term *term) {
  const Token token = parser->token;
  const Token next = token_after(token);
  if (token.kind == TOKEN_END) return reject_token(parser, "a column's name");
  if (!token_is_name(token) || token_is_among(token, "CASE NOT NULL") ||
      (next.kind == TOKEN_SYMBOL && !token_is(next, ",") && !token_is(next, ")"))) {
    return reject_expression(parser);
  }
  char *name = NULL;
  LS_TRY(take_name(parser, "a column's name", &name));
  term->column = schema_find_column(parser->schema, name);
  int status = SQLITE_OK;
  if (term->column != NO_COLUMN) {
    term->order.collation = parser->schema->columns[term->column].collation;
  } else if (!may_be_rowid ||
             !token_is_among((Token){TOKEN_WORD, name, (int)strlen(name)}, "rowid _rowid_ oid")) {
    status =
        reject(parser, "no such column: %s; columns come before ORDER BY and PRIMARY KEY", name);
  }
  sqlite3_free(name);
  return status;
}

static int parse_term(Parser *parser, uint32_t library) {
  Term term = {0};
  LS_TRY(parse_term_column(parser, library == ORDER_LIBRARY, &term));
  if (accept_token(parser, "COLLATE")) LS_TRY(parse_collation(parser, &term.order.collation));
  term.order.descending = parse_direction(parser);
  if (accept_token(parser, "NULLS") &&
      !accept_token(parser, term.order.descending ? "LAST" : "FIRST")) {
    return reject(parser, "NULLS FIRST and NULLS LAST cannot move NULL from its usual place; order "
                          "first by a column that says whether the value is NULL");
  }
  index_add(&parser->schema->indexes[library], term);
  if (!token_is_name(parser->token)) return SQLITE_OK;
  return reject_token(parser, "a term of the form column [COLLATE name] [ASC|DESC]");
}

static int parse_terms(Parser *parser, uint32_t library) {
  LS_TRY(add_default_columns(parser));
  if (!accept_token(parser, "(")) return parse_term(parser, library);
  do {
    LS_TRY(parse_term(parser, library));
  } while (accept_token(parser, ","));
  return expect_token(parser, ")");
}

/* A decimal number in thousandths, rounded; or 0. The C library would go by the locale. */
static uint32_t thousandths_of(Token token) {
  const int quotes = token.kind == TOKEN_QUOTED;
  uint32_t number = 0; /* in ten-thousandths */
  uint32_t unit = 0;
  bool fraction = false;
  for (int i = quotes; i < token.size - quotes; i++) {
    const uint8_t c = (uint8_t)token.text[i];
    if (c == '.' && !fraction) {
      fraction = true;
      unit = 10 * EPSILON_UNIT;
    } else if (!ascii_is_digit(c) || number > 10 * EPSILON_MAX) {
      return 0;
    } else if (fraction) {
      unit /= 10;
      number += (uint32_t)(c - '0') * unit;
    } else {
      number = 10 * number + (uint32_t)(c - '0') * 10 * EPSILON_UNIT;
    }
  }
  return number < 10 * EPSILON_MIN || number > 10 * EPSILON_MAX ? 0 : (number + 5) / 10;
}

static int parse_option(Parser *parser) {
  const Token name = parser->token;
  if (!accept_pair(parser, "epsilon", "=")) {
    return reject(parser, "unknown option %.*s; the only one is epsilon", name.size, name.text);
  }
  if (parser->has_epsilon) return reject(parser, "epsilon is given twice");
  parser->has_epsilon = true;
  parser->schema->shape.epsilon = thousandths_of(parser->token);
  advance(parser);
  if (parser->schema->shape.epsilon && parser->token.kind == TOKEN_END) return SQLITE_OK;
  return reject(parser, "epsilon must be a decimal number from 0.05 to 4, in \"%s\"",
                parser->argument);
}

/* ORDERBY a, which would otherwise pass as a column of type a. */
static bool is_misspelled_order_by(const Parser *parser) {
  if (!token_is_among(parser->token, "ORDERBY ORDER_BY")) return false;
  for (uint32_t i = 0; i < parser->schema->declared; i++) {
    if (token_is(token_after(parser->token), parser->schema->columns[i].name)) return true;
  }
  return false;
}

static int parse_primary_key(Parser *parser) {
  LS_TRY(skip_constraint_name(parser));
  LS_TRY(expect_token(parser, "PRIMARY"));
  LS_TRY(expect_token(parser, "KEY"));
  LS_TRY(begin_primary_key(parser));
  if (!token_is(parser->token, "(")) return reject_token(parser, "(");
  return parse_terms(parser, KEY_LIBRARY);
}

static int parse_argument(Parser *parser) {
  const bool ordered = parser->schema->indexes[ORDER_LIBRARY].count > 0;
  if (token_is(token_after(parser->token), "=")) return parse_option(parser);
  if (accept_pair(parser, "WITHOUT", "ROWID")) {
    return reject(parser, "WITHOUT ROWID is not needed; any key but an INTEGER one implies it");
  }
  if (!ordered && token_is(parser->token, "STRICT") &&
      token_after(parser->token).kind == TOKEN_END) {
    return reject(
        parser,
        "STRICT is not supported; check typeof() before writing, or quote it to name a column");
  }
  if (is_misspelled_order_by(parser)) return reject_token(parser, "ORDER BY");
  if (accept_token(parser, "ORDER")) {
    LS_TRY(expect_token(parser, "BY"));
    return ordered ? reject(parser, "ORDER BY is given twice") : parse_terms(parser, ORDER_LIBRARY);
  }
  if (token_is_among(parser->token, "CONSTRAINT PRIMARY")) return parse_primary_key(parser);
  return ordered ? parse_term(parser, ORDER_LIBRARY) : parse_column(parser);
}

int declaration_parse(int count, const char *const *arguments, int encoding, Schema *schema,
                      char **error) {
  Parser parser = {.schema = schema, .error = error};
  schema->shape = (Shape){.epsilon = EPSILON_DEFAULT, .encoding = encoding};
  LS_TRY(schema_reserve(schema, (uint32_t)count + 2));
  for (int i = 0; i < count; i++) {
    begin_argument(&parser, arguments[i]);
    LS_TRY(parse_argument(&parser));
    if (parser.token.kind != TOKEN_END) return reject_token(&parser, "a comma");
  }
  LS_TRY(add_default_columns(&parser));
  if (schema_find_column(schema, "position") != NO_COLUMN &&
      schema_find_column(schema, "_position_") != NO_COLUMN) {
    return reject(&parser, "the hidden column needs one of the names position and _position_");
  }
  const int status = schema_complete(schema);
  if (status != SQLITE_ERROR) return status;
  return reject(&parser, "no such column: rowid; a table with this primary key has none");
}
