/* Changing the rows of a store. Keys and payloads must not point into its cache. */
#ifndef LIBRARYSORT_CHANGE_H
#define LIBRARYSORT_CHANGE_H

#include "store/store.h"

/* If the key is there already, sets `present` and changes nothing. */
LS_INTERNAL int store_insert(Library *library, Bytes key, Bytes payload, bool *present);
/* For the rest, a key that is there, or is not, is damage. */
LS_INTERNAL int store_add(Library *library, Bytes key, Bytes payload);
LS_INTERNAL int store_replace(Library *library, Bytes key, Bytes payload);
/* For a row that moves. */
LS_INTERNAL int store_remove(Library *library, Bytes key);
/* For one that is deleted: see scrub.h. */
LS_INTERNAL int store_erase(Library *library, Bytes key);

#endif
