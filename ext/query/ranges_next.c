/* Turning the levels, to go from one range of keys to the next. */
#include "query/ranges.h"

#include "store/evict.h"

typedef enum Turn {
  TURN_POINT,    /* the prefix now ends with the level's next point */
  TURN_INTERVAL, /* the reader's bounds are set */
  TURN_NOTHING,  /* turn again */
  TURN_END
} Turn;

static Level *level_at(const Ranges *ranges, size_t depth) {
  return (Level *)(void *)ranges->levels.data + depth;
}

static bool is_reversed(const Ranges *ranges) {
  return ranges->flags & PLAN_REVERSE;
}

static bool is_descending(const Level *level) {
  return level->order && level->order->descending;
}

static void set_key(Buffer *key, Bytes bytes) {
  buffer_clear(key);
  buffer_put(key, bytes);
}

/* In a descending field, what is at or above a bound is before all that starts as its inverse. */
static void set_bound(const Ranges *ranges, const Level *level, Slice bound, Buffer *key) {
  set_key(key, bytes_first(buffer_bytes(&ranges->prefix), level->start));
  key_put_field(key, spans_bytes(&ranges->spans, bound), is_descending(level));
  if (is_descending(level)) key_pass_prefix(key);
}

static void set_interval(const Ranges *ranges, const Level *level, const Span *span,
                         Reader *reader) {
  set_bound(ranges, level, is_descending(level) ? span->high : span->low, &reader->low);
  set_bound(ranges, level, is_descending(level) ? span->low : span->high, &reader->high);
}

static int bounds_status(const Reader *reader) {
  return reader->low.failed || reader->high.failed ? SQLITE_NOMEM : SQLITE_OK;
}

/* Seeks the next value that the table holds in a SPAN_EACH, or a run of them to pass over. */
static int turn_inside(Ranges *ranges, Level *level, const Span *span, Reader *reader, Turn *turn) {
  set_interval(ranges, level, span, reader);
  if (level->inside) {
    set_key(is_reversed(ranges) ? &reader->high : &reader->low,
            (Bytes){ranges->prefix.data, level->end});
    if (!is_reversed(ranges)) key_pass_prefix(&reader->low);
  }
  LS_TRY(bounds_status(reader));
  LS_TRY(reader_start(reader, ranges->library, is_reversed(ranges)));
  level->inside = reader->at_row;
  level->taken += !level->inside;
  *turn = TURN_NOTHING;
  if (!level->inside) return SQLITE_OK;
  const Bytes rest = bytes_after(reader->key, LS_MIN(level->start, reader->key.size));
  const Bytes field = bytes_first(rest, key_field_size(rest, level->order));
  if (field.size == 0) return SQLITE_CORRUPT_VTAB;
  const size_t ruled_out = numeral_rules_out(&level->numeral, field, is_descending(level));
  ranges->prefix.size = level->start;
  buffer_put(&ranges->prefix, ruled_out ? bytes_first(field, ruled_out) : field);
  if (ruled_out) return SQLITE_OK;
  Spelling spelling = SPELLING_NONE;
  LS_TRY(numeral_sift(&level->numeral, field, level->order, &ranges->sieve, &spelling));
  if (spelling == SPELLING_NONE) return SQLITE_OK;
  *turn = TURN_POINT;
  if (!level->may_be_listed) return SQLITE_OK;
  return hidden_list_vet(&ranges->hidden_list, ranges->table, level->may_be_listed, spelling);
}

static int turn_level(Ranges *ranges, Level *level, Reader *reader, Turn *turn) {
  *turn = TURN_END;
  if (level->taken == level->count) return SQLITE_OK;
  const bool backwards = is_reversed(ranges) != is_descending(level);
  const size_t index = backwards ? level->count - 1 - level->taken : level->taken;
  const Span *span = spans_at(&ranges->spans, level->first + index);
  if (span->kind == SPAN_EACH) {
    LS_TRY(turn_inside(ranges, level, span, reader, turn));
  } else if (span->kind == SPAN_INTERVAL) {
    set_interval(ranges, level, span, reader);
    *turn = TURN_INTERVAL;
  } else {
    ranges->prefix.size = level->start;
    key_put_field(&ranges->prefix, spans_bytes(&ranges->spans, span->low), is_descending(level));
    *turn = TURN_POINT;
  }
  level->taken += span->kind != SPAN_EACH;
  level->end = ranges->prefix.size;
  return buffer_status(&ranges->prefix);
}

/* Turns one level. A point or an interval is given only once it completes a range. */
static int turn_levels(Ranges *ranges, Reader *reader, Turn *turn) {
  LS_TRY(turn_level(ranges, level_at(ranges, ranges->depth), reader, turn));
  if (*turn == TURN_END) {
    ranges->finished = ranges->depth-- == 0;
    *turn = TURN_NOTHING;
  } else if (*turn == TURN_POINT && ranges->depth + 1 < ranges_level_count(ranges)) {
    Level *next = level_at(ranges, ++ranges->depth);
    next->start = ranges->prefix.size;
    next->taken = 0;
    *turn = TURN_NOTHING;
  }
  return SQLITE_OK;
}

int range_of_prefix(Reader *reader, Bytes prefix) {
  set_key(&reader->low, prefix);
  set_key(&reader->high, prefix);
  key_pass_prefix(&reader->high);
  return bounds_status(reader);
}

static void raise_low(Reader *reader, Bytes floor) {
  if (bytes_compare(buffer_bytes(&reader->low), floor) < 0) set_key(&reader->low, floor);
}

/* An empty ceiling is none. */
static void lower_high(Reader *reader, Bytes ceiling) {
  if (ceiling.size == 0) return;
  if (reader->high.size == 0 || bytes_compare(buffer_bytes(&reader->high), ceiling) > 0) {
    set_key(&reader->high, ceiling);
  }
}

/* Narrows the reader's range to the rows of its partition that the window column allows. */
static LS_NOINLINE int keep_within_window(Ranges *ranges, Reader *reader, bool *empty) {
  Stretch rows = {0, 0};
  LS_TRY(window_seek_rows(&ranges->seek, &ranges->windows, buffer_bytes(&ranges->prefix), &rows));
  LS_TRY(store_begin(ranges->table->store));
  *empty = rows.first >= rows.end;
  if (*empty) return SQLITE_OK;
  if (rows.first > 0) {
    LS_TRY(reader_select(reader, ranges->library, rows.first));
    raise_low(reader, reader->key);
  }
  if (rows.end != NO_POSITION) {
    LS_TRY(reader_select(reader, ranges->library, rows.end));
    lower_high(reader, reader->key);
  }
  reader_leave_row(reader);
  return bounds_status(reader);
}

static int enter_range(Ranges *ranges, Turn turn, Reader *reader) {
  const Bytes prefix = buffer_bytes(&ranges->prefix);
  const bool seeks = ranges->seek.index != NO_COLUMN;
  const bool plain =
      ranges->floor.size == 0 && ranges->ceiling.size == 0 && ranges->offset == 0 && !seeks;
  if (turn == TURN_POINT && plain && ranges->whole_keys) {
    return reader_find(reader, ranges->library, prefix);
  }
  LS_TRY(turn == TURN_POINT ? range_of_prefix(reader, prefix) : bounds_status(reader));
  bool empty = false;
  if (seeks) LS_TRY(keep_within_window(ranges, reader, &empty));
  if (empty) return SQLITE_OK;
  raise_low(reader, buffer_bytes(&ranges->floor));
  lower_high(reader, buffer_bytes(&ranges->ceiling));
  LS_TRY(bounds_status(reader));
  if (ranges->offset == 0) return reader_start(reader, ranges->library, is_reversed(ranges));
  return reader_start_after(reader, ranges->library, is_reversed(ranges), &ranges->offset);
}

int ranges_next(Ranges *ranges, Reader *reader) {
  reader_leave_row(reader);
  if (ranges->levels.size == 0 && !ranges->finished) {
    ranges->finished = true;
    return enter_range(ranges, TURN_POINT, reader);
  }
  while (!ranges->finished && !reader->at_row) {
    Turn turn = TURN_NOTHING;
    LS_TRY(cache_trim(ranges->table->store));
    LS_TRY(turn_levels(ranges, reader, &turn));
    reader_leave_row(reader);
    if (turn != TURN_NOTHING) LS_TRY(enter_range(ranges, turn, reader));
  }
  return SQLITE_OK;
}
