#include "schema/label.h"

#include "array/labels.h"

bool label_read(Bytes key, size_t list_size, uint64_t *label) {
  if (key.size < list_size + LABEL_SIZE + 2) return false;
  const uint8_t *digits = key.data + list_size + 1;
  if (digits[-1] != KEY_BLOB || digits[LABEL_SIZE] != 0) return false;
  for (int i = 0; i < LABEL_SIZE; i++) {
    if (digits[i] < LABEL_ZERO) return false;
  }
  const uint64_t number = label_of_digits(digits);
  *label = number / 2;
  return number % 2 == 0 && *label > 0 && *label < LABEL_LIMIT;
}

bool label_follows(const Schema *schema, Bytes previous, Bytes key) {
  const size_t list_size = list_of_key(schema, key).size;
  const size_t size = list_size + 1 + LABEL_SIZE;
  uint64_t label = 0;
  return label_read(key, list_size, &label) &&
         bytes_compare(bytes_first(previous, size), bytes_first(key, size)) < 0;
}
