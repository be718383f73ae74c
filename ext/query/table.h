/* One instance of a librarysort table, and what all those on a connection share. */
#ifndef LIBRARYSORT_TABLE_H
#define LIBRARYSORT_TABLE_H

#include "query/survey.h"
#include "store/lifecycle.h"

typedef struct Table Table;
typedef struct Cursor Cursor;
typedef struct Batch Batch;
typedef struct Lists Lists;
typedef struct Feed Feed; /* see table/feed.h */
typedef struct FeedMethods FeedMethods;
typedef struct Measurer Measurer;
typedef struct Stream Stream;

typedef struct Connection {
  Cache cache;
  const FeedMethods *feed_methods;
  Table *planned;       /* the table that SQLite last asked for a plan: see lookup.c */
  Stream *coasting;     /* see stream.h */
  uint32_t places_lost; /* how often a rollback has undone relabellings that were not logged */
  uint32_t references;  /* one for each module, function and instance */
} Connection;

/* What the latest writes have left to be settled: see table/write.h. */
typedef enum Stage {
  STAGE_IDLE,
  STAGE_BATCH,
  STAGE_TRIAL,
  STAGE_FAILED, /* too late to fail their statement, so the next use must */
  STAGE_DOOMED  /* that has been reported, and only the transaction's rollback mends it */
} Stage;

/* What writing needs, kept so that a row costs no allocation. */
typedef struct Writer {
  Value *values;
  Row row;
  Row old;
  Buffer key;  /* of the row to update or delete */
  Buffer kept; /* a record of the columns that an UPDATE leaves alone */
  Buffer scratch;
  Reader reader;
  Lists *lists; /* if the table has a MANUAL column */
  int conflict; /* the statement's conflict clause */
  Stage stage;
  int failure; /* of those last two stages */
  bool busy;   /* in the middle of a write, whose own SQL may set off events */
  bool undoable;
  bool host_parses_limit;
  Buffer undo; /* see table/edit.h */
  Batch *batch;
  Measurer *measurer; /* made when first needed */
  int64_t last_rowid; /* before a trial */
} Writer;

struct Table {
  sqlite3_vtab base;
  Connection *connection;
  Store *store;
  Schema schema;
  Feed *feed; /* or NULL */
  Cursor *spare_cursor;
  bool joined;      /* to the open write transaction */
  bool joined_late; /* after another instance of the same table */
  Survey survey;
  Writer writer;
};

/* Gives SQLite the store's message for an error, and returns `status`. */
static inline int table_status(Table *table, int status) {
  if (status != SQLITE_OK && !table->base.zErrMsg) {
    table->base.zErrMsg = store_message(table->store, status);
  }
  return status;
}

/* Gives SQLite a message from sqlite3_mprintf(), and returns SQLITE_ERROR or SQLITE_NOMEM. */
static inline int table_refuse(Table *table, char *message) {
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg = message;
  return message ? SQLITE_ERROR : SQLITE_NOMEM;
}

/* Whether a key column may hold text that a number can equal: see spans.c. */
static inline bool table_holds_numerals(const Table *table, uint32_t column) {
  return table->schema.columns[column].affinity < AFFINITY_NUMERIC &&
         (table->store->head.numeric_columns & column_bit(column));
}

/* Takes the message for an error, from sqlite3_malloc(); or NULL if the code says all. */
static inline char *table_take_message(Table *table, int status) {
  table_status(table, status);
  char *message = table->base.zErrMsg;
  table->base.zErrMsg = NULL;
  return message;
}

static inline Library *table_library(const Table *table, uint32_t index) {
  return &table->store->libraries[index];
}

static inline bool table_has_key_library(const Table *table) {
  return table->schema.shape.libraries > 1;
}

static inline Library *table_row_key_library(const Table *table) {
  return table_library(table, table->schema.shape.libraries - 1);
}

/* Takes a reference, for SQLite to give back through connection_release(). */
static inline Connection *connection_retain(Connection *connection) {
  connection->references++;
  return connection;
}

static inline void connection_release(void *released) {
  Connection *connection = released;
  if (--connection->references > 0) return;
  store_free_all(&connection->cache);
  ls_free(connection);
}

#endif
