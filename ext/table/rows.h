/*
 * Writing whole rows, in both libraries. A row that is refused changes nothing.
 *
 * These work on the writer's `values`: one for each of the schema's columns, the rowid too, with
 * its affinity applied. The store has just been made ready, and the writer's `conflict` is set.
 */
#ifndef LIBRARYSORT_TABLE_ROWS_H
#define LIBRARYSORT_TABLE_ROWS_H

#include "query/table.h"

/* The type of a value that an update leaves as it is. */
enum { VALUE_KEPT = 0 };

/* A row to update. Its key is not the writer's reader's, nor that of its `row` or `old`. */
typedef struct Request {
  Bytes key;
  uint64_t place;  /* in a list. The MANUAL column's own value is kept. */
  bool sets_place; /* to another than it had */
} Request;

/* What an update did, or would have done, beyond its own row. */
typedef struct Effects {
  bool rekeyed;  /* it asked for another key */
  bool moved;    /* it moves in its list, or to another */
  bool collided; /* it replaced a row */
} Effects;

/* Leaves the writer's reader at a row in the order library, and its keys in the writer's `old`. */
LS_INTERNAL int rows_find(Table *table, Bytes key, bool *found);

/* Checks the values, and encodes them into the writer's `row`. */
LS_INTERNAL int rows_encode(Table *table);

LS_INTERNAL int rows_insert(Table *table);
/* Inserts the row, or updates the one with its key. If that is the same, nothing changes. */
LS_INTERNAL int rows_put(Table *table);
/* These do nothing if there is no such row: an earlier REPLACE may have removed it. */
LS_INTERNAL int rows_delete(Table *table, Bytes key);
LS_INTERNAL int rows_update(Table *table, const Request *request, Effects *effects);
/* Refuses what rows_update() would, but changes nothing. */
LS_INTERNAL int rows_try_update(Table *table, const Request *request, Effects *effects);

#endif
