#include "functions/sorted.h"

#include "functions/aggregate.h"
#include "functions/integers.h"
#include "functions/json.h"
#include "functions/list.h"

enum { SORTED_SHORT_RESULT = 384 };

#define SORTED_COMMA ((Bytes){(const uint8_t *)",", 1})

/* Which of the three functions this is. Its number is the argument that holds its first key. */
typedef enum SortedForm { SORTED_VALUES, SORTED_BY, SORTED_CONCAT } SortedForm;

typedef struct Sorted {
  List list;
  Integers integers; /* while these are started, the list is empty */
  int encoding;
  bool started;
  bool failed;
  KnownOrder terms[];
} Sorted;

/* One row's arguments. Keys and orders alternate in `keys`; the last order may be missing. */
typedef struct SortedCall {
  sqlite3_context *context;
  SortedForm form;
  sqlite3_value **arguments;
  sqlite3_value **keys;
  size_t key_arguments;
} SortedCall;

static bool sorted_value_is_key(const SortedCall *call) {
  return call->keys == call->arguments;
}

/* Most bad orders were meant as keys. */
static const char *sorted_order_advice(const SortedCall *call) {
  return call->form == SORTED_VALUES ? "; to sort by another value, use librarysort_by(value, key)"
                                     : "; keys and orders alternate, and '' is the default";
}

static int sorted_refuse_order(const SortedCall *call, sqlite3_value *argument) {
  return aggregate_refuse(call->context, "an order must be '" ORDER_GRAMMAR "'", argument,
                          sorted_order_advice(call));
}

static int sorted_parse_term(Sorted *sorted, const SortedCall *call, size_t index, Bytes text) {
  KnownOrder *term = &sorted->terms[index];
  Order order;
  if (!order_parse(text, &order)) return sorted_refuse_order(call, call->keys[2 * index + 1]);
  if ((order.distinct || order.limit != ORDER_NO_LIMIT) && 2 * index + 2 < call->key_arguments) {
    return aggregate_error(call->context, "%s belongs in the order of the last key",
                           order.distinct ? "DISTINCT" : "LIMIT");
  }
  if (sorted->started && !order_equals(&order, &term->order)) {
    return aggregate_error(call->context, "an order must be the same for every row of a group%s",
                           sorted_order_advice(call));
  }
  order_remember(term, &order, text);
  sorted->list.limit = order.limit;
  if (order.distinct) {
    sorted->list.frame.distinct = sorted_value_is_key(call) ? DISTINCT_KEYS : DISTINCT_TWINS;
  }
  return SQLITE_OK;
}

static LS_INLINE int sorted_read_term(Sorted *sorted, const SortedCall *call, size_t index) {
  Value text = {.type = SQLITE_TEXT};
  if (2 * index + 1 < call->key_arguments) {
    sqlite3_value *argument = call->keys[2 * index + 1];
    LS_TRY(value_read(&text, argument, AFFINITY_NONE));
    if (text.type != SQLITE_TEXT) return sorted_refuse_order(call, argument);
  }
  const bool known = sorted->started && order_is_known(&sorted->terms[index], text.bytes);
  return known ? SQLITE_OK : sorted_parse_term(sorted, call, index, text.bytes);
}

static size_t sorted_term_count(const SortedCall *call) {
  return (call->key_arguments + 1) / 2;
}

static LS_INLINE int sorted_read_terms(Sorted *sorted, const SortedCall *call) {
  if (sorted->started && call->key_arguments == 1) return SQLITE_OK; /* no order to check */
  for (size_t i = 0; i < sorted_term_count(call); i++) LS_TRY(sorted_read_term(sorted, call, i));
  if (sorted->started) return SQLITE_OK;
  const Signature *signature = sqlite3_user_data(call->context);
  sorted->list.db = sqlite3_context_db_handle(call->context);
  sorted->list.function = signature->name;
  sorted->encoding = signature->encoding;
  sorted->started = true;
  if (call->form == SORTED_VALUES && list_shows_every_row(&sorted->list)) {
    integers_start(&sorted->integers);
  }
  return SQLITE_OK;
}

/* As value_read(), without the call for an integer. */
static LS_INLINE int sorted_read(Value *value, sqlite3_value *argument) {
  value->type = sqlite3_value_type(argument);
  if (value->type != SQLITE_INTEGER) return value_read(value, argument, AFFINITY_NONE);
  value->integer = sqlite3_value_int64(argument);
  return SQLITE_OK;
}

static LS_INLINE int sorted_put_keys(Sorted *sorted, const SortedCall *call, const Value *value) {
  for (size_t i = 0; i < sorted_term_count(call); i++) {
    Value key;
    const bool is_value = sorted_value_is_key(call);
    if (!is_value) LS_TRY(sorted_read(&key, call->keys[2 * i]));
    order_put_key(&sorted->list.frame.queue, is_value ? value : &key, &sorted->terms[i].order,
                  sorted->encoding);
  }
  return SQLITE_OK;
}

/* Values are told apart by the last order's collation. */
static void sorted_put_twin(Sorted *sorted, const SortedCall *call, const Value *value,
                            size_t row) {
  Frame *frame = &sorted->list.frame;
  const size_t twin = frame_start_row(frame);
  const Order *order = &sorted->terms[sorted_term_count(call) - 1].order;
  key_put(&frame->queue, value, &(KeyOrder){order->collation, sorted->encoding, false});
  distinct_end_twin(&frame->queue, row, twin);
}

/* Whether the row's key holds this string just as JSON writes it. */
static bool sorted_key_spells(const Sorted *sorted, const SortedCall *call, Bytes text) {
  const Order *order = &sorted->terms[0].order;
  return call->form == SORTED_VALUES && order->collation == COLLATION_BINARY &&
         !order->descending && sorted->encoding == SQLITE_UTF8 &&
         json_plain_length(text) == text.size;
}

static LS_INLINE void sorted_put_json(Sorted *sorted, const SortedCall *call, const Value *value) {
  List *list = &sorted->list;
  const bool is_text = value->type == SQLITE_TEXT;
  const bool is_json = is_text && sqlite3_value_subtype(call->arguments[0]) == JSON_TEXT_SUBTYPE;
  if (is_text && !is_json && sorted_key_spells(sorted, call, value->bytes)) return;
  list_put_separator(list, SORTED_COMMA);
  if (is_json) {
    buffer_put(&list->frame.queue, value->bytes);
  } else {
    json_put(&list->frame.queue, value);
  }
}

/* Any value as SQLite would turn it into text. NULL is empty. */
static int sorted_read_text(sqlite3_value *argument, Bytes *text) {
  const int type = sqlite3_value_type(argument);
  *text = (Bytes){0};
  if (type == SQLITE_NULL || (type == SQLITE_BLOB && sqlite3_value_bytes(argument) == 0)) {
    return SQLITE_OK;
  }
  text->data = sqlite3_value_text(argument);
  if (!text->data) return SQLITE_NOMEM;
  text->size = (size_t)sqlite3_value_bytes(argument);
  return SQLITE_OK;
}

static int sorted_put_text(List *list, sqlite3_value **arguments) {
  Bytes text;
  LS_TRY(sorted_read_text(arguments[1], &text));
  list_put_separator(list, text);
  LS_TRY(sorted_read_text(arguments[0], &text));
  buffer_put(&list->frame.queue, text);
  return SQLITE_OK;
}

static LS_NOINLINE int sorted_list_integers(Sorted *sorted) {
  List *list = &sorted->list;
  int status = SQLITE_OK;
  for (size_t i = 0; i < sorted->integers.count && status == SQLITE_OK; i++) {
    const Value value = integers_value(&sorted->integers, i);
    const size_t offset = frame_start_row(&list->frame);
    order_put_key(&list->frame.queue, &value, &sorted->terms[0].order, sorted->encoding);
    const size_t key_size = list->frame.queue.size - offset - SORT_ROW_HEADER;
    list_put_separator(list, SORTED_COMMA);
    json_put(&list->frame.queue, &value);
    status = list_add_row(list, offset, key_size);
  }
  integers_free(&sorted->integers);
  return status;
}

/* From here on, the list holds the rows. */
static LS_INLINE int sorted_use_list(Sorted *sorted) {
  return integers_are_started(&sorted->integers) ? sorted_list_integers(sorted) : SQLITE_OK;
}

static LS_INLINE int sorted_add(Sorted *sorted, const SortedCall *call) {
  List *list = &sorted->list;
  Value value;
  LS_TRY(sorted_read_terms(sorted, call));
  LS_TRY(sorted_read(&value, call->arguments[0]));
  if (call->form == SORTED_VALUES && integers_are_started(&sorted->integers)) {
    bool added = false;
    LS_TRY(integers_add(&sorted->integers, &value, list->db, &added));
    if (added) return SQLITE_OK;
    LS_TRY(sorted_list_integers(sorted));
  }
  if (call->form == SORTED_CONCAT && value.type == SQLITE_NULL) return SQLITE_OK;
  if (call->form != SORTED_CONCAT && value.type == SQLITE_BLOB) {
    return aggregate_error(call->context, "JSON cannot hold a blob; to sort blobs, use "
                                          "librarysort_by(hex(x), x)");
  }
  const size_t offset = frame_start_row(&list->frame);
  LS_TRY(sorted_put_keys(sorted, call, &value));
  if (!list_admits(list, offset)) return SQLITE_OK;
  const size_t key_size = list->frame.queue.size - offset - SORT_ROW_HEADER;
  if (list->frame.distinct == DISTINCT_TWINS) sorted_put_twin(sorted, call, &value, offset);
  if (call->form == SORTED_CONCAT) {
    LS_TRY(sorted_put_text(list, call->arguments));
  } else {
    sorted_put_json(sorted, call, &value);
  }
  return list_add_row(list, offset, key_size);
}

static LS_INLINE void sorted_step(sqlite3_context *context, SortedForm form, int argc,
                                  sqlite3_value **argv) {
  const bool has_keys = argc > (int)form;
  const SortedCall call = {context, form, argv, has_keys ? argv + form : argv,
                           has_keys ? (size_t)argc - form : 1};
  const size_t size = sizeof(Sorted) + sorted_term_count(&call) * sizeof(KnownOrder);
  Sorted *sorted = sqlite3_aggregate_context(context, (int)size);
  const int status = sorted ? sorted_add(sorted, &call) : SQLITE_NOMEM;
  if (aggregate_failed(context, status) && sorted) sorted->failed = true;
}

static void sorted_step_values(sqlite3_context *context, int argc, sqlite3_value **argv) {
  sorted_step(context, SORTED_VALUES, argc, argv);
}

static void sorted_step_by(sqlite3_context *context, int argc, sqlite3_value **argv) {
  sorted_step(context, SORTED_BY, argc, argv);
}

static void sorted_step_concat(sqlite3_context *context, int argc, sqlite3_value **argv) {
  sorted_step(context, SORTED_CONCAT, argc, argv);
}

static int sorted_remove(Sorted *sorted, sqlite3_context *context) {
  LS_TRY(sorted_use_list(sorted));
  if (sorted->list.kept == 0) return list_remove_oldest(&sorted->list);
  return aggregate_error(context, "the schema changed under a window with LIMIT or DISTINCT");
}

/* The row that leaves is the oldest. Its arguments may differ now, as random() does. */
static void sorted_inverse(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  Sorted *sorted = sqlite3_aggregate_context(context, 0);
  if (sorted) sorted->failed = aggregate_failed(context, sorted_remove(sorted, context));
}

static void sorted_inverse_concat(sqlite3_context *context, int argc, sqlite3_value **argv) {
  if (sqlite3_value_type(argv[0]) != SQLITE_NULL) sorted_inverse(context, argc, argv);
}

/* No result is longer than this, less its brackets. */
static size_t sorted_size_bound(const Sorted *sorted) {
  return sorted ? sorted->list.text_size + sorted->integers.count * INTEGER_TEXT_MAX : 0;
}

static int sorted_write(Sorted *sorted, Buffer *out) {
  if (!integers_are_started(&sorted->integers)) return list_write(&sorted->list, out);
  return integers_write(&sorted->integers, &sorted->terms[0].order, out);
}

static int sorted_result(Sorted *sorted, sqlite3_context *context, bool json) {
  /* SQLite copies a short result into memory that it has at hand, which saves an allocation. */
  uint8_t space[SORTED_SHORT_RESULT];
  const bool is_short = sorted_size_bound(sorted) + JSON_NUMBER_MAX + sizeof "[]" < sizeof space;
  Buffer out = {.data = is_short ? space : NULL, .capacity = is_short ? sizeof space : 0};
  if (json) buffer_put_byte(&out, '[');
  int status = sorted ? sorted_write(sorted, &out) : SQLITE_OK;
  if (json) buffer_put_byte(&out, ']');
  buffer_put_byte(&out, '\0'); /* recent hosts notice it, and save themselves a copy */
  if (status == SQLITE_OK) status = buffer_status(&out);
  if (status != SQLITE_OK) {
    if (!is_short) buffer_free(&out);
    return status;
  }
  sqlite3_result_text64(context, (char *)out.data, out.size - 1,
                        is_short ? SQLITE_TRANSIENT : sqlite3_free, SQLITE_UTF8);
  if (json) sqlite3_result_subtype(context, JSON_TEXT_SUBTYPE);
  return SQLITE_OK;
}

static void sorted_answer(sqlite3_context *context, bool json, bool final) {
  Sorted *sorted = sqlite3_aggregate_context(context, 0);
  if (!sorted) {
    if (json) aggregate_failed(context, sorted_result(NULL, context, json));
    return;
  }
  if (!final && !sorted->failed) {
    sorted->failed = aggregate_failed(context, sorted_use_list(sorted));
  }
  if (!sorted->failed && (json || !list_is_empty(&sorted->list))) {
    sorted->failed = aggregate_failed(context, sorted_result(sorted, context, json));
  }
  if (!final) return;
  integers_free(&sorted->integers);
  frame_free(&sorted->list.frame);
}

static void sorted_value_json(sqlite3_context *context) {
  sorted_answer(context, true, false);
}

static void sorted_value_concat(sqlite3_context *context) {
  sorted_answer(context, false, false);
}

static void sorted_final_json(sqlite3_context *context) {
  sorted_answer(context, true, true);
}

static void sorted_final_concat(sqlite3_context *context) {
  sorted_answer(context, false, true);
}

/*
 * SQLITE_SUBTYPE lets JSON arguments nest in a window. But older hosts then read the arguments from
 * the wrong row when several functions share that window, which is worse than quoted JSON.
 */
static int sorted_json_flags(void) {
  return SQLITE_RESULT_SUBTYPE | (host_is_at_least(3039001) ? SQLITE_SUBTYPE : 0);
}

/* Stands in for a call with too few arguments, and fails even over no rows. */
static void sorted_refuse_call(sqlite3_context *context) {
  const Signature *signature = sqlite3_user_data(context);
  const char *second = strcmp(signature->name, "librarysort_by") == 0 ? "key" : "separator";
  aggregate_failed(context, aggregate_error(context, "a value and a %s are needed", second));
}

static void sorted_refuse_row(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  sorted_refuse_call(context);
}

/* SQLite prefers an exact number of arguments to a matching encoding. */
static int sorted_register_refusals(sqlite3 *db, const Signature *signature) {
  const Aggregate refusal = {sorted_refuse_row, sorted_refuse_row, sorted_refuse_call,
                             sorted_refuse_call, 0};
  LS_TRY(aggregate_register(db, &refusal, signature, 0));
  return aggregate_register(db, &refusal, signature, 1);
}

int sorted_register(sqlite3 *db) {
  static const Signature signatures[][3] = {[SORTED_VALUES] = AGGREGATE_ENCODINGS("librarysort"),
                                            [SORTED_BY] = AGGREGATE_ENCODINGS("librarysort_by"),
                                            [SORTED_CONCAT] =
                                                AGGREGATE_ENCODINGS("librarysort_concat")};
  const int json = sorted_json_flags();
  const Aggregate values = {sorted_step_values, sorted_inverse, sorted_value_json,
                            sorted_final_json, json};
  const Aggregate by = {sorted_step_by, sorted_inverse, sorted_value_json, sorted_final_json, json};
  const Aggregate concat = {sorted_step_concat, sorted_inverse_concat, sorted_value_concat,
                            sorted_final_concat, 0};
  for (size_t i = 0; i < LS_COUNT(signatures[0]); i++) {
    LS_TRY(aggregate_register(db, &values, &signatures[SORTED_VALUES][i], 1));
    LS_TRY(aggregate_register(db, &values, &signatures[SORTED_VALUES][i], 2));
    LS_TRY(aggregate_register(db, &by, &signatures[SORTED_BY][i], -1));
    LS_TRY(aggregate_register(db, &concat, &signatures[SORTED_CONCAT][i], -1));
  }
  LS_TRY(sorted_register_refusals(db, signatures[SORTED_BY]));
  return sorted_register_refusals(db, signatures[SORTED_CONCAT]);
}
