#include "table/refuse.h"

int refuse_row(Table *table, int status, char *message) {
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = message;
  return message ? status : SQLITE_NOMEM;
}

/* SQLite leaves the message of an ignored row behind, to be shown for the next error. */
static bool ignores_conflicts(const Table *table) {
  return table->writer.conflict == SQLITE_IGNORE;
}

int refuse_null(Table *table, const Column *column) {
  if (ignores_conflicts(table)) return SQLITE_CONSTRAINT;
  return refuse_row(table, SQLITE_CONSTRAINT_NOTNULL,
                    sqlite3_mprintf("NOT NULL constraint failed: %s.%s", table->store->shadow.name,
                                    column->name));
}

int refuse_duplicate(Table *table) {
  if (ignores_conflicts(table)) return SQLITE_CONSTRAINT;
  const Schema *schema = &table->schema;
  const Index *key = schema_row_key(schema);
  sqlite3_str *message = sqlite3_str_new(NULL);
  for (uint32_t i = 0; i < key->count; i++) {
    sqlite3_str_appendf(message, "%s %s.%s",
                        i ? "," : "UNIQUE constraint failed:", table->store->shadow.name,
                        schema->columns[key->terms[i].column].name);
  }
  const bool implicit = schema->rowid == schema->declared;
  return refuse_row(table, implicit ? SQLITE_CONSTRAINT_ROWID : SQLITE_CONSTRAINT_PRIMARYKEY,
                    sqlite3_str_finish(message));
}

int refuse_computed(Table *table, uint32_t column) {
  return refuse_row(table, SQLITE_ERROR,
                    sqlite3_mprintf("%s.%s is read-only; it follows from the other columns",
                                    table->store->shadow.name,
                                    schema_sql_name(&table->schema, column)));
}
