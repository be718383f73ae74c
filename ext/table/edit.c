#include "table/edit.h"

#include "store/change.h"
#include "store/evict.h"
#include "table/measures.h"

typedef enum Edit { EDIT_ADD, EDIT_REPLACE, EDIT_REMOVE } Edit;

/* The log is read backwards, so this follows the key and payload that it describes. */
typedef struct Undoing {
  uint32_t key_size;
  uint32_t payload_size;
  uint16_t library;
  uint16_t edit;
} Undoing;

static LS_NOINLINE int log_undoing(Table *table, Edit edit, uint32_t library, Bytes key) {
  Writer *writer = &table->writer;
  Bytes payload = {NULL, 0};
  if (edit != EDIT_REMOVE) {
    LS_TRY(reader_find(&writer->reader, table_library(table, library), key));
    if (!writer->reader.at_row) return store_libraries_disagree(table->store);
    LS_TRY(reader_payload(&writer->reader, 0, SIZE_MAX, &payload));
    reader_leave_row(&writer->reader);
  }
  const Undoing undoing = {(uint32_t)key.size, (uint32_t)payload.size, (uint16_t)library,
                           (uint16_t)edit};
  if (!buffer_room(&writer->undo, key.size + payload.size + sizeof undoing)) return SQLITE_NOMEM;
  buffer_put(&writer->undo, key);
  buffer_put(&writer->undo, payload);
  buffer_put(&writer->undo, (Bytes){(const uint8_t *)&undoing, sizeof undoing});
  return SQLITE_OK;
}

static bool is_measured(const Table *table, uint32_t library) {
  return library == ORDER_LIBRARY && table->schema.shape.measures > 0;
}

int edit_insert(Table *table, uint32_t library, Bytes key, Bytes payload, bool *present) {
  if (is_measured(table, library)) LS_TRY(measures_prepend(table, key, false, &payload));
  LS_TRY(store_insert(table_library(table, library), key, payload, present));
  if (!table->writer.undoable || *present) return SQLITE_OK;
  return log_undoing(table, EDIT_REMOVE, library, key);
}

int edit_add(Table *table, uint32_t library, Bytes key, Bytes payload) {
  bool present = false;
  LS_TRY(edit_insert(table, library, key, payload, &present));
  return present ? store_libraries_disagree(table->store) : SQLITE_OK;
}

static int prepare_removal(Table *table, uint32_t library, Bytes key) {
  if (table->writer.undoable) LS_TRY(log_undoing(table, EDIT_ADD, library, key));
  return is_measured(table, library) ? measures_bequeath(table, key) : SQLITE_OK;
}

int edit_remove(Table *table, uint32_t library, Bytes key) {
  LS_TRY(prepare_removal(table, library, key));
  return store_remove(table_library(table, library), key);
}

int edit_erase(Table *table, uint32_t library, Bytes key) {
  LS_TRY(prepare_removal(table, library, key));
  return store_erase(table_library(table, library), key);
}

static int edit_replace(Table *table, uint32_t library, Bytes key, Bytes payload) {
  if (table->writer.undoable) LS_TRY(log_undoing(table, EDIT_REPLACE, library, key));
  if (is_measured(table, library)) LS_TRY(measures_prepend(table, key, true, &payload));
  return store_replace(table_library(table, library), key, payload);
}

int edit_move(Table *table, uint32_t library, Bytes from, Bytes to, Bytes payload) {
  if (bytes_compare(from, to) == 0) return edit_replace(table, library, to, payload);
  LS_TRY(edit_remove(table, library, from));
  return edit_add(table, library, to, payload);
}

static int undo_last(Table *table, Buffer *log) {
  Undoing undoing;
  log->size -= sizeof undoing;
  memcpy(&undoing, log->data + log->size, sizeof undoing);
  log->size -= (size_t)undoing.key_size + undoing.payload_size;
  const Bytes key = {log->data + log->size, undoing.key_size};
  const Bytes payload = {key.data + key.size, undoing.payload_size};
  LS_TRY(store_begin(table->store));
  if (undoing.edit == EDIT_ADD) return edit_add(table, undoing.library, key, payload);
  if (undoing.edit == EDIT_REMOVE) return edit_remove(table, undoing.library, key);
  return edit_replace(table, undoing.library, key, payload);
}

int edit_undo(Table *table) {
  Writer *writer = &table->writer;
  int status = SQLITE_OK;
  writer->undoable = false;
  while (writer->undo.size > 0 && status == SQLITE_OK) status = undo_last(table, &writer->undo);
  writer->undoable = true;
  return status;
}
