#include "store/overflow.h"

/* Moves bytes from `source` to `chunk` until that is full. */
static void fill_chunk(Buffer *chunk, Bytes *source) {
  const Bytes part = bytes_first(*source, CHUNK_SIZE - chunk->size);
  buffer_put(chunk, part);
  *source = bytes_after(*source, part.size);
}

static Address chunk_address(int64_t id) {
  return (Address){SHADOW_OVERFLOW, SEAL_PLAIN, id};
}

int overflow_write(Shadow *shadow, Head *head, Bytes key, Bytes payload, Spill *spill) {
  Bytes rest = bytes_after(key, LS_MIN(key.size, KEY_INLINE));
  if (rest.size + payload.size > INT32_MAX) return SQLITE_TOOBIG;
  *spill = (Spill){head->next_id[SHADOW_OVERFLOW], rest.size, payload.size, 0, true};
  while (rest.size + payload.size > 0) {
    Buffer *blob = shadow_start_blob(shadow);
    fill_chunk(blob, &rest);
    fill_chunk(blob, &payload);
    LS_TRY(shadow_write(shadow, chunk_address(head->next_id[SHADOW_OVERFLOW]++)));
  }
  spill->checksum = shadow->checksum;
  return SQLITE_OK;
}

uint8_t *overflow_refer(const Spill *spill, uint8_t *to) {
  *to++ = SPILL_MARK;
  to = varint_write(to, (uint64_t)spill->id);
  to = varint_write(varint_write(to, spill->key_size), spill->payload_size);
  store_u32(to, spill->checksum);
  return to + 4;
}

int overflow_locate(Shadow *shadow, Cell cell, Spill *spill) {
  Input input = {.rest = cell.payload};
  const bool is_marked = input_byte(&input) == SPILL_MARK;
  spill->id = (int64_t)input_varint(&input, INT64_MAX / 2);
  spill->key_size = (size_t)input_varint(&input, INT32_MAX);
  spill->payload_size = (size_t)input_varint(&input, INT32_MAX - spill->key_size);
  spill->has_checksum = input.rest.size > 0;
  if (spill->has_checksum) spill->checksum = input_u32(&input);
  if (is_marked && !input.failed && input.rest.size == 0 && spill->id > 0 &&
      (spill->key_size > 0) == key_is_long(cell.key)) {
    return SQLITE_OK;
  }
  return shadow_damaged(shadow, "a reference to an out-of-line value is malformed");
}

/* Sets `part` to the row's stored bytes from `at` to the end of their chunk. */
static int read_chunk(Shadow *shadow, const Spill *spill, size_t at, Chunk *chunk, Bytes *part) {
  const int64_t id = spill->id + (int64_t)(at / CHUNK_SIZE);
  if (chunk->id != id) {
    chunk->id = 0;
    const int status = shadow_read(shadow, chunk_address(id), &chunk->bytes);
    const size_t left = spill->key_size + spill->payload_size - at / CHUNK_SIZE * CHUNK_SIZE;
    if (status != SQLITE_OK && status != SQLITE_CORRUPT_VTAB) return status;
    const bool is_stray =
        left <= CHUNK_SIZE && spill->has_checksum && !shadow_checksum_is(shadow, spill->checksum);
    if (status != SQLITE_OK || is_stray || chunk->bytes.size != LS_MIN(left, CHUNK_SIZE)) {
      return shadow_damaged(shadow, "an out-of-line value is missing or malformed");
    }
    chunk->id = id;
  }
  *part = bytes_after(buffer_bytes(&chunk->bytes), at % CHUNK_SIZE);
  return SQLITE_OK;
}

int overflow_read(Shadow *shadow, const Spill *spill, size_t at, size_t size, Chunk *chunk,
                  Buffer *out) {
  assert(at + size <= spill->key_size + spill->payload_size);
  /* `out` grows as chunks prove to be there, so a false size cannot cause a huge allocation. */
  for (const size_t end = at + size; at < end && !out->failed;) {
    Bytes part = {NULL, 0};
    LS_TRY(read_chunk(shadow, spill, at, chunk, &part));
    buffer_put(out, bytes_first(part, end - at));
    at += part.size;
  }
  return buffer_status(out);
}

static int compare_chunks(Shadow *shadow, const Spill *spill, Bytes rest, Chunk *chunk,
                          int *order) {
  *order = 0;
  for (size_t at = 0; at < spill->key_size && *order == 0; at += CHUNK_SIZE) {
    Bytes part = {NULL, 0};
    LS_TRY(read_chunk(shadow, spill, at, chunk, &part));
    part = bytes_first(part, spill->key_size - at);
    *order = bytes_compare(part, bytes_first(bytes_after(rest, at), part.size));
  }
  if (*order == 0 && rest.size > spill->key_size) *order = -1;
  return SQLITE_OK;
}

int overflow_compare(Shadow *shadow, Cell cell, Bytes key, int *order) {
  Spill spill;
  LS_TRY(overflow_locate(shadow, cell, &spill));
  Chunk chunk = {0};
  const int status = compare_chunks(shadow, &spill, bytes_after(key, KEY_INLINE), &chunk, order);
  buffer_free(&chunk.bytes);
  return status;
}
