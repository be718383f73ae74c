#include "view/expression.h"

Token expression_next_name(const char *from) {
  bool in_type = false; /* the words after AS or COLLATE */
  Token token = token_first(from);
  for (; token.kind != TOKEN_END; token = token_after(token)) {
    if (token_is(token, "COLLATE")) {
      token = token_after(token);
    } else if (!token_is_name(token) || token_is(token, "AS")) {
      in_type = token_is(token, "AS");
    } else if (!in_type && !token_is(token_after(token), "(") &&
               (!token_is_string(token) || token_is(token_after(token), "."))) {
      break;
    }
  }
  return token;
}

static bool names_rowid(const Source *source, Token token) {
  for (uint32_t i = 0; i < source->rowid_names.count; i++) {
    if (token_names(token, source->rowid_names.items[i])) return true;
  }
  return false;
}

/* Appends a name that may have qualifiers, and returns its last token. */
static Token append_plain_name(Job *job, const Source *source, Token name, sqlite3_str *plain) {
  const bool qualified = token_is(token_after(name), ".");
  while (token_is(token_after(name), ".")) name = token_after(token_after(name));
  const bool rowid = names_rowid(source, name);
  const SourceColumn *column = source_column(source, name);
  if (rowid && source->key_is_rowid && source->key.terms) column = source->key.terms->column;
  if (column && (qualified || rowid || name.kind == TOKEN_QUOTED)) {
    sqlite3_str_appendf(plain, "%s\"%w\"", name.kind == TOKEN_QUOTED ? "" : " ", column->name);
  } else if (name.text[0] == '"' && !rowid) {
    sqlite3_str_appendf(plain, "%Q", token_name(job, name));
  } else {
    sqlite3_str_append(plain, name.text, name.size);
  }
  return name;
}

const char *expression_plain(Job *job, const Source *source, const char *expression) {
  sqlite3_str *plain = sqlite3_str_new(NULL);
  Token name = expression_next_name(expression);
  for (Token token = token_first(expression); token.kind != TOKEN_END;) {
    const bool is_name = token.text == name.text;
    if (is_name) {
      token = append_plain_name(job, source, token, plain);
      name = expression_next_name(token.text + token.size);
    } else {
      sqlite3_str_append(plain, token.text, token.size);
    }
    const Token next = token_after(token);
    /* Quotes that change must not run into others. But x'00' is two tokens here, and <= too. */
    const bool apart = next.text > token.text + token.size ||
                       (token.kind == TOKEN_QUOTED && next.kind == TOKEN_QUOTED);
    if (apart && next.kind != TOKEN_END) sqlite3_str_appendchar(plain, 1, ' ');
    token = next;
  }
  return job_finish(job, plain);
}

void expression_add_inputs(Job *job, const Source *source, const char *expression, Texts *names) {
  for (Token name = expression_next_name(expression); name.kind != TOKEN_END;
       name = expression_next_name(name.text + name.size)) {
    const SourceColumn *column = source_column(source, name);
    if (column) texts_add_once(job, names, column->name);
  }
}

const SourceColumn *expression_column(Job *job, const Source *source, const char *expression) {
  const Token first = token_first(phrase_bare(job, expression));
  if (token_is_string(first) || token_is(first, "NULL")) return NULL;
  return token_after(first).kind == TOKEN_END ? source_column(source, first) : NULL;
}

/* If a bare expression is one CAST, returns what it converts and sets `type`. Otherwise NULL. */
static const char *cast_operand(Job *job, const char *bare, const char **type) {
  const Token open = token_after(token_first(bare));
  if (!token_is(token_first(bare), "CAST") || !token_is(open, "(") ||
      token_after(token_beside(open)).kind != TOKEN_END) {
    return NULL;
  }
  const char *inside = phrase_inside(job, open);
  const Token as = phrase_find(inside, "AS");
  *type = token_after(as).kind == TOKEN_END ? "NUMERIC" : token_after(as).text;
  return phrase_until(job, inside, as);
}

const char *expression_type(Job *job, const Source *source, const char *expression) {
  const SourceColumn *column = expression_column(job, source, expression);
  const char *type = column ? column->type : "";
  if (!column) cast_operand(job, phrase_bare(job, expression), &type);
  return type;
}

/* The leftmost COLLATE decides, unless another is applied to something that holds it. */
const char *expression_explicit_collation(Job *job, const char *expression) {
  Token token = token_first(expression);
  while (token.kind != TOKEN_END && !token_is(token, "COLLATE")) token = token_after(token);
  const char *collation = NULL;
  bool holds_it = true; /* what ends before `token` does */
  for (int depth = 0; token.kind != TOKEN_END; token = token_after(token)) {
    if (token_is(token, "COLLATE")) {
      token = token_after(token);
      if (holds_it) collation = token_name(job, token);
      continue;
    }
    depth += token_is_among(token, "( CASE") - token_is_among(token, ") END");
    holds_it = depth < 0;
    depth = LS_MAX(depth, 0);
  }
  return collation;
}

const char *expression_collation(Job *job, const Source *source, const char *expression) {
  const char *collation = expression_explicit_collation(job, expression);
  if (collation) return collation;
  while (expression) { /* a column's own passes through CAST and a unary plus */
    const SourceColumn *column = expression_column(job, source, expression);
    if (column) return column->collation;
    const char *bare = phrase_bare(job, expression);
    const char *type = NULL;
    expression = token_is(token_first(bare), "+") ? token_after(token_first(bare)).text
                                                  : cast_operand(job, bare, &type);
  }
  return "BINARY";
}

bool expression_compares(const char *expression) {
  Token token = token_first(expression);
  while (token.kind != TOKEN_END && !token_is_among(token, "= < > IS IN BETWEEN CASE")) {
    token = token_after(token);
  }
  return token.kind != TOKEN_END;
}

bool expression_may_fail(const char *expression) {
  for (Token token = token_first(expression); token.kind != TOKEN_END; token = token_after(token)) {
    if (token_is_among(token, "LIKE GLOB REGEXP MATCH") || strncmp(token.text, "->", 2) == 0 ||
        (token_is_name(token) && token_is(token_after(token), "(") &&
         !token_is_among(token, "AND OR NOT IN IS CASE WHEN THEN ELSE CAST coalesce ifnull"))) {
      return true;
    }
  }
  return false;
}
