#include "table/relabel.h"

#include "schema/label.h"
#include "store/amend.h"

enum { RELABEL_LOG_BYTES = 4 << 20 };

/* A row with this key gets these digits. */
typedef struct Relabelling {
  Bytes key;
  size_t at; /* where the digits are in the key */
  const uint8_t *digits;
} Relabelling;

/* The log is read backwards, so this follows the key that a row was given. */
typedef struct Relabelled {
  uint32_t key_size;
  uint32_t at;
  uint8_t old_digits[LABEL_SIZE];
} Relabelled;

/* A key that the row passes, of a row that has gone, is pushed ahead of it. */
static void follow_row(uint8_t *key, size_t size, const void *context) {
  const Relabelling *change = context;
  if (size < change->at + LABEL_SIZE || memcmp(key, change->key.data, change->at) != 0) return;
  uint8_t *digits = key + change->at;
  const int before = bytes_compare((Bytes){key, size}, change->key);
  const int after = memcmp(digits, change->digits, LABEL_SIZE);
  if ((before < 0 && after < 0) || (before > 0 && after > 0)) return;
  label_put_digits(digits, label_of_digits(change->digits) + (before > 0) - (before < 0));
}

static uint64_t logged_size(const RelabelLog *log) {
  return log->dropped + log->entries.size;
}

void relabel_note(RelabelLog *log, Table *table, Bytes from, Bytes to) {
  const size_t at = list_of_key(&table->schema, from).size + 1;
  const Relabelling change = {from, at, to.data + at};
  readers_amend_keys(table->store, ORDER_LIBRARY, follow_row, &change);
  Relabelled entry = {.key_size = (uint32_t)to.size, .at = (uint32_t)at};
  memcpy(entry.old_digits, from.data + at, LABEL_SIZE);
  const size_t size = to.size + sizeof entry;
  if (log->entries.size + size >= RELABEL_LOG_BYTES || !buffer_room(&log->entries, size)) {
    log->dropped += log->entries.size + size;
    buffer_clear(&log->entries);
    return;
  }
  buffer_put(&log->entries, to);
  buffer_put(&log->entries, (Bytes){(const uint8_t *)&entry, sizeof entry});
}

/* A table that joins a transaction late hears only of its innermost savepoint. */
int relabel_savepoint(RelabelLog *log, int level) {
  const uint64_t mark = logged_size(log);
  const size_t end = ((size_t)level + 1) * sizeof mark;
  log->marks.size = LS_MIN(log->marks.size, end - sizeof mark);
  log->marks.failed = false;
  while (log->marks.size < end && !log->marks.failed) {
    buffer_put(&log->marks, (Bytes){(const uint8_t *)&mark, sizeof mark});
  }
  return buffer_status(&log->marks);
}

static void take_back_last(Buffer *entries, Store *store) {
  Relabelled entry;
  entries->size -= sizeof entry;
  memcpy(&entry, entries->data + entries->size, sizeof entry);
  entries->size -= entry.key_size;
  const Bytes key = {entries->data + entries->size, entry.key_size};
  const Relabelling change = {key, entry.at, entry.old_digits};
  readers_amend_keys(store, ORDER_LIBRARY, follow_row, &change);
}

void relabel_rollback_to(RelabelLog *log, Table *table, int level) {
  uint64_t mark = 0;
  if (level >= 0) {
    if ((size_t)level * sizeof mark >= log->marks.size) return;
    memcpy(&mark, log->marks.data + (size_t)level * sizeof mark, sizeof mark);
  }
  while (log->entries.size > 0 && logged_size(log) > mark) {
    take_back_last(&log->entries, table->store);
  }
  if (log->dropped <= mark) return;
  log->dropped = mark;
  table->connection->places_lost++;
}

void relabel_clear(RelabelLog *log) {
  buffer_free(&log->entries);
  buffer_free(&log->marks);
  *log = (RelabelLog){0};
}
