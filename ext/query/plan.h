/*
 * The planner. A plan is flags in idxNum, and in idxStr a description, MARK_CODE and a code. The
 * code has one Step for each of xFilter's arguments: equalities on the index's first terms, bounds
 * on the next term, and then those on each computed column, after MARK_COLUMN and its number. With
 * PLAN_TIES it starts with how to break them.
 *
 * A bound value arrives without its affinity. Against a TEXT or typeless column that leaves open
 * how SQLite compares it, so such a step is loose: the cursor gives every row that might match,
 * and SQLite checks them.
 */
#ifndef LIBRARYSORT_PLAN_H
#define LIBRARYSORT_PLAN_H

#include "query/table.h"

enum {
  PLAN_BY_KEY = 1, /* it reads the key library */
  PLAN_REVERSE = 2,
  PLAN_MERGE = 4,   /* it is ordered by the terms after the equalities, though some are loose */
  PLAN_UPDATE = 8,  /* it may be an UPDATE's */
  PLAN_ROSTER = 16, /* it gathers its rows, to give them in the order of the primary key */
  PLAN_TIES = 32,   /* it sorts the rows that tie in the first terms */
  PLAN_RANK = 64    /* times one more than the index of a window column by which it merges first */
};

/* Parts of a code that take no argument. All but the first two are followed by a number. */
enum {
  MARK_CODE = '#',
  MARK_LOOSE = '~', /* says so of the next step */
  MARK_COLUMN = '@',
  MARK_TIES = 'T',      /* in so many terms */
  MARK_ASCENDING = '+', /* by this column */
  MARK_DESCENDING = '-'
};

/* The characters of a pattern's prefix on which STEP_PATTERN seeks. */
#define NUMERIC_PREFIX "0123456789+-."

typedef enum Step {
  STEP_NONE = '\0',
  STEP_EQUAL = '=',
  STEP_IS = 'i',
  STEP_NULL = 'n',
  STEP_IN = 'I',
  STEP_ABOVE = '>',
  STEP_FROM = 'g',
  STEP_BELOW = '<',
  STEP_UP_TO = 'l',
  STEP_BELOW_OR_BLOB = 'b', /* SQLite may have made it of a LIKE, which blobs can match */
  STEP_NOT_NULL = 'v',
  STEP_PATTERN = 'p',
  STEP_OFFSET = 'o',
  STEP_LIMIT = '_'
} Step;

static inline bool step_is_equality(Step step) {
  return step == STEP_EQUAL || step == STEP_IS || step == STEP_NULL || step == STEP_IN;
}

static inline uint32_t plan_library(int flags) {
  return flags & PLAN_BY_KEY ? KEY_LIBRARY : ORDER_LIBRARY;
}

/* Passes over a mark and its number, and returns that. */
static inline uint32_t plan_read_number(const char **code) {
  uint32_t number = 0;
  while (ascii_is_digit((uint8_t) * ++*code)) number = 10 * number + (uint32_t)(**code - '0');
  return number;
}

/* xBestIndex. */
LS_INTERNAL int plan_best_index(sqlite3_vtab *base, sqlite3_index_info *info);

#endif
