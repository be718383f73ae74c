/* Splitting a module argument into SQL tokens. */
#ifndef LIBRARYSORT_TOKEN_H
#define LIBRARYSORT_TOKEN_H

#include "base/host.h"

typedef enum TokenKind {
  TOKEN_END,
  TOKEN_WORD,
  TOKEN_QUOTED,
  TOKEN_NUMBER,
  TOKEN_SYMBOL
} TokenKind;

typedef struct Token {
  TokenKind kind;
  const char *text; /* with its quotes */
  int size;
} Token;

/* The first token of `text`, past spaces and comments. */
LS_INTERNAL Token token_first(const char *text);

static inline Token token_after(Token token) {
  return token_first(token.text + token.size);
}

/* The next token that is as deep in parentheses as this one. After "(", that is its ")". */
LS_INTERNAL Token token_beside(Token token);

/* Whether the token is this keyword or symbol, in any letter case, and not quoted. */
LS_INTERNAL bool token_is(Token token, const char *text);

/* As token_is(), for any of the words in a list with a space between each two. */
LS_INTERNAL bool token_is_among(Token token, const char *words);

static inline bool token_is_name(Token token) {
  return token.kind == TOKEN_WORD || token.kind == TOKEN_QUOTED;
}

/* Whether the token is this name, quoted or not, in any letter case. */
LS_INTERNAL bool token_names(Token token, const char *name);

/* The token without its quotes, from sqlite3_malloc(); or NULL. */
LS_INTERNAL char *token_unquote(Token token);

#endif
