/*
 * Rows too large for a shelf. The rest of such a row's key, then its payload, are cut into chunks
 * with consecutive ids in NAME_overflow. No shift or rebalance ever reads them. After its
 * measures, in place of the rest of its payload, the row's cell holds:
 *
 *   SPILL_MARK | the first chunk's id | size of the rest of the key | size of the payload
 *   the last chunk's checksum (4), except from format 1
 *
 * Ids are given out again after a rollback, so only that checksum tells two such cells apart.
 * No payload of the store's users starts with SPILL_MARK.
 */
#ifndef LIBRARYSORT_OVERFLOW_H
#define LIBRARYSORT_OVERFLOW_H

#include "store/format.h"

#ifdef LIBRARYSORT_TINY
enum { CHUNK_SIZE = 100 };
#else
enum { CHUNK_SIZE = 32000 };
#endif

enum { SPILL_MARK = 11, SPILL_SIZE_MAX = 1 + 3 * VARINT_MAX + 4 };

/* Where a row is kept. */
typedef struct Spill {
  int64_t id;
  size_t key_size; /* past KEY_INLINE */
  size_t payload_size;
  uint32_t checksum;
  bool has_checksum;
} Spill;

/* The chunk that was read last. An id of 0 is none. */
typedef struct Chunk {
  int64_t id;
  Buffer bytes;
} Chunk;

static inline bool row_must_spill(Bytes key, Bytes payload) {
  return key_is_long(key) || payload.size > PAYLOAD_INLINE;
}

/* Here and below, a cell's payload is what follows its measures. */
static inline bool cell_is_spilled(Cell cell) {
  return (cell.payload.size > 0 && cell.payload.data[0] == SPILL_MARK) || key_is_long(cell.key);
}

static inline size_t spill_chunks(const Spill *spill) {
  return (spill->key_size + spill->payload_size + CHUNK_SIZE - 1) / CHUNK_SIZE;
}

/* Stores a row under new ids, and says where. */
LS_INTERNAL int overflow_write(Shadow *shadow, Head *head, Bytes key, Bytes payload, Spill *spill);
/* Writes what stands in for the payload, at most SPILL_SIZE_MAX bytes. Returns the end. */
LS_INTERNAL uint8_t *overflow_refer(const Spill *spill, uint8_t *to);
LS_INTERNAL int overflow_locate(Shadow *shadow, Cell cell, Spill *spill);

/* Appends `size` of the row's stored bytes, from `at`, to `out`. Reads only the chunks it needs. */
LS_INTERNAL int overflow_read(Shadow *shadow, const Spill *spill, size_t at, size_t size,
                              Chunk *chunk, Buffer *out);

/* Compares a cell's whole long key with another that starts alike. */
LS_INTERNAL int overflow_compare(Shadow *shadow, Cell cell, Bytes key, int *order);

#endif
