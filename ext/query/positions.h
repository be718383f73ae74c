/* Which positions, or ranks, a comparison allows. */
#ifndef LIBRARYSORT_POSITIONS_H
#define LIBRARYSORT_POSITIONS_H

#include "query/spans.h"

/* Above any position, and exact as a real. */
#define POSITION_LIMIT (INT64_C(1) << 52)

/* From 1, both ends included. */
typedef struct Positions {
  int64_t first;
  int64_t last;
} Positions;

/* Leaves those that pass a comparison with a column of this affinity. */
LS_INTERNAL int positions_narrow(Positions *positions, Bound bound, Affinity affinity);

#endif
