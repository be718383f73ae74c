/* Values as JSON text. */
#ifndef LIBRARYSORT_JSON_H
#define LIBRARYSORT_JSON_H

#include "base/buffer.h"
#include "value/value.h"

/* The subtype with which SQLite marks text that is JSON already. */
enum { JSON_TEXT_SUBTYPE = 'J' };

/* The room that writing a number asks for: a sign and 19 digits, or "0.000" and 17. */
enum { JSON_NUMBER_MAX = 24 };

/* Appends a value that is not a blob. */
LS_INTERNAL void json_put(Buffer *out, const Value *value);

/* How many leading bytes of a string need no escape. */
LS_INTERNAL size_t json_plain_length(Bytes text);

#endif
