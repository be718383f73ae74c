/* Which values of one key field a constraint can match, as spans of its ascending encoding. */
#ifndef LIBRARYSORT_SPANS_H
#define LIBRARYSORT_SPANS_H

#include "query/plan.h"

typedef enum SpanKind {
  SPAN_POINT,    /* the one value `low` */
  SPAN_INTERVAL, /* from `low`, up to but without `high` */
  SPAN_EACH      /* as an interval, but each value that is there counts as a point */
} SpanKind;

/* Part of Spans.bytes. */
typedef struct Slice {
  size_t at;
  size_t size;
} Slice;

typedef struct Span {
  SpanKind kind;
  Slice low;
  Slice high;
} Span;

/* The functions below append spans that are apart and in order. */
typedef struct Spans {
  Buffer list; /* of Span */
  Buffer bytes;
  Buffer gathered; /* rows for sort_rows(), each holding a point */
  size_t gathered_count;
} Spans;

/* A key field, as constraints see it. */
typedef struct Field {
  const KeyOrder *order;
  Affinity affinity;
  bool has_numeric_text;
} Field;

/* One step of a plan, with its argument. */
typedef struct Bound {
  Step step;
  bool loose;
  sqlite3_value *argument;
} Bound;

static inline size_t spans_count(const Spans *spans) {
  return spans->list.size / sizeof(Span);
}

static inline const Span *spans_at(const Spans *spans, size_t index) {
  return (const Span *)(const void *)spans->list.data + index;
}

static inline Bytes spans_bytes(const Spans *spans, Slice slice) {
  return (Bytes){spans->bytes.data + slice.at, slice.size};
}

LS_INTERNAL void spans_recycle(Spans *spans);
LS_INTERNAL void spans_free(Spans *spans);

/* Whether the bound is a number that the field's numeric text may match too. */
static inline bool spans_match_as_number(const Field *field, Bound bound) {
  return bound.loose && field->has_numeric_text &&
         sqlite3_value_type(bound.argument) <= SQLITE_FLOAT;
}

/* Reads a value to compare the field with. That can change the argument's type, so ask it first. */
LS_INTERNAL int spans_read(const Field *field, Bound bound, Value *value);

LS_INTERNAL int spans_add_equality(Spans *spans, const Field *field, Bound bound);
LS_INTERNAL int spans_add_range(Spans *spans, const Field *field, const Bound *bounds,
                                uint32_t count);

/* Gathers points in any order, and then adds each once. */
LS_INTERNAL void spans_gather(Spans *spans, Bytes point);
LS_INTERNAL int spans_add_gathered(Spans *spans);

#endif
