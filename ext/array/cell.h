/*
 * A cell is one row as the array sees it: a key, which orders as bytes, and a payload, which starts
 * with the row's measures if its library has any.
 *
 * A key longer than KEY_INLINE is a long key. Its cell holds only the first KEY_INLINE bytes and
 * a zero, so such cells can tie; the array's owner keeps the rest and breaks those ties.
 */
#ifndef LIBRARYSORT_CELL_H
#define LIBRARYSORT_CELL_H

#include "array/total.h"

/* LIBRARYSORT_TINY is for tests: a few rows reach every limit. No other build reads its files. */
#ifdef LIBRARYSORT_TINY
enum { KEY_INLINE = 24, PAYLOAD_INLINE = 40, SHELF_SLOTS = 8, STACK_SHELVES = 8, SHIFT_LIMIT = 2 };
#else
enum {
  KEY_INLINE = 240,
  PAYLOAD_INLINE = 520, /* beside the measures */
  SHELF_SLOTS = 256,    /* the most slots on a shelf */
  STACK_SHELVES = 256,  /* the most shelves in a stack */
  SHIFT_LIMIT = 32      /* the furthest that rows shift: twice log2 of a stack's slots */
};
#endif

enum {
  KEY_MAX = KEY_INLINE + 1,
  PAYLOAD_MAX = PAYLOAD_INLINE + MEASURES_MAX * MEASURE_SIZE_MAX,
  CELL_OVERHEAD = 3,
  CELL_MAX = CELL_OVERHEAD + KEY_MAX + PAYLOAD_MAX,
  /* A cell weighs its size but at least this, so a limit on weight limits both bytes and rows. */
  LEAST_WEIGHT = 16,
  SHELF_WEIGHT = SHELF_SLOTS * LEAST_WEIGHT, /* a shelf this heavy takes no more rows */
  SHELF_WEIGHT_MAX = SHELF_WEIGHT + CELL_MAX
};

/* It borrows its bytes. */
typedef struct Cell {
  Bytes key;
  Bytes payload;
} Cell;

static inline uint32_t cell_weight(Cell cell) {
  return (uint32_t)LS_MAX(CELL_OVERHEAD + cell.key.size + cell.payload.size, LEAST_WEIGHT);
}

/* Sets `measures` to the first `count` of the payload's. */
static inline int cell_measures(Cell cell, uint32_t count, Bytes *measures) {
  *measures = (Bytes){cell.payload.data, measures_size(cell.payload, count)};
  return measures->size == SIZE_MAX ? LS_CORRUPT : LS_OK;
}

static inline bool key_is_long(Bytes key) {
  return key.size > KEY_INLINE;
}

/* What a cell holds of a key. A long one is put in `room`, of KEY_MAX bytes. */
static inline Bytes key_for_cell(Bytes key, uint8_t *room) {
  if (!key_is_long(key)) return key;
  memcpy(room, key.data, KEY_INLINE);
  room[KEY_INLINE] = 0;
  return (Bytes){room, KEY_MAX};
}

/* Only the cells of long keys may tie, with each other or with the separator after them. */
static inline bool key_precedes(Bytes low, Bytes high) {
  return bytes_compare(low, high) < (int)key_is_long(low);
}

#endif
