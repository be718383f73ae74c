#include "schema/token.h"

#include "value/value.h"

static bool is_word_character(char c) {
  const uint8_t lower = ascii_lower((uint8_t)c);
  return (lower >= 'a' && lower <= 'z') || ascii_is_digit(lower) || c == '_' || c == '$' ||
         lower >= 0x80;
}

/* The end of a quoted token, in which a doubled quote stands for one; or NULL. */
static const char *past_quoted(const char *text) {
  const int closing = text[0] == '[' ? ']' : text[0];
  for (const char *at = strchr(text + 1, closing); at; at = strchr(at + 2, closing)) {
    if (closing == ']' || at[1] != closing) return at + 1;
  }
  return NULL;
}

Token token_first(const char *text) {
  text = sql_past_blanks(text);
  if (text[0] == '\0') return (Token){TOKEN_END, text, 0};
  const char *end = strchr("'\"`[", text[0]) ? past_quoted(text) : NULL;
  if (end) return (Token){TOKEN_QUOTED, text, (int)(end - text)};
  const bool number = ascii_is_digit((uint8_t)text[text[0] == '.']);
  end = text;
  while (is_word_character(*end) || (number && *end == '.')) end++;
  if (end == text) return (Token){TOKEN_SYMBOL, text, 1};
  return (Token){number ? TOKEN_NUMBER : TOKEN_WORD, text, (int)(end - text)};
}

bool token_is(Token token, const char *text) {
  return (size_t)token.size == strlen(text) && sqlite3_strnicmp(token.text, text, token.size) == 0;
}

bool token_is_among(Token token, const char *words) {
  for (Token word = token_first(words); word.kind != TOKEN_END; word = token_after(word)) {
    if (word.size == token.size && sqlite3_strnicmp(word.text, token.text, word.size) == 0)
      return true;
  }
  return false;
}

Token token_beside(Token token) {
  if (!token_is(token, "(")) return token_after(token);
  for (int depth = 1; depth > 0 && token.kind != TOKEN_END;) {
    token = token_after(token);
    depth += token_is(token, "(") - token_is(token, ")");
  }
  return token;
}

bool token_names(Token token, const char *name) {
  if (token.kind != TOKEN_QUOTED) return token.kind == TOKEN_WORD && token_is(token, name);
  for (int i = 1; i < token.size - 1; i++, name++) {
    if (ascii_lower((uint8_t)token.text[i]) != ascii_lower((uint8_t)*name)) return false;
    if (token.text[i] == token.text[0] && token.text[0] != '[') i++;
  }
  return *name == '\0';
}

char *token_unquote(Token token) {
  char *name = sqlite3_mprintf("%.*s", token.size, token.text);
  if (!name || token.kind != TOKEN_QUOTED) return name;
  char *to = name;
  for (int i = 1; i < token.size - 1; i++) {
    *to++ = token.text[i];
    if (token.text[i] == token.text[0] && token.text[0] != '[') i++;
  }
  *to = '\0';
  return name;
}
