/*
 * A shelf: up to a page of rows, and the slots that they stand in. It is the unit of reading,
 * caching and writing, and is searched and changed in the very form that the file holds.
 *
 * A row starts with one byte, whose low 7 bits count the bytes that its key shares with the key
 * before. Its top bit says that the key's size (a byte) and the payload's (a varint) follow;
 * otherwise they are as before. Then come the rest of the key, and the payload.
 *
 *   80 5 1 apple x | 84 5 2 y yz | 02 ron ww | 80 4 1 bean v | ...      apple, apply, apron, bean
 *   ^ mark                                     ^ mark
 *
 * A row that starts with 80 stands alone. Every so many rows one is written so, and marked in
 * memory. A search bisects the marks, and walks on from one.
 */
#ifndef LIBRARYSORT_SHELF_H
#define LIBRARYSORT_SHELF_H

#include "array/slots.h"
#include "base/buffer.h"

#ifdef LIBRARYSORT_TINY
enum { MARK_SPACING = 2, MARKS_MAX = 3, SHARED_MAX = 19 };
#else
enum { MARK_SPACING = 16, MARKS_MAX = 24, SHARED_MAX = 0x7F };
#endif

enum {
  SIZES_FOLLOW = 0x80,
  ROW_HEADER_MAX = 4,
  OVERREACH = 16 /* the rest of a key is copied as so many bytes, however short it is */
};

typedef struct Spills Spills;

/* One allocation, but for `spills`. */
typedef struct Shelf {
  Slots slots;
  Spills *spills; /* see spills.h */
  uint16_t weight;
  uint16_t size; /* of the rows */
  uint16_t capacity;
  uint8_t mark_count; /* at least one, for the first row */
  bool is_remembered; /* see Library.remembered. Adding or removing a row clears it. */
  uint8_t mark_ranks[MARKS_MAX];
  uint16_t mark_offsets[MARKS_MAX];
  uint8_t bytes[];
} Shelf;

typedef struct Sizes {
  uint32_t key;
  uint32_t payload;
} Sizes;

/* A row of a shelf with its key spelt out, or the shelf's end. Valid until the shelf changes. */
typedef struct Spot {
  uint32_t rank;    /* how many rows stand before it */
  uint32_t start;   /* the offset of its bytes */
  uint32_t end;     /* and of the next row's */
  uint32_t matched; /* after a search: bytes that the key sought shares with the row before */
  Sizes sizes;
  Sizes before;
  uint8_t key[KEY_MAX + OVERREACH];
} Spot;

/* Takes a row's header, and returns how many bytes of its key are shared. */
static LS_INLINE uint32_t row_take_header(const uint8_t **row, Sizes *sizes) {
  const uint8_t *at = *row;
  const uint32_t lead = *at++;
  if (lead & SIZES_FOLLOW) {
    *sizes = (Sizes){at[0], at[1]};
    at += 2;
    if (sizes->payload >= 0x80) sizes->payload += (*at++ - 1U) << 7;
  }
  *row = at;
  return lead & ~(uint32_t)SIZES_FOLLOW;
}

static inline bool spot_is_row(const Shelf *shelf, const Spot *spot) {
  return spot->rank < shelf->slots.rows;
}

static LS_INLINE Cell spot_cell(const Shelf *shelf, const Spot *spot) {
  const Bytes payload = {shelf->bytes + spot->end - spot->sizes.payload, spot->sizes.payload};
  return (Cell){{spot->key, spot->sizes.key}, payload};
}

static LS_INLINE void spot_copy(Spot *to, const Spot *from) {
  memcpy(to, from, offsetof(Spot, key) + OVERREACH);
  if (from->sizes.key > OVERREACH) bytes_copy(to->key, (Bytes){from->key, from->sizes.key});
}

/* Reads the row at spot->end, if there is one. The spot holds the sizes and key before it. */
static LS_INLINE void spot_read(const Shelf *shelf, Spot *spot) {
  spot->start = spot->end;
  spot->before = spot->sizes;
  if (!spot_is_row(shelf, spot)) return;
  const uint8_t *row = shelf->bytes + spot->start;
  const uint32_t shared = row_take_header(&row, &spot->sizes);
  const uint32_t rest = spot->sizes.key - shared;
  spot->end = (uint32_t)(row - shelf->bytes) + rest + spot->sizes.payload;
  memcpy(spot->key + shared, row, OVERREACH);
  if (rest > OVERREACH) memcpy(spot->key + shared, row, rest);
}

/* Goes from a row to the next, or to the end. */
static LS_INLINE void spot_step(const Shelf *shelf, Spot *spot) {
  spot->rank++;
  spot_read(shelf, spot);
}

/* The last mark at or before the row of this rank. A loop of fixed length becomes vector steps. */
static LS_INLINE uint32_t shelf_mark_of(const Shelf *shelf, uint32_t rank) {
  const uint8_t highest = (uint8_t)LS_MIN(rank, UINT8_MAX);
  uint8_t passed = 0;
  for (uint8_t i = 0; i < (uint8_t)MARKS_MAX; i++) {
    passed += (uint8_t)((i < shelf->mark_count) & (shelf->mark_ranks[i] <= highest));
  }
  return passed - 1U;
}

/* An empty shelf with room for `capacity` bytes of rows, or NULL. */
LS_INTERNAL Shelf *shelf_new(Slots slots, size_t capacity);
LS_INTERNAL void shelf_free(Shelf *shelf);
LS_INTERNAL size_t shelf_memory(const Shelf *shelf);

/* Makes a shelf of rows as they are stored. Whatever those are, it is safe to use or not made. */
LS_INTERNAL int shelf_read(Slots slots, Bytes rows, Shelf **shelf);

/* Goes to the row that has `rank` rows before it, or to the end. */
LS_INTERNAL void shelf_select(const Shelf *shelf, uint32_t rank, Spot *spot);
/*
 * Goes from a row, not the first, to the one before. Keys can only be spelt out forwards, so
 * `trail` keeps those passed on the way from a mark. Clear it whenever the spot is moved otherwise.
 */
LS_INTERNAL void spot_step_back(const Shelf *shelf, Spot *spot, Buffer *trail);
/* Goes to the first row that is not below `key`, and returns whether it equals that. */
LS_INTERNAL bool shelf_search(const Shelf *shelf, Bytes key, Spot *spot);
/* As a search for `key` would, if it is known to belong at `rank`. */
LS_INTERNAL void shelf_aim(const Shelf *shelf, Bytes key, uint32_t rank, Spot *spot);

#endif
