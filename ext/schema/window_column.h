/*
 * A window column: a window function whose partition and order are the first terms of the table's
 * order. So its partition, its peers and its frame are each a run of neighbouring rows.
 */
#ifndef LIBRARYSORT_WINDOW_COLUMN_H
#define LIBRARYSORT_WINDOW_COLUMN_H

#include "value/value.h"

#define NO_MEASURE UINT32_MAX

typedef enum MeasureKind {
  MEASURE_ADDEND,   /* a column's value, as sum() counts it */
  MEASURE_PRESENCE, /* 0 if a column is not NULL */
  MEASURE_GROUP     /* 1 on one row, any one, of those that tie in the order's first terms */
} MeasureKind;

/* A number, or NULL, that each row carries so that the directories can keep its totals. */
typedef struct Measure {
  MeasureKind kind;
  uint32_t subject; /* the column, or how many terms */
} Measure;

typedef enum WindowFunction {
  WINDOW_ROW_NUMBER,
  WINDOW_RANK,
  WINDOW_DENSE_RANK,
  WINDOW_PERCENT_RANK,
  WINDOW_CUME_DIST,
  WINDOW_NTILE,
  WINDOW_COUNT,
  WINDOW_SUM,
  WINDOW_AVG
} WindowFunction;

typedef enum EdgeKind { EDGE_PARTITION, EDGE_PEERS, EDGE_ROWS } EdgeKind;

/* One end of a frame: that of the partition, that of the row's peers, or so many rows on. */
typedef struct Edge {
  EdgeKind kind;
  int64_t rows;
} Edge;

typedef struct WindowColumn {
  char *name;
  WindowFunction function;
  Affinity affinity;  /* none, but for a MANUAL column */
  uint32_t partition; /* a partition's rows tie in so many of the order's terms, */
  uint32_t peers;     /* and peers in so many: for row_number(), in all */
  Edge start;
  Edge end;
  uint64_t tiles;
  uint32_t measure; /* or NO_MEASURE, if counting rows will do */
} WindowColumn;

/* Whether it numbers its partition's rows from 1, in order. */
static inline bool window_ranks(const WindowColumn *window) {
  return window->function <= WINDOW_DENSE_RANK;
}

static inline bool window_adds_values(const WindowColumn *window) {
  return window->function >= WINDOW_SUM;
}

#endif
