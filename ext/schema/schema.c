#include "schema/schema.h"

enum { COLLATIONS = COLLATION_NATSORT + 1 };

int schema_reserve(Schema *schema, uint32_t columns) {
  const size_t width = (size_t)columns + 1;
  schema->columns = ls_zeroed(width * sizeof(Column));
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) {
    schema->indexes[i].terms = ls_malloc(width * COLLATIONS * sizeof(Term));
    if (!schema->indexes[i].terms) return SQLITE_NOMEM;
  }
  return schema->columns ? SQLITE_OK : SQLITE_NOMEM;
}

void schema_free(Schema *schema) {
  for (uint32_t i = 0; i < schema->width; i++) {
    sqlite3_free(schema->columns[i].name);
    sqlite3_free(schema->columns[i].type);
  }
  ls_free(schema->columns);
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) ls_free(schema->indexes[i].terms);
}

uint32_t schema_find_column(const Schema *schema, const char *name) {
  for (uint32_t i = 0; i < schema->declared; i++) {
    if (sqlite3_stricmp(schema->columns[i].name, name) == 0) return i;
  }
  return NO_COLUMN;
}

static bool index_has(const Index *index, const Term *term) {
  for (uint32_t i = 0; i < index->count; i++) {
    if (terms_match(&index->terms[i], term)) return true;
  }
  return false;
}

void index_add(Index *index, Term term) {
  if (!index_has(index, &term)) index->terms[index->count++] = term;
}

/* Finds the INTEGER PRIMARY KEY, or adds a rowid to a table that has no key. */
static int choose_rowid(Schema *schema) {
  Index *key = &schema->indexes[KEY_LIBRARY];
  if (key->count == 0) {
    Column *rowid = &schema->columns[schema->width++];
    *rowid = (Column){sqlite3_mprintf("rowid"), sqlite3_mprintf("INTEGER"),
                      .affinity = AFFINITY_NUMERIC};
    if (!rowid->name || !rowid->type) return SQLITE_NOMEM;
    index_add(key, (Term){.column = schema->declared});
  }
  const uint32_t first = key->terms[0].column;
  const bool integer = sqlite3_stricmp(schema->columns[first].type, "INTEGER") == 0;
  schema->rowid = key->count == 1 && integer ? first : NO_COLUMN;
  return SQLITE_OK;
}

static Term completed_term(const Schema *schema, Term term) {
  if (term.column == NO_COLUMN) term.column = schema->rowid;
  term.order.encoding = schema->shape.encoding;
  if (term.column != schema->rowid) return term;
  return (Term){term.column, {COLLATION_BINARY, SQLITE_UTF8, term.order.descending}};
}

static void complete_keys(Schema *schema) {
  Index *order = &schema->indexes[ORDER_LIBRARY];
  Index *key = &schema->indexes[KEY_LIBRARY];
  for (uint32_t i = 0; i < key->count; i++) {
    key->terms[i] = completed_term(schema, key->terms[i]);
    schema->columns[key->terms[i].column].not_null = true;
  }
  /* Terms that come after the whole row key decide nothing. */
  const uint32_t declared = order->count;
  uint32_t shared = 0;
  for (order->count = 0; order->count < declared && shared < key->count; order->count++) {
    Term *term = &order->terms[order->count];
    *term = completed_term(schema, *term);
    shared += index_has(key, term);
  }
  schema->row_key_is_appended = shared == 0;
  for (uint32_t i = 0; i < key->count; i++) index_add(order, key->terms[i]);
}

static void choose_libraries(Schema *schema) {
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  Index *key = &schema->indexes[KEY_LIBRARY];
  bool same = order->count == key->count;
  for (uint32_t i = 0; same && i < key->count; i++) {
    same = terms_match(&order->terms[i], &key->terms[i]);
  }
  if (same) memcpy(key->terms, order->terms, key->count * sizeof(Term));
  schema->shape.libraries = same ? 1 : 2;
}

static void place_columns(Schema *schema) {
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  Column *columns = schema->columns;
  for (uint32_t i = 0; i < schema->width; i++) columns[i].field = NO_FIELD;
  for (uint32_t i = order->count; i-- > 0;) {
    if (key_keeps_text(&order->terms[i].order)) columns[order->terms[i].column].field = i;
  }
  uint32_t slot = 0;
  for (int in_key = 0; in_key <= 1; in_key++) {
    for (uint32_t i = 0; i < schema->width; i++) {
      if ((columns[i].field != NO_FIELD) == in_key) columns[i].slot = slot++;
    }
  }
}

int schema_complete(Schema *schema) {
  Index *order = &schema->indexes[ORDER_LIBRARY];
  if (order->count == 0 && schema_row_key(schema)->count == 0) {
    index_add(order, (Term){0, {.collation = schema->columns[0].collation}});
  }
  LS_TRY(choose_rowid(schema));
  for (uint32_t i = 0; i < order->count; i++) {
    if (order->terms[i].column == NO_COLUMN && schema->rowid == NO_COLUMN) return SQLITE_ERROR;
  }
  complete_keys(schema);
  choose_libraries(schema);
  place_columns(schema);
  return SQLITE_OK;
}

void schema_append_hidden_name(const Schema *schema, uint32_t column, sqlite3_str *text) {
  if (column == schema->declared) {
    const bool taken = schema_find_column(schema, "position") != NO_COLUMN;
    sqlite3_str_appendall(text, taken ? "_position_" : "position");
    return;
  }
  /* A name that is longer than any column's like it. */
  int longest = 0;
  for (uint32_t i = 0; i < schema->declared; i++) {
    const char *name = schema->columns[i].name;
    if (sqlite3_strnicmp(name, "_key_", 5) == 0) longest = LS_MAX(longest, (int)strlen(name));
  }
  sqlite3_str_appendall(text, "_key_");
  sqlite3_str_appendchar(text, LS_MAX(longest - 4, 0), '_');
}

static void describe_key(const Schema *schema, sqlite3_str *sql) {
  const Term *term = schema_row_key(schema)->terms;
  if (schema_hides_key(schema)) {
    sqlite3_str_appendall(sql, ", ");
    schema_append_hidden_name(schema, schema->declared + 1, sql);
    sqlite3_str_appendall(sql, " BLOB HIDDEN PRIMARY KEY");
  } else if (term->column < schema->declared) {
    sqlite3_str_appendf(sql, ", PRIMARY KEY(\"%w\" COLLATE %s)", schema->columns[term->column].name,
                        collation_name(term->order.collation));
  }
  sqlite3_str_appendall(sql, schema->rowid == NO_COLUMN ? ") WITHOUT ROWID" : ")");
}

char *schema_describe(const Schema *schema, sqlite3 *db) {
  sqlite3_str *sql = sqlite3_str_new(db);
  sqlite3_str_appendall(sql, "CREATE TABLE x(");
  for (const Column *column = schema->columns; column < schema->columns + schema->declared;
       column++) {
    sqlite3_str_appendf(sql, "\"%w\"", column->name);
    if (column->type[0]) sqlite3_str_appendf(sql, " \"%w\"", column->type);
    sqlite3_str_appendf(sql, "%s COLLATE %s, ", column->not_null ? " NOT NULL" : "",
                        collation_name(column->collation));
  }
  schema_append_hidden_name(schema, schema->declared, sql);
  sqlite3_str_appendall(sql, " INTEGER HIDDEN NOT NULL");
  describe_key(schema, sql);
  return sqlite3_str_finish(sql);
}
