/*
 * The order of NATSORT_UNICODE: the Unicode Collation Algorithm at three levels, with nothing
 * shifted, and with runs of digits as numbers. Any bytes will do: one that is no part of a UTF-8
 * character follows all characters. Stored keys depend on all this, so it must never change.
 */
#ifndef LIBRARYSORT_UNICODE_H
#define LIBRARYSORT_UNICODE_H

#include "base/buffer.h"

/* Compares by base letters, then accents, then case. Unlike texts may tie. Allocates nothing. */
LS_INTERNAL int unicode_compare(Bytes a, Bytes b);

/*
 * Appends bytes, none of them zero, that order as unicode_compare() does:
 *
 *   primary weights | 01 | secondary weights | 01 | tertiary weights
 */
LS_INTERNAL void unicode_put_weights(Buffer *out, Bytes text);

#endif
