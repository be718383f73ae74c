#include "store/format1.h"

#include "array/pieces.h"
#include "array/shelve.h"

enum { AMENDMENTS_MAX = 4 * STACK_SHELVES + 3 * VARINT_MAX }; /* bytes */

typedef struct Amendment {
  uint32_t library;
  uint32_t stack_index;
  uint32_t shelf_index;
  int32_t rows;
  int32_t weight;
} Amendment;

static bool next_amendment(Input *input, Amendment *amendment) {
  if (input->rest.size == 0) return false;
  const uint32_t stack = (uint32_t)input_varint(input, UINT32_MAX);
  const uint32_t shelf = (uint32_t)input_varint(input, STACK_SHELVES - 1);
  const int32_t change = (int32_t)input_varint(input, 2 * CELL_MAX + 1);
  const int32_t rows = change % 2 ? -1 : 1;
  *amendment = (Amendment){stack % 2, stack / 2, shelf, rows, rows * (change / 2)};
  return !input->failed;
}

static Input amendments_of(const Head *head) {
  return (Input){.rest = bytes_first(buffer_bytes(&head->runs), head->version == 1 ? SIZE_MAX : 0)};
}

uint64_t format1_token(Bytes label) {
  Input input = {.rest = label};
  if (format_take_version(&input) != 1) return 0;
  input_bytes(&input, 2);
  return input_u64(&input);
}

int format1_read_head(Bytes stored, Head *head) {
  Input input = {.rest = stored};
  head->version = 1;
  head->libraries = (uint32_t)input_varint(&input, LIBRARIES_MAX);
  head->encoding = (int)input_varint(&input, SQLITE_UTF16BE);
  head->token = input_u64(&input);
  if (!format_take_next_ids(&input, head)) return LS_CORRUPT;
  head->numeric_columns = input_varint(&input, UINT64_MAX);
  const Bytes amendments = input.rest;
  for (Amendment amendment; next_amendment(&input, &amendment);) {
    if (amendment.library >= head->libraries) return LS_CORRUPT;
  }
  if (input.failed || head->encoding == 0 || amendments.size > AMENDMENTS_MAX) return LS_CORRUPT;
  buffer_put(&head->runs, amendments);
  return buffer_status(&head->runs);
}

static void take_old_entry(Input *input, Entry *entry) {
  const uint64_t weight = input_varint(input, UINT16_MAX);
  entry->weight = (uint16_t)(weight / 2);
  entry->hot = weight % 2;
  entry->outdated = true;
}

static int amend_directory(Directory *directory, const Head *head, uint32_t library,
                           uint32_t stack_index) {
  const bool of_stacks = stack_index == ALL_STACKS;
  Input input = amendments_of(head);
  for (Amendment amendment; next_amendment(&input, &amendment);) {
    if (amendment.library != library) continue;
    if (!of_stacks && amendment.stack_index != stack_index) continue;
    const uint32_t index = of_stacks ? amendment.stack_index : amendment.shelf_index;
    if (index >= directory->count) return LS_CORRUPT;
    Entry *entry = &directory->entries[index];
    directory_count(directory, index, amendment.rows);
    if (!of_stacks) entry->weight = (uint16_t)(entry->weight + amendment.weight);
    if (entry->rows > entry->slots || entry->weight > SHELF_WEIGHT_MAX) return LS_CORRUPT;
  }
  return LS_OK;
}

int format1_read_directory(Bytes stored, const Head *head, uint32_t library, uint32_t stack_index,
                           Directory **directory) {
  const EntryFormat format = {take_old_entry, stack_index == ALL_STACKS};
  Input input = {.rest = stored};
  LS_TRY(format_take_directory(&input, format, head, directory));
  const int status = amend_directory(*directory, head, library, stack_index);
  return format_end_directory(status, &input, format.of_stacks, directory);
}

/* Takes a row into `cell`, which holds the one before. Its key is spelt out at `key`. */
static bool take_old_row(Input *input, Cell *cell, uint8_t *key) {
  const Bytes before = cell->key;
  const uint8_t lead = input_byte(input);
  const size_t shared = lead & ~(uint32_t)SIZES_FOLLOW;
  if (lead & SIZES_FOLLOW) {
    cell->key.size = (size_t)input_varint(input, KEY_MAX);
    cell->payload.size = (size_t)input_varint(input, PAYLOAD_INLINE);
  }
  if (shared > LS_MIN(before.size, cell->key.size)) return false;
  const Bytes rest = input_bytes(input, cell->key.size - shared);
  bytes_copy(bytes_copy(key, bytes_first(before, shared)), rest);
  cell->key.data = key;
  cell->payload = input_bytes(input, cell->payload.size);
  return !input->failed && key_precedes(before, cell->key);
}

int format1_read_shelf(Bytes stored, uint32_t slots, Shelf **shelf) {
  Input input = {.rest = stored};
  Slots read;
  Cell cells[SHELF_SLOTS];
  uint8_t keys[SHELF_WEIGHT_MAX + KEY_MAX];
  Cell cell = {{keys, 0}, {NULL, 0}};
  size_t weight = 0;
  input_varint(&input, SHELF_WEIGHT_MAX);
  if (!slots_read_bitmap(&read, slots, input_bytes(&input, slots_bitmap_size(slots)))) {
    return LS_CORRUPT;
  }
  for (uint32_t row = 0; row < read.rows; row++) {
    if (!take_old_row(&input, &cell, keys + weight)) return LS_CORRUPT;
    cells[row] = cell;
    weight += cell_weight(cell);
    if (weight > SHELF_WEIGHT_MAX) return LS_CORRUPT;
  }
  if (input.failed || input.rest.size > 0) return LS_CORRUPT;
  *shelf = shelf_build(cells, read.rows, (Spread){.slots = slots});
  if (!*shelf) return LS_NOMEM;
  (*shelf)->slots = read;
  return LS_OK;
}

int format1_start_upgrade(Head *head, Library *libraries) {
  Input input = amendments_of(head);
  for (Amendment amendment; next_amendment(&input, &amendment);) {
    Library *library = &libraries[amendment.library];
    LS_TRY(need_stack(library, amendment.stack_index));
    mark_reshaped(library, stack_at(library, amendment.stack_index));
  }
  buffer_clear(&head->runs);
  libraries->reshaped = true;
  return LS_OK;
}
