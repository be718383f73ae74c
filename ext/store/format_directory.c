/* Directories, as stored. */
#include "store/format.h"

enum { SMALLEST_STORED_ENTRY = 5 };

static void put_totals(Buffer *out, const Totals *totals) {
  buffer_put_varint(out, totals->count);
  for (uint32_t tree = 0; tree < totals->count; tree++) {
    buffer_put_varint(out, totals_name(totals, tree));
    for (uint32_t i = 0; i < totals->entries; i++) {
      const uint64_t amount = totals_between(totals, tree, i, i + 1);
      buffer_put_varint(out, amount << 1 ^ (0 - (amount >> 63)));
    }
  }
}

/* The first separator routes nothing. Left out, it cannot keep a deleted key. */
static void put_directory(Buffer *out, const Directory *directory, bool of_stacks) {
  buffer_put_varint(out, directory->count);
  for (uint32_t i = 0; i < directory->count; i++) {
    const Entry *entry = &directory->entries[i];
    buffer_put_varint(out, (uint64_t)entry->id);
    buffer_put_varint(out, entry->rows);
    buffer_put_varint(out, entry->slots);
    if (of_stacks) {
      buffer_put_u64(out, entry->stack->stamp);
      buffer_put_varint(out, entry->stack->filed);
    } else {
      buffer_put_varint(out, 8U * entry->weight + 4U * entry->erased + 2U * entry->outdated +
                                 entry->hot);
      buffer_put_u32(out, entry->checksum);
    }
    const Bytes separator = bytes_first(entry_separator(entry), i > 0 ? KEY_MAX : 0);
    buffer_put_varint(out, separator.size);
    buffer_put(out, separator);
  }
  put_totals(out, &directory->totals);
}

void format_put_stacks(Buffer *out, const Directory *stacks, uint64_t stamp) {
  buffer_put_u64(out, stamp);
  put_directory(out, stacks, true);
}

void format_put_shelves(Buffer *out, const Stack *stack) {
  buffer_put_u64(out, stack->stamp);
  buffer_put_varint(out, stack->log.bytes.size);
  put_directory(out, stack->shelves, false);
}

static bool is_plausible_entry(const Entry *entry, const Head *head, bool is_stack) {
  if (entry->slots == 0 || entry->rows > entry->slots) return false;
  if (is_stack) {
    return entry->id >= FIRST_STACK_ID && entry->id < head->next_id[SHADOW_STACKS] &&
           entry->slots <= STACK_SHELVES * SHELF_SLOTS;
  }
  return entry->id > 0 && entry->id < head->next_id[SHADOW_SHELVES] &&
         entry->slots <= SHELF_SLOTS && entry->weight <= SHELF_WEIGHT_MAX &&
         entry->weight >= entry->rows * LEAST_WEIGHT;
}

static int take_entries(Input *input, EntryFormat format, const Head *head, Entry *entries,
                        uint32_t count) {
  for (Entry *entry = entries; entry < entries + count; entry++) {
    if (format.of_stacks && !(entry->stack = ls_zeroed(sizeof(Stack)))) return LS_NOMEM;
    entry->id = (int64_t)input_varint(input, INT64_MAX);
    entry->rows = (uint32_t)input_varint(input, INT32_MAX);
    entry->slots = (uint32_t)input_varint(input, INT32_MAX);
    format.take(input, entry);
    entry_set_separator(entry, input_bytes(input, (size_t)input_varint(input, KEY_MAX)));
    if (input->failed || !is_plausible_entry(entry, head, format.of_stacks) ||
        (entry > entries + 1 &&
         bytes_compare(entry_separator(entry - 1), entry_separator(entry)) > 0)) {
      return LS_CORRUPT;
    }
  }
  return LS_OK;
}

static void free_stacks_of(const Entry *entries, uint32_t count, bool of_stacks) {
  for (uint32_t i = 0; of_stacks && i < count; i++) ls_free(entries[i].stack);
}

int format_take_directory(Input *input, EntryFormat format, const Head *head,
                          Directory **directory) {
  const size_t most = format.of_stacks ? input->rest.size / SMALLEST_STORED_ENTRY : STACK_SHELVES;
  const uint32_t count = (uint32_t)input_varint(input, LS_MIN(most, INT32_MAX / sizeof(Entry)));
  if (count == 0) return LS_CORRUPT;
  Entry *entries = ls_zeroed(count * sizeof *entries);
  if (!entries) return LS_NOMEM;
  int status = take_entries(input, format, head, entries, count);
  if (status == LS_OK) *directory = directory_build(&(Entries){entries, count, NULL}, 1);
  if (status == LS_OK && !*directory) status = LS_NOMEM;
  if (status != LS_OK) free_stacks_of(entries, count, format.of_stacks);
  ls_free(entries);
  return status;
}

int format_end_directory(int status, const Input *input, bool of_stacks, Directory **directory) {
  if (status == LS_OK && !input->failed && input->rest.size == 0) return LS_OK;
  free_stacks_of((*directory)->entries, (*directory)->count, of_stacks);
  directory_free(*directory);
  *directory = NULL;
  return status == LS_OK ? LS_CORRUPT : status;
}

static int take_totals(Input *input, const Head *head, Totals *totals) {
  const uint32_t names = head->measures * LANES;
  for (uint64_t trees = input_varint(input, names); trees > 0 && !input->failed; trees--) {
    const uint32_t name = (uint32_t)input_varint(input, names - 1);
    for (uint32_t i = 0; i < totals->entries; i++) {
      const uint64_t zigzag = input_varint(input, UINT64_MAX);
      LS_TRY(totals_add(totals, i, name, zigzag >> 1 ^ (0 - (zigzag & 1))));
    }
  }
  return LS_OK;
}

static int read_directory(Input *input, EntryFormat format, const Head *head, Directory **made) {
  LS_TRY(format_take_directory(input, format, head, made));
  const int status = take_totals(input, head, &(*made)->totals);
  return format_end_directory(status, input, format.of_stacks, made);
}

static void take_stack_entry(Input *input, Entry *entry) {
  Stack *stack = entry->stack;
  stack->stamp = input_u64(input);
  stack->filed = stack->posted =
      (uint32_t)input_varint(input, stack->stamp ? LOG_PAGES_MAX * LOG_PAGE_BYTES : 0);
  stack->pages = (uint32_t)log_pages(stack->filed);
}

int format_read_stacks(Bytes stored, const Head *head, Directory **stacks) {
  Input input = {.rest = stored};
  if (input_u64(&input) != head->stamp) return LS_CORRUPT;
  return read_directory(&input, (EntryFormat){take_stack_entry, true}, head, stacks);
}

static void take_shelf_entry(Input *input, Entry *entry) {
  const uint64_t weight = input_varint(input, UINT16_MAX);
  entry->weight = (uint16_t)(weight / 8);
  entry->erased = weight & 4;
  entry->outdated = weight & 2;
  entry->hot = weight & 1;
  entry->checksum = input_u32(input);
}

int format_read_shelves(Bytes stored, const Head *head, uint64_t stamp, Directory **shelves,
                        size_t *counted) {
  Input input = {.rest = stored};
  if (input_u64(&input) != stamp) return LS_CORRUPT;
  *counted = (size_t)input_varint(&input, INT32_MAX);
  return read_directory(&input, (EntryFormat){take_shelf_entry, false}, head, shelves);
}
