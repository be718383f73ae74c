/* What every gapped array here takes from the paper: its epsilon, and the costs that it counts. */
#ifndef LIBRARYSORT_PAPER_H
#define LIBRARYSORT_PAPER_H

#include "base/base.h"

/* Epsilon, the spare slots per row, is in thousandths so that layouts are the same anywhere. */
enum { EPSILON_UNIT = 1000, EPSILON_MIN = 50, EPSILON_MAX = 4000, EPSILON_DEFAULT = 250 };

/* What the algorithm has cost so far. A move is one row changing its slot. */
typedef struct Counters {
  uint64_t inserts;
  uint64_t moves;
  uint64_t max_shift;
  uint64_t rebalances;
  uint64_t rebalance_moves;
} Counters;

#endif
