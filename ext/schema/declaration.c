#include "schema/declaration.h"

#include "schema/over.h"

static bool ends_type(Token token) {
  /* Slips such as PRIMAY KEY and TEXT NOCASE would otherwise pass as part of the type. */
  return !token_is_name(token) || parser_refusal(token) ||
         token_is_among(token, "CONSTRAINT PRIMARY NOT NULL COLLATE GENERATED DEFERRABLE ORDER") ||
         token_is_among(token, "BY KEY ASC DESC ROWID NOCASE RTRIM NATSORT NOTNULL NOT_NULL "
                               "PRIMARYKEY PRIMARY_KEY AUTO_INCREMENT");
}

static int skip_constraint_name(Parser *parser) {
  if (!parser_accept(parser, "CONSTRAINT")) return SQLITE_OK;
  if (!token_is_name(parser->token)) return parser_reject_token(parser, "a constraint's name");
  parser_advance(parser);
  return SQLITE_OK;
}

static int skip_type_size(Parser *parser) {
  do {
    if (!parser_accept(parser, "+")) parser_accept(parser, "-");
    if (parser->token.kind != TOKEN_NUMBER) return parser_reject_token(parser, "a number");
    parser_advance(parser);
  } while (parser_accept(parser, ","));
  return token_is(parser->token, ")") ? SQLITE_OK : parser_reject_token(parser, ")");
}

/* As SQLite does, takes a type as it was typed, or only its first word if that is quoted. */
static int parse_type(Parser *parser, Column *column) {
  const Token first = parser->token;
  Token last = {TOKEN_END, first.text, 0};
  for (; !ends_type(parser->token); parser_advance(parser)) last = parser->token;
  if (last.size > 0 && parser_accept(parser, "(")) {
    LS_TRY(skip_type_size(parser));
    last = parser->token;
    parser_advance(parser);
  }
  const Token whole = {TOKEN_WORD, first.text, (int)(last.text - first.text) + last.size};
  column->type = token_unquote(first.kind == TOKEN_QUOTED ? first : whole);
  if (!column->type) return SQLITE_NOMEM;
  column->affinity = affinity_of_type(column->type);
  if (sqlite3_strlike("%HIDDEN%", column->type, 0) != 0) return SQLITE_OK;
  return parser_reject(parser, "HIDDEN is not supported; leave the column out of a view");
}

static int begin_primary_key(Parser *parser) {
  if (schema_row_key(parser->schema)->count == 0) return SQLITE_OK;
  return parser_reject(parser, "more than one primary key; use PRIMARY KEY (a, b)");
}

static int parse_constraint(Parser *parser, Column *column, Term *key_term) {
  LS_TRY(skip_constraint_name(parser));
  if (parser_accept(parser, "COLLATE")) return parse_collation(parser, &column->collation);
  if (parser_accept(parser, "NULL")) return SQLITE_OK;
  if (parser_accept(parser, "NOT")) {
    column->not_null = true;
    return parser_expect(parser, "NULL");
  }
  if (parser_accept(parser, "PRIMARY")) {
    LS_TRY(parser_expect(parser, "KEY"));
    key_term->column = parser->schema->declared - 1;
    key_term->order.descending = parse_direction(parser);
    return begin_primary_key(parser);
  }
  if (token_is_among(parser->token, "ASC DESC")) {
    return parser_reject(parser,
                         "ASC and DESC belong in ORDER BY, after the columns, not in \"%s\"",
                         parser->argument);
  }
  parser_accept_pair(parser, "GENERATED", "ALWAYS");
  return parser_reject_token(parser, "NOT NULL, COLLATE or PRIMARY KEY");
}

static int parse_new_name(Parser *parser, char **name) {
  char *taken = NULL;
  int status = parse_name(parser, "a column's name", &taken);
  if (taken && schema_has_name(parser->schema, taken)) {
    status = parser_reject(parser, "duplicate column name: %s", taken);
  }
  *name = taken;
  return status;
}

static int parse_column(Parser *parser) {
  Schema *schema = parser->schema;
  Column *column = &schema->columns[schema->width++];
  LS_TRY(parse_new_name(parser, &column->name));
  schema_add_sql_column(schema, ROLE_STORED, schema->declared++);
  LS_TRY(parse_type(parser, column));
  Term key_term = {.column = NO_COLUMN};
  while (parser->token.kind != TOKEN_END) LS_TRY(parse_constraint(parser, column, &key_term));
  key_term.order.collation = column->collation;
  if (key_term.column != NO_COLUMN) index_add(&schema->indexes[KEY_LIBRARY], key_term);
  return SQLITE_OK;
}

/* The rest of the argument waits until the columns and the order are known. */
static int name_window(Parser *parser) {
  Schema *schema = parser->schema;
  if (schema->indexes[ORDER_LIBRARY].count > 0) {
    return parser_reject(parser, "put the window column \"%s\" before ORDER BY", parser->argument);
  }
  const int status = parse_new_name(parser, &schema->windows[schema->window_count].name);
  if (schema->shows_windows) schema_add_sql_column(schema, ROLE_WINDOW, schema->window_count);
  schema->window_count++;
  while (parser->token.kind != TOKEN_END) parser_advance(parser);
  return status;
}

static int add_default_columns(const Parser *outer) {
  if (outer->schema->declared > 0) return SQLITE_OK;
  Parser parser = *outer;
  parser_begin(&parser, "key");
  LS_TRY(parse_column(&parser));
  parser_begin(&parser, "value");
  return parse_column(&parser);
}

static int reject_expression(Parser *parser) {
  return parser_reject(parser,
                       "ORDER BY and PRIMARY KEY take only columns, declared before them, not the "
                       "expression in \"%s\"; store its value in a column",
                       parser->argument);
}

static int mark_manual(Parser *parser, Term *term) {
  Schema *schema = parser->schema;
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  if (term->column == NO_COLUMN) {
    return parser_reject(parser, "the rowid cannot be MANUAL; mark an INTEGER column of its own");
  }
  const Column *column = &schema->columns[term->column];
  if (term->order.descending || term->order.collation != column->collation) {
    return parser_reject(parser, "a MANUAL column counts up from 1; leave out DESC and COLLATE");
  }
  if (column->affinity == AFFINITY_TEXT || column->affinity == AFFINITY_REAL) {
    return parser_reject(parser, "a MANUAL column holds integers; declare %s INTEGER",
                         column->name);
  }
  if (index_names(order, term->column)) {
    return parser_reject(parser, "%s is MANUAL, so name it only once in ORDER BY", column->name);
  }
  term->order.collation = COLLATION_BINARY;
  schema->manual = term->column;
  schema->list_terms = order->count;
  return SQLITE_OK;
}

static int parse_term(Parser *parser, uint32_t library) {
  const bool orders = library == ORDER_LIBRARY;
  Term term = {0};
  if (parser_sees_expression(parser)) return reject_expression(parser);
  if (orders && parser->schema->manual != NO_COLUMN) {
    return parser_reject(parser, "MANUAL marks the last term of ORDER BY; remove those after it");
  }
  LS_TRY(parse_term_column(parser, orders, &term));
  LS_TRY(parse_term_order(parser, &term.order));
  if (orders && parser_accept(parser, "MANUAL")) LS_TRY(mark_manual(parser, &term));
  index_add(&parser->schema->indexes[library], term);
  if (!token_is_name(parser->token)) return SQLITE_OK;
  return parser_reject_token(parser, "a term of the form column [COLLATE name] [ASC|DESC]");
}

static int parse_terms(Parser *parser, uint32_t library) {
  LS_TRY(add_default_columns(parser));
  if (!parser_accept(parser, "(")) return parse_term(parser, library);
  do {
    LS_TRY(parse_term(parser, library));
  } while (parser_accept(parser, ","));
  return parser_expect(parser, ")");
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
  if (!parser_accept_pair(parser, "epsilon", "=")) {
    return parser_reject(parser, "unknown option %.*s; the only one is epsilon", name.size,
                         name.text);
  }
  if (parser->has_epsilon) return parser_reject(parser, "epsilon is given twice");
  parser->has_epsilon = true;
  parser->schema->shape.epsilon = thousandths_of(parser->token);
  parser_advance(parser);
  if (parser->schema->shape.epsilon && parser->token.kind == TOKEN_END) return SQLITE_OK;
  return parser_reject(parser, "epsilon must be a decimal number from 0.05 to 4, in \"%s\"",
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
  LS_TRY(parser_expect(parser, "PRIMARY"));
  LS_TRY(parser_expect(parser, "KEY"));
  LS_TRY(begin_primary_key(parser));
  if (!token_is(parser->token, "(")) return parser_reject_token(parser, "(");
  return parse_terms(parser, KEY_LIBRARY);
}

static int parse_argument(Parser *parser) {
  const bool ordered = parser->schema->indexes[ORDER_LIBRARY].count > 0;
  if (token_is(token_after(parser->token), "=")) return parse_option(parser);
  if (parser_accept_pair(parser, "WITHOUT", "ROWID")) {
    return parser_reject(parser,
                         "WITHOUT ROWID is not needed; any key but an INTEGER one implies it");
  }
  if (!ordered && token_is(parser->token, "STRICT") &&
      token_after(parser->token).kind == TOKEN_END) {
    return parser_reject(
        parser,
        "STRICT is not supported; check typeof() before writing, or quote it to name a column");
  }
  if (is_misspelled_order_by(parser)) return parser_reject_token(parser, "ORDER BY");
  if (parser_accept(parser, "ORDER")) {
    LS_TRY(parser_expect(parser, "BY"));
    return ordered ? parser_reject(parser, "ORDER BY is given twice")
                   : parse_terms(parser, ORDER_LIBRARY);
  }
  if (token_is_among(parser->token, "CONSTRAINT PRIMARY")) return parse_primary_key(parser);
  if (over_is_in(parser->argument)) return name_window(parser);
  return ordered ? parse_term(parser, ORDER_LIBRARY) : parse_column(parser);
}

/* A list has an order of its own only if the row key leaves that open. */
static int check_manual(Parser *parser) {
  const Schema *schema = parser->schema;
  if (schema->manual == NO_COLUMN) return SQLITE_OK;
  const char *name = schema->columns[schema->manual].name;
  if (index_names(schema_row_key(schema), schema->manual)) {
    return parser_reject(
        parser, "%s is MANUAL, so it changes as other rows move; leave it out of the PRIMARY KEY",
        name);
  }
  if (index_names(&schema->indexes[ORDER_LIBRARY], schema->manual)) return SQLITE_OK;
  return parser_reject(parser,
                       "the terms before %s MANUAL hold the whole row key, so each list would have "
                       "one row; leave one out",
                       name);
}

static int complete_schema(Parser *parser) {
  Schema *schema = parser->schema;
  LS_TRY(add_default_columns(parser));
  if (schema_has_name(schema, "position") && schema_has_name(schema, "_position_")) {
    return parser_reject(parser,
                         "the hidden column needs one of the names position and _position_");
  }
  const int status = schema_complete(schema);
  if (status != SQLITE_ERROR) return status == SQLITE_OK ? check_manual(parser) : status;
  return parser_reject(parser, "no such column: rowid; a table with this primary key has none");
}

int declaration_parse(int count, const char *const *arguments, int encoding, Schema *schema,
                      char **error) {
  Parser parser = {.schema = schema, .error = error};
  schema->shape = (Shape){.epsilon = EPSILON_DEFAULT, .encoding = encoding};
  LS_TRY(schema_reserve(schema, (uint32_t)count + 2));
  for (int i = 0; i < count; i++) {
    parser_begin(&parser, arguments[i]);
    LS_TRY(parse_argument(&parser));
    if (parser.token.kind != TOKEN_END) return parser_reject_token(&parser, "a comma");
  }
  LS_TRY(complete_schema(&parser));
  WindowColumn *window = schema->windows;
  for (int i = 0; i < count; i++) {
    parser_begin(&parser, arguments[i]);
    if (over_is_in(arguments[i])) LS_TRY(over_parse(&parser, window++));
  }
  return SQLITE_OK;
}
