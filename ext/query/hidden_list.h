/*
 * SQLite offers each column of `(a, b) IN (SELECT ...)` as a plain =, as it does any IN before
 * version 3.38. It then tests each row by the column's affinity alone, and forgets the subquery's.
 * That matters only where a number meets text that spells it, and no search can mend it. Nor does
 * any call tell such an = from a join's. So we look for that form in the SQL that may be running,
 * and refuse a row that it would get wrong.
 */
#ifndef LIBRARYSORT_HIDDEN_LIST_H
#define LIBRARYSORT_HIDDEN_LIST_H

#include "query/table.h"

/* Which rows a hidden list would get wrong: those that pass SQLite's test, or those that fail. */
enum { WRONG_IF_PASSED = 1, WRONG_IF_FAILED = 2 };

/* What was last found. All zeros is nothing. */
typedef struct HiddenList {
  const Column *column;
  int wrongs;
} HiddenList;

/*
 * Call when a number that was not bound has found text, which is `plain` if SQLite would write the
 * number so. Gives the table any message.
 */
LS_INTERNAL int hidden_list_vet(HiddenList *list, Table *table, const Column *column, bool plain);

#endif
