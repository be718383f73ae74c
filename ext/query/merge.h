/*
 * Reading several ranges as one, ordered by what follows their equalities. Only a number compared
 * with text needs this: `game = 5 ORDER BY score` may match games '5' and '05'.
 */
#ifndef LIBRARYSORT_MERGE_H
#define LIBRARYSORT_MERGE_H

#include "query/ranges.h"

typedef struct Strand Strand;

/* Opens a reader on each range that has rows. The list must be closed even if this fails. */
LS_INTERNAL int merge_open(Ranges *ranges, Strand **strands);
LS_INTERNAL void merge_close(Strand **strands);

/* What orders a strand's row among the others, as far as so many terms. The reader may let go. */
LS_INTERNAL int merge_key(Ranges *ranges, Reader *reader, uint32_t terms, Buffer *key);

/* Sets the reader whose row comes next, or NULL. */
LS_INTERNAL int merge_pick(Ranges *ranges, Strand *strands, Reader **next);

#endif
