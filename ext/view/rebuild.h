/* Building a view's rows and triggers: at CREATE, and in librarysort_rebuild(). */
#ifndef LIBRARYSORT_REBUILD_H
#define LIBRARYSORT_REBUILD_H

#include "view/view.h"

/* Runs inside a statement that writes, which SQLite rolls back if this fails. */
LS_INTERNAL int rebuild_view(View *view, bool create);

/* Whether these arguments of xUpdate come from librarysort_rebuild(). No SQL can forge them. */
LS_INTERNAL bool rebuild_is_asked(const View *view, int argc, sqlite3_value **argv);

LS_INTERNAL int rebuild_register(Connection *connection);

#endif
