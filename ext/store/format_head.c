/* The label, the head and the pages of a log, as stored. */
#include "store/format.h"

#define LABEL_MAGIC ((Bytes){(const uint8_t *)"LSRT", 4})

void format_put_label(Buffer *out) {
  buffer_put(out, LABEL_MAGIC);
  buffer_put_varint(out, FORMAT_VERSION);
}

uint64_t format_take_version(Input *label) {
  if (bytes_compare(input_bytes(label, LABEL_MAGIC.size), LABEL_MAGIC) != 0) return 0;
  return input_varint(label, UINT64_MAX);
}

static void pad_page(Buffer *out) {
  assert(out->size <= PAGE_BYTES);
  uint8_t *to = buffer_room(out, PAGE_BYTES - out->size);
  if (!to) return;
  memset(to, 0, PAGE_BYTES - out->size);
  out->size = PAGE_BYTES;
}

void format_put_head(Buffer *out, const Head *head) {
  buffer_put_u64(out, head->token);
  buffer_put_u64(out, head->stamp);
  buffer_put_varint(out, head->libraries);
  buffer_put_varint(out, (uint64_t)head->encoding);
  buffer_put_varint(out, head->measures);
  for (int i = 0; i < SHADOW_TABLES; i++) buffer_put_varint(out, (uint64_t)head->next_id[i]);
  buffer_put_varint(out, head->numeric_columns);
  buffer_put_varint(out, head->counted);
  buffer_put_varint(out, head->runs.size);
  buffer_put(out, buffer_bytes(&head->runs));
  pad_page(out);
}

bool format_take_next_ids(Input *input, Head *head) {
  bool in_range = true;
  for (int i = 0; i < SHADOW_TABLES; i++) {
    head->next_id[i] = (int64_t)input_varint(input, ID_MAX);
    in_range &= head->next_id[i] >= (i == SHADOW_STACKS ? FIRST_STACK_ID : 1);
  }
  return in_range;
}

int format_read_head(Bytes stored, Head *head) {
  Input input = {.rest = stored};
  head->version = FORMAT_VERSION;
  head->token = input_u64(&input);
  head->stamp = input_u64(&input);
  head->libraries = (uint32_t)input_varint(&input, LIBRARIES_MAX);
  head->encoding = (int)input_varint(&input, SQLITE_UTF16BE);
  head->measures = (uint32_t)input_varint(&input, MEASURES_MAX);
  if (!format_take_next_ids(&input, head)) return LS_CORRUPT;
  head->numeric_columns = input_varint(&input, UINT64_MAX);
  head->counted = (size_t)input_varint(&input, RUNS_MAX);
  const Bytes runs = input_bytes(&input, (size_t)input_varint(&input, RUNS_MAX));
  if (input.failed || stored.size != PAGE_BYTES || head->encoding == 0 ||
      head->counted > runs.size) {
    return LS_CORRUPT;
  }
  buffer_put(&head->runs, runs);
  return buffer_status(&head->runs);
}

void format_put_run(Buffer *out, LogRun run) {
  buffer_put_varint(out, 2 * (uint64_t)run.stack_index + run.library);
  buffer_put_varint(out, run.changes.size);
  buffer_put(out, run.changes);
}

bool format_take_run(Input *input, LogRun *run) {
  const uint32_t stack = (uint32_t)input_varint(input, UINT32_MAX);
  *run = (LogRun){stack % 2, stack / 2, input_bytes(input, (size_t)input_varint(input, INT32_MAX))};
  return !input->failed;
}

void format_put_log_page(Buffer *out, uint64_t stamp, Bytes log) {
  buffer_put_u64(out, stamp);
  buffer_put(out, bytes_first(log, LOG_PAGE_BYTES));
  pad_page(out);
}

int format_read_log_page(Bytes stored, uint64_t stamp, size_t size, Buffer *log) {
  Input input = {.rest = stored};
  if (stored.size != PAGE_BYTES || input_u64(&input) != stamp) return LS_CORRUPT;
  buffer_put(log, bytes_first(input.rest, size));
  return buffer_status(log);
}
