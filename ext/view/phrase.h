/*
 * Taking SQL apart by its tokens and parentheses, with no grammar: SQLite judges the syntax. An
 * "outer" token is one that no parentheses enclose.
 */
#ifndef LIBRARYSORT_PHRASE_H
#define LIBRARYSORT_PHRASE_H

#include "schema/token.h"
#include "view/job.h"

static inline bool token_is_string(Token token) {
  return token.kind == TOKEN_QUOTED && token.text[0] == '\'';
}

static inline const char *token_name(Job *job, Token token) {
  return job_adopt(job, token_unquote(token));
}

/* The first outer token that is among `words`, or the end. */
LS_INTERNAL Token phrase_find(const char *phrase, const char *words);

/* The outer token before the one at `text`; or, if there is none, an end at the phrase's start. */
LS_INTERNAL Token phrase_before(const char *phrase, const char *text);

static inline Token phrase_last(const char *phrase) {
  return phrase_before(phrase, phrase + strlen(phrase));
}

/* The tokens from `first` up to but without `end`. */
LS_INTERNAL const char *phrase_cut(Job *job, Token first, Token end);

static inline const char *phrase_until(Job *job, const char *phrase, Token end) {
  return phrase_cut(job, token_first(phrase), end);
}

/* What stands between "(" and its ")". */
static inline const char *phrase_inside(Job *job, Token open) {
  return phrase_cut(job, token_after(open), token_beside(open));
}

/* Splits at the outer commas. */
LS_INTERNAL Texts phrase_split(Job *job, const char *phrase);

/* Leaves out parentheses around the whole, and COLLATE at the end: neither changes a value. */
LS_INTERNAL const char *phrase_bare(Job *job, const char *expression);

/* Splits a term of an order into its expression and what follows: ASC, DESC, NULLS. */
LS_INTERNAL const char *phrase_of_term(Job *job, const char *term, const char **direction);

/* Whether two phrases differ only in spacing, and in the case and quotes of names. */
LS_INTERNAL bool phrases_match(Job *job, const char *a, const char *b);

#endif
