/*
 * A stream's rows in another order, gathered and sorted a batch at a time.
 *
 * For an ORDER BY that starts as the library's order does, a batch is the rows that tie so far. If
 * they are too many for memory, only the lowest are kept, and the ties are read again for the next.
 * For an UPDATE, a batch is as many rows as fit, and the order is the primary key's.
 */
#ifndef LIBRARYSORT_LINEUP_H
#define LIBRARYSORT_LINEUP_H

#include "query/roster.h"
#include "query/stream.h"

typedef struct Lineup {
  Reader at; /* the current row, in the stream's library */
  Stream *stream;
  Roster roster; /* each row's sort key, and its key in the library */
  size_t served;
  uint32_t tied_terms; /* 0 for an UPDATE */
  Index breakers;      /* the rest of the ORDER BY */
  Roster prefixes;     /* the tied terms: of one range, or of several that are merged */
  Buffer after;        /* the batch has the sort keys above this, */
  Buffer cutoff;       /* and up to this; either may be empty */
  Buffer sort_key;
  Buffer scratch;
  Reader row; /* in the order library, for a stream by key */
} Lineup;

/* Reads the start of a plan's code, and passes over that. Free the lineup even if this fails. */
LS_INTERNAL int lineup_open(Lineup **opened, Stream *stream, const char **code);
LS_INTERNAL void lineup_free(Lineup *lineup);

/* Goes to the next row, or to the first of a stream that has just been started. */
LS_INTERNAL int lineup_next(Lineup *lineup);

#endif
