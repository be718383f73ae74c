#include "store/readers.h"

void reader_open(Reader *reader, Store *store) {
  reader->store = store;
  reader->next = store->readers;
  store->readers = reader;
}

void reader_rest(Reader *reader) {
  reader_leave_row(reader);
  buffer_recycle(&reader->low);
  buffer_recycle(&reader->high);
  buffer_recycle(&reader->long_key);
  buffer_recycle(&reader->scratch);
  buffer_recycle(&reader->passed);
}

void reader_close(Reader *reader) {
  Reader **link = &reader->store->readers;
  while (*link != reader) link = &(*link)->next;
  *link = reader->next;
  buffer_free(&reader->low);
  buffer_free(&reader->high);
  buffer_free(&reader->chunk.bytes);
  buffer_free(&reader->long_key);
  buffer_free(&reader->scratch);
  buffer_free(&reader->trail);
  buffer_free(&reader->passed);
}

static void let_go(Reader *reader) {
  const Cell cell = place_cell(&reader->place);
  uint8_t *payload = bytes_copy(reader->kept, cell.key);
  bytes_copy(payload, cell.payload);
  if (!key_is_long(cell.key)) reader->key.data = reader->kept;
  reader->measures.data = payload;
  reader->payload = bytes_after((Bytes){payload, cell.payload.size}, reader->measures.size);
  reader->placed = false;
  /* It may have been reading the shelf's copy of a spilled payload. */
  const Cell kept = {cell.key, reader->payload};
  if (reader->spilled || !cell_is_spilled(kept)) return;
  reader->spilled = overflow_locate(&reader->store->shadow, kept, &reader->spill) == SQLITE_OK;
  reader->chunk.id = 0;
}

void readers_let_go(Store *store) {
  for (Reader *reader = store->readers; reader; reader = reader->next) {
    if (reader->placed) let_go(reader);
  }
}
