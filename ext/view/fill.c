#include "view/fill.h"

#include "sort/rows.h"
#include "store/evict.h"
#include "store/transaction.h"
#include "table/edit.h"
#include "table/rows.h"
#include "view/evaluate.h"

enum {
  RUN_LEAST = 64 << 10,
  RUN_MOST = 1 << 30,
  SORT_BYTES_A_ROW = 32 /* its offset, and the sort's own slots */
};

/* Rows for one library, gathered so that they go in sorted. */
typedef struct Run {
  Buffer rows;
  size_t count;
} Run;

typedef struct Filler {
  Table *table;
  Run runs[LIBRARIES_MAX];
  size_t limit; /* on the runs' memory */
} Filler;

static int run_add(Run *run, Bytes key, Bytes payload) {
  uint8_t *row = buffer_room(&run->rows, SORT_ROW_HEADER + key.size + payload.size);
  if (!row) return SQLITE_NOMEM;
  sort_row_set_sizes(row, key.size, payload.size);
  bytes_copy(row + SORT_ROW_HEADER, key);
  bytes_copy(row + SORT_ROW_HEADER + key.size, payload);
  run->rows.size += sort_row_size(row);
  run->count++;
  return SQLITE_OK;
}

static int add_in_order(Table *table, uint32_t library, const Run *run, uint64_t *offsets) {
  offsets[0] = 0;
  if (run->count > 1) LS_TRY(sort_rows(buffer_bytes(&run->rows), offsets, run->count, run->count));
  for (size_t i = 0; i < run->count; i++) {
    if (i + SORT_ROWS_AHEAD < run->count)
      LS_PREFETCH(run->rows.data + offsets[i + SORT_ROWS_AHEAD]);
    const SortRow *row = run->rows.data + offsets[i];
    LS_TRY(store_begin(table->store));
    LS_TRY(edit_add(table, library, sort_row_key(row), sort_row_payload(row)));
  }
  return SQLITE_OK;
}

static int empty_runs(Filler *filler) {
  for (uint32_t i = 0; i < LIBRARIES_MAX && filler->runs[i].count > 0; i++) {
    Run *run = &filler->runs[i];
    uint64_t *offsets = ls_malloc(run->count * sizeof *offsets);
    const int status = offsets ? add_in_order(filler->table, i, run, offsets) : SQLITE_NOMEM;
    ls_free(offsets);
    LS_TRY(status);
    buffer_clear(&run->rows);
    run->count = 0;
  }
  return SQLITE_OK;
}

static int gather_row(Filler *filler) {
  Table *table = filler->table;
  const Row *row = &table->writer.row;
  Run *order = &filler->runs[ORDER_LIBRARY];
  Run *keys = &filler->runs[KEY_LIBRARY];
  LS_TRY(rows_encode(table));
  /* A buffer may be twice the size of its content. */
  const size_t bytes = order->rows.size + keys->rows.size + row_order_key(row).size;
  if (2 * (uint64_t)(bytes + row->payload.size) + order->count * SORT_BYTES_A_ROW > filler->limit) {
    LS_TRY(empty_runs(filler));
  }
  LS_TRY(run_add(order, row_order_key(row), buffer_bytes(&row->payload)));
  if (!table_has_key_library(table)) return SQLITE_OK;
  return run_add(keys, row_key(&table->schema, row), row_link(&table->schema, row));
}

static int fill_from(View *view, Filler *filler, sqlite3_stmt *rows) {
  LS_TRY(store_begin(view->table->store));
  for (;;) {
    bool found = false;
    LS_TRY(evaluate_next(view, rows, &found));
    if (!found) return empty_runs(filler);
    LS_TRY(gather_row(filler));
  }
}

int fill_view(View *view) {
  Table *table = view->table;
  sqlite3_stmt *rows = NULL;
  LS_TRY(evaluate_all(view, &rows));
  /* The runs borrow from the cache's budget. */
  uint64_t *budget = &table->connection->cache.budget;
  const uint64_t whole = *budget;
  const uint64_t borrowed = LS_MIN(whole / 4 * 3, RUN_MOST);
  Filler filler = {table, .limit = (size_t)LS_MAX(borrowed, RUN_LEAST)};
  *budget -= borrowed;
  int status = fill_from(view, &filler, rows);
  *budget = whole;
  sqlite3_finalize(rows);
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) buffer_free(&filler.runs[i].rows);
  writer_rest(&table->writer);
  if (status == SQLITE_OK) status = store_save(table->store);
  return table_status(table, status);
}

static uint64_t hash_of_row(Bytes key, Bytes payload) {
  return hash_combine(bytes_hash(key), bytes_hash(payload));
}

static int sum_source(View *view, sqlite3_stmt *rows, uint64_t *sum) {
  Writer *writer = &view->table->writer;
  for (;;) {
    bool found = false;
    LS_TRY(evaluate_next(view, rows, &found));
    if (!found) return SQLITE_OK;
    LS_TRY(row_encode(&view->table->schema, writer->values, &writer->row));
    *sum += hash_of_row(row_order_key(&writer->row), buffer_bytes(&writer->row.payload));
  }
}

static int sum_stored(Table *table, uint64_t *sum) {
  Reader *reader = &table->writer.reader;
  LS_TRY(store_begin(table->store));
  reader_rest(reader);
  LS_TRY(reader_start(reader, table_library(table, ORDER_LIBRARY), false));
  while (reader->at_row) {
    Bytes payload = {NULL, 0};
    LS_TRY(reader_payload(reader, 0, SIZE_MAX, &payload));
    *sum += hash_of_row(reader->key, payload);
    LS_TRY(reader_next(reader));
  }
  return SQLITE_OK;
}

/* Sums of hashes need no order, so each side is read once, as it lies. */
int fill_compare(View *view, sqlite3_stmt *rows, bool *same) {
  uint64_t source = 0;
  uint64_t stored = 0;
  int status = sum_source(view, rows, &source);
  if (status == SQLITE_OK) status = sum_stored(view->table, &stored);
  writer_rest(&view->table->writer);
  *same = source == stored;
  return table_status(view->table, status);
}
