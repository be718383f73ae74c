/*
 * A note says only "read this key back from the source, and store what is there". That is harmless
 * at any time and any number of times, so it is enough that each is read back after its write.
 *
 * The notes are read back when their statement ends: at the release of its savepoint, or at the
 * commit. They are read back sooner if the view is read in mid-statement, or if they grow many.
 * Some writes are then still to come, so a note that is made BEFORE, and changes nothing, is kept
 * for the end. One that does change the row can go: had that been another write's doing, the other
 * write's note would change nothing, and be kept in its place.
 */
#include "view/follow.h"

#include "store/evict.h"
#include "store/transaction.h"
#include "table/admit.h"
#include "table/refuse.h"
#include "view/evaluate.h"
#include "view/standing.h"
#include "view/triggers.h"

enum {
  FRESH_NOTE_BYTES = 64 << 10,
  REVISITED = 16 /* how many of the latest kept notes each read in mid-statement tries again */
};

typedef enum NoteState { NOTE_DONE, NOTE_EARLY, NOTE_LATE } NoteState;

static int bind_value(sqlite3_stmt *statement, int number, const Value *value) {
  if (value->type == SQLITE_INTEGER) return sqlite3_bind_int64(statement, number, value->integer);
  if (value->type == SQLITE_FLOAT) return sqlite3_bind_double(statement, number, value->real);
  if (value->type == SQLITE_NULL) return sqlite3_bind_null(statement, number);
  const char *data = (const char *)value->bytes.data;
  if (value->type == SQLITE_BLOB) {
    return sqlite3_bind_blob64(statement, number, data, value->bytes.size, SQLITE_STATIC);
  }
  return sqlite3_bind_text64(statement, number, data, value->bytes.size, SQLITE_STATIC,
                             SQLITE_UTF8);
}

static int erase_key(Table *table, Input record) {
  const Index *index = schema_row_key(&table->schema);
  Buffer *key = &table->writer.key;
  buffer_clear(key);
  for (const Term *term = index->terms; term < index->terms + index->count; term++) {
    Value value;
    record_take(&record, &value);
    key_put(key, &value, &term->order);
  }
  LS_TRY(buffer_status(key));
  return table_erase(table, buffer_bytes(key));
}

/* Takes a key from `record`, and makes the view's row with that key what the source's gives. */
static int read_back(View *view, Input *record) {
  Table *table = view->table;
  const Input key = *record;
  for (uint32_t i = 0; i < schema_row_key(&table->schema)->count; i++) {
    Value value;
    record_take(record, &value);
    LS_TRY(bind_value(view->row, (int)i + 1, &value));
  }
  bool found = false;
  int status = evaluate_next(view, view->row, &found);
  if (status == SQLITE_OK) status = found ? table_put(table) : erase_key(table, key);
  sqlite3_reset(view->row);
  return status;
}

static int read_back_rowid(View *view, int64_t rowid) {
  uint8_t record[9] = {8}; /* an integer of eight bytes */
  store_u64(record + 1, (uint64_t)rowid);
  return read_back(view, &(Input){.rest = {record, sizeof record}});
}

/*
 * Finds a row whose rowid SQLite chose, if its AFTER trigger has not run. It was the highest, and
 * any that is higher by now has had a note. But past the largest rowid, the choice is random.
 */
static int read_back_tail(View *view, uint64_t rows) {
  int status = read_back_rowid(view, -1); /* which the INSERT may have given itself */
  for (bool found = true; status == SQLITE_OK && found && rows > 0; rows--) {
    status = view_step(view, view->tail, &found);
    if (!found) continue;
    const int64_t rowid = sqlite3_column_int64(view->tail, 0);
    if (rowid == INT64_MAX) rows = UINT64_MAX;
    status = read_back_rowid(view, rowid);
  }
  sqlite3_reset(view->tail);
  return status;
}

/* Reads back the notes from `at`. With `retiring`, marks those that need not be kept. */
static int read_back_from(View *view, size_t at, bool retiring) {
  Buffer *keys = &view->notes.keys;
  LS_TRY(evaluate_open(view));
  LS_TRY(table_status(view->table, store_ready(view->table->store))); /* which may count a change */
  while (at < keys->size) {
    const uint64_t changes = view->table->store->changes;
    Input record = {.rest = bytes_after(buffer_bytes(keys), at + 1)};
    LS_TRY(read_back(view, &record));
    const bool spent = keys->data[at] == NOTE_LATE || view->table->store->changes != changes;
    if (retiring && spent) keys->data[at] = NOTE_DONE;
    at = (size_t)(record.rest.data - keys->data);
  }
  return SQLITE_OK;
}

static size_t note_size(const View *view, size_t at) {
  const Bytes note = bytes_after(buffer_bytes(&view->notes.keys), at);
  Input record = {.rest = bytes_after(note, 1)};
  for (uint32_t i = 0; i < schema_row_key(&view->table->schema)->count; i++) {
    input_bytes(&record, record_body_size(record_code(&record)));
  }
  return note.size - record.rest.size;
}

static void drop_spent_notes(View *view) {
  Notes *notes = &view->notes;
  size_t latest[REVISITED] = {notes->revisit};
  size_t kept = 0;
  size_t end = notes->revisit;
  for (size_t at = end, size = 0; at < notes->keys.size; at += size) {
    size = note_size(view, at);
    if (notes->keys.data[at] == NOTE_DONE) continue;
    memmove(notes->keys.data + end, notes->keys.data + at, size);
    latest[kept++ % REVISITED] = end;
    end += size;
  }
  notes->revisit = latest[kept < REVISITED ? 0 : kept % REVISITED];
  notes->keys.size = notes->fresh = end;
  notes->insert = 0;
  notes->seen = notes->count;
}

static bool tail_is_in_doubt(const Notes *notes) {
  return notes->assigns && notes->unfinished > 0;
}

static int read_back_early(View *view) {
  Notes *notes = &view->notes;
  /* What is done under a deeper savepoint may be undone without the write that caused it. */
  LS_TRY(read_back_from(view, notes->revisit, view->depth <= notes->depth));
  if (tail_is_in_doubt(notes)) {
    LS_TRY(read_back_tail(view, LS_MIN(notes->count, notes->count - notes->seen + REVISITED)));
  }
  drop_spent_notes(view);
  return SQLITE_OK;
}

static int read_back_all(View *view) {
  LS_TRY(read_back_from(view, 0, false));
  return tail_is_in_doubt(&view->notes) ? read_back_tail(view, view->notes.count) : SQLITE_OK;
}

static void discard_notes(View *view) {
  Buffer keys = view->notes.keys;
  if (!view->working) buffer_recycle(&keys); /* or a failing read-back may still point into it */
  buffer_clear(&keys);
  view->notes = (Notes){.keys = keys};
}

static int finish_statement(View *view) {
  if (!view->notes.looked) LS_TRY(standing_look(view));
  return standing_is_lost(view) ? standing_record(view) : read_back_all(view);
}

static int end_notes(View *view) {
  if (!view->notes.open) return SQLITE_OK;
  view->working = true;
  const int status = finish_statement(view);
  view->working = false;
  if (status == SQLITE_OK) discard_notes(view);
  return status;
}

/*
 * A row that cannot enter the view gets this far only if our AFTER trigger was skipped. It is too
 * late to fail its statement, so the notes wait, and fail the commit unless the row is mended.
 */
static int end_notes_or_defer(View *view) {
  const int status = end_notes(view);
  if (!status_is_refusal(status)) return status;
  refusal_withdraw(view->table);
  view->notes.depth = 0;
  view->notes.revisit = 0;
  view->notes.looked = false;
  return SQLITE_OK;
}

/* Comparing waits for the commit, since a migration may put back the triggers before the rows. */
static int settle_doubt(View *view) {
  if (view->standing != STANDING_DOUBTED && view->standing != STANDING_VERIFIED) return SQLITE_OK;
  view->working = true;
  int status = standing_look(view);
  const bool doubted = status == SQLITE_OK && view->standing == STANDING_DOUBTED;
  if (doubted) status = standing_compare(view);
  if (status == SQLITE_OK && (doubted || view->standing == STANDING_VERIFIED)) {
    status = standing_record(view);
  } else if (status == SQLITE_ERROR || status == SQLITE_ABORT || status == SQLITE_CORRUPT_VTAB) {
    /* The view may be gone by now. If it is not, the doubt remains for the next use. */
    refusal_withdraw(view->table);
    status = SQLITE_OK;
  }
  view->working = false;
  return status;
}

static int begin_notes(View *view) {
  Notes *notes = &view->notes;
  if (!notes->open) notes->depth = view->depth;
  notes->open = true;
  LS_TRY(standing_look(view));
  /* If this connection cannot evaluate the view, the write fails, as it would for an index. */
  LS_TRY(standing_is_lost(view) ? standing_record(view) : evaluate_open(view));
  notes->looked = true;
  return SQLITE_OK;
}

/* Appends a note, and says whether its key holds a NULL. */
static int put_note(View *view, NoteState state, sqlite3_value **columns, bool *has_null) {
  const Schema *schema = &view->table->schema;
  const Index *key = schema_row_key(schema);
  Buffer *keys = &view->notes.keys;
  buffer_put_byte(keys, (uint8_t)state);
  for (const Term *term = key->terms; term < key->terms + key->count; term++) {
    uint32_t number = term->column; /* window columns may stand before it */
    while (schema->sql_columns[number].role != ROLE_STORED ||
           schema->sql_columns[number].index != term->column) {
      number++;
    }
    Value value;
    LS_TRY(value_read(&value, columns[number], schema->columns[term->column].affinity));
    record_put(keys, &value);
    *has_null |= value.type == SQLITE_NULL;
  }
  return buffer_status(keys);
}

static bool leaves_rowid_open(const View *view, Bytes key) {
  Value value;
  record_take(&(Input){.rest = key}, &value);
  return view->table->schema.rowid != NO_COLUMN && value.type == SQLITE_INTEGER &&
         value.integer == -1;
}

static int take_note(View *view, bool after, bool inserts, sqlite3_value **columns) {
  Notes *notes = &view->notes;
  const size_t start = notes->keys.size;
  bool has_null = false;
  const int status = put_note(view, after ? NOTE_LATE : NOTE_EARLY, columns, &has_null);
  const Bytes noted = buffer_bytes(&notes->keys);
  notes->keys.size = start; /* until it proves to be needed */
  notes->keys.failed = false;
  LS_TRY(status);
  const Bytes key = bytes_after(noted, start + 1);
  const size_t announced = notes->insert;
  notes->insert = 0;
  notes->count++;
  store_count_row(view->table->store);             /* the note, */
  if (!after) store_count_row(view->table->store); /* and the source's row */
  notes->unfinished += inserts ? (after ? -1 : 1) : 0;
  if (after && (has_null || view->may_fail)) { /* while the write can still be refused */
    LS_TRY(evaluate_open(view));
    return read_back(view, &(Input){.rest = key});
  }
  if (inserts && !after && leaves_rowid_open(view, key)) {
    notes->assigns = true;
  } else if (inserts && after && announced &&
             bytes_compare(key, bytes_after(bytes_first(noted, start), announced)) == 0) {
    notes->keys.data[announced - 1] = NOTE_LATE;
  } else {
    notes->keys.size = noted.size;
    notes->insert = inserts && !after ? start + 1 : 0;
  }
  return notes->keys.size - notes->fresh < FRESH_NOTE_BYTES ? SQLITE_OK : read_back_early(view);
}

int follow_note(View *view, int argc, sqlite3_value **argv) {
  static const char words[][14] = {NOTE_BEFORE, NOTE_AFTER, NOTE_BEFORE_INSERT, NOTE_AFTER_INSERT};
  sqlite3_value **columns = argv + FIRST_COLUMN_ARGUMENT;
  Value word = {.type = SQLITE_NULL};
  if (argc > 1 && sqlite3_value_type(argv[OLD_KEY_ARGUMENT]) == SQLITE_NULL) {
    LS_TRY(value_read(&word, columns[view->table->schema.position], AFFINITY_NONE));
  }
  for (size_t i = 0; i < LS_COUNT(words) && word.type == SQLITE_TEXT; i++) {
    if (strcmp((const char *)word.bytes.data, words[i]) != 0) continue;
    if (!view->notes.looked || view->standing == STANDING_ADRIFT) LS_TRY(begin_notes(view));
    return standing_is_lost(view) ? SQLITE_OK : take_note(view, i % 2 == 1, i >= 2, columns);
  }
  return refuse_row(view->table, SQLITE_ERROR,
                    sqlite3_mprintf("librarysort view %s is read-only; write to its source, %s",
                                    view_name(view), view->annex.definition.source));
}

int follow_catch_up(View *view) {
  LS_TRY(table_status(view->table, store_ready(view->table->store)));
  if (!standing_is_current(view)) LS_TRY(standing_look(view));
  if (view->notes.open && !standing_is_lost(view)) LS_TRY(read_back_early(view));
  return view->standing == STANDING_DOUBTED ? standing_compare(view) : SQLITE_OK;
}

static void follow_rollback(View *view, int level) {
  standing_roll_back(view);
  if (level < view->notes.depth) discard_notes(view);
  view->notes.revisit = 0;
  view->notes.seen = 0;
  view->notes.looked = false;
  view->depth = level + 1;
}

int follow_event(View *view, FeedEvent event, int level) {
  if (view->working && event != FEED_ROLLBACK) return SQLITE_OK; /* a savepoint of our own SQL */
  switch (event) {
  case FEED_SAVEPOINT:
    view->depth = level + 1;
    view->notes.looked = false;
    break;
  case FEED_RELEASE:
    view->depth = level;
    if (level >= view->notes.depth) view->notes.looked = false;
    return level < view->notes.depth ? end_notes_or_defer(view) : SQLITE_OK;
  case FEED_SYNC: LS_TRY(end_notes(view)); return settle_doubt(view);
  case FEED_COMMIT:
    view->depth = 0;
    if (view->standing == STANDING_FOLLOWING) view->verified = 0;
    break;
  case FEED_ROLLBACK_TO: follow_rollback(view, level); break;
  case FEED_ROLLBACK: follow_rollback(view, -1); break;
  }
  return SQLITE_OK;
}
