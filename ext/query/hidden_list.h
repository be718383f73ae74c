/*
 * SQLite offers each column of `(a, b) IN (SELECT ...)` as a plain =, as it does any IN before
 * version 3.38. It then tests each row by the column's affinity alone, and forgets the subquery's.
 * That matters only where a number meets text that spells it, and no search can mend it. Nor does
 * any call tell such an = from a join's. So we look for that form in the SQL that may be running,
 * and refuse a row that it would get wrong.
 */
#ifndef LIBRARYSORT_HIDDEN_LIST_H
#define LIBRARYSORT_HIDDEN_LIST_H

#include "query/numeral.h"
#include "query/table.h"

/* What was last found. All zeros is nothing. */
typedef struct HiddenList {
  const Column *column;
  unsigned wrongs; /* a bit for each Spelling that the list would get wrong */
} HiddenList;

/* Call when a number that was not bound has found text. Gives the table any message. */
LS_INTERNAL int hidden_list_vet(HiddenList *list, Table *table, const Column *column,
                                Spelling spelling);

#endif
