/* Running a view's SELECT. Nothing else evaluates its expressions, and these test them first. */
#ifndef LIBRARYSORT_EVALUATE_H
#define LIBRARYSORT_EVALUATE_H

#include "view/view.h"

/* Prepares a statement for all the rows, in any order. */
LS_INTERNAL int evaluate_all(View *view, sqlite3_stmt **rows);

/* Prepares the view's `row`, and its `tail` if it has a rowid, unless they are ready. */
LS_INTERNAL int evaluate_open(View *view);
LS_INTERNAL void evaluate_close(View *view);

/* Steps `rows` or `row`, and sets the writer's values. They last until the next step or reset. */
LS_INTERNAL int evaluate_next(View *view, sqlite3_stmt *statement, bool *found);

#endif
