/*
 * An erased row stays on its shelf, as written, until that is written again. It may also stand in
 * the log, and its key may begin a separator. Under PRAGMA secure_delete, a commit removes all
 * three.
 */
#ifndef LIBRARYSORT_SCRUB_H
#define LIBRARYSORT_SCRUB_H

#include "store/store.h"

/* Part of a tidy save. It may leave stacks reshaped, or with more in their logs. */
LS_INTERNAL int scrub_store(Store *store);

#endif
