/* Finding a table from its name, for the functions that take one. */
#ifndef LIBRARYSORT_LOOKUP_H
#define LIBRARYSORT_LOOKUP_H

#include "query/table.h"

/* A table, with a running statement that keeps it connected and its database's transaction open. */
typedef struct Handle {
  Table *table;
  sqlite3_stmt *statement;
} Handle;

/* The name resolves as in SQL, or else as schema.name. `*error` may be set, for sqlite3_free(). */
LS_INTERNAL int handle_open(Connection *connection, sqlite3_value *name, Handle *handle,
                            char **error);
/* `schema` may be NULL. Any other kind of table leaves `table` NULL. Close the handle in any case.
 */
LS_INTERNAL int handle_try(Connection *connection, const char *schema, const char *name,
                           Handle *handle);
LS_INTERNAL void handle_close(Handle *handle);

#endif
