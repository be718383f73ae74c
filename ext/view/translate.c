#include "view/translate.h"

#include "schema/over.h"
#include "view/expression.h"
#include "view/select.h"

/* A column of the SELECT. */
typedef struct Item {
  const char *name;
  const char *written; /* its expression, without the alias */
  const char *plain;   /* the same as a plain expression, or NULL for a window function */
} Item;

typedef struct Translation {
  Job *job;
  SelectClauses select;
  Source source;
  Item *items;
  uint32_t count;
} Translation;

static void add_item(Translation *t, const char *name, const char *written) {
  Item *items = job_extend(t->job, t->items, t->count, sizeof *items);
  if (!items) return;
  const char *plain = over_is_in(written) ? NULL : expression_plain(t->job, &t->source, written);
  items[t->count++] = (Item){name, written, plain};
  t->items = items;
}

/* An item ends in an alias if SQLite names the column by its last token, and that is not all. */
static const char *without_alias(Job *job, const char *item, const char *name) {
  const Token last = phrase_last(item);
  const Token before = phrase_before(item, last.text);
  if (before.kind == TOKEN_END || token_is(before, ".") || !token_names(last, name)) return item;
  return phrase_until(job, item, token_is(before, "AS") ? before : last);
}

static void list_items(Translation *t) {
  Job *job = t->job;
  sqlite3_stmt *statement = job_prepare(job, t->select.sql);
  for (uint32_t i = 0; i < t->select.items.count && job_is_sound(job); i++) {
    const char *item = t->select.items.items[i];
    if (!token_is(phrase_last(item), "*")) {
      const char *given = sqlite3_column_name(statement, (int)t->count);
      const char *name = job_adopt(job, given ? sqlite3_mprintf("%s", given) : NULL);
      add_item(t, name, without_alias(job, item, name));
      continue;
    }
    for (uint32_t column = 0; column < t->source.width; column++) {
      const char *name = t->source.columns[column].name;
      add_item(t, name, job_text(job, "\"%w\"", name));
    }
  }
  sqlite3_finalize(statement);
}

static const Item *item_named(const Translation *t, Token name) {
  for (uint32_t i = 0; i < t->count; i++) {
    if (token_names(name, t->items[i].name)) return &t->items[i];
  }
  return NULL;
}

/* The first item with this expression's value. */
static const Item *item_matching(const Translation *t, const char *written) {
  Job *job = t->job;
  const char *bare = phrase_bare(job, expression_plain(job, &t->source, written));
  for (const Item *item = t->items; item < t->items + t->count; item++) {
    const char *own = item->plain ? item->plain : expression_plain(job, &t->source, item->written);
    if (phrases_match(job, bare, phrase_bare(job, own))) return item;
  }
  return NULL;
}

static const char *term_of_item(Job *job, const Item *item, const char *collation,
                                const char *direction) {
  return job_text(job, "\"%w\"%s%s%s", item->name,
                  collation ? job_text(job, " COLLATE \"%w\"", collation) : "",
                  direction[0] ? " " : "", direction);
}

/* A term that is an expression over the source, as a term on the view's column with that value. */
static const char *term_by_expression(const Translation *t, const char *term, const char *clause) {
  Job *job = t->job;
  const char *direction = NULL;
  const char *expression = phrase_of_term(job, term, &direction);
  const Item *item = item_matching(t, expression);
  if (!item || !item->plain) {
    job_fail(job, SQLITE_ERROR, "%s of a view takes only listed columns; add %s to the SELECT list",
             clause, expression);
    return "";
  }
  const char *collation =
      expression_collation(job, &t->source, expression_plain(job, &t->source, expression));
  const bool own =
      sqlite3_stricmp(collation, expression_collation(job, &t->source, item->plain)) == 0;
  return term_of_item(job, item, own ? NULL : collation, direction);
}

/* What stands in the parentheses after OVER, with any window that it names written out. */
static const char *window_in_full(const Translation *t, Token over) {
  Job *job = t->job;
  const Token next = token_after(over);
  const char *window = token_is(next, "(") ? phrase_inside(job, next) : next.text;
  const Texts *named = &t->select.windows;
  for (uint32_t i = named->count; i-- > 0;) { /* each can build only on earlier ones */
    const Token base = token_first(window);
    if (!token_names(base, token_name(job, token_first(named->items[i])))) continue;
    window = job_text(job, "%s %s", phrase_inside(job, phrase_find(named->items[i], "(")),
                      token_after(base).text);
  }
  return window;
}

static bool starts_frame(Token token) {
  const Token next = token_after(token);
  return token_is_among(token, "ROWS RANGE GROUPS") &&
         (next.kind == TOKEN_NUMBER || token_is_among(next, "BETWEEN UNBOUNDED CURRENT") ||
          token_is_among(token_after(token_beside(next)), "PRECEDING FOLLOWING") ||
          token_is_among(token_after(next), "PRECEDING FOLLOWING"));
}

/* If `*at` starts `keyword BY`, returns its terms on the view's columns, and moves past them. */
static const char *take_window_terms(const Translation *t, Token *at, const char *keyword) {
  if (!token_is(*at, keyword)) return "";
  const Token first = token_after(token_after(*at));
  for (*at = first; at->kind != TOKEN_END && !token_is(*at, "ORDER") && !starts_frame(*at);) {
    *at = token_beside(*at);
  }
  Texts terms = phrase_split(t->job, phrase_cut(t->job, first, *at));
  for (uint32_t i = 0; i < terms.count; i++) {
    terms.items[i] = term_by_expression(t, terms.items[i], "a window");
  }
  return texts_join(t->job, &terms, "%s", ", ");
}

typedef struct WindowCall {
  Token function;
  const char *argument;
  const char *filter;
  const char *partition;
  const char *order;
  const char *frame;
} WindowCall;

static WindowCall read_window_call(const Translation *t, const Item *item) {
  Job *job = t->job;
  const char *call = phrase_bare(job, item->written);
  const Token open = token_after(token_first(call));
  const Token over = phrase_find(call, "OVER");
  const Token rest = token_after(token_beside(open));
  Token end = token_after(over);
  end = token_after(token_is(end, "(") ? token_beside(end) : end);
  if (!token_is(open, "(") || !token_is_among(rest, "OVER FILTER") || end.kind != TOKEN_END) {
    job_fail(job, SQLITE_ERROR,
             "a window function must be a whole column, not part of \"%s\"; do the rest when "
             "reading the view",
             item->written);
  }
  WindowCall window = {token_first(call), phrase_inside(job, open), phrase_cut(job, rest, over),
                       .frame = ""};
  if (token_is_among(window.function, "count sum avg") && window.argument[0] &&
      !token_is(token_first(window.argument), "*")) {
    window.argument = job_text(job, "%s", term_by_expression(t, window.argument, "a window"));
    window.argument = phrase_bare(job, window.argument);
  }
  Token at = token_first(window_in_full(t, over));
  window.partition = take_window_terms(t, &at, "PARTITION");
  window.order = take_window_terms(t, &at, "ORDER");
  window.frame = at.text;
  return window;
}

static const char *window_argument(const Translation *t, const Item *item) {
  Job *job = t->job;
  const WindowCall call = read_window_call(t, item);
  Texts parts = {0};
  if (call.partition[0]) texts_add(job, &parts, job_text(job, "PARTITION BY %s", call.partition));
  if (call.order[0]) texts_add(job, &parts, job_text(job, "ORDER BY %s", call.order));
  if (call.frame[0]) texts_add(job, &parts, call.frame);
  return job_text(job, "\"%w\" AS (%s(%s) %sOVER (%s))", item->name, token_name(job, call.function),
                  call.argument, call.filter, texts_join(job, &parts, "%s", " "));
}

static const char *column_argument(const Translation *t, const Item *item) {
  Job *job = t->job;
  const char *type = expression_type(job, &t->source, item->plain);
  const Unique *key = &t->source.key;
  /* INTEGER would make a lone key the rowid, and HIDDEN would hide the column. */
  if (!t->source.key_is_rowid && key->count == 1 && sqlite3_stricmp(type, "INTEGER") == 0 &&
      expression_column(job, &t->source, item->plain) == key->terms->column) {
    type = "INT";
  } else if (sqlite3_strlike("%HIDDEN%", type, 0) == 0) {
    type = definition_affinity(type);
  }
  return job_text(job, "\"%w\" %s COLLATE \"%w\"", item->name,
                  type[0] ? job_text(job, "\"%w\"", type) : "",
                  expression_collation(job, &t->source, item->plain));
}

static const char *key_argument(const Translation *t) {
  Job *job = t->job;
  Texts terms = {0};
  for (uint32_t i = 0; i < t->source.key.count; i++) {
    const UniqueTerm *term = &t->source.key.terms[i];
    const Item *item = item_matching(t, job_text(job, "\"%w\"", term->column->name));
    if (!item) {
      job_fail(job, SQLITE_ERROR,
               "a view needs its source's primary key; add %s to the SELECT list",
               term->column->name);
      return "";
    }
    texts_add(job, &terms,
              term_of_item(job, item, term->collation, term->descending ? "DESC" : ""));
  }
  return job_text(job, "PRIMARY KEY (%s)", texts_join(job, &terms, "%s", ", "));
}

/* The item that a term of ORDER BY gives by name or number, or NULL. */
static const Item *item_referred_to(const Translation *t, const char *expression) {
  const Token only = token_first(phrase_bare(t->job, expression));
  if (token_after(only).kind != TOKEN_END || token_is_string(only)) return NULL;
  for (uint32_t i = 0; i < t->count && only.kind == TOKEN_NUMBER; i++) {
    if (token_is(only, job_text(t->job, "%u", i + 1))) return &t->items[i];
  }
  return item_named(t, only);
}

/* Within its partition, which the earlier terms must be, a rank rises with its window's order. */
static const char *terms_of_rank(const Translation *t, const Item *item, const char *direction) {
  const WindowCall call = read_window_call(t, item);
  if (!token_is_among(call.function, "row_number rank dense_rank percent_rank cume_dist") ||
      !call.order[0] || token_is(token_first(direction), "DESC")) {
    job_fail(t->job, SQLITE_ERROR,
             "a view cannot be ordered by its window column %s; order it as the window is",
             item->name);
  }
  return call.order;
}

static const char *order_term(const Translation *t, const char *term) {
  const char *direction = NULL;
  const char *expression = phrase_of_term(t->job, term, &direction);
  const Item *item = item_referred_to(t, expression);
  if (!item && over_is_in(expression)) item = item_matching(t, expression);
  if (!item) return term_by_expression(t, term, "ORDER BY");
  if (!item->plain) return terms_of_rank(t, item, direction);
  return term_of_item(t->job, item, expression_explicit_collation(t->job, expression), direction);
}

static const char *order_argument(const Translation *t) {
  Texts terms = {0};
  for (uint32_t i = 0; i < t->select.order.count; i++) {
    texts_add(t->job, &terms, order_term(t, t->select.order.items[i]));
  }
  return job_text(t->job, "ORDER BY (%s)", texts_join(t->job, &terms, "%s", ", "));
}

/* Refuses the names that SQLite accepted, but that are not columns of the source. */
static void check_names(const Translation *t, const char *written, bool sees_aliases) {
  for (Token name = expression_next_name(written); name.kind != TOKEN_END;
       name = expression_next_name(name.text + name.size)) {
    if (source_column(&t->source, name) || token_is(token_after(name), ".")) continue;
    const char *text = token_name(t->job, name);
    if (texts_have(&t->source.rowid_names, text)) {
      if (t->source.key_is_rowid) continue;
      job_fail(t->job, SQLITE_ERROR,
               "a view cannot use a rowid that is not the primary key, since VACUUM may change it");
    } else if (sees_aliases && item_named(t, name)) {
      job_fail(t->job, SQLITE_ERROR,
               "a view's WHERE cannot use the alias %s; repeat its expression", text);
    }
  }
}

static void define_columns(const Translation *t, Definition *definition) {
  Job *job = t->job;
  for (const Item *item = t->items; item < t->items + t->count; item++) {
    texts_add(job, &definition->arguments,
              item->plain ? column_argument(t, item) : window_argument(t, item));
    if (!item->plain) continue;
    check_names(t, item->written, false);
    texts_add(job, &definition->expressions, item->plain);
    expression_add_inputs(job, &t->source, item->plain, &definition->inputs);
  }
}

Definition translate_select(Job *job, int count, const char *const *arguments) {
  Translation t = {job, select_read(job, count, arguments), .count = 0};
  Definition definition = {.source = t.select.source, .key = "", .where = ""};
  t.source = source_read(job, catalog_read(job, "", t.select.source));
  list_items(&t);
  if (!job_is_sound(job) || !t.items) return definition;
  define_columns(&t, &definition);
  texts_add(job, &definition.arguments, key_argument(&t));
  texts_add(job, &definition.arguments, order_argument(&t));
  check_names(&t, t.select.where, true);
  definition.key = definition_key(job, &t.source);
  definition.where = expression_plain(job, &t.source, t.select.where);
  expression_add_inputs(job, &t.source, definition.where, &definition.inputs);
  for (uint32_t i = 0; i < definition.inputs.count; i++) {
    const SourceColumn *column = source_column_named(&t.source, definition.inputs.items[i]);
    texts_add(job, &definition.traits, definition_traits(job, column));
  }
  return definition;
}
