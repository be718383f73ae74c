/*
 * A job is a piece of work on SQL text: reading a definition, writing a trigger. It owns all the
 * memory that it hands out, and remembers its first failure. After that, texts come back empty and
 * statements do not run, so a caller checks once, at the end.
 */
#ifndef LIBRARYSORT_JOB_H
#define LIBRARYSORT_JOB_H

#include "base/buffer.h"
#include "base/host.h"

typedef struct Job {
  sqlite3 *db;
  const char *schema; /* the database that holds the view and its source */
  int status;
  const char *problem; /* what caused `status`, unless that is SQLITE_NOMEM */
  Buffer blocks;       /* pointers to all that it owns */
} Job;

typedef struct Texts {
  const char **items;
  uint32_t count;
} Texts;

LS_INTERNAL void job_free(Job *job);

static inline bool job_is_sound(const Job *job) {
  return job->status == SQLITE_OK;
}

/* Records a failure, unless there was one before. Formats are those of sqlite3_mprintf(). */
LS_INTERNAL void job_fail(Job *job, int status, const char *format, ...);

/* These return a text that the job owns. The last two take over what SQLite allocated. */
LS_INTERNAL const char *job_text(Job *job, const char *format, ...);
LS_INTERNAL const char *job_adopt(Job *job, char *text);
LS_INTERNAL const char *job_finish(Job *job, sqlite3_str *text);

/* An array's `count` items, with room for one more, perhaps at a new address; or NULL. */
LS_INTERNAL void *job_extend(Job *job, void *items, uint32_t count, size_t item_size);

/* A statement; or NULL, which the next three accept. */
LS_INTERNAL sqlite3_stmt *job_prepare(Job *job, const char *sql);
/* Steps to the next row. Finalizes the statement if there is none, or the job has failed. */
LS_INTERNAL bool job_next_row(Job *job, sqlite3_stmt *statement);
LS_INTERNAL void job_run(Job *job, sqlite3_stmt *statement);
/* A copy of a column of the current row. NULL reads as an empty text. */
LS_INTERNAL const char *job_column(Job *job, sqlite3_stmt *statement, int column);

LS_INTERNAL void texts_add(Job *job, Texts *texts, const char *text);
/* Where a name is, in any letter case; or the count. */
LS_INTERNAL uint32_t texts_find(const Texts *texts, const char *name);
LS_INTERNAL void texts_add_once(Job *job, Texts *texts, const char *name);
/* Each text put through `format`, with `separator` between each two. */
LS_INTERNAL const char *texts_join(Job *job, const Texts *texts, const char *format,
                                   const char *separator);

static inline bool texts_have(const Texts *texts, const char *name) {
  return texts_find(texts, name) < texts->count;
}

#endif
