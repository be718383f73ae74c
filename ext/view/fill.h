/* Going through all of a view's rows. */
#ifndef LIBRARYSORT_FILL_H
#define LIBRARYSORT_FILL_H

#include "view/view.h"

/* Fills an empty view from its source. After a failure the statement must be rolled back. */
LS_INTERNAL int fill_view(View *view);

/* Whether the view holds just what `rows`, from evaluate_all(), gives. */
LS_INTERNAL int fill_compare(View *view, sqlite3_stmt *rows, bool *same);

#endif
