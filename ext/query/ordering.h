/* Whether a scan gives rows in the order that a query asks for. */
#ifndef LIBRARYSORT_ORDERING_H
#define LIBRARYSORT_ORDERING_H

#include "query/draft.h"

/* If the plan can serve the query's ORDER BY, returns true and notes how. */
LS_INTERNAL bool ordering_serve(Draft *draft);

#endif
