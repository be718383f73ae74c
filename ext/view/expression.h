/* Expressions over one row of a source: what they read, and how their values compare. */
#ifndef LIBRARYSORT_EXPRESSION_H
#define LIBRARYSORT_EXPRESSION_H

#include "view/source.h"

/*
 * Rewrites an expression so that it means the same in any statement on the source: with no table's
 * name, no comment, the key's name for the rowid, and single quotes for a string.
 */
LS_INTERNAL const char *expression_plain(Job *job, const Source *source, const char *expression);

/* The next token that may be a column's name, or the end. `from` is a text, or past such a name. */
LS_INTERNAL Token expression_next_name(const char *from);

/* Adds the columns that an expression names. One named like a keyword may be added needlessly. */
LS_INTERNAL void expression_add_inputs(Job *job, const Source *source, const char *expression,
                                       Texts *names);

/* If a plain expression is a lone column, perhaps with COLLATE: that column. Otherwise NULL. */
LS_INTERNAL const SourceColumn *expression_column(Job *job, const Source *source,
                                                  const char *expression);

/* A declared type that has the affinity of a plain expression. */
LS_INTERNAL const char *expression_type(Job *job, const Source *source, const char *expression);

/* The collation that a COLLATE in it gives to the whole expression, or NULL if it has none. */
LS_INTERNAL const char *expression_explicit_collation(Job *job, const char *expression);
LS_INTERNAL const char *expression_collation(Job *job, const Source *source,
                                             const char *expression);

/* Whether it may hold a comparison, which depends on the affinity of its operands. */
LS_INTERNAL bool expression_compares(const char *expression);

/* Whether it calls a function, which might raise an error for some row. */
LS_INTERNAL bool expression_may_fail(const char *expression);

#endif
