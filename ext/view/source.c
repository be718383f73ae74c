#include "view/source.h"

/* The columns of PRAGMA table_xinfo, index_list and index_xinfo. */
enum { XINFO_NAME = 1, XINFO_TYPE, XINFO_NOT_NULL, XINFO_DEFAULT, XINFO_KEY, XINFO_HIDDEN };
enum { INDEX_NAME = 1, INDEX_UNIQUE, INDEX_ORIGIN };
enum { TERM_NUMBER, TERM_COLUMN, TERM_DESCENDING = 3, TERM_COLLATION, TERM_IS_KEY };

const SourceColumn *source_column(const Source *source, Token token) {
  for (uint32_t i = 0; i < source->width; i++) {
    if (token_names(token, source->columns[i].name)) return &source->columns[i];
  }
  return NULL;
}

const SourceColumn *source_column_named(const Source *source, const char *name) {
  return source_column(source, (Token){TOKEN_WORD, name, (int)strlen(name)});
}

static sqlite3_stmt *prepare_pragma(Job *job, const char *pragma, const char *name) {
  return job_prepare(job, job_text(job, "PRAGMA \"%w\".%s(%Q)", job->schema, pragma, name));
}

/* Whether the word is among those that follow the table's columns. */
static bool has_table_option(const Source *source, const char *word) {
  const Token columns = phrase_find(source->catalog.sql, "(");
  return phrase_find(columns.text, word).kind != TOKEN_END;
}

static const char *read_collation(Job *job, const Source *source, const char *column) {
  const char *collation = NULL;
  const int status = sqlite3_table_column_metadata(job->db, job->schema, source->catalog.name,
                                                   column, NULL, &collation, NULL, NULL, NULL);
  if (status != SQLITE_OK) job_fail(job, status, "%s", sqlite3_errmsg(job->db));
  return job_text(job, "%s", collation);
}

/* A DEFAULT as an expression. There, a lone name stands for a string. */
static const char *fallback_of(Job *job, const char *text) {
  const Token first = token_first(text);
  if (first.kind == TOKEN_END) return NULL;
  if (token_is_name(first) && token_after(first).kind == TOKEN_END &&
      !token_is_among(first, "NULL TRUE FALSE CURRENT_TIME CURRENT_DATE CURRENT_TIMESTAMP")) {
    return job_text(job, "%Q", token_name(job, first));
  }
  return phrase_until(job, text, token_first(text + strlen(text)));
}

/* Of the column that is next to be read. */
static const char *read_formula(Job *job, const Source *source) {
  Token start = phrase_find(source->catalog.sql, "(");
  for (uint32_t i = 0; i < source->width; i++) start = phrase_find(token_after(start).text, ",");
  return phrase_inside(job, token_after(phrase_find(token_after(start).text, "AS")));
}

static SourceColumn read_source_column(Job *job, const Source *source, sqlite3_stmt *row) {
  SourceColumn column = {.name = job_column(job, row, XINFO_NAME),
                         .type = job_column(job, row, XINFO_TYPE),
                         .not_null = sqlite3_column_int(row, XINFO_NOT_NULL) != 0};
  column.collation = read_collation(job, source, column.name);
  if (column.not_null) column.fallback = fallback_of(job, job_column(job, row, XINFO_DEFAULT));
  if (sqlite3_column_int(row, XINFO_HIDDEN)) column.formula = read_formula(job, source);
  if (sqlite3_stricmp(column.type, "ANY") == 0 && has_table_option(source, "STRICT")) {
    column.type = "";
  }
  return column;
}

/* Returns the number of some column of the primary key, or -1. */
static int read_source_columns(Job *job, Source *source) {
  int keyed = -1;
  sqlite3_stmt *row = prepare_pragma(job, "table_xinfo", source->catalog.name);
  while (job_next_row(job, row)) {
    SourceColumn *columns = job_extend(job, source->columns, source->width, sizeof *columns);
    if (!columns) continue;
    if (sqlite3_column_int(row, XINFO_KEY)) keyed = (int)source->width;
    source->columns = columns;
    columns[source->width] = read_source_column(job, source, row);
    source->width++;
  }
  return keyed;
}

static void unique_add(Job *job, Unique *unique, UniqueTerm term) {
  for (uint32_t i = 0; i < unique->count && term.column; i++) {
    const UniqueTerm *earlier = &unique->terms[i];
    if (earlier->column == term.column && sqlite3_stricmp(earlier->collation, term.collation) == 0)
      return;
  }
  UniqueTerm *terms = job_extend(job, unique->terms, unique->count, sizeof *terms);
  if (!terms) return;
  terms[unique->count++] = term;
  unique->terms = terms;
}

static Unique read_unique(Job *job, const Source *source, const char *name) {
  const Listing *indexes = &source->catalog.indexes;
  const uint32_t listed = texts_find(&indexes->names, name);
  const char *sql = listed < indexes->names.count ? indexes->sql.items[listed] : "";
  const Texts written = phrase_split(job, phrase_inside(job, phrase_find(sql, "(")));
  Unique unique = {.where = phrase_cut(job, token_after(phrase_find(sql, "WHERE")),
                                       token_first(sql + strlen(sql)))};
  sqlite3_stmt *row = prepare_pragma(job, "index_xinfo", name);
  while (job_next_row(job, row)) {
    if (!sqlite3_column_int(row, TERM_IS_KEY)) continue;
    const uint32_t number = (uint32_t)sqlite3_column_int(row, TERM_NUMBER);
    const uint32_t column = (uint32_t)sqlite3_column_int(row, TERM_COLUMN);
    const char *direction = NULL;
    unique_add(job, &unique,
               (UniqueTerm){
                   .column = column < source->width ? &source->columns[column] : NULL,
                   .expression = phrase_of_term(
                       job, number < written.count ? written.items[number] : "", &direction),
                   .collation = job_column(job, row, TERM_COLLATION),
                   .descending = sqlite3_column_int(row, TERM_DESCENDING) != 0,
               });
  }
  return unique;
}

static void read_uniques(Job *job, Source *source) {
  sqlite3_stmt *row = prepare_pragma(job, "index_list", source->catalog.name);
  while (job_next_row(job, row)) {
    if (!sqlite3_column_int(row, INDEX_UNIQUE)) continue;
    const Unique unique = read_unique(job, source, job_column(job, row, INDEX_NAME));
    if (strcmp(job_column(job, row, INDEX_ORIGIN), "pk") == 0) {
      source->key = unique;
      continue;
    }
    Unique *others = job_extend(job, source->others, source->other_count, sizeof *others);
    if (!others) continue;
    others[source->other_count++] = unique;
    source->others = others;
  }
}

static void find_rowid_names(Job *job, Source *source) {
  static const char names[][8] = {"rowid", "oid", "_rowid_"};
  if (has_table_option(source, "WITHOUT")) return;
  for (size_t i = 0; i < LS_COUNT(names); i++) {
    if (!source_column_named(source, names[i])) texts_add(job, &source->rowid_names, names[i]);
  }
}

Source source_read(Job *job, Catalog catalog) {
  Source source = {.catalog = catalog, .key.where = ""};
  if (!catalog.sql) {
    job_fail(job, SQLITE_ERROR, "there is no ordinary table %s in %s", catalog.name, job->schema);
    return source;
  }
  const int keyed = read_source_columns(job, &source);
  if (keyed < 0) {
    job_fail(job, SQLITE_ERROR,
             "%s has no declared primary key; copy it to a table with an INTEGER PRIMARY KEY",
             catalog.name);
    return source;
  }
  read_uniques(job, &source);
  find_rowid_names(job, &source);
  source.key_is_rowid = source.key.count == 0; /* any other key has an index */
  if (source.key_is_rowid) {
    unique_add(job, &source.key, (UniqueTerm){&source.columns[keyed], .collation = "BINARY"});
  }
  return source;
}
