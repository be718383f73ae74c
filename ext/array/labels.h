/*
 * List labelling: numbers that rise along a list, with gaps between them for the rows to come.
 *
 * A new row takes a label in its gap. After a run of inserts it keeps close to the run, and leaves
 * the gap to the next. When a gap grows narrow, room is drawn in from the smallest stretch of j
 * rows around it whose labels span some multiple of j squared (Dietz and Sleator's rule), for O(log
 * n) relabelled rows an insert, amortized. One insert draws it through at most LABELS_A_WRITE rows,
 * and the next goes on from there while the narrow gap serves as a reserve.
 *
 * All follows from the labels themselves, so nothing else is stored.
 */
#ifndef LIBRARYSORT_LABELS_H
#define LIBRARYSORT_LABELS_H

#include "base/base.h"

#ifdef LIBRARYSORT_TINY
/* Few bits, so that a few rows use them up. */
enum { LABEL_BITS = 16, LABEL_RESERVE = 4, LABELS_A_WRITE = 8 };
#else
enum { LABEL_BITS = 62, LABEL_RESERVE = 1 << 13, LABELS_A_WRITE = 4096 };
#endif

/* Labels lie above 0 and below this. */
#define LABEL_LIMIT (UINT64_MAX >> (64 - LABEL_BITS))

/* A list, whose rows count from 0. No write changes their order. */
typedef struct Labels {
  uint64_t count;
  int (*read)(void *owner, uint64_t row, uint64_t *label);
  int (*write)(void *owner, uint64_t row, uint64_t label);
  void *owner;
} Labels;

/* Finds a label for a new row that will have `row` rows before it, and relabels others if need be.
 */
LS_INTERNAL int labels_make_room(const Labels *labels, uint64_t row, uint64_t *label);

#endif
