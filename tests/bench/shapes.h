/* The tables under test, the best ordinary schema for each, and the rows that fill them. */
#ifndef BENCH_SHAPES_H
#define BENCH_SHAPES_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#define WORD_LIST "/usr/share/dict/american-english-huge"

enum { KEY_BITS = 39, TEXT_KEY_BYTES = 20, GROUP_COUNT = 10000 };

typedef enum Type { TYPE_INTEGER, TYPE_TEXT, TYPE_WORD, TYPE_NAME, TYPE_KILOBYTE } Type;

/* Every table is named t, and has a sort key k and a value v. */
typedef struct Shape {
  const char *name;
  const char *declaration; /* the arguments of librarysort() */
  const char *ordinary;    /* the peer's schema */
  const char *insert;
  const char *scan;   /* every row, in the table's order */
  const char *update; /* gives the row of value ?2 a new k, or the row of key ?1 a new v */
  Type key;
  Type value;
  int percent;    /* of the run's rows, if not all */
  int budget_kib; /* at a million rows, if not the default */
} Shape;

extern const Shape KEYED, INDEXED, TEXT, PLAYERS, LARGE, WIDE, WORDS, GROUPS;

/* How many rows the shape holds in this run: 0 for WORDS if there is no word list. */
uint64_t shape_rows(const Shape *shape);

/* The key of the row that arrives `row`th, from 0. Its value is row + 1, or is made from that. */
typedef uint64_t Arrival(uint64_t row);

/* Distinct for distinct rows, and uniform over KEY_BITS bits. */
uint64_t random_key(uint64_t row);
uint64_t ascending_key(uint64_t row);

/* Text that sorts as the key does: "account:" and twelve digits, not terminated. */
void format_key(char text[TEXT_KEY_BYTES], uint64_t key);

/* These bind ?1 and ?2. What they bind lasts until the next call of the same function. */
void bind_key(sqlite3_stmt *statement, const Shape *shape, uint64_t key);
void bind_value(sqlite3_stmt *statement, const Shape *shape, uint64_t row);

/* The key of a row of the randomly loaded table. For WORDS it is a place in the shuffled list. */
static inline uint64_t loaded_key(const Shape *shape, uint64_t row) {
  return shape->key == TYPE_WORD ? row : random_key(row);
}

#endif
