#include "functions/percentile.h"

#include "functions/aggregate.h"
#include "functions/frame.h"
#include "functions/order.h"
#include "value/record.h"

#include <math.h>

/*
 * For an interpolated percentile, a row's key is its number as a real. For a discrete one, it is
 * the value's key under the order, and the payload is its record unless the key gives it back.
 */
typedef struct Percentile {
  Frame frame;
  double percent;
  size_t ranked_count; /* the count for which the next two were worked out */
  size_t position;
  double fraction; /* of the way to the next position */
  bool started;
  bool failed;
  bool ragged; /* the rows are not all of one size */
} Percentile;

typedef struct Discrete {
  Percentile percentile;
  KnownOrder known;
  KeyOrder order;
} Discrete;

/* Gives the result from a frame that has rows. If this is the last one, it may spoil the frame. */
typedef int PercentileResult(Percentile *percentile, sqlite3_context *context, bool final);

static int percentile_read_percent(Percentile *percentile, sqlite3_context *context,
                                   sqlite3_value *argument) {
  const bool number = sqlite3_value_numeric_type(argument) <= SQLITE_FLOAT;
  const double percent = number ? sqlite3_value_double(argument) : -1;
  if (percent < 0 || percent > 100) {
    return aggregate_refuse(context, "p must be a number from 0 to 100", argument, "");
  }
  if (percentile->started && percent != percentile->percent) {
    return aggregate_error(context, "p must be the same for every row of a group");
  }
  percentile->percent = percent;
  percentile->started = true;
  return SQLITE_OK;
}

static void percentile_inverse(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  Percentile *percentile = sqlite3_aggregate_context(context, 0);
  if (!percentile || percentile->frame.count == 0) return;
  if (sqlite3_value_type(argv[0]) == SQLITE_NULL) return;
  percentile->failed = aggregate_failed(context, frame_remove_oldest(&percentile->frame));
}

static LS_INLINE int percentile_seek(Percentile *percentile, size_t position, bool final,
                                     FrameCursor *cursor) {
  size_t length = 0;
  if (final && !percentile->ragged) LS_TRY(frame_keep_near(&percentile->frame, &position));
  LS_TRY(frame_sort(&percentile->frame, &length));
  frame_seek(&percentile->frame, position, cursor);
  return SQLITE_OK;
}

static LS_INLINE void percentile_answer(sqlite3_context *context, PercentileResult *result,
                                        bool final) {
  Percentile *percentile = sqlite3_aggregate_context(context, 0);
  if (!percentile) return;
  if (!percentile->failed && percentile->frame.count > 0) {
    percentile->failed = aggregate_failed(context, result(percentile, context, final));
  }
  if (final) frame_free(&percentile->frame);
}

/* CAST reads as much of a text as is a number, and would take '2021-03-04' for 2021. */
static int interpolated_refuse(sqlite3_context *context, sqlite3_value *argument) {
  Value value;
  LS_TRY(value_read(&value, argument, AFFINITY_NONE));
  const bool numeral = value.type == SQLITE_TEXT && text_looks_numeric(value.bytes) &&
                       !memchr(value.bytes.data, 0, value.bytes.size);
  const char *advice =
      numeral ? "; for numbers stored as text, as after a CSV import, use "
                "CAST(NULLIF(x, '') AS REAL), and a FILTER to leave out any other text"
              : "; use librarysort_percentile_disc, which takes any value, or a FILTER to leave "
                "such rows out";
  return aggregate_refuse(context, "a value must be a finite number", argument, advice);
}

static int interpolated_add(Percentile *percentile, sqlite3_context *context, int argc,
                            sqlite3_value **argv) {
  if (argc == 1) percentile->percent = 50;
  if (argc == 2) LS_TRY(percentile_read_percent(percentile, context, argv[1]));
  const int type = sqlite3_value_type(argv[0]);
  if (type == SQLITE_NULL) return SQLITE_OK;
  const double real = type <= SQLITE_FLOAT ? sqlite3_value_double(argv[0]) : INFINITY;
  if (isinf(real)) return interpolated_refuse(context, argv[0]);
  uint8_t key[sizeof real];
  store_u64(key, key_bits_of_real(real));
  const size_t offset = frame_start_row(&percentile->frame);
  buffer_put(&percentile->frame.queue, (Bytes){key, sizeof key});
  return frame_add_row(&percentile->frame, offset, sizeof key);
}

static void interpolated_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  Percentile *percentile = sqlite3_aggregate_context(context, sizeof *percentile);
  const int status = percentile ? interpolated_add(percentile, context, argc, argv) : SQLITE_NOMEM;
  if (aggregate_failed(context, status) && percentile) percentile->failed = true;
}

static LS_INLINE double interpolated_real(const SortRow *row) {
  return key_real_of_bits(load_u64(sort_row_key(row).data));
}

static double interpolated_between(double low, double high, double fraction) {
  const double distance = high - low;
  return isinf(distance) ? low * (1 - fraction) + high * fraction : low + distance * fraction;
}

static int interpolated_result(Percentile *percentile, sqlite3_context *context, bool final) {
  const Frame *frame = &percentile->frame;
  if (frame->count != percentile->ranked_count) {
    const double rank = percentile->percent * (double)(frame->count - 1) / 100;
    percentile->ranked_count = frame->count;
    percentile->position = (size_t)rank;
    percentile->fraction = rank - (double)percentile->position;
  }
  const double fraction = percentile->fraction;
  FrameCursor cursor = {0};
  LS_TRY(percentile_seek(percentile, percentile->position, final, &cursor));
  double real = interpolated_real(cursor.row);
  if (fraction > 0 && cursor.position + 1 < frame->count) {
    frame_next(frame, &cursor);
    real = interpolated_between(real, interpolated_real(cursor.row), fraction);
  }
  sqlite3_result_double(context, real);
  return SQLITE_OK;
}

static void interpolated_value(sqlite3_context *context) {
  percentile_answer(context, interpolated_result, false);
}

static void interpolated_final(sqlite3_context *context) {
  percentile_answer(context, interpolated_result, true);
}

/* `argument` is NULL if the call has no order. */
static int discrete_read_order(Discrete *discrete, sqlite3_context *context,
                               sqlite3_value *argument) {
  const bool started = discrete->percentile.started;
  Value text = {.type = SQLITE_TEXT};
  if (argument) LS_TRY(value_read(&text, argument, AFFINITY_NONE));
  const bool is_text = text.type == SQLITE_TEXT;
  if (is_text && started && order_is_known(&discrete->known, text.bytes)) return SQLITE_OK;
  Order order;
  if (!is_text || !order_parse(text.bytes, &order) || !order.plain) {
    return aggregate_refuse(context, "an order must be '" ORDER_PLAIN_GRAMMAR "'", argument, "");
  }
  if (started && !order_equals(&order, &discrete->known.order)) {
    return aggregate_error(context, "an order must be the same for every row of a group");
  }
  order_remember(&discrete->known, &order, text.bytes);
  const Signature *signature = sqlite3_user_data(context);
  discrete->order = (KeyOrder){order.collation, signature->encoding, order.descending};
  return SQLITE_OK;
}

static bool discrete_key_gives_back(const Discrete *discrete, const Value *value) {
  if (value->type == SQLITE_TEXT) return key_keeps_text(&discrete->order);
  return value->type != SQLITE_FLOAT || !real_is_integer(value->real);
}

static int discrete_add(Discrete *discrete, sqlite3_context *context, int argc,
                        sqlite3_value **argv) {
  Percentile *percentile = &discrete->percentile;
  Frame *frame = &percentile->frame;
  Value value;
  LS_TRY(discrete_read_order(discrete, context, argc == 3 ? argv[2] : NULL));
  LS_TRY(percentile_read_percent(percentile, context, argv[1]));
  LS_TRY(value_read(&value, argv[0], AFFINITY_NONE));
  if (value.type == SQLITE_NULL) return SQLITE_OK;
  const size_t offset = frame_start_row(frame);
  key_put(&frame->queue, &value, &discrete->order);
  const size_t key_size = frame->queue.size - offset - SORT_ROW_HEADER;
  if (!discrete_key_gives_back(discrete, &value)) record_put(&frame->queue, &value);
  LS_TRY(frame_add_row(frame, offset, key_size));
  percentile->ragged |= frame->queue.size - offset != sort_row_size(frame_oldest(frame));
  return SQLITE_OK;
}

static void discrete_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  Discrete *discrete = sqlite3_aggregate_context(context, sizeof *discrete);
  const int status = discrete ? discrete_add(discrete, context, argc, argv) : SQLITE_NOMEM;
  if (aggregate_failed(context, status) && discrete) discrete->percentile.failed = true;
}

/* The ceiling of percent * count / 100, less one. Two divisions keep the products in 64 bits. */
static size_t discrete_position(double percent, uint64_t count) {
  const uint64_t billionths = (uint64_t)(percent * 2e9 + 1) / 2;
  const uint64_t carry = (billionths % 100000 * count + 99999) / 100000;
  const uint64_t rank = (billionths / 100000 * count + carry + 999999) / 1000000;
  return (size_t)(rank > 0 ? rank - 1 : 0);
}

static int discrete_result(Percentile *percentile, sqlite3_context *context, bool final) {
  const Discrete *discrete = (const Discrete *)percentile;
  const size_t position = discrete_position(percentile->percent, percentile->frame.count);
  FrameCursor cursor = {0};
  LS_TRY(percentile_seek(percentile, position, final, &cursor));
  Input record = {.rest = sort_row_payload(cursor.row)};
  Buffer scratch = {0};
  Value value;
  int status = SQLITE_OK;
  if (record.rest.size > 0) {
    record_take(&record, &value);
  } else {
    status = key_read(sort_row_key(cursor.row), &discrete->order, &scratch, &value);
  }
  if (status == SQLITE_OK) value_result(context, &value);
  buffer_free(&scratch);
  return status;
}

static void discrete_value(sqlite3_context *context) {
  percentile_answer(context, discrete_result, false);
}

static void discrete_final(sqlite3_context *context) {
  percentile_answer(context, discrete_result, true);
}

int percentile_register(sqlite3 *db) {
  static const Signature median = {"librarysort_median", SQLITE_UTF8};
  static const Signature percentile = {"librarysort_percentile", SQLITE_UTF8};
  static const Signature disc[] = AGGREGATE_ENCODINGS("librarysort_percentile_disc");
  const Aggregate interpolated = {interpolated_step, percentile_inverse, interpolated_value,
                                  interpolated_final, 0};
  const Aggregate discrete = {discrete_step, percentile_inverse, discrete_value, discrete_final, 0};
  for (size_t i = 0; i < LS_COUNT(disc); i++) {
    LS_TRY(aggregate_register(db, &discrete, &disc[i], 2));
    LS_TRY(aggregate_register(db, &discrete, &disc[i], 3));
  }
  LS_TRY(aggregate_register(db, &interpolated, &median, 1));
  return aggregate_register(db, &interpolated, &percentile, 2);
}
