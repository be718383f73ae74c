#include "view/catalog.h"

const char *catalog_trigger_name(Job *job, const char *view, const char *role) {
  return job_text(job, "%s_librarysort_%s", view, role);
}

static bool is_trigger_of(const char *name, const char *prefix) {
  const size_t size = strlen(prefix);
  return sqlite3_strnicmp(name, prefix, (int)size) == 0 && !strchr(name + size, '_');
}

static void listing_add(Job *job, Listing *listing, const char *name, const char *sql) {
  texts_add(job, &listing->sql, sql);
  if (job_is_sound(job)) texts_add(job, &listing->names, name);
}

Catalog catalog_read(Job *job, const char *view, const char *source) {
  Catalog catalog = {.name = source};
  const char *prefix = catalog_trigger_name(job, view, "");
  sqlite3_stmt *entries = job_prepare(
      job, job_text(job,
                    "SELECT type, name, sql FROM \"%w\".sqlite_master WHERE type = 'trigger' OR "
                    "tbl_name = %Q COLLATE NOCASE AND rootpage > 0",
                    job->schema, source));
  while (job_next_row(job, entries)) {
    const char *type = job_column(job, entries, 0);
    const char *name = job_column(job, entries, 1);
    const bool trigger = strcmp(type, "trigger") == 0;
    if (trigger && !is_trigger_of(name, prefix)) continue;
    const char *sql = job_column(job, entries, 2);
    if (trigger) {
      listing_add(job, &catalog.triggers, name, sql);
    } else if (strcmp(type, "table") == 0) {
      catalog.sql = sql;
    } else if (token_is(token_after(token_first(sql)), "UNIQUE")) {
      listing_add(job, &catalog.indexes, name, sql);
    }
  }
  return catalog;
}

uint64_t sql_hash(const char *sql) {
  uint64_t hash = 0;
  for (Token token = token_first(sql); token.kind != TOKEN_END; token = token_after(token)) {
    hash = hash_combine(hash, bytes_hash((Bytes){(const uint8_t *)token.text, (size_t)token.size}));
    if (token_is(token, "INTO")) token = token_after(token);
  }
  return hash;
}

uint64_t catalog_fingerprint(const Catalog *catalog) {
  uint64_t sum = catalog->sql ? text_hash(catalog->sql) : 0;
  for (uint32_t i = 0; i < catalog->indexes.sql.count; i++) {
    sum += text_hash(catalog->indexes.sql.items[i]);
  }
  for (uint32_t i = 0; i < catalog->triggers.sql.count; i++) {
    sum += sql_hash(catalog_trigger_body(catalog->triggers.sql.items[i]));
  }
  return sum;
}
