/* The errors of a write that is refused. Each sets the table's message, and returns the status. */
#ifndef LIBRARYSORT_REFUSE_H
#define LIBRARYSORT_REFUSE_H

#include "query/table.h"

/* Takes `message`, which is from sqlite3_malloc() or NULL. */
LS_INTERNAL int refuse_row(Table *table, int status, char *message);
LS_INTERNAL int refuse_null(Table *table, const Column *column);
LS_INTERNAL int refuse_duplicate(Table *table);
/* For a value given to a computed column, by its number in SQL. */
LS_INTERNAL int refuse_computed(Table *table, uint32_t column);

/* Drops the message of a refusal that will not be reported. */
static inline void refusal_withdraw(Table *table) {
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = NULL;
}

/* Whether the statement's conflict clause governs this error. */
static inline bool status_is_conflict(int status) {
  return (status & 0xFF) == SQLITE_CONSTRAINT;
}

/* Whether the fault is the statement's, so that the store is as sound as before. */
static inline bool status_is_refusal(int status) {
  return status_is_conflict(status) || status == SQLITE_MISMATCH || status == SQLITE_TOOBIG ||
         status == SQLITE_ERROR;
}

/* Whether a row's status fails its statement. */
static inline bool refusal_stops(const Writer *writer, int status) {
  return status != SQLITE_OK && !(status_is_conflict(status) && writer->conflict == SQLITE_IGNORE);
}

#endif
