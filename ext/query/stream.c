#include "query/stream.h"

#include "store/evict.h"

void stream_open(Stream *stream, Table *table) {
  stream->at = &stream->scan;
  stream->ranges.table = stream->ranges.windows.table = table;
  reader_open(&stream->scan, table->store);
}

void stream_close(Stream *stream) {
  reader_close(&stream->scan);
  ranges_free(&stream->ranges);
}

static void stop_coasting(Stream *stream) {
  Stream **link = &stream->ranges.table->connection->coasting;
  while (*link != stream) link = &(*link)->next;
  *link = stream->next;
  stream->coasting = false;
  stream->rows_left = 0;
}

void stream_stop(Stream *stream) {
  if (stream->strands) merge_close(&stream->strands);
  if (stream->coasting) stop_coasting(stream);
  stream->at = &stream->scan;
  reader_leave_row(&stream->scan);
}

void stream_rest(Stream *stream) {
  reader_rest(&stream->scan);
  if (stream->ranges.windows.panes) windows_clear(&stream->ranges.windows);
  stream->ranges.hidden_list.column = NULL;
}

static int pick_strand(Stream *stream) {
  Reader *next = NULL;
  const int status = merge_pick(&stream->ranges, stream->strands, &next);
  stream->at = next ? next : &stream->scan;
  return status;
}

int stream_start(Stream *stream, int flags, const char *code, sqlite3_value **argv) {
  Ranges *ranges = &stream->ranges;
  LS_TRY(store_begin(ranges->table->store));
  LS_TRY(ranges_open(ranges, flags, code, argv, &stream->scan));
  if (!(flags & PLAN_MERGE) || !ranges->has_zone) return ranges_next(ranges, &stream->scan);
  reader_leave_row(&stream->scan);
  LS_TRY(merge_open(ranges, &stream->strands));
  return pick_strand(stream);
}

int stream_next(Stream *stream) {
  if (stream_count_off(stream)) return SQLITE_OK;
  if (stream->coasting) stop_coasting(stream);
  LS_TRY(reader_next(stream->at));
  if (stream->strands) LS_TRY(pick_strand(stream));
  if (stream->at->at_row || stream->ranges.finished) return SQLITE_OK;
  LS_TRY(store_ready(stream->ranges.table->store));
  return ranges_next(&stream->ranges, stream->at);
}

int stream_coast(Stream *stream) {
  const Ranges *ranges = &stream->ranges;
  Connection *connection = ranges->table->connection;
  Store *store = ranges->table->store;
  Reader *scan = &stream->scan;
  /* Where a rollback may come, positions can change with no chance to land first. */
  if (!scan->at_row || ranges->whole_keys || store->writers > 0) return SQLITE_OK;
  uint64_t position = 0;
  Stretch range = {0, 0};
  LS_TRY(store_begin(store));
  LS_TRY(reader_position(scan, &position));
  if (!scan->placed) return SQLITE_OK;
  LS_TRY(reader_measure(scan, ranges->library, &range.first, &range.end));
  if (position < range.first || position >= range.end) return SQLITE_CORRUPT_VTAB;
  stream->range_rows = range.end - range.first;
  stream->rows_left = scan->reverse ? position - range.first : range.end - 1 - position;
  stream->coasting = true;
  stream->next = connection->coasting;
  connection->coasting = stream;
  reader_leave_row(scan);
  return SQLITE_OK;
}

int stream_land(Stream *stream) {
  const Ranges *ranges = &stream->ranges;
  uint64_t passed = stream->range_rows - 1 - stream->rows_left;
  LS_TRY(store_begin(ranges->table->store));
  LS_TRY(reader_start_after(&stream->scan, ranges->library, ranges->flags & PLAN_REVERSE, &passed));
  stop_coasting(stream);
  return SQLITE_OK;
}

int streams_land(const Table *table) {
  for (Stream *stream = table->connection->coasting; stream;) {
    Stream *next = stream->next;
    if (stream->ranges.table->store == table->store) LS_TRY(stream_land(stream));
    stream = next;
  }
  return SQLITE_OK;
}
