/*
 * The writes of an UPDATE of several rows.
 *
 * An ordinary table updates each row once, in the order of its primary key, and all or none. SQLite
 * hands us an UPDATE FROM in the order of its join, a row once for each match, and with no
 * savepoint. So each request is logged and then carried out, with an undo log. If their order turns
 * out to matter, they are undone and *replayed* in key order, with the last match for each row.
 *
 * That happens at the last request, if the survey can tell which that is, since only xUpdate can
 * fail the statement. Otherwise it happens when the batch ends: at the next event of any other
 * kind.
 */
#ifndef LIBRARYSORT_BATCH_H
#define LIBRARYSORT_BATCH_H

#include "table/rows.h"

LS_INTERNAL Batch *batch_new(void);
LS_INTERNAL void batch_free(Batch *batch);

/* Starts the batch, if the statement may update more than one row. */
LS_INTERNAL void batch_open(Table *table);

/* Puts the table back as the statement found it, and keeps it so until the replay. */
LS_INTERNAL int batch_hold(Table *table);

/* Takes the request that is in the writer's values. */
LS_INTERNAL int batch_update(Table *table, const Request *request);

/* Follows an error that fails the statement: leaves the rows as its conflict clause says. */
LS_INTERNAL int batch_fail(Table *table, int status);

/* Does what is left to do. */
LS_INTERNAL int batch_complete(Table *table);
LS_INTERNAL void batch_close(Table *table);

#endif
