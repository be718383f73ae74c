#include "base/buffer.h"

uint8_t *buffer_grow(Buffer *buffer, size_t extra) {
  uint8_t *data = NULL;
  size_t capacity = 0;
  if (extra < SIZE_MAX / 2 - buffer->size) {
    capacity = LS_MAX(buffer->size + extra + 64, buffer->size + buffer->size / 2);
    data = ls_realloc(buffer->data, capacity);
  }
  if (!data) {
    buffer->failed = true;
    return NULL;
  }
  buffer->data = data;
  buffer->capacity = capacity;
  return data + buffer->size;
}

void buffer_free(Buffer *buffer) {
  if (buffer->data) ls_free(buffer->data);
  *buffer = (Buffer){0};
}

void buffer_drop_first(Buffer *buffer, size_t size) {
  const size_t rest = buffer->size - size;
  if (rest == 0) {
    buffer_free(buffer);
    return;
  }
  memmove(buffer->data, buffer->data + size, rest);
  buffer->size = rest;
  uint8_t *data = ls_realloc(buffer->data, rest);
  if (data) *buffer = (Buffer){data, rest, rest, buffer->failed};
}

void buffer_put_varint(Buffer *buffer, uint64_t number) {
  uint8_t *to = buffer_room(buffer, VARINT_MAX);
  if (to) buffer->size = (size_t)(varint_write(to, number) - buffer->data);
}

uint64_t input_long_varint(Input *input, uint64_t largest) {
  uint64_t number = 0;
  for (size_t i = 0; i < input->rest.size && i < VARINT_MAX; i++) {
    const uint8_t byte = input->rest.data[i];
    number |= (uint64_t)(byte & 0x7F) << (7 * i);
    if (byte & 0x80) continue;
    if (number > largest) break;
    input->rest = bytes_after(input->rest, i + 1);
    return number;
  }
  input->failed = true;
  return 0;
}
