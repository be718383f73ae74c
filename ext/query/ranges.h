/*
 * The ranges of keys that a plan and its arguments select, in order. Each constrained term is a
 * level with a list of spans, and the levels turn like the wheels of an odometer:
 *
 *   a IN (1, 5) AND b > 7      levels  1, 5 | (7, ...)      ranges  (1 7, 2)  (5 7, 6)
 */
#ifndef LIBRARYSORT_RANGES_H
#define LIBRARYSORT_RANGES_H

#include "query/hidden_list.h"
#include "query/numeral.h"
#include "query/window_seek.h"

typedef struct Level {
  const KeyOrder *order;       /* NULL if its points are whole keys */
  Numeral numeral;             /* what the text in an equality's zone must equal */
  const Column *may_be_listed; /* its column, if that number may come of a hidden list */
  size_t first;                /* its spans */
  size_t count;
  size_t taken;
  size_t start; /* where its current point is in Ranges.prefix */
  size_t end;
  bool inside; /* a SPAN_EACH, whose last point is the current one */
} Level;

typedef struct Ranges {
  Table *table;
  Library *library;
  int flags;
  bool finished;
  bool has_zone;   /* a loose equality may match several values */
  bool whole_keys; /* the levels' points make up whole keys */
  uint32_t equalities;
  size_t depth; /* the level to turn next */
  uint64_t offset;
  Buffer prefix; /* the leading terms that have one value, then each level's current point */
  Buffer levels; /* of Level */
  Spans spans;
  Buffer floor; /* keys that positions have been turned into; empty for no bound */
  Buffer ceiling;
  Sieve sieve;
  HiddenList hidden_list;
  WindowSeek seek;
  Windows windows;
} Ranges;

static inline size_t ranges_level_count(const Ranges *ranges) {
  return ranges->levels.size / sizeof(Level);
}

/* Sets a reader's range to the keys that start so. */
LS_INTERNAL int range_of_prefix(Reader *reader, Bytes prefix);

/* Reads xFilter's arguments. The store is ready, and `reader` is free to use. */
LS_INTERNAL int ranges_open(Ranges *ranges, int flags, const char *code, sqlite3_value **argv,
                            Reader *reader);
LS_INTERNAL void ranges_free(Ranges *ranges);

/* Puts `reader` at the first row of the next range that has any. The store is ready. */
LS_INTERNAL int ranges_next(Ranges *ranges, Reader *reader);

#endif
