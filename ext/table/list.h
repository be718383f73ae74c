/*
 * Putting rows at their places, in a table with a MANUAL column.
 *
 * An UPDATE of several rows *parks* each that it moves: past the end of its new list, under a label
 * made of its new place and its old key. That takes the rows out and sorts them, and when all are
 * parked they are put in one by one.
 */
#ifndef LIBRARYSORT_TABLE_LIST_H
#define LIBRARYSORT_TABLE_LIST_H

#include "query/roster.h"
#include "schema/label.h"
#include "table/relabel.h"

/* Places count from 1. */
#define PLACE_LAST UINT64_MAX

struct Lists {
  Table *table;
  Reader reader;
  uint64_t first;   /* the position of the first row of the list in hand */
  size_t list_size; /* of its keys' common start */
  Value *values;    /* of the row being relabelled */
  Row row;
  Buffer old_key;
  Buffer record;
  Buffer scratch;
  Buffer label;  /* of the writer's row */
  Roster parked; /* the lists that have parked rows */
  RelabelLog log;
};

LS_INTERNAL int lists_open(Table *table, Lists **opened);
LS_INTERNAL void lists_close(Lists *lists);

/* Reads the value given for the MANUAL column. */
LS_INTERNAL int list_read_place(Table *table, const Value *value, uint64_t *place);

/*
 * These two set the label among the writer's values, for the list that its encoded row is in. For
 * the first, the row is not in the order library, and no other is parked.
 */
LS_INTERNAL int list_make_room(Lists *lists, uint64_t place);
LS_INTERNAL int list_park(Lists *lists, uint64_t place, Bytes old_order_key);

LS_INTERNAL int lists_place_parked(Lists *lists);

#endif
