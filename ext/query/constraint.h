/* The constraints that SQLite offers: which of them a plan may use, and how far it can trust them.
 */
#ifndef LIBRARYSORT_CONSTRAINT_H
#define LIBRARYSORT_CONSTRAINT_H

#include "query/draft.h"

LS_INTERNAL Step constraint_step(sqlite3_index_info *info, int i);

/* Whether a constraint is usable, and is this step on this column. */
LS_INTERNAL bool constraint_is(const Draft *draft, int i, uint32_t column, Step step);

/* The constraint's value, if it is a literal and the host shows those; or NULL. */
LS_INTERNAL sqlite3_value *constraint_literal(const Draft *draft, int i);

/* Whether it compares as the term orders. */
LS_INTERNAL bool constraint_suits(const Draft *draft, int i, const Term *term, Step step);

/* Whether a search by it may find rows that do not match. */
LS_INTERNAL bool constraint_is_loose(const Draft *draft, int i, const Term *term, Step step);

/* Whether a LIKE or GLOB may call a function of the application's. This takes a while. */
LS_INTERNAL bool constraint_has_own_rules(const Draft *draft, int i);

/* SQLite offers a prefix LIKE or GLOB as >= and < literals, though it matches more than text. */
LS_INTERNAL bool constraint_may_end_pattern(const Draft *draft, int i, const Term *term);

/* Whether what cannot be used just now may be the columns of an IN: see hidden_list.h. */
LS_INTERNAL bool constraints_may_hide_list(const Draft *draft);

#endif
