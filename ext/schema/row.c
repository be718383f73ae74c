#include "schema/row.h"

static LS_INLINE int encode_key(const Index *index, const Value *values, Buffer *key) {
  buffer_clear(key);
  for (const Term *term = index->terms; term < index->terms + index->count; term++) {
    key_put(key, &values[term->column], &term->order);
  }
  return buffer_status(key);
}

static bool key_loses_a_real(const Schema *schema, const Value *values) {
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  for (const Term *term = order->terms; term < order->terms + order->count; term++) {
    const Column *column = &schema->columns[term->column];
    const Value *value = &values[term->column];
    if (value->type == SQLITE_FLOAT && column->affinity != AFFINITY_REAL &&
        column->field != NO_FIELD && real_is_integer(value->real)) {
      return true;
    }
  }
  return false;
}

static LS_INLINE void encode_columns(const Schema *schema, const Value *values, bool in_key,
                                     Buffer *payload) {
  for (uint32_t i = 0; i < schema->width; i++) {
    if ((schema->columns[i].field != NO_FIELD) == in_key) record_put(payload, &values[i]);
  }
}

int row_encode(const Schema *schema, const Value *values, Row *row) {
  for (uint32_t i = 0; i < schema->shape.libraries; i++) {
    LS_TRY(encode_key(&schema->indexes[i], values, &row->keys[i]));
  }
  const bool marked = key_loses_a_real(schema, values);
  buffer_clear(&row->payload);
  if (marked) buffer_put_byte(&row->payload, RECORD_MARK);
  encode_columns(schema, values, false, &row->payload);
  if (marked) encode_columns(schema, values, true, &row->payload);
  return buffer_status(&row->payload);
}

void row_recycle(Row *row) {
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) buffer_recycle(&row->keys[i]);
  buffer_recycle(&row->payload);
}

void row_free(Row *row) {
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) buffer_free(&row->keys[i]);
  buffer_free(&row->payload);
}

uint64_t row_numeric_columns(const Schema *schema, const Value *values) {
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  uint64_t columns = 0;
  for (const Term *term = order->terms; term < order->terms + order->count; term++) {
    const Value *value = &values[term->column];
    if (value->type == SQLITE_TEXT && text_looks_numeric(value->bytes)) {
      columns |= column_bit(term->column);
    }
  }
  return columns;
}

int row_follow_link(const Schema *schema, Reader *reader, Buffer *order_key) {
  Bytes link = {NULL, 0};
  LS_TRY(reader_payload(reader, 0, SIZE_MAX, &link));
  buffer_clear(order_key);
  buffer_put(order_key, link);
  if (schema->row_key_is_appended) buffer_put(order_key, reader->key);
  return buffer_status(order_key);
}

int row_read_field(const Schema *schema, Bytes key, const Column *column, Buffer *scratch,
                   Value *value) {
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  LS_TRY(key_read(index_skip_fields(order, key, column->field), &order->terms[column->field].order,
                  scratch, value));
  if (value->type == SQLITE_INTEGER && column->affinity == AFFINITY_REAL) {
    value->type = SQLITE_FLOAT;
    value->real = (double)value->integer;
  }
  return SQLITE_OK;
}

/* Reads a slot of the payload. Goes on from the reader's bookmark, so a whole row takes one pass.
 */
static int read_slot(Reader *reader, uint32_t slot, Value *value) {
  Bookmark at = reader->bookmark.index <= slot ? reader->bookmark : (Bookmark){0, 0};
  for (;;) {
    Input input = {0};
    LS_TRY(reader_payload(reader, at.offset, VARINT_MAX, &input.rest));
    const size_t fetched = input.rest.size;
    const uint32_t code = record_code(&input);
    const size_t size = record_body_size(code);
    const size_t body = at.offset + (fetched - input.rest.size);
    if (input.failed || size > reader_payload_size(reader) - body) return SQLITE_CORRUPT_VTAB;
    at = (Bookmark){at.index + (code != RECORD_MARK), (uint32_t)(body + size)};
    if (at.index <= slot) continue;
    reader->bookmark = at;
    LS_TRY(reader_payload(reader, body, size, &input.rest));
    record_value(code, (Bytes){input.rest.data, size}, value);
    return SQLITE_OK;
  }
}

int row_read(const Schema *schema, Reader *reader, const Column *column, Buffer *scratch,
             Value *value) {
  if (column->field != NO_FIELD) {
    LS_TRY(row_read_field(schema, reader->key, column, scratch, value));
    if (!row_field_is_in_doubt(column, value)) return SQLITE_OK;
    Bytes first = {NULL, 0};
    LS_TRY(reader_payload(reader, 0, 1, &first));
    if (first.size == 0 || first.data[0] != RECORD_MARK) return SQLITE_OK;
  }
  return read_slot(reader, column->slot, value);
}

int row_read_encoded(const Schema *schema, Bytes key, Bytes payload, const Column *column,
                     Buffer *scratch, Value *value) {
  const bool marked = payload.size > 0 && payload.data[0] == RECORD_MARK;
  if (column->field != NO_FIELD && !marked)
    return row_read_field(schema, key, column, scratch, value);
  Input record = {.rest = bytes_after(payload, marked)};
  for (uint32_t slot = 0; slot <= column->slot; slot++) {
    const uint32_t code = record_code(&record);
    const Bytes body = input_bytes(&record, record_body_size(code));
    if (record.failed) return SQLITE_CORRUPT_VTAB;
    if (slot == column->slot) record_value(code, body, value);
  }
  return SQLITE_OK;
}

int row_copy_column(const Schema *schema, Reader *reader, const Column *column, Buffer *scratch,
                    Buffer *record) {
  Value value;
  LS_TRY(row_read(schema, reader, column, scratch, &value));
  record_put(record, &value);
  return buffer_status(record);
}

int row_read_all(const Schema *schema, Reader *reader, Buffer *scratch, Buffer *record,
                 Value *values) {
  buffer_clear(record);
  for (uint32_t i = 0; i < schema->width; i++) {
    LS_TRY(row_copy_column(schema, reader, &schema->columns[i], scratch, record));
  }
  Input input = {.rest = buffer_bytes(record)};
  for (uint32_t i = 0; i < schema->width; i++) record_take(&input, &values[i]);
  return SQLITE_OK;
}

/* Appends the order key's field for `wanted`, turned round if the two keys differ in direction. */
static void extract_field(const Index *order, Bytes order_key, const Term *wanted, Buffer *key) {
  const Term *term = order->terms;
  while (!terms_match(term, wanted)) term++;
  order_key = index_skip_fields(order, order_key, (uint32_t)(term - order->terms));
  key_put_field(key, bytes_first(order_key, key_field_size(order_key, &term->order)),
                term->order.descending != wanted->order.descending);
}

static void convert_key(const Index *from, Bytes key, const Index *to, Buffer *converted) {
  for (uint32_t i = 0; i < to->count; i++) extract_field(from, key, &to->terms[i], converted);
}

void row_extract_key(const Schema *schema, Bytes order_key, Buffer *key) {
  convert_key(&schema->indexes[ORDER_LIBRARY], order_key, schema_row_key(schema), key);
}

void row_rank(const Schema *schema, uint32_t library, Bytes key, Buffer *rank) {
  convert_key(&schema->indexes[library], key, &schema->primary, rank);
}

void row_key_of_rank(const Schema *schema, Bytes rank, Buffer *key) {
  convert_key(&schema->primary, rank, schema_row_key(schema), key);
}
