/*
 * A table's columns, and the keys of its libraries.
 *
 * The order key is the ORDER BY terms, then whatever of the row key they leave out, so no two rows
 * tie. The row key is the primary key or the rowid. Unless the two keys have the same terms, a
 * second library leads from row keys to order keys.
 */
#ifndef LIBRARYSORT_SCHEMA_H
#define LIBRARYSORT_SCHEMA_H

#include "array/total.h"
#include "schema/window_column.h"
#include "store/store.h"
#include "value/key.h"

#define NO_COLUMN UINT32_MAX
#define NO_FIELD UINT32_MAX

typedef struct Column {
  char *name;
  char *type;
  Affinity affinity;
  Collation collation;
  bool not_null;
  uint32_t field; /* the order key's field that gives its value back, or NO_FIELD */
  uint32_t slot;  /* its place in the payload: see row.h */
} Column;

typedef struct Term {
  uint32_t column;
  KeyOrder order;
} Term;

typedef struct Index {
  Term *terms;
  uint32_t count;
} Index;

typedef enum Role { ROLE_STORED, ROLE_WINDOW, ROLE_POSITION, ROLE_KEY } Role;

/*
 * A column as SQL numbers it. A table has its declared columns, and then hidden: the position, its
 * window columns, and perhaps the key. A view has its window columns among the others.
 */
typedef struct SqlColumn {
  Role role;
  uint32_t index; /* in Schema.columns or Schema.windows */
} SqlColumn;

typedef struct Schema {
  Column *columns;
  uint32_t declared; /* how many the user declared */
  uint32_t width;    /* with the rowid, if no declared column is it */
  uint32_t rowid;    /* the column that is the rowid, or NO_COLUMN */
  Index indexes[LIBRARIES_MAX];
  Index primary; /* the row key, in the directions in which an ordinary table would keep it */
  bool row_key_is_appended;
  Shape shape;
  SqlColumn *sql_columns;
  uint32_t sql_count;
  uint32_t position; /* its number in SQL. It is the first hidden column. */
  char *key_name;    /* of the hidden key, if there is one */
  WindowColumn *windows;
  uint32_t window_count;
  bool shows_windows;
  Measure measures[MEASURES_MAX]; /* as many as the shape says */
  /* The MANUAL column, or NO_COLUMN. It stores a label, a blob, and reads as a row_number(). */
  uint32_t manual;
  uint32_t list_terms; /* how many of the order's terms come before it */
} Schema;

static inline const Index *schema_row_key(const Schema *schema) {
  return &schema->indexes[KEY_LIBRARY];
}

/* SQLite allows a writable virtual table only one key column, so a hidden one holds the key. */
static inline bool schema_hides_key(const Schema *schema) {
  return schema_row_key(schema)->count > 1;
}

/* A column's bit in Head.numeric_columns. The last bit stands for all later columns too. */
static inline uint64_t column_bit(uint32_t column) {
  return UINT64_C(1) << LS_MIN(column, 63);
}

/* Makes room for up to so many declared columns, and for their terms. */
LS_INTERNAL int schema_reserve(Schema *schema, uint32_t columns);
LS_INTERNAL void schema_free(Schema *schema);

LS_INTERNAL uint32_t schema_find_column(const Schema *schema, const char *name);

/* Whether a declared column has this name, be it stored or a window. */
LS_INTERNAL bool schema_has_name(const Schema *schema, const char *name);

static inline void schema_add_sql_column(Schema *schema, Role role, uint32_t index) {
  schema->sql_columns[schema->sql_count++] = (SqlColumn){role, index};
}

static inline bool terms_match(const Term *a, const Term *b) {
  return a->column == b->column && a->order.collation == b->order.collation;
}

/* What is left of a key after its first `count` fields. */
static LS_INLINE Bytes index_skip_fields(const Index *index, Bytes key, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    key = bytes_after(key, key_field_size(key, &index->terms[i].order));
  }
  return key;
}

/* A key's first `count` fields. */
static inline Bytes index_prefix(const Index *index, Bytes key, uint32_t count) {
  return bytes_first(key, key.size - index_skip_fields(index, key, count).size);
}

/* Whether any term is of this column. */
LS_INTERNAL bool index_names(const Index *index, uint32_t column);

/* Appends a term, unless an earlier one has the same column and collation. */
LS_INTERNAL void index_add(Index *index, Term term);

/* Works out the keys from the declared terms. In those, NO_COLUMN is the rowid. */
LS_INTERNAL int schema_complete(Schema *schema);

/* The name of the column with this number in SQL. */
LS_INTERNAL const char *schema_sql_name(const Schema *schema, uint32_t number);

/* The CREATE TABLE statement that describes the table to SQLite; or NULL. */
LS_INTERNAL char *schema_describe(const Schema *schema, sqlite3 *db);

#endif
