/*
 * A shelf: a page-sized run of slots, each a row or a gap. The unit of reading, caching and
 * writing, and the place where library sort's insertion happens.
 *
 *   occupied   1  0  0  1  1  0  1  0  0
 *   slots      a  d  d  d  f  k  k  .  .      a gap repeats the next row, so a search ignores gaps
 *                                   ^ end
 *
 * A slot is 32 bits: an order-preserving prefix of the row's key, above the offset of its cell
 * in the shelf's heap. Shifting a row moves only its slot.
 */
#ifndef LIBRARYSORT_SHELF_H
#define LIBRARYSORT_SHELF_H

#include "array/cell.h"
#include "array/paper.h"

enum { SHELF_WORDS = (SHELF_SLOTS + 63) / 64, OFFSET_BITS = 13, HEAP_MAX = 1 << OFFSET_BITS };

/* One allocation: this header, the slots, then the heap. */
typedef struct Shelf {
  uint64_t occupied[SHELF_WORDS];
  /* A prefix is the key's next 8 bytes after `skip`, less `base`, shifted right by `shift`. */
  uint64_t base;
  uint8_t skip; /* bytes that all keys shared when the heap was packed; its first cell has them */
  uint8_t shift;
  bool packs_digits; /* the 8 bytes go through word_pack_digits() first */
  uint16_t slot_count;
  uint16_t end; /* one past the last row */
  uint16_t heap_used;
  uint16_t heap_dead; /* bytes of removed cells */
  uint16_t heap_size;
  uint32_t slots[];
} Shelf;

/* Where a shelf's gaps go. */
typedef struct Spread {
  uint32_t slots;
  uint32_t hot_row;  /* the row before which hot_gaps stand */
  uint32_t hot_gaps; /* the other gaps are spread evenly */
} Spread;

static inline uint8_t *shelf_heap(Shelf *shelf) {
  return (uint8_t *)(shelf->slots + shelf->slot_count);
}

static inline const Cell *shelf_cell(const Shelf *shelf, uint32_t slot) {
  return (const uint8_t *)(shelf->slots + shelf->slot_count) + shelf->slots[slot] % HEAP_MAX;
}

static inline size_t shelf_memory(const Shelf *shelf) {
  return sizeof *shelf + shelf->slot_count * sizeof(uint32_t) + shelf->heap_size;
}

static inline bool shelf_is_occupied(const Shelf *shelf, uint32_t slot) {
  return shelf->occupied[slot / 64] >> (slot % 64) & 1;
}

/* The first row at or after `slot`, which is below shelf->end. */
static LS_INLINE uint32_t shelf_next_row(const Shelf *shelf, uint32_t slot) {
  uint64_t word = shelf->occupied[slot / 64] >> (slot % 64);
  while (!word) {
    slot = (slot | 63) + 1;
    word = shelf->occupied[slot / 64];
  }
  return slot + bits_lowest(word);
}

/* One past the last row before `slot`, or 0 if there is none. */
LS_INTERNAL uint32_t shelf_end_before(const Shelf *shelf, uint32_t slot);

/* An empty shelf, or NULL. Free it with ls_free(). */
LS_INTERNAL Shelf *shelf_new(uint32_t slots, uint32_t heap_size);

/* Points the slots that `occupied` marks at the heap's cells, which run in order to `last`. */
LS_INTERNAL void shelf_index(Shelf *shelf, const Cell *last);

/* A shelf that holds copies of `cells`, which are in order; or NULL. */
LS_INTERNAL Shelf *shelf_build(const Cell *const *cells, uint32_t rows, Spread spread);

/* Lists the shelf's cells in order, and returns how many. */
LS_INTERNAL uint32_t shelf_cells(const Shelf *shelf, const Cell **cells);

/* The slot of the first row that is not below `key`, or shelf->end. */
LS_INTERNAL uint32_t shelf_search(const Shelf *shelf, Bytes key, bool *found);

/* How many rows stand before `slot`; and the slot of the row that has `rank` rows before it. */
LS_INTERNAL uint32_t shelf_rank(const Shelf *shelf, uint32_t slot);
LS_INTERNAL uint32_t shelf_select(const Shelf *shelf, uint32_t rank);

/*
 * Which neighbour a new cell's key is nearer to: negative for `before`, positive for `after`, or 0.
 * A missing neighbour is NULL, and far. A run of inserts moves away from its nearer neighbour, so
 * the gaps are best left on the other side.
 */
LS_INTERNAL int cell_leaning(const Cell *before, const Cell *cell, const Cell *after);

/* Inserts before the row at `slot`, or at the end. The shelf has a gap, and may move in memory. */
LS_INTERNAL int shelf_insert(Shelf **home, uint32_t slot, const Cell *cell, Counters *counters);
LS_INTERNAL void shelf_remove(Shelf *shelf, uint32_t slot);

/* Replaces a row's cell with one of the same key and size. */
static inline void shelf_overwrite(Shelf *shelf, uint32_t slot, const Cell *cell) {
  bytes_copy(shelf_heap(shelf) + shelf->slots[slot] % HEAP_MAX, cell_bytes(cell));
}

/* Whether every slot has the prefix and the cell that it should. */
LS_INTERNAL bool shelf_slots_are_sound(const Shelf *shelf);

#endif
