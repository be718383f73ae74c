/*
 * What the scan of an UPDATE reveals about the writes that follow it.
 *
 * SQLite announces neither an UPDATE nor its end. But it reads every row before it writes any, and
 * for each write it fetches the row's key and every column that SET leaves alone. It *marks* those
 * fetches, except in an UPDATE FROM before version 3.43. Without FROM the key is fetched last, and
 * with FROM first. The cursor closes before the write if there can be only one, and else after all.
 */
#ifndef LIBRARYSORT_SURVEY_H
#define LIBRARYSORT_SURVEY_H

#include "schema/row.h"

#define HOST_MARKS_UPDATE_FROM 3043000

/* WHERE and SET may fetch a value too, but a row that is written has it fetched more often. */
typedef struct Fetches {
  uint32_t here; /* of the current row */
  uint32_t most; /* of any row */
  uint64_t rows; /* that have so many */
} Fetches;

typedef struct Survey {
  const void *scanner;    /* the UPDATE's cursor, while that is open */
  const void *unsearched; /* the cursor that was opened last, until any is searched or closed */
  uint64_t rows;          /* counted by marked fetches, or else by those of the position */
  uint32_t tally;         /* if marked: the column whose fetches count the rows */
  Fetches positions;
  Fetches keys;
  bool marked;
  bool plain;       /* if marked: the statement seems to have no FROM */
  bool keeps_place; /* SET leaves the MANUAL column alone */
  bool several;     /* the fetches were not all of one row */
  bool disordered;  /* the rows were not fetched, or not written, in the order of the primary key */
  Buffer rank;      /* of the row counted last: see row_rank() */
  Buffer scratch;
  Buffer trail;    /* the ranks of the first rows counted */
  size_t followed; /* how many of those bytes the writes have passed */
  Buffer echoes;   /* computed values that were fetched unmarked, and so may come back */
  size_t echoed;   /* how many of those bytes the writes have passed */
} Survey;

/* The row that a cursor is at: its key in one of the libraries. */
typedef struct Sighting {
  const Schema *schema;
  uint32_t library;
  Bytes key;
} Sighting;

/*
 * Whether `rows` is how many writes are to come. Otherwise that and `keys.rows` are good guesses.
 * An aggregate in SET makes one of them all.
 */
static inline bool survey_is_sure(const Survey *survey) {
  return survey->marked;
}

/* Whether SQLite has begun something that may be an UPDATE. */
static inline bool survey_is_under_way(const Survey *survey) {
  return survey->scanner || survey->unsearched;
}

/* Forgets the statement, whose writes have ended. */
LS_INTERNAL void survey_reset(Survey *survey);
LS_INTERNAL void survey_free(Survey *survey);

/* A cursor's events. */
LS_INTERNAL void survey_search(Survey *survey, const void *cursor, bool updates);
LS_INTERNAL void survey_close(Survey *survey, const void *cursor);

static inline void survey_step(Survey *survey, const void *cursor) {
  survey->scanner = cursor;
  survey->positions.here = survey->keys.here = 0;
}

/* Returns whether the current row now counts. */
static inline bool fetches_add(Fetches *fetches) {
  if (++fetches->here < fetches->most) return false;
  fetches->rows = fetches->here > fetches->most ? 1 : fetches->rows + 1;
  fetches->most = fetches->here;
  return true;
}

static inline void survey_key(Survey *survey) {
  fetches_add(&survey->keys);
}

/*
 * Whether a marked fetch may go without its value. With a window function in SET, SQLite fetches a
 * column only once, and marks that if no SET before it reads the column. One after it still may.
 */
static inline bool survey_may_withhold(const Schema *schema, uint32_t column) {
  return column >= schema->position ||
         (column != schema->manual && !host_is_at_least(HOST_MARKS_UPDATE_FROM));
}

/* The fetch of a column, by its number in SQL. */
LS_INTERNAL int survey_marked(Survey *survey, Sighting row, uint32_t column);
LS_INTERNAL int survey_unmarked(Survey *survey, Sighting row, uint32_t column, const Value *value);

/* Notes the next write. A window function may have put the rows in another order. */
LS_INTERNAL void survey_follow(Survey *survey, Bytes rank);

/* Whether the cursor gave this very value. It may miss, if rows come back in another order. */
LS_INTERNAL int survey_gave(Survey *survey, Sighting row, uint32_t column, const Value *value,
                            bool *gave);

#endif
