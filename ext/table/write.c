#include "table/write.h"

#include "store/evict.h"
#include "store/transaction.h"
#include "table/admit.h"
#include "table/batch.h"
#include "table/clauses.h"
#include "table/edit.h"
#include "table/list.h"
#include "table/measures.h"
#include "table/refuse.h"

/* What last_insert_rowid() is left as, to see whether SQLite sets it: see insert_on_trial(). */
#define TRIAL_ROWID (INT64_MIN + 0x4C535254)

int writer_open(Writer *writer, Table *table) {
  reader_open(&writer->reader, table->store);
  writer->values = ls_zeroed(table->schema.width * sizeof(Value));
  writer->batch = batch_new();
  writer->host_parses_limit = host_may_parse_update_limit();
  if (table->schema.manual != NO_COLUMN) LS_TRY(lists_open(table, &writer->lists));
  return writer->values && writer->batch ? SQLITE_OK : SQLITE_NOMEM;
}

void writer_close(Writer *writer) {
  reader_close(&writer->reader);
  ls_free(writer->values);
  batch_free(writer->batch);
  lists_close(writer->lists);
  measurer_free(writer->measurer);
  row_free(&writer->row);
  row_free(&writer->old);
  buffer_free(&writer->key);
  buffer_free(&writer->kept);
  buffer_free(&writer->scratch);
  buffer_free(&writer->undo);
}

void writer_rest(Writer *writer) {
  reader_rest(&writer->reader);
  if (writer->measurer) measurer_rest(writer->measurer);
  row_recycle(&writer->row);
  row_recycle(&writer->old);
  buffer_recycle(&writer->key);
  buffer_recycle(&writer->kept);
  buffer_recycle(&writer->scratch);
}

static void forget_writes(Table *table) {
  Writer *writer = &table->writer;
  if (writer->stage == STAGE_IDLE || writer->busy) return;
  writer->stage = STAGE_IDLE;
  writer->undoable = false;
  buffer_recycle(&writer->undo);
  batch_close(table);
  if (writer->lists) roster_recycle(&writer->lists->parked);
  survey_reset(&table->survey);
}

int writer_savepoint(Table *table, int level) {
  Lists *lists = table->writer.lists;
  if (table->writer.busy) return SQLITE_OK;
  LS_TRY(table_settle(table));
  return lists ? relabel_savepoint(&lists->log, level) : SQLITE_OK;
}

void writer_rollback_to(Table *table, int level) {
  if (table->writer.stage != STAGE_DOOMED) forget_writes(table);
  if (table->writer.lists) relabel_rollback_to(&table->writer.lists->log, table, level);
}

void writer_leave_transaction(Table *table) {
  if (table->writer.stage >= STAGE_FAILED) forget_writes(table);
  if (table->writer.lists) relabel_clear(&table->writer.lists->log);
}

/* Returns the store's count of changes, for end_write(). */
static uint64_t begin_write(Table *table) {
  table->writer.busy = true;
  return table->store->changes;
}

/* A write that is left half done fails the store. */
static int end_write(Table *table, uint64_t changes, int status) {
  Writer *writer = &table->writer;
  const bool failed = refusal_stops(writer, status);
  int damage = failed && table->store->changes != changes ? status : SQLITE_OK;
  if (failed && writer->stage == STAGE_BATCH) damage = batch_fail(table, status);
  if (damage == SQLITE_OK && table->store->changes != changes) damage = store_finish(table->store);
  if (damage != SQLITE_OK) {
    if (damage != status) refusal_withdraw(table);
    status = damage;
    store_fail(table->store, status_is_refusal(damage) ? SQLITE_ERROR : damage);
  }
  writer_rest(writer);
  writer->busy = false;
  if (failed || damage != SQLITE_OK) forget_writes(table);
  return table_status(table, status);
}

/*
 * An aggregate over no rows makes one row of NULLs, so an UPDATE FROM that matches nothing can
 * arrive exactly as an INSERT does. Only afterwards do they differ: SQLite sets last_insert_rowid()
 * for a real one. So the row goes in, and comes out again if that does not happen. A refusal
 * cannot wait so long, and goes by the statement's text.
 */
static int insert_on_trial(Table *table) {
  Writer *writer = &table->writer;
  sqlite3 *db = table->store->shadow.db;
  writer->stage = STAGE_TRIAL;
  writer->undoable = true;
  writer->last_rowid = sqlite3_last_insert_rowid(db);
  const int status = rows_insert(table);
  if (status_is_refusal(status) && refusal_stops(writer, status) &&
      running_update_clauses(db, table->store->shadow.name).from) {
    refusal_withdraw(table);
    return SQLITE_OK;
  }
  if (status == SQLITE_OK) sqlite3_set_last_insert_rowid(db, TRIAL_ROWID);
  return status;
}

static int end_trial(Table *table) {
  sqlite3 *db = table->store->shadow.db;
  if (sqlite3_last_insert_rowid(db) != TRIAL_ROWID) return SQLITE_OK;
  sqlite3_set_last_insert_rowid(db, table->writer.last_rowid);
  return edit_undo(table);
}

int table_finish_writes(Table *table) {
  Writer *writer = &table->writer;
  if (writer->busy) return SQLITE_OK;
  if (writer->stage >= STAGE_FAILED) {
    writer->stage = STAGE_DOOMED;
    return refuse_row(table, writer->failure,
                      sqlite3_mprintf("librarysort table %s: an earlier UPDATE failed as it ended; "
                                      "roll the transaction back",
                                      table->store->shadow.name));
  }
  const uint64_t changes = begin_write(table);
  const int status = writer->stage == STAGE_TRIAL ? end_trial(table) : batch_complete(table);
  writer->failure = end_write(table, changes, status);
  forget_writes(table);
  /* A later statement's conflict clause must not pass over it. */
  if (status_is_conflict(writer->failure)) writer->failure = SQLITE_ABORT;
  return writer->failure;
}

void table_settle_at_close(Table *table) {
  if (table->writer.stage >= STAGE_FAILED || table_settle(table) == SQLITE_OK) return;
  refusal_withdraw(table);
  table->writer.stage = STAGE_FAILED;
}

static int insert_row(Table *table, sqlite3_value **argv, sqlite3_int64 *rowid) {
  const Schema *schema = &table->schema;
  LS_TRY(admit_insert(table, argv));
  /* SQLite makes this last_insert_rowid(), even WITHOUT ROWID. */
  *rowid = schema->rowid == NO_COLUMN ? sqlite3_last_insert_rowid(table->store->shadow.db)
                                      : table->writer.values[schema->rowid].integer;
  if (!survey_is_under_way(&table->survey)) return rows_insert(table);
  survey_reset(&table->survey);
  return *rowid == TRIAL_ROWID ? rows_insert(table) : insert_on_trial(table);
}

static int delete_row(Table *table, sqlite3_value **argv) {
  Bytes key = {NULL, 0};
  LS_TRY(admit_key(table, argv, &key));
  return rows_delete(table, key);
}

/* SQLite parses the LIMIT of an UPDATE FROM, and then drops it for a virtual table. */
static int refuse_dropped_limit(Table *table) {
  if (!table->writer.host_parses_limit || !table->survey.scanner || table->survey.plain) {
    return SQLITE_OK;
  }
  const Shadow *shadow = &table->store->shadow;
  if (!running_update_clauses(shadow->db, shadow->name).limit) return SQLITE_OK;
  return refuse_row(table, SQLITE_ERROR,
                    sqlite3_mprintf("SQLite would ignore the LIMIT of this UPDATE FROM, since %s "
                                    "is a virtual table; put it in a subquery",
                                    shadow->name));
}

static int update_row(Table *table, sqlite3_value **argv) {
  if (table->writer.stage == STAGE_IDLE) {
    LS_TRY(refuse_dropped_limit(table));
    batch_open(table);
  }
  Request request = {0};
  int status = admit_update(table, argv, &request);
  if (status == SQLITE_OK) status = batch_update(table, &request);
  if (table->writer.stage == STAGE_IDLE) survey_reset(&table->survey);
  return status;
}

int table_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
  Table *table = (Table *)base;
  /* A function that this statement called has rolled back. SQLite stops only B-tree writes. */
  if (!table->joined) return SQLITE_ABORT_ROLLBACK;
  if (table->writer.busy) {
    return refuse_row(table, SQLITE_LOCKED_VTAB,
                      sqlite3_mprintf("librarysort table %s cannot be used by a trigger or "
                                      "callback that its own SQL has set off",
                                      table->store->shadow.name));
  }
  const bool inserts = argc > 1 && sqlite3_value_type(argv[OLD_KEY_ARGUMENT]) == SQLITE_NULL;
  if (argc == 1 || inserts || table->writer.stage != STAGE_BATCH) LS_TRY(table_settle(table));
  table->writer.conflict = sqlite3_vtab_on_conflict(table->store->shadow.db);
  table->writer.busy = true;
  int status = store_begin(table->store);
  const uint64_t changes = begin_write(table);
  if (status == SQLITE_OK && inserts) {
    status = insert_row(table, argv, rowid);
  } else if (status == SQLITE_OK) {
    status = argc == 1 ? delete_row(table, argv) : update_row(table, argv);
  }
  LS_TRY(end_write(table, changes, status));
  store_count_row(table->store);
  return SQLITE_OK;
}

int table_put(Table *table) {
  LS_TRY(table_status(table, store_begin(table->store)));
  const uint64_t changes = begin_write(table);
  return end_write(table, changes, rows_put(table));
}

int table_erase(Table *table, Bytes key) {
  LS_TRY(table_status(table, store_begin(table->store)));
  const uint64_t changes = begin_write(table);
  return end_write(table, changes, rows_delete(table, key));
}
