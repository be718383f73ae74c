#include "table/check.h"

#include "array/pieces.h"
#include "schema/label.h"
#include "store/evict.h"
#include "table/measures.h"
#include "table/write.h"

typedef struct Check {
  Table *table;
  uint64_t pieces[SHADOW_TABLES]; /* how many positive ids each shadow table should have */
  uint64_t log_pages;
  uint64_t rows;  /* checked so far */
  uint64_t links; /* hashes of the key library's rows, less those that the order library implies */
} Check;

static int found_damage(const Check *check, const char *problem) {
  return shadow_damaged(&check->table->store->shadow, problem);
}

static int check_arrays(Check *check, Library *library) {
  check->pieces[SHADOW_STACKS] += 1 + (uint64_t)library->stacks->count;
  for (uint32_t i = 0; i < library->stacks->count; i++) {
    const char *problem = NULL;
    LS_TRY(library_check_stack(library, i, &problem));
    if (problem) return found_damage(check, problem);
    check->pieces[SHADOW_SHELVES] += shelves_of(library, i)->count;
    check->log_pages += stack_at(library, i)->pages;
    LS_TRY(cache_trim(check->table->store));
  }
  return SQLITE_OK;
}

static uint64_t hash_of_link(Bytes key, Bytes link) {
  return bytes_hash(key) * (bytes_hash(link) | 1);
}

static bool value_suits(const Schema *schema, uint32_t index, const Value *value) {
  const Column *column = &schema->columns[index];
  if (index == schema->rowid) return value->type == SQLITE_INTEGER;
  if (value->type == SQLITE_NULL) return !column->not_null;
  if (value->type == SQLITE_FLOAT && value->real != value->real) return false;
  if (column->affinity == AFFINITY_TEXT) return !value_is_number(value);
  return column->affinity != AFFINITY_REAL || value->type != SQLITE_INTEGER;
}

static int read_values(const Check *check, Writer *writer) {
  const Schema *schema = &check->table->schema;
  LS_TRY(row_read_all(schema, &writer->reader, &writer->scratch, &writer->kept, writer->values));
  for (uint32_t i = 0; i < schema->width; i++) {
    if (!value_suits(schema, i, &writer->values[i])) {
      return found_damage(check, "a value does not suit its column");
    }
  }
  return SQLITE_OK;
}

/* The writer's key is that of the row before. */
static int check_label(Check *check, Writer *writer) {
  if (!label_follows(&check->table->schema, buffer_bytes(&writer->key), writer->reader.key)) {
    return found_damage(check, "a list's labels are malformed");
  }
  buffer_clear(&writer->key);
  buffer_put(&writer->key, writer->reader.key);
  return buffer_status(&writer->key);
}

/* A sound row is what writing its own values would give. */
static int check_row(Check *check, Writer *writer) {
  const Schema *schema = &check->table->schema;
  const Row *row = &writer->row;
  Bytes payload = {NULL, 0};
  if (schema->manual != NO_COLUMN) LS_TRY(check_label(check, writer));
  LS_TRY(read_values(check, writer));
  LS_TRY(row_encode(schema, writer->values, &writer->row));
  LS_TRY(reader_payload(&writer->reader, 0, SIZE_MAX, &payload));
  if (bytes_compare(row_order_key(row), writer->reader.key) != 0 ||
      bytes_compare(buffer_bytes(&row->payload), payload) != 0) {
    return found_damage(check, "a row's key disagrees with its values");
  }
  if (schema->shape.measures > 0) {
    LS_TRY(measures_check_row(check->table, &writer->reader, payload, check->rows++));
  }
  if (row_numeric_columns(schema, writer->values) & ~check->table->store->head.numeric_columns) {
    return found_damage(check, "its head disagrees with its rows");
  }
  if (table_has_key_library(check->table)) {
    check->links -= hash_of_link(row_key(schema, row), row_link(schema, row));
  }
  return SQLITE_OK;
}

static int check_link(Check *check, Reader *reader) {
  Bytes link = {NULL, 0};
  LS_TRY(reader_payload(reader, 0, SIZE_MAX, &link));
  check->links += hash_of_link(reader->key, link);
  return SQLITE_OK;
}

static int check_spill(Check *check, const Reader *reader) {
  Store *store = check->table->store;
  Cell cell = place_cell(&reader->place);
  Spill spill;
  cell.payload = bytes_after(cell.payload, reader->measures.size);
  if (!cell_is_spilled(cell)) return SQLITE_OK;
  LS_TRY(overflow_locate(&store->shadow, cell, &spill));
  if (key_is_long(cell.key) && cell.key.data[KEY_INLINE] != 0) {
    return found_damage(check, "a long key is malformed");
  }
  const int64_t chunks = (int64_t)spill_chunks(&spill);
  check->pieces[SHADOW_OVERFLOW] += (uint64_t)chunks;
  if (spill.id + chunks <= store->head.next_id[SHADOW_OVERFLOW]) return SQLITE_OK;
  return found_damage(check, "an out-of-line value has an id that is not yet in use");
}

/* The reader itself checks the order of long keys, and from one shelf to the next. */
static int check_library(Check *check, uint32_t index) {
  Writer *writer = &check->table->writer;
  Reader *reader = &writer->reader;
  LS_TRY(check_arrays(check, table_library(check->table, index)));
  reader_rest(reader);
  LS_TRY(reader_start(reader, table_library(check->table, index), false));
  while (reader->at_row) {
    LS_TRY(check_spill(check, reader));
    LS_TRY(index == ORDER_LIBRARY ? check_row(check, writer) : check_link(check, reader));
    LS_TRY(reader_next(reader));
  }
  return SQLITE_OK;
}

static int check_count(Check *check, ShadowTable table, int64_t low, int64_t high,
                       uint64_t wanted) {
  uint64_t count = 0;
  LS_TRY(shadow_count(&check->table->store->shadow, table, low, high, &count));
  if (count == wanted) return SQLITE_OK;
  return found_damage(check, "a stored piece belongs to nothing, or to two things");
}

/* An image taken inside a transaction may have pieces under ids that are yet to be given out. */
static int check_store(Check *check) {
  Store *store = check->table->store;
  const int64_t *next_id = store->head.next_id;
  LS_TRY(store_reopen(store));
  for (uint32_t i = 0; i < store->shape.libraries; i++) LS_TRY(check_library(check, i));
  if (check->links != 0) return store_libraries_disagree(store);
  for (ShadowTable table = 0; table < SHADOW_TABLES; table++) {
    LS_TRY(check_count(check, table, 1, next_id[table], check->pieces[table]));
  }
  return check_count(check, SHADOW_STACKS, log_page_id(next_id[SHADOW_STACKS], 0) + 1, ANNEX_ID,
                     check->log_pages);
}

int table_check(Table *table, char **damage) {
  Check check = {.table = table, .pieces[SHADOW_STACKS] = 1};
  const int status = check_store(&check);
  if (!table->store->cache->busy) writer_rest(&table->writer);
  *damage = NULL;
  if (status != SQLITE_CORRUPT_VTAB) return status;
  *damage = store_message(table->store, status);
  return *damage ? SQLITE_OK : SQLITE_NOMEM;
}
