/*
 * A shelf's slots, each a row or a gap: the place where library sort's insertion happens.
 *
 *   occupied   1  0  0  1  1  1  0  1      a new row after d finds no gap there,
 *   rows       a  .  .  d  f  k  .  r      so d shifts to the nearest
 *              a  .  d  e  f  k  .  r
 *
 * Rows keep their order, so the bitmap alone says which row stands in which slot.
 */
#ifndef LIBRARYSORT_SLOTS_H
#define LIBRARYSORT_SLOTS_H

#include "array/cell.h"
#include "array/paper.h"

enum { SLOT_WORDS = (SHELF_SLOTS + 63) / 64 };

typedef struct Slots {
  uint64_t occupied[SLOT_WORDS];
  uint16_t count;
  uint16_t rows;
} Slots;

/* Where a shelf's gaps go. */
typedef struct Spread {
  uint32_t slots;
  uint32_t hot_row;  /* the row before which hot_gaps stand */
  uint32_t hot_gaps; /* the other gaps are spread evenly */
} Spread;

/*
 * Which neighbour a new key is nearer to. A run of inserts moves away from its nearer neighbour, so
 * the gaps are best left on the other side.
 */
typedef enum Leaning { LEANS_BACK = -1, LEANS_NOWHERE, LEANS_FORWARD } Leaning;

/* From how many bytes it shares with each. A missing neighbour is far, and shares -1. */
static inline Leaning leaning_of(int before, int after) {
  return (Leaning)((after > before) - (after < before));
}

static inline bool slot_is_occupied(const Slots *slots, uint32_t slot) {
  return slots->occupied[slot / 64] >> (slot % 64) & 1;
}

LS_INTERNAL Slots slots_spread(uint32_t rows, Spread spread);

/* One bit a slot, lowest first. Reading returns false if a bit past the last slot is set. */
LS_INTERNAL uint8_t *slots_write_bitmap(const Slots *slots, uint8_t *to);
LS_INTERNAL bool slots_read_bitmap(Slots *slots, uint32_t count, Bytes bitmap);

static inline size_t slots_bitmap_size(uint32_t count) {
  return (count + 7) / 8;
}

/* Finds a slot for a new row that has `rank` rows before it. There is a gap. */
LS_INTERNAL void slots_insert(Slots *slots, uint32_t rank, Leaning leaning, Counters *counters);
LS_INTERNAL void slots_remove(Slots *slots, uint32_t rank);

#endif
