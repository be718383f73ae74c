/*
 * A value compared with a TEXT or typeless column may have had numeric affinity. If so, SQLite
 * treats the column's '5', '05' and '5.0' all as 5, wherever they stand among the text. All such
 * text starts below ':', or under NATSORT_UNICODE below 'a', in what is here called the zone. The
 * head remembers which columns ever held any, so that the others never pay for it.
 */
#include "query/spans.h"

#include "sort/rows.h"

/* Points being added in order, with the zone in its place among them if it is wanted. */
typedef struct Points {
  Spans *spans;
  bool has_zone;
  bool zone_is_added;
  Span zone;
} Points;

void spans_recycle(Spans *spans) {
  buffer_recycle(&spans->list);
  buffer_recycle(&spans->bytes);
  buffer_recycle(&spans->gathered);
  spans->gathered_count = 0;
}

void spans_free(Spans *spans) {
  buffer_free(&spans->list);
  buffer_free(&spans->bytes);
  buffer_free(&spans->gathered);
}

static int spans_status(const Spans *spans) {
  return spans->list.failed || spans->bytes.failed ? SQLITE_NOMEM : SQLITE_OK;
}

static void add_span(Spans *spans, Span span) {
  buffer_put(&spans->list, (Bytes){(const uint8_t *)&span, sizeof span});
}

static Slice slice_of_bytes(Spans *spans, Bytes bytes) {
  const size_t at = spans->bytes.size;
  buffer_put(&spans->bytes, bytes);
  return (Slice){at, spans->bytes.size - at};
}

static Slice slice_of_tag(Spans *spans, uint8_t tag) {
  return slice_of_bytes(spans, (Bytes){&tag, 1});
}

/* The value's field; or with `past`, the lowest string above it. */
static Slice slice_of_value(Spans *spans, const Field *field, const Value *value, bool past) {
  const size_t at = spans->bytes.size;
  key_put(&spans->bytes, value,
          &(KeyOrder){field->order->collation, field->order->encoding, false});
  if (past && !spans->bytes.failed) key_pass_prefix(&spans->bytes);
  return (Slice){at, spans->bytes.size - at};
}

static Slice slice_of_text(Spans *spans, const Field *field, Bytes text) {
  return slice_of_value(spans, field, &(Value){.type = SQLITE_TEXT, .bytes = text}, false);
}

static Span zone_of(Spans *spans, const Field *field) {
  const Slice low = slice_of_tag(spans, KEY_TEXT);
  const uint8_t end = field->order->collation == COLLATION_NATSORT_UNICODE ? 'a' : ':';
  return (Span){SPAN_EACH, low, slice_of_text(spans, field, (Bytes){&end, 1})};
}

static bool slice_is_below(const Spans *spans, Slice a, Slice b) {
  if (spans->bytes.failed || !spans->bytes.data) return false;
  return bytes_compare(spans_bytes(spans, a), spans_bytes(spans, b)) < 0;
}

int spans_read(const Field *field, Bound bound, Value *value) {
  value->type = SQLITE_NULL;
  if (bound.step == STEP_NULL) return SQLITE_OK;
  /* An integer is compared with a REAL column exactly, without becoming a real. */
  return value_read(value, bound.argument, LS_MIN(field->affinity, AFFINITY_NUMERIC));
}

static Points points_begin(Spans *spans, const Field *field, bool has_zone) {
  return (Points){spans, has_zone, false, has_zone ? zone_of(spans, field) : (Span){0}};
}

static void add_zone_once(Points *points) {
  if (points->has_zone && !points->zone_is_added) add_span(points->spans, points->zone);
  points->zone_is_added = true;
}

static void add_point(Points *points, Slice point) {
  if (points->has_zone && !slice_is_below(points->spans, point, points->zone.low)) {
    add_zone_once(points);
    if (slice_is_below(points->spans, point, points->zone.high)) return;
  }
  add_span(points->spans, (Span){SPAN_POINT, point, point});
}

void spans_gather(Spans *spans, Bytes point) {
  SortRow header[SORT_ROW_HEADER];
  sort_row_set_sizes(header, point.size, 0);
  buffer_put(&spans->gathered, (Bytes){header, sizeof header});
  buffer_put(&spans->gathered, point);
  spans->gathered_count++;
}

static int add_gathered_points(Points *points) {
  Spans *spans = points->spans;
  const size_t count = spans->gathered_count;
  LS_TRY(buffer_status(&spans->gathered));
  uint64_t *offsets = ls_malloc((count + 1) * sizeof *offsets);
  if (!offsets) return SQLITE_NOMEM;
  const int status = count ? sort_rows(buffer_bytes(&spans->gathered), offsets, count, 0) : LS_OK;
  Bytes before = {(const uint8_t *)"", 0};
  for (size_t i = 0; i < count && status == LS_OK; i++) {
    const Bytes point = sort_row_key(spans->gathered.data + offsets[i]);
    if (bytes_compare(before, point) != 0) add_point(points, slice_of_bytes(spans, point));
    before = point;
  }
  ls_free(offsets);
  buffer_clear(&spans->gathered);
  spans->gathered_count = 0;
  add_zone_once(points);
  return status == LS_OK ? spans_status(spans) : status;
}

int spans_add_gathered(Spans *spans) {
  return add_gathered_points(&(Points){.spans = spans});
}

static int add_list(Spans *spans, const Field *field, Bound bound) {
  sqlite3_value *list = bound.argument;
  bool has_zone = false;
  int status = sqlite3_vtab_in_first(list, &bound.argument);
  for (; status == SQLITE_OK; status = sqlite3_vtab_in_next(list, &bound.argument)) {
    Value value;
    has_zone |= spans_match_as_number(field, bound);
    LS_TRY(spans_read(field, bound, &value));
    if (value.type == SQLITE_NULL) continue;
    const Slice point = slice_of_value(spans, field, &value, false);
    LS_TRY(spans_status(spans));
    spans_gather(spans, spans_bytes(spans, point));
    spans->bytes.size = point.at;
  }
  if (status != SQLITE_DONE) return status;
  Points points = points_begin(spans, field, has_zone);
  return add_gathered_points(&points);
}

int spans_add_equality(Spans *spans, const Field *field, Bound bound) {
  if (bound.step == STEP_IN) return add_list(spans, field, bound);
  Value value;
  const bool as_number = spans_match_as_number(field, bound);
  LS_TRY(spans_read(field, bound, &value));
  if (value.type == SQLITE_NULL && bound.step == STEP_EQUAL) return SQLITE_OK;
  Points points = points_begin(spans, field, as_number);
  add_point(&points, slice_of_value(spans, field, &value, false));
  add_zone_once(&points);
  return spans_status(spans);
}

/* What the bounds on a field leave: from `low`, up to `high` and perhaps some more. */
typedef struct Range {
  Slice low;
  Slice high;
  bool has_zone;
  bool has_blobs;
  bool has_infinities;
  bool has_numbers;
  bool is_empty;
} Range;

/*
 * SQLite ends a pattern's range by raising its prefix's last UTF-8 byte. Older hosts do so even if
 * that spoils the character, which a UTF-16 database then turns into U+FFFD: no bound at all.
 */
static bool is_spoilt_by_host(Bound bound, const Value *value) {
  if (bound.step != STEP_BELOW_OR_BLOB || value->type != SQLITE_TEXT) return false;
  const Bytes text = value->bytes;
  return text.size >= 3 && memcmp(text.data + text.size - 3, "\xEF\xBF\xBD", 3) == 0;
}

static void bound_above(Spans *spans, const Field *field, Bound bound, const Value *value,
                        Range *range) {
  if (is_spoilt_by_host(bound, value)) return;
  range->high = slice_of_value(spans, field, value, bound.step == STEP_UP_TO);
  if (value->type != SQLITE_TEXT) return;
  range->has_blobs = bound.step == STEP_BELOW_OR_BLOB;
  /* A numeric column can hold other text, and every number is below that. */
  range->has_zone |= bound.loose && field->has_numeric_text && !text_looks_numeric(value->bytes);
}

/* SQLite makes bounds of a pattern's prefix itself, unless that might be a number. We do those. */
static void bound_by_pattern(Spans *spans, const Field *field, const Value *pattern, Range *range) {
  if (pattern->type != SQLITE_TEXT) return;
  const Bytes prefix =
      bytes_first(pattern->bytes, strspn((const char *)pattern->bytes.data, NUMERIC_PREFIX));
  if (prefix.size == 0) return;
  range->low = slice_of_text(spans, field, prefix);
  range->high = slice_of_text(spans, field, prefix);
  if (spans->bytes.failed) return;
  range->low.size--; /* without its terminator */
  spans->bytes.size--;
  key_pass_prefix(&spans->bytes);
  range->high.size = spans->bytes.size - range->high.at;
  range->has_blobs = true;
}

/* SQLite makes bounds of a prefix that is no number, even if it starts one: 'In' or '1.0e'. */
static void allow_printed_numbers(Bytes prefix, Range *range) {
  prefix = bytes_after(prefix, prefix.size > 0 && prefix.data[0] == '-');
  if (prefix.size == 0) return;
  const char *text = (const char *)prefix.data;
  const size_t digits = strspn(text, "0123456789.");
  range->has_infinities = prefix.size <= 3 && sqlite3_strnicmp(text, "Inf", (int)prefix.size) == 0;
  range->has_numbers =
      digits > 0 && prefix.size <= digits + 2 && ascii_lower(prefix.data[digits]) == 'e';
}

static int apply_bound(Spans *spans, const Field *field, Bound bound, Range *range) {
  if (bound.step == STEP_NOT_NULL) return SQLITE_OK;
  Value value;
  const bool is_number = sqlite3_value_type(bound.argument) <= SQLITE_FLOAT;
  const bool as_number = spans_match_as_number(field, bound);
  LS_TRY(spans_read(field, bound, &value));
  range->is_empty |= value.type == SQLITE_NULL;
  if (bound.step == STEP_PATTERN) {
    bound_by_pattern(spans, field, &value, range);
  } else if (bound.step == STEP_ABOVE || bound.step == STEP_FROM) {
    /* If the number had no affinity at all, any text is above it. */
    if (field->affinity == AFFINITY_TEXT && is_number) return SQLITE_OK;
    range->low = slice_of_value(spans, field, &value, bound.step == STEP_ABOVE);
    if (value.type == SQLITE_TEXT) allow_printed_numbers(value.bytes, range);
  } else {
    range->has_zone = as_number;
    bound_above(spans, field, bound, &value, range);
  }
  return SQLITE_OK;
}

/* Adds what is at or above `*floor` of an interval, and raises that to the interval's end. */
static void add_interval(Spans *spans, Slice low, Slice high, Slice *floor) {
  if (slice_is_below(spans, low, *floor)) low = *floor;
  if (!slice_is_below(spans, low, high)) return;
  add_span(spans, (Span){SPAN_INTERVAL, low, high});
  *floor = high;
}

static void add_tags(Spans *spans, uint8_t first, uint8_t last, Slice *floor) {
  const Slice low = slice_of_tag(spans, first);
  add_interval(spans, low, slice_of_tag(spans, (uint8_t)(last + 1)), floor);
}

int spans_add_range(Spans *spans, const Field *field, const Bound *bounds, uint32_t count) {
  Range range = {.low = slice_of_tag(spans, KEY_NULL + 1)};
  range.high = slice_of_tag(spans, KEY_BLOB + 1);
  for (uint32_t i = 0; i < count; i++) LS_TRY(apply_bound(spans, field, bounds[i], &range));
  if (range.is_empty) return SQLITE_OK;
  Slice floor = slice_of_tag(spans, KEY_NULL);
  if (range.has_blobs && field->affinity != AFFINITY_TEXT) {
    if (range.has_numbers) add_tags(spans, KEY_HUGE_NEGATIVE, KEY_HUGE_POSITIVE, &floor);
    if (range.has_infinities) add_tags(spans, KEY_HUGE_NEGATIVE, KEY_HUGE_NEGATIVE, &floor);
    if (range.has_infinities) add_tags(spans, KEY_HUGE_POSITIVE, KEY_HUGE_POSITIVE, &floor);
  }
  if (slice_is_below(spans, floor, range.low)) floor = range.low;
  add_interval(spans, range.low, range.high, &floor);
  if (range.has_zone) {
    const Span zone = zone_of(spans, field);
    add_interval(spans, zone.low, zone.high, &floor);
  }
  if (range.has_blobs) add_tags(spans, KEY_BLOB, KEY_BLOB, &floor);
  return spans_status(spans);
}
