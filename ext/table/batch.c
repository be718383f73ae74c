#include "table/batch.h"

#include "query/roster.h"
#include "store/evict.h"
#include "table/edit.h"
#include "table/list.h"
#include "table/refuse.h"

enum { LOG_KEPT = 1 << 20 }; /* bytes of log that are kept even if they seem not to be needed */

/* How the table stands to the requests so far. */
typedef enum Standing {
  BATCH_APPLIED, /* as they ask */
  BATCH_TANGLED, /* carried out in an order that may have mattered */
  BATCH_HELD     /* none is carried out */
} Standing;

struct Batch {
  Roster requests; /* by rank: the place, then a record with RECORD_MARK for kept values */
  Standing standing;
  uint64_t arrived;
  bool disordered;
  bool rekeyed;
  bool moved;
  bool trimmed; /* the logs have lost their start */
  Buffer rank;  /* of the latest request */
  Buffer scratch;
};

Batch *batch_new(void) {
  return ls_zeroed(sizeof(Batch));
}

void batch_free(Batch *batch) {
  if (!batch) return;
  roster_free(&batch->requests);
  buffer_free(&batch->rank);
  buffer_free(&batch->scratch);
  ls_free(batch);
}

void batch_open(Table *table) {
  const Survey *survey = &table->survey;
  if (!survey->scanner || (survey_is_sure(survey) && survey->rows == 1)) return;
  table->writer.stage = STAGE_BATCH;
  table->writer.undoable = true;
}

void batch_close(Table *table) {
  Batch *batch = table->writer.batch;
  roster_recycle(&batch->requests);
  buffer_recycle(&batch->rank);
  buffer_recycle(&batch->scratch);
  *batch = (Batch){batch->requests, .rank = batch->rank, .scratch = batch->scratch};
}

int batch_hold(Table *table) {
  if (table->writer.stage != STAGE_BATCH) return SQLITE_OK;
  table->writer.batch->standing = BATCH_HELD;
  return edit_undo(table);
}

static void start_request(Buffer *record, const Request *request) {
  buffer_clear(record);
  buffer_put_varint(record, request->place);
  buffer_put_byte(record, request->sets_place);
}

static int log_request(Table *table, const Request *request) {
  const Schema *schema = &table->schema;
  Batch *batch = table->writer.batch;
  buffer_clear(&batch->scratch);
  row_rank(schema, schema->shape.libraries - 1, request->key, &batch->scratch);
  LS_TRY(buffer_status(&batch->scratch));
  const Buffer previous = batch->rank;
  batch->rank = batch->scratch;
  batch->scratch = previous;
  batch->disordered |= bytes_compare(buffer_bytes(&batch->rank), buffer_bytes(&previous)) <= 0;
  batch->arrived++;
  survey_follow(&table->survey, buffer_bytes(&batch->rank));
  start_request(&batch->scratch, request);
  for (const Value *value = table->writer.values; value < table->writer.values + schema->width;
       value++) {
    if (value->type == VALUE_KEPT) {
      buffer_put_byte(&batch->scratch, RECORD_MARK);
    } else {
      record_put(&batch->scratch, value);
    }
  }
  LS_TRY(buffer_status(&batch->scratch));
  return roster_add(&batch->requests, buffer_bytes(&batch->rank), buffer_bytes(&batch->scratch));
}

/* Puts a logged request into the writer's values, and makes the store ready for it. */
static int load_request(Table *table, const SortRow *entry, Request *request) {
  Writer *writer = &table->writer;
  Input record = {.rest = sort_row_payload(entry)};
  request->place = input_varint(&record, UINT64_MAX);
  request->sets_place = input_varint(&record, 1);
  for (Value *value = writer->values; record.rest.size > 0; value++) {
    const bool kept = record.rest.data[0] == RECORD_MARK;
    record_take(&record, value);
    if (kept) value->type = VALUE_KEPT;
  }
  buffer_clear(&writer->key);
  row_key_of_rank(&table->schema, sort_row_key(entry), &writer->key);
  LS_TRY(buffer_status(&writer->key));
  request->key = buffer_bytes(&writer->key);
  return store_begin(table->store);
}

/*
 * A row that replaces a later one inherits its turn, and should get only the columns that SET
 * names. SQLite may have passed all of them, so those that would not change count as left out.
 */
static int keep_unchanged_values(Table *table, const SortRow *entry, Roster *reduced) {
  const Schema *schema = &table->schema;
  Writer *writer = &table->writer;
  Buffer *record = &writer->batch->scratch;
  Request request = {0};
  bool found = false;
  LS_TRY(load_request(table, entry, &request));
  LS_TRY(rows_find(table, request.key, &found));
  if (!found) return SQLITE_OK;
  start_request(record, &request);
  for (uint32_t i = 0; i < schema->width; i++) {
    const size_t start = record->size;
    buffer_clear(&writer->kept);
    LS_TRY(row_copy_column(schema, &writer->reader, &schema->columns[i], &writer->scratch,
                           &writer->kept));
    if (writer->values[i].type != VALUE_KEPT) record_put(record, &writer->values[i]);
    LS_TRY(buffer_status(record));
    if (record->size == start ||
        bytes_compare(bytes_after(buffer_bytes(record), start), buffer_bytes(&writer->kept)) == 0) {
      record->size = start;
      buffer_put_byte(record, RECORD_MARK);
    }
  }
  LS_TRY(buffer_status(record));
  return roster_add(reduced, sort_row_key(entry), buffer_bytes(record));
}

static int reduce_requests(Table *table) {
  Roster *requests = &table->writer.batch->requests;
  Roster reduced = {0};
  int status = SQLITE_OK;
  for (size_t i = 0; i < requests->count && status == SQLITE_OK; i++) {
    status = keep_unchanged_values(table, roster_entry(requests, i), &reduced);
  }
  roster_free(requests);
  *requests = reduced;
  return status == SQLITE_OK ? roster_sort(requests) : status;
}

static int replay(Table *table) {
  Writer *writer = &table->writer;
  Roster *requests = &writer->batch->requests;
  writer->batch->standing = BATCH_APPLIED;
  LS_TRY(edit_undo(table));
  LS_TRY(roster_sort(requests));
  if (writer->conflict == SQLITE_REPLACE && writer->batch->rekeyed) LS_TRY(reduce_requests(table));
  for (size_t i = 0; i < requests->count; i++) {
    if (roster_has_later(requests, i)) continue;
    Request request = {0};
    Effects effects = {0};
    LS_TRY(load_request(table, roster_entry(requests, i), &request));
    const int status = rows_update(table, &request, &effects);
    if (refusal_stops(writer, status)) return status;
  }
  return SQLITE_OK;
}

static int catch_up_with_requests(Table *table) {
  return table->writer.batch->standing == BATCH_APPLIED ? SQLITE_OK : replay(table);
}

/* Nothing is refused from here on, so there is nothing more to undo. */
static int place_parked(Table *table) {
  Writer *writer = &table->writer;
  if (!writer->lists || writer->lists->parked.count == 0) return SQLITE_OK;
  batch_close(table);
  writer->undo.size = 0;
  writer->undoable = false;
  const int status = lists_place_parked(writer->lists);
  writer->undoable = true;
  return status;
}

/* Whether a conflict may be gone, or come after others, once the requests are in key order. */
static bool order_may_matter(const Table *table) {
  const Survey *survey = &table->survey;
  const Batch *batch = table->writer.batch;
  const bool several = survey->rows > 0 ? survey->several : survey->keys.rows > 1;
  if (!several && batch->arrived == 1) return false; /* it may be an aggregate's only row */
  if (batch->rekeyed && batch->standing != BATCH_APPLIED) return true;
  return (batch->rekeyed || table->writer.conflict == SQLITE_FAIL) &&
         (batch->disordered || survey->disordered || survey->rows == 0);
}

/* Forgets requests that no replay can alter, if SQLite will undo them should the statement fail. */
static void trim_logs(Table *table) {
  Writer *writer = &table->writer;
  Batch *batch = writer->batch;
  if (writer->undo.size + batch->requests.entries.size <= LOG_KEPT) return;
  if (batch->standing != BATCH_APPLIED || table->survey.echoes.size > 0) return;
  if (batch->moved && table->survey.disordered) return;
  if (order_may_matter(table) || (batch->rekeyed && writer->conflict == SQLITE_REPLACE)) return;
  if (!table->survey.plain && !sqlite3_get_autocommit(table->store->shadow.db)) return;
  writer->undo.size = batch->requests.entries.size = batch->requests.count = 0;
  batch->trimmed = true;
}

/* Past every count any request may be the last, but a replay for each is worth it only in doubt. */
static bool may_be_last(const Table *table, bool in_doubt) {
  const Survey *survey = &table->survey;
  const uint64_t arrived = table->writer.batch->arrived;
  const uint64_t guess = survey_is_sure(survey) ? survey->rows : survey->keys.rows;
  return arrived == survey->rows || arrived == guess ||
         (in_doubt && arrived > LS_MAX(survey->rows, guess));
}

int batch_update(Table *table, const Request *request) {
  Writer *writer = &table->writer;
  Batch *batch = writer->batch;
  Effects effects = {0};
  if (writer->stage != STAGE_BATCH) return rows_update(table, request, &effects);
  trim_logs(table);
  LS_TRY(log_request(table, request));
  const int status = batch->standing == BATCH_HELD ? rows_try_update(table, request, &effects)
                                                   : rows_update(table, request, &effects);
  if (status != SQLITE_OK && !status_is_refusal(status)) return status;
  batch->rekeyed |= effects.rekeyed;
  batch->moved |= effects.moved;
  const bool stops = refusal_stops(writer, status);
  const bool is_final = stops && !order_may_matter(table);
  if (is_final && batch->standing == BATCH_APPLIED) return status;
  const bool tangles = stops || (effects.collided && status == SQLITE_OK) ||
                       (batch->disordered && (batch->rekeyed || batch->moved));
  if (tangles && batch->standing == BATCH_APPLIED) batch->standing = BATCH_TANGLED;
  if (stops) refusal_withdraw(table);
  const bool in_doubt = stops || (batch->standing == BATCH_HELD && effects.rekeyed);
  if (is_final || may_be_last(table, in_doubt)) LS_TRY(catch_up_with_requests(table));
  if (survey_is_sure(&table->survey) && batch->arrived == table->survey.rows)
    LS_TRY(place_parked(table));
  return stops ? SQLITE_OK : status;
}

int batch_complete(Table *table) {
  LS_TRY(catch_up_with_requests(table));
  return place_parked(table);
}

int batch_fail(Table *table, int status) {
  if (status_is_conflict(status) && table->writer.conflict == SQLITE_FAIL)
    return place_parked(table);
  const bool is_sound = status_is_refusal(status) && !table->store->shadow.problem;
  return is_sound && !table->writer.batch->trimmed ? edit_undo(table) : status;
}
