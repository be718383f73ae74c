#include "query/window.h"

void windows_clear(Windows *windows) {
  if (!windows->panes) return;
  for (uint32_t i = 0; i < windows->table->schema.window_count; i++) {
    Pane *pane = windows->panes[i];
    if (!pane) continue;
    tally_close(&pane->tally);
    group_close(&pane->peers);
    group_close(&pane->partition);
    ls_free(pane);
  }
  ls_free((void *)windows->panes);
  windows->panes = NULL;
}

static LS_NOINLINE int make_pane(Windows *windows, uint32_t index) {
  Table *table = windows->table;
  if (!windows->panes)
    windows->panes = (Pane **)ls_zeroed(table->schema.window_count * sizeof(Pane *));
  Pane *pane = windows->panes ? ls_zeroed(sizeof *pane) : NULL;
  if (!pane) return SQLITE_NOMEM;
  pane->window = &table->schema.windows[index];
  group_open(&pane->partition, table, pane->window->partition);
  group_open(&pane->peers, table, pane->window->peers);
  tally_open(&pane->tally, table->store, pane->window->measure);
  windows->panes[index] = pane;
  return SQLITE_OK;
}

int windows_pane(Windows *windows, uint32_t index, Pane **pane) {
  if (!windows->panes || !windows->panes[index]) LS_TRY(make_pane(windows, index));
  *pane = windows->panes[index];
  if ((*pane)->changes == windows->table->store->changes) return SQLITE_OK;
  (*pane)->changes = windows->table->store->changes;
  group_forget(&(*pane)->partition);
  group_forget(&(*pane)->peers);
  tally_forget(&(*pane)->tally);
  return SQLITE_OK;
}

static int find_frame_edge(Pane *pane, Edge edge, bool end, uint64_t *found) {
  if (edge.kind != EDGE_ROWS) {
    RowGroup *group = edge.kind == EDGE_PEERS ? &pane->peers : &pane->partition;
    return end ? group_end(group, found) : group_first(group, found);
  }
  const int64_t wanted = (int64_t)pane->partition.seen + edge.rows + end;
  uint64_t limit = (uint64_t)wanted;
  if (edge.rows < 0) LS_TRY(group_first(&pane->partition, &limit));
  if (edge.rows > 0) LS_TRY(group_end(&pane->partition, &limit));
  *found =
      (uint64_t)(edge.rows < 0 ? LS_MAX(wanted, (int64_t)limit) : LS_MIN(wanted, (int64_t)limit));
  return SQLITE_OK;
}

static int read_aggregate(Table *table, Pane *pane, Value *value) {
  const WindowColumn *window = pane->window;
  const Total *total = &pane->tally.total;
  Stretch frame = {0, 0};
  LS_TRY(find_frame_edge(pane, window->start, false, &frame.first));
  LS_TRY(find_frame_edge(pane, window->end, true, &frame.end));
  frame.end = LS_MAX(frame.first, frame.end);
  *value = value_of_integer((int64_t)(frame.end - frame.first));
  if (window->measure == NO_MEASURE) return SQLITE_OK;
  LS_TRY(tally_cover(&pane->tally, frame));
  if (window->function == WINDOW_SUM) return total_as_sum(total, table, value);
  if (window->function == WINDOW_COUNT) value->integer = total->lanes[LANE_VALUES];
  if (window->function == WINDOW_AVG) total_as_average(total, value);
  return SQLITE_OK;
}

static int read_rank(Pane *pane, Value *value) {
  Stretch before = {0, pane->partition.seen};
  LS_TRY(group_first(&pane->partition, &before.first));
  if (pane->window->function != WINDOW_ROW_NUMBER) LS_TRY(group_first(&pane->peers, &before.end));
  *value = value_of_integer((int64_t)(before.end - before.first) + 1);
  if (pane->window->function != WINDOW_DENSE_RANK) return SQLITE_OK;
  LS_TRY(tally_cover(&pane->tally, before));
  value->integer = (int64_t)((uint64_t)pane->tally.total.lanes[LANE_VALUES] + 1);
  return SQLITE_OK;
}

/* The first tiles are the larger, by one row. */
static uint64_t tile_of(uint64_t row, uint64_t rows, uint64_t tiles) {
  const uint64_t small = rows / tiles;
  const uint64_t in_large = rows % tiles * (small + 1);
  return 1 + (row < in_large ? row / (small + 1) : rows % tiles + (row - in_large) / small);
}

static int read_distribution(Pane *pane, Value *value) {
  const WindowColumn *window = pane->window;
  Stretch partition = {0, 0};
  LS_TRY(group_rows(&pane->partition, &partition));
  const uint64_t rows = partition.end - partition.first;
  if (window->function == WINDOW_NTILE) {
    const uint64_t row = pane->partition.seen - partition.first;
    if (row >= rows) return SQLITE_CORRUPT_VTAB;
    *value = value_of_integer((int64_t)tile_of(row, rows, window->tiles));
    return SQLITE_OK;
  }
  const bool cumulative = window->function == WINDOW_CUME_DIST;
  uint64_t edge = 0;
  LS_TRY(cumulative ? group_end(&pane->peers, &edge) : group_first(&pane->peers, &edge));
  value->type = SQLITE_FLOAT;
  value->real = (double)(edge - partition.first) / (double)LS_MAX(rows - !cumulative, 1);
  return SQLITE_OK;
}

static bool window_needs_peers(const WindowColumn *window) {
  if (window->function == WINDOW_ROW_NUMBER || window->function == WINDOW_NTILE) return false;
  return window->function < WINDOW_COUNT || window->start.kind == EDGE_PEERS ||
         window->end.kind == EDGE_PEERS;
}

int computed_read_at(Windows *windows, const Reader *reader, uint64_t position, SqlColumn column,
                     Value *value) {
  Pane *pane = NULL;
  value->type = SQLITE_NULL;
  if (column.role == ROLE_POSITION) {
    *value = value_of_integer((int64_t)position + 1);
    return SQLITE_OK;
  }
  if (!reader->placed) return SQLITE_OK; /* the row has gone, so it is in no frame */
  LS_TRY(windows_pane(windows, column.index, &pane));
  LS_TRY(group_enter(&pane->partition, reader->key, position));
  if (window_needs_peers(pane->window)) LS_TRY(group_enter(&pane->peers, reader->key, position));
  if (window_ranks(pane->window)) return read_rank(pane, value);
  if (pane->window->function < WINDOW_COUNT) return read_distribution(pane, value);
  return read_aggregate(windows->table, pane, value);
}
