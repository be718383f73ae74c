/* From a view's SELECT, and its source as it is now, to its definition. */
#ifndef LIBRARYSORT_TRANSLATE_H
#define LIBRARYSORT_TRANSLATE_H

#include "view/definition.h"

/* Prepares the SELECT, so that SQLite checks it and names its columns, but never runs it. */
LS_INTERNAL Definition translate_select(Job *job, int count, const char *const *arguments);

#endif
