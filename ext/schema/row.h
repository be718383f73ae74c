/*
 * A row as its libraries hold it.
 *
 *   order library   order key -> a record of the columns that the key cannot give back
 *   key library     row key   -> the order key, less the row key if ORDER BY names no part of it
 *
 * A key does not tell 2 from 2.0. If that would lose something, the record starts with RECORD_MARK
 * and ends with the key's columns too.
 */
#ifndef LIBRARYSORT_ROW_H
#define LIBRARYSORT_ROW_H

#include "schema/schema.h"
#include "store/reader.h"
#include "value/record.h"

_Static_assert((int)SPILL_MARK > (int)RECORD_MARK && (int)SPILL_MARK < (int)RECORD_BLOB,
               "no record may start as a spilled row's payload does");

typedef struct Row {
  Buffer keys[LIBRARIES_MAX]; /* with one library, the first serves as both */
  Buffer payload;
} Row;

/* Fills `row` from one value for each column, the rowid too. */
LS_INTERNAL int row_encode(const Schema *schema, const Value *values, Row *row);
LS_INTERNAL void row_recycle(Row *row);
LS_INTERNAL void row_free(Row *row);

static inline Bytes row_order_key(const Row *row) {
  return buffer_bytes(&row->keys[ORDER_LIBRARY]);
}

static inline Bytes row_key(const Schema *schema, const Row *row) {
  return buffer_bytes(&row->keys[schema->shape.libraries - 1]);
}

/* The payload in the key library. */
static inline Bytes row_link(const Schema *schema, const Row *row) {
  const Bytes key = row_order_key(row);
  return bytes_first(key, key.size - (schema->row_key_is_appended ? row->keys[1].size : 0));
}

/* The key columns in which these values are text that looks like a number: see spans.c. */
LS_INTERNAL uint64_t row_numeric_columns(const Schema *schema, const Value *values);

/* Sets `order_key` from a reader of the key library. */
LS_INTERNAL int row_follow_link(const Schema *schema, Reader *reader, Buffer *order_key);

/* Reads a column that has a field from the order key. Borrows from `key` or `scratch`. */
LS_INTERNAL int row_read_field(const Schema *schema, Bytes key, const Column *column,
                               Buffer *scratch, Value *value);

/* Whether a value from row_read_field() may have been written as a real. */
static LS_INLINE bool row_field_is_in_doubt(const Column *column, const Value *value) {
  return value->type == SQLITE_INTEGER &&
         (column->affinity == AFFINITY_NONE || value->integer == INT64_MIN);
}

/* Reads a column from a reader of the order library. Borrows from the reader or `scratch`. */
LS_INTERNAL int row_read(const Schema *schema, Reader *reader, const Column *column,
                         Buffer *scratch, Value *value);

/* Reads a column from the order key and payload of a row that row_encode() made. */
LS_INTERNAL int row_read_encoded(const Schema *schema, Bytes key, Bytes payload,
                                 const Column *column, Buffer *scratch, Value *value);

/* Appends a column from a reader of the order library to a record. */
LS_INTERNAL int row_copy_column(const Schema *schema, Reader *reader, const Column *column,
                                Buffer *scratch, Buffer *record);

/* Reads every column from a reader of the order library. The values borrow from `record`. */
LS_INTERNAL int row_read_all(const Schema *schema, Reader *reader, Buffer *scratch, Buffer *record,
                             Value *values);

/* Appends the row key that is part of an order key. */
LS_INTERNAL void row_extract_key(const Schema *schema, Bytes order_key, Buffer *key);

/* Appends a row's *rank*, from its key in a library: a key that orders as Schema.primary does. */
LS_INTERNAL void row_rank(const Schema *schema, uint32_t library, Bytes key, Buffer *rank);
LS_INTERNAL void row_key_of_rank(const Schema *schema, Bytes rank, Buffer *key);

#endif
