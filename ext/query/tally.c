#include "query/tally.h"

#include "store/evict.h"

enum { TALLIED_ROWS = 64 }; /* about what asking the directories costs */

void tally_open(Tally *tally, Store *store, uint32_t measure) {
  tally->measure = measure;
  for (size_t i = 0; i < LS_COUNT(tally->walkers); i++)
    reader_open(&tally->walkers[i].reader, store);
  tally_forget(tally);
}

void tally_close(Tally *tally) {
  for (size_t i = 0; i < LS_COUNT(tally->walkers); i++) reader_close(&tally->walkers[i].reader);
}

void tally_forget(Tally *tally) {
  tally->rows.first = NO_POSITION;
  for (size_t i = 0; i < LS_COUNT(tally->walkers); i++) reader_leave_row(&tally->walkers[i].reader);
}

int total_of_rows(Store *store, uint32_t measure, Stretch rows, Total *total) {
  Library *library = &store->libraries[ORDER_LIBRARY];
  Total before = {0};
  *total = before;
  LS_TRY(store_begin(store));
  if (rows.end > 0) LS_TRY(library_total(library, measure, rows.end, total));
  if (rows.first == 0) return SQLITE_OK;
  LS_TRY(library_total(library, measure, rows.first, &before));
  total_add(total, &before, -1);
  return SQLITE_OK;
}

/* Moves one end of the stretch. `sign` is that of the rows which it passes on the way up. */
static int move_end(Tally *tally, Walker *walker, uint64_t from, uint64_t to, int sign) {
  const bool reverse = to < from;
  while (from != to) {
    LS_TRY(walker_go(walker, reverse ? --from : from++, reverse));
    total_add_measure(&tally->total, measure_at(walker->reader.measures, tally->measure),
                      reverse ? -sign : sign);
  }
  return SQLITE_OK;
}

static uint64_t rows_between(uint64_t a, uint64_t b) {
  return a < b ? b - a : a - b;
}

static int retally(Tally *tally, Stretch old, Stretch rows) {
  if (rows_between(old.first, rows.first) + rows_between(old.end, rows.end) > TALLIED_ROWS) {
    return total_of_rows(tally->walkers->reader.store, tally->measure, rows, &tally->total);
  }
  LS_TRY(move_end(tally, &tally->walkers[0], old.first, rows.first, -1));
  return move_end(tally, &tally->walkers[1], old.end, rows.end, 1);
}

int tally_cover(Tally *tally, Stretch rows) {
  const Stretch old = tally->rows;
  tally->rows.first = NO_POSITION;
  LS_TRY(retally(tally, old, rows));
  tally->rows = rows;
  return SQLITE_OK;
}

/* SQL has NULL where infinities cancel. */
static void set_real_total(Value *value, double real) {
  value->type = real == real ? SQLITE_FLOAT : SQLITE_NULL;
  value->real = real;
}

int total_as_sum(const Total *total, Table *table, Value *sum) {
  sum->type = SQLITE_NULL;
  if (total->lanes[LANE_VALUES] == 0) return SQLITE_OK;
  if (total->lanes[LANE_REALS] > 0) {
    set_real_total(sum, total_real(total));
    return SQLITE_OK;
  }
  sum->type = SQLITE_INTEGER;
  if (total_integer(total, &sum->integer)) return SQLITE_OK;
  return table_refuse(table, sqlite3_mprintf("integer overflow"));
}

void total_as_average(const Total *total, Value *average) {
  const int64_t count = total->lanes[LANE_VALUES];
  average->type = SQLITE_NULL;
  if (count > 0) set_real_total(average, total_real(total) / (double)count);
}
