#include "schema/schema.h"

int schema_reserve(Schema *schema, uint32_t columns) {
  const size_t width = (size_t)columns + 1;
  schema->columns = ls_zeroed(width * sizeof(Column));
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) {
    schema->indexes[i].terms = ls_malloc(width * COLLATION_COUNT * sizeof(Term));
    if (!schema->indexes[i].terms) return SQLITE_NOMEM;
  }
  schema->primary.terms = ls_malloc(width * COLLATION_COUNT * sizeof(Term));
  if (!schema->primary.terms) return SQLITE_NOMEM;
  schema->sql_columns = ls_malloc((width + 1) * sizeof(SqlColumn));
  schema->windows = ls_zeroed(width * sizeof(WindowColumn));
  schema->manual = NO_COLUMN;
  return schema->columns && schema->sql_columns && schema->windows ? SQLITE_OK : SQLITE_NOMEM;
}

void schema_free(Schema *schema) {
  for (uint32_t i = 0; i < schema->width; i++) {
    sqlite3_free(schema->columns[i].name);
    sqlite3_free(schema->columns[i].type);
  }
  for (uint32_t i = 0; i < schema->window_count; i++) sqlite3_free(schema->windows[i].name);
  ls_free(schema->columns);
  ls_free(schema->primary.terms);
  ls_free(schema->sql_columns);
  ls_free(schema->windows);
  sqlite3_free(schema->key_name);
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) ls_free(schema->indexes[i].terms);
}

uint32_t schema_find_column(const Schema *schema, const char *name) {
  for (uint32_t i = 0; i < schema->declared; i++) {
    if (sqlite3_stricmp(schema->columns[i].name, name) == 0) return i;
  }
  return NO_COLUMN;
}

bool schema_has_name(const Schema *schema, const char *name) {
  for (uint32_t i = 0; i < schema->window_count; i++) {
    if (sqlite3_stricmp(schema->windows[i].name, name) == 0) return true;
  }
  return schema_find_column(schema, name) != NO_COLUMN;
}

bool index_names(const Index *index, uint32_t column) {
  for (uint32_t i = 0; i < index->count; i++) {
    if (index->terms[i].column == column) return true;
  }
  return false;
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
    index_add(&schema->primary, key->terms[i]);
  }
  if (schema->rowid != NO_COLUMN) schema->primary.terms->order.descending = false;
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

/* A name that is longer than any column's like it. */
static int name_key(Schema *schema) {
  int longest = 0;
  for (uint32_t i = 0; i < schema->sql_count; i++) {
    const char *name = schema_sql_name(schema, i);
    if (sqlite3_strnicmp(name, "_key_", 5) == 0) longest = LS_MAX(longest, (int)strlen(name));
  }
  schema->key_name = sqlite3_mprintf("_key%.*c", LS_MAX(longest - 3, 1), '_');
  return schema->key_name ? SQLITE_OK : SQLITE_NOMEM;
}

static int add_hidden_columns(Schema *schema) {
  schema->position = schema->sql_count;
  schema_add_sql_column(schema, ROLE_POSITION, 0);
  for (uint32_t i = 0; i < schema->window_count && !schema->shows_windows; i++) {
    schema_add_sql_column(schema, ROLE_WINDOW, i);
  }
  if (!schema_hides_key(schema)) return SQLITE_OK;
  LS_TRY(name_key(schema));
  schema_add_sql_column(schema, ROLE_KEY, 0);
  return SQLITE_OK;
}

static int number_lists(Schema *schema) {
  const Column *column = &schema->columns[schema->manual];
  SqlColumn *sql = schema->sql_columns;
  while (sql->role != ROLE_STORED || sql->index != schema->manual) sql++;
  *sql = (SqlColumn){ROLE_WINDOW, schema->window_count};
  WindowColumn *window = &schema->windows[schema->window_count++];
  *window = (WindowColumn){sqlite3_mprintf("%s", column->name), WINDOW_ROW_NUMBER,
                           .affinity = column->affinity, .partition = schema->list_terms,
                           .peers = schema->indexes[ORDER_LIBRARY].count};
  return window->name ? SQLITE_OK : SQLITE_NOMEM;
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
  LS_TRY(add_hidden_columns(schema));
  return schema->manual == NO_COLUMN ? SQLITE_OK : number_lists(schema);
}

const char *schema_sql_name(const Schema *schema, uint32_t number) {
  const SqlColumn sql = schema->sql_columns[number];
  switch (sql.role) {
  case ROLE_STORED: return schema->columns[sql.index].name;
  case ROLE_WINDOW: return schema->windows[sql.index].name;
  case ROLE_POSITION: return schema_has_name(schema, "position") ? "_position_" : "position";
  default: return schema->key_name;
  }
}

static void describe_stored(const Column *column, sqlite3_str *sql) {
  if (column->type[0]) sqlite3_str_appendf(sql, " \"%w\"", column->type);
  sqlite3_str_appendf(sql, "%s COLLATE %s", column->not_null ? " NOT NULL" : "",
                      collation_name(column->collation));
}

static void describe_window(const Schema *schema, const WindowColumn *window, sqlite3_str *sql) {
  /* HIDDEN alone would be taken for a type, and give NUMERIC affinity. */
  if (!schema->shows_windows) sqlite3_str_appendall(sql, " BLOB HIDDEN");
  if (!window_adds_values(window)) sqlite3_str_appendall(sql, " NOT NULL");
}

static void describe_column(const Schema *schema, uint32_t number, sqlite3_str *sql) {
  const SqlColumn column = schema->sql_columns[number];
  const char *name = schema_sql_name(schema, number);
  const uint32_t stored =
      column.role == ROLE_STORED ? column.index : schema_find_column(schema, name);
  sqlite3_str_appendf(sql, "%s\"%w\"", number ? ", " : "", name);
  if (stored != NO_COLUMN) {
    describe_stored(&schema->columns[stored], sql);
  } else if (column.role == ROLE_WINDOW) {
    describe_window(schema, &schema->windows[column.index], sql);
  } else {
    sqlite3_str_appendall(sql, column.role == ROLE_KEY ? " BLOB HIDDEN PRIMARY KEY"
                                                       : " INTEGER HIDDEN NOT NULL");
  }
}

char *schema_describe(const Schema *schema, sqlite3 *db) {
  const Term *key = schema_row_key(schema)->terms;
  sqlite3_str *sql = sqlite3_str_new(db);
  sqlite3_str_appendall(sql, "CREATE TABLE x(");
  for (uint32_t i = 0; i < schema->sql_count; i++) describe_column(schema, i, sql);
  if (!schema_hides_key(schema) && key->column < schema->declared) {
    sqlite3_str_appendf(sql, ", PRIMARY KEY(\"%w\" COLLATE %s)", schema->columns[key->column].name,
                        collation_name(key->order.collation));
  }
  sqlite3_str_appendall(sql, schema->rowid == NO_COLUMN ? ") WITHOUT ROWID" : ")");
  return sqlite3_str_finish(sql);
}
