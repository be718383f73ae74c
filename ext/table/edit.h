/*
 * The one way in which a table's libraries change. While the writer is `undoable`, each edit is
 * logged with what it replaces. Keys and payloads must not point into the cache or the writer's
 * reader, which these move.
 */
#ifndef LIBRARYSORT_EDIT_H
#define LIBRARYSORT_EDIT_H

#include "query/table.h"

/* As their namesakes in store/change.h. */
LS_INTERNAL int edit_insert(Table *table, uint32_t library, Bytes key, Bytes payload,
                            bool *present);
LS_INTERNAL int edit_add(Table *table, uint32_t library, Bytes key, Bytes payload);
LS_INTERNAL int edit_remove(Table *table, uint32_t library, Bytes key);
LS_INTERNAL int edit_erase(Table *table, uint32_t library, Bytes key);
/* Gives an entry this payload, and a key that may be another. */
LS_INTERNAL int edit_move(Table *table, uint32_t library, Bytes from, Bytes to, Bytes payload);

/* Takes back the logged edits, last first. */
LS_INTERNAL int edit_undo(Table *table);

#endif
