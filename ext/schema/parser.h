/* Reading one argument of a declaration, token by token, and saying what is wrong with it. */
#ifndef LIBRARYSORT_PARSER_H
#define LIBRARYSORT_PARSER_H

#include "schema/schema.h"
#include "schema/token.h"

typedef struct Parser {
  Schema *schema;
  const char *argument;
  Token token;
  bool has_epsilon;
  char **error;
} Parser;

static inline void parser_begin(Parser *parser, const char *argument) {
  parser->argument = argument;
  parser->token = token_first(argument);
}

static inline void parser_advance(Parser *parser) {
  parser->token = token_after(parser->token);
}

/* These two pass over what they are given, if it comes next. */
LS_INTERNAL bool parser_accept(Parser *parser, const char *text);
LS_INTERNAL bool parser_accept_pair(Parser *parser, const char *first, const char *second);
LS_INTERNAL int parser_expect(Parser *parser, const char *text);

/* These two set the error, and return SQLITE_ERROR or SQLITE_NOMEM. */
LS_INTERNAL int parser_reject(Parser *parser, const char *format, ...);
LS_INTERNAL int parser_reject_token(Parser *parser, const char *expected);

/* What to tell a user who types a keyword that the table cannot honour; or NULL. */
LS_INTERNAL const char *parser_refusal(Token token);

/* Sets `name`, from sqlite3_malloc(). */
LS_INTERNAL int parse_name(Parser *parser, const char *expected, char **name);
LS_INTERNAL int parse_collation(Parser *parser, Collation *collation);

/* Passes over ASC or DESC, and says whether it was DESC. */
LS_INTERNAL bool parse_direction(Parser *parser);

/* Whether what comes next is more than a column's name. */
LS_INTERNAL bool parser_sees_expression(const Parser *parser);

/* Sets a term's column, which is NO_COLUMN for the rowid, and that column's collation. */
LS_INTERNAL int parse_term_column(Parser *parser, bool may_be_rowid, Term *term);

/* Reads what follows a term's column: [COLLATE name] [ASC|DESC] [NULLS ...]. */
LS_INTERNAL int parse_term_order(Parser *parser, KeyOrder *order);

#endif
