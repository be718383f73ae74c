/* Parsing a window column: name AS (function(...) OVER (...)). */
#ifndef LIBRARYSORT_OVER_H
#define LIBRARYSORT_OVER_H

#include "schema/parser.h"

/* Whether an argument of the declaration is meant as a window column. */
LS_INTERNAL bool over_is_in(const char *argument);

/* Parses a whole argument, once the schema is complete. Adds the measure that it needs. */
LS_INTERNAL int over_parse(Parser *parser, WindowColumn *window);

#endif
