/* What only its text tells of the running statement. No row is ever written on its word. */
#ifndef LIBRARYSORT_CLAUSES_H
#define LIBRARYSORT_CLAUSES_H

#include "base/host.h"

typedef struct UpdateClauses {
  bool from;
  bool limit; /* after that */
} UpdateClauses;

/* All false unless the only statement that is writing is an UPDATE of a table of this name. */
LS_INTERNAL UpdateClauses running_update_clauses(sqlite3 *db, const char *table);

/* Most builds of SQLite take no LIMIT on an UPDATE. */
LS_INTERNAL bool host_may_parse_update_limit(void);

#endif
