/* Parsing the arguments of CREATE VIRTUAL TABLE. */
#ifndef LIBRARYSORT_DECLARATION_H
#define LIBRARYSORT_DECLARATION_H

#include "schema/schema.h"

/*
 * Fills a zeroed schema, which the caller frees whatever happens. SQLite has split the arguments at
 * their outer commas. With SQLITE_ERROR, `*error` is a message from sqlite3_malloc().
 */
LS_INTERNAL int declaration_parse(int count, const char *const *arguments, int encoding,
                                  Schema *schema, char **error);

#endif
