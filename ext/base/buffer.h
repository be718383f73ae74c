/* Writing and reading byte strings. Both remember a failure, so callers check once, at the end. */
#ifndef LIBRARYSORT_BUFFER_H
#define LIBRARYSORT_BUFFER_H

#include "base/bytes.h"

enum { VARINT_MAX = 10 };

/* A growing byte string. All zeros is an empty one. */
typedef struct Buffer {
  uint8_t *data;
  size_t size;
  size_t capacity;
  bool failed; /* an allocation failed since the last clear, so the content is incomplete */
} Buffer;

LS_INTERNAL uint8_t *buffer_grow(Buffer *buffer, size_t extra);
LS_INTERNAL void buffer_free(Buffer *buffer);
/* Drops the first bytes, and the room that is then to spare. */
LS_INTERNAL void buffer_drop_first(Buffer *buffer, size_t size);
LS_INTERNAL void buffer_put_varint(Buffer *buffer, uint64_t number);

/* Seven bits a byte, lowest first; the top bit says that more follow. Returns the end. */
static LS_INLINE uint8_t *varint_write(uint8_t *to, uint64_t number) {
  for (; number >= 0x80; number >>= 7) *to++ = (uint8_t)(number | 0x80);
  *to++ = (uint8_t)number;
  return to;
}

/* Room for `extra` bytes at the end, or NULL. The caller adds what it used to `size`. */
static LS_INLINE uint8_t *buffer_room(Buffer *buffer, size_t extra) {
  if (extra < buffer->capacity - buffer->size) return buffer->data + buffer->size;
  return buffer_grow(buffer, extra);
}

static inline void buffer_put(Buffer *buffer, Bytes bytes) {
  uint8_t *to = buffer_room(buffer, bytes.size);
  if (!to) return;
  bytes_copy(to, bytes);
  buffer->size += bytes.size;
}

static inline void buffer_put_byte(Buffer *buffer, uint8_t byte) {
  uint8_t *to = buffer_room(buffer, 1);
  if (!to) return;
  *to = byte;
  buffer->size++;
}

/* Big-endian. */
static inline void buffer_put_u32(Buffer *buffer, uint32_t number) {
  uint8_t bytes[4];
  store_u32(bytes, number);
  buffer_put(buffer, (Bytes){bytes, sizeof bytes});
}

static inline void buffer_put_u64(Buffer *buffer, uint64_t number) {
  uint8_t bytes[8];
  store_u64(bytes, number);
  buffer_put(buffer, (Bytes){bytes, sizeof bytes});
}

static inline void buffer_clear(Buffer *buffer) {
  buffer->size = 0;
  buffer->failed = false;
}

/* Clears a reused buffer, and lets go of the memory that one huge value made it take. */
static inline void buffer_recycle(Buffer *buffer) {
  if (buffer->capacity > 65536) buffer_free(buffer);
  buffer_clear(buffer);
}

static inline Bytes buffer_bytes(const Buffer *buffer) {
  return (Bytes){buffer->data, buffer->size};
}

static inline int buffer_status(const Buffer *buffer) {
  return buffer->failed ? LS_NOMEM : LS_OK;
}

/* For a buffer that stays in use, since what failed to go in was whole. */
static inline int buffer_take_status(Buffer *buffer) {
  const int status = buffer_status(buffer);
  buffer->failed = false;
  return status;
}

/* Untrusted bytes being read. A read past the end or out of range gives zero and sets `failed`. */
typedef struct Input {
  Bytes rest;
  bool failed;
} Input;

LS_INTERNAL uint64_t input_long_varint(Input *input, uint64_t largest);

static inline Bytes input_bytes(Input *input, size_t size) {
  if (size > input->rest.size) {
    input->failed = true;
    size = 0;
  }
  const Bytes taken = {input->rest.data, size};
  input->rest = bytes_after(input->rest, size);
  return taken;
}

static LS_INLINE uint8_t input_byte(Input *input) {
  const Bytes byte = input_bytes(input, 1);
  return byte.size ? byte.data[0] : 0;
}

static inline uint32_t input_u32(Input *input) {
  return (uint32_t)(bytes_word(input_bytes(input, 4), 0) >> 32);
}

static inline uint64_t input_u64(Input *input) {
  return bytes_word(input_bytes(input, 8), 0);
}

static LS_INLINE uint64_t input_varint(Input *input, uint64_t largest) {
  const uint8_t *at = input->rest.data;
  if (input->rest.size < 2 || (at[0] & at[1] & 0x80)) return input_long_varint(input, largest);
  const uint32_t goes_on = at[0] >> 7;
  const uint32_t number = (at[0] & 0x7FU) | at[1] * goes_on << 7;
  if (number > largest) return input_long_varint(input, largest);
  input->rest = bytes_after(input->rest, 1 + goes_on);
  return number;
}

#endif
