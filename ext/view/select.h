/* The clauses of a view's SELECT, as its author wrote them. */
#ifndef LIBRARYSORT_VIEW_SELECT_H
#define LIBRARYSORT_VIEW_SELECT_H

#include "view/phrase.h"

typedef struct SelectClauses {
  Texts items;
  const char *source; /* the table's name, without quotes */
  const char *where;  /* or empty */
  Texts windows;      /* each `name AS (...)` */
  Texts order;
  const char *sql; /* the whole, with the source in the job's database */
} SelectClauses;

/*
 * Whether a module's arguments declare a view. SELECT and FROM may also be a table's column names
 * and types, but only a view has ORDER BY in the middle of an argument.
 */
LS_INTERNAL bool select_is_view(int count, const char *const *arguments);

/* Splits a view's arguments, and refuses the clauses that a view cannot have. */
LS_INTERNAL SelectClauses select_read(Job *job, int count, const char *const *arguments);

#endif
