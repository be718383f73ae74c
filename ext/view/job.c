#include "view/job.h"

#include <stdarg.h>

void job_free(Job *job) {
  for (size_t at = 0; at < job->blocks.size; at += sizeof(void *)) {
    void *block = NULL;
    memcpy(&block, job->blocks.data + at, sizeof block);
    sqlite3_free(block);
  }
  buffer_free(&job->blocks);
}

/* Takes over a block, or NULL for one that could not be had. */
static void *job_own(Job *job, void *block) {
  if (block) buffer_put(&job->blocks, (Bytes){(const uint8_t *)&block, sizeof block});
  if (block && !job->blocks.failed) return block;
  job->blocks.failed = false;
  sqlite3_free(block);
  if (job_is_sound(job)) job->status = SQLITE_NOMEM;
  return NULL;
}

const char *job_adopt(Job *job, char *text) {
  const char *owned = job_own(job, text);
  return owned && job_is_sound(job) ? owned : "";
}

const char *job_text(Job *job, const char *format, ...) {
  if (!job_is_sound(job)) return "";
  va_list values;
  va_start(values, format);
  char *text = sqlite3_vmprintf(format, values);
  va_end(values);
  return job_adopt(job, text);
}

const char *job_finish(Job *job, sqlite3_str *text) {
  const bool empty = sqlite3_str_errcode(text) == SQLITE_OK && sqlite3_str_length(text) == 0;
  char *finished = sqlite3_str_finish(text);
  return empty && !finished ? "" : job_adopt(job, finished);
}

void job_fail(Job *job, int status, const char *format, ...) {
  if (!job_is_sound(job)) return;
  va_list values;
  va_start(values, format);
  job->problem = job_adopt(job, sqlite3_vmprintf(format, values));
  va_end(values);
  if (job_is_sound(job)) job->status = status;
}

void *job_extend(Job *job, void *items, uint32_t count, size_t item_size) {
  if (count & (count - 1)) return items; /* it doubled at the last power of two */
  void *larger = job_own(job, sqlite3_malloc64(LS_MAX((uint64_t)count * 2, 1) * item_size));
  if (larger && count > 0) memcpy(larger, items, count * item_size);
  return larger;
}

static void job_check_sql(Job *job, int status) {
  if (status != SQLITE_OK) job_fail(job, status, "%s", sqlite3_errmsg(job->db));
}

sqlite3_stmt *job_prepare(Job *job, const char *sql) {
  sqlite3_stmt *statement = NULL;
  if (job_is_sound(job)) job_check_sql(job, sqlite3_prepare_v2(job->db, sql, -1, &statement, NULL));
  return statement;
}

bool job_next_row(Job *job, sqlite3_stmt *statement) {
  if (statement && job_is_sound(job) && sqlite3_step(statement) == SQLITE_ROW) return true;
  job_check_sql(job, sqlite3_finalize(statement));
  return false;
}

void job_run(Job *job, sqlite3_stmt *statement) {
  while (job_next_row(job, statement)) continue;
}

const char *job_column(Job *job, sqlite3_stmt *statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return "";
  const unsigned char *text = sqlite3_column_text(statement, column);
  return job_adopt(job, text ? sqlite3_mprintf("%s", text) : NULL);
}

void texts_add(Job *job, Texts *texts, const char *text) {
  const char **items = job_extend(job, texts->items, texts->count, sizeof *items);
  if (!items) return;
  items[texts->count++] = text;
  texts->items = items;
}

uint32_t texts_find(const Texts *texts, const char *name) {
  uint32_t at = 0;
  while (at < texts->count && sqlite3_stricmp(texts->items[at], name) != 0) at++;
  return at;
}

void texts_add_once(Job *job, Texts *texts, const char *name) {
  if (!texts_have(texts, name)) texts_add(job, texts, name);
}

const char *texts_join(Job *job, const Texts *texts, const char *format, const char *separator) {
  sqlite3_str *joined = sqlite3_str_new(NULL);
  for (uint32_t i = 0; i < texts->count; i++) {
    if (i > 0) sqlite3_str_appendall(joined, separator);
    sqlite3_str_appendf(joined, format, texts->items[i]);
  }
  return job_finish(job, joined);
}
