#include "view/phrase.h"

Token phrase_find(const char *phrase, const char *words) {
  Token token = token_first(phrase);
  while (token.kind != TOKEN_END && !token_is_among(token, words)) token = token_beside(token);
  return token;
}

Token phrase_before(const char *phrase, const char *text) {
  Token before = {TOKEN_END, phrase, 0};
  for (Token token = token_first(phrase); token.kind != TOKEN_END && token.text < text;
       token = token_beside(token)) {
    before = token;
  }
  return before;
}

const char *phrase_cut(Job *job, Token first, Token end) {
  const char *past = first.text; /* not `end`, since a comment before that would run on */
  for (Token token = first; token.kind != TOKEN_END && token.text < end.text;
       token = token_after(token)) {
    past = token.text + token.size;
  }
  return job_text(job, "%.*s", (int)(past - first.text), first.text);
}

Texts phrase_split(Job *job, const char *phrase) {
  Texts parts = {0};
  for (Token first = token_first(phrase); first.kind != TOKEN_END;) {
    const Token comma = phrase_find(first.text, ",");
    texts_add(job, &parts, phrase_cut(job, first, comma));
    first = token_after(comma);
  }
  return parts;
}

const char *phrase_bare(Job *job, const char *expression) {
  for (;;) {
    const Token first = token_first(expression);
    const Token before_last = phrase_before(expression, phrase_last(expression).text);
    if (token_is(before_last, "COLLATE")) {
      expression = phrase_until(job, expression, before_last);
    } else if (token_is(first, "(") && token_after(token_beside(first)).kind == TOKEN_END) {
      expression = phrase_inside(job, first);
    } else {
      return expression;
    }
  }
}

const char *phrase_of_term(Job *job, const char *term, const char **direction) {
  Token end = token_first(term + strlen(term));
  const Token nulls = phrase_before(term, phrase_last(term).text);
  if (token_is(nulls, "NULLS") && token_is_among(token_after(nulls), "FIRST LAST")) end = nulls;
  const Token last = phrase_before(term, end.text);
  /* Either word can also be a column's name. */
  const Token operand = phrase_before(term, last.text);
  const bool follows_operand =
      operand.kind != TOKEN_END && (operand.kind != TOKEN_SYMBOL || token_is(operand, ")"));
  if (token_is_among(last, "ASC DESC") && follows_operand) end = last;
  *direction = end.text;
  return phrase_until(job, term, end);
}

static bool tokens_match(Job *job, Token a, Token b) {
  if (token_is_string(a) || token_is_string(b)) {
    return a.size == b.size && memcmp(a.text, b.text, (size_t)a.size) == 0;
  }
  if (a.kind == TOKEN_QUOTED || b.kind == TOKEN_QUOTED) {
    return token_is_name(b) && token_names(a, token_name(job, b));
  }
  return a.size == b.size && sqlite3_strnicmp(a.text, b.text, a.size) == 0;
}

bool phrases_match(Job *job, const char *a, const char *b) {
  Token left = token_first(a);
  Token right = token_first(b);
  while (left.kind != TOKEN_END && tokens_match(job, left, right)) {
    left = token_after(left);
    right = token_after(right);
  }
  return left.kind == TOKEN_END && right.kind == TOKEN_END;
}
