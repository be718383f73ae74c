#include "table/list.h"

#include "array/labels.h"
#include "store/evict.h"
#include "table/edit.h"
#include "table/refuse.h"

enum { PARKED = 0xFF }; /* the first byte of a parked row's label, and of no other */

int lists_open(Table *table, Lists **opened) {
  Lists *lists = *opened = ls_zeroed(sizeof *lists);
  if (!lists) return SQLITE_NOMEM;
  lists->table = table;
  reader_open(&lists->reader, table->store);
  lists->values = ls_malloc(table->schema.width * sizeof(Value));
  return lists->values ? SQLITE_OK : SQLITE_NOMEM;
}

void lists_close(Lists *lists) {
  if (!lists) return;
  reader_close(&lists->reader);
  ls_free(lists->values);
  row_free(&lists->row);
  buffer_free(&lists->old_key);
  buffer_free(&lists->record);
  buffer_free(&lists->scratch);
  buffer_free(&lists->label);
  roster_free(&lists->parked);
  relabel_clear(&lists->log);
  ls_free(lists);
}

static void lists_rest(Lists *lists) {
  reader_rest(&lists->reader);
  row_recycle(&lists->row);
  buffer_recycle(&lists->old_key);
  buffer_recycle(&lists->record);
  buffer_recycle(&lists->scratch);
}

int list_read_place(Table *table, const Value *value, uint64_t *place) {
  *place = value->type == SQLITE_INTEGER ? (uint64_t)value->integer : PLACE_LAST;
  if (value->type == SQLITE_NULL || (value->type == SQLITE_INTEGER && value->integer > 0)) {
    return SQLITE_OK;
  }
  return refuse_row(
      table, SQLITE_MISMATCH,
      sqlite3_mprintf("%s.%s is a place in a list: an integer from 1, or NULL for last",
                      table->store->shadow.name, table->schema.columns[table->schema.manual].name));
}

static int malformed_label(const Lists *lists) {
  return shadow_damaged(&lists->table->store->shadow, "a list's labels are malformed");
}

static int go_to_row(Lists *lists, uint64_t row) {
  Library *library = table_library(lists->table, ORDER_LIBRARY);
  LS_TRY(store_begin(lists->table->store));
  if (lists->first + row >= library_rows(library)) return malformed_label(lists);
  return reader_select(&lists->reader, library, lists->first + row);
}

static int read_row_label(void *owner, uint64_t row, uint64_t *label) {
  Lists *lists = owner;
  LS_TRY(go_to_row(lists, row));
  return label_read(lists->reader.key, lists->list_size, label) ? SQLITE_OK
                                                                : malformed_label(lists);
}

static Value value_of_label(uint8_t *digits, uint64_t label) {
  label_put_digits(digits, 2 * label);
  return (Value){.type = SQLITE_BLOB, .bytes = {digits, LABEL_SIZE}};
}

/* Gives a row of the list in hand another label, and keeps its old key. */
static int change_label(Lists *lists, uint64_t row, uint64_t label) {
  Table *table = lists->table;
  const Schema *schema = &table->schema;
  uint8_t digits[LABEL_SIZE];
  LS_TRY(go_to_row(lists, row));
  buffer_clear(&lists->old_key);
  buffer_put(&lists->old_key, lists->reader.key);
  LS_TRY(buffer_status(&lists->old_key));
  LS_TRY(row_read_all(schema, &lists->reader, &lists->scratch, &lists->record, lists->values));
  reader_leave_row(&lists->reader);
  lists->values[schema->manual] = value_of_label(digits, label);
  LS_TRY(row_encode(schema, lists->values, &lists->row));
  const Bytes key = row_key(schema, &lists->row);
  LS_TRY(edit_move(table, KEY_LIBRARY, key, key, row_link(schema, &lists->row)));
  return edit_move(table, ORDER_LIBRARY, buffer_bytes(&lists->old_key), row_order_key(&lists->row),
                   buffer_bytes(&lists->row.payload));
}

static int write_row_label(void *owner, uint64_t row, uint64_t label) {
  Lists *lists = owner;
  LS_TRY(change_label(lists, row, label));
  if (lists->old_key.size != row_order_key(&lists->row).size) return malformed_label(lists);
  relabel_note(&lists->log, lists->table, buffer_bytes(&lists->old_key),
               row_order_key(&lists->row));
  return SQLITE_OK;
}

/* Takes a list in hand, and counts its rows: all, or only those that are not parked. */
static int take_list(Lists *lists, Bytes list, bool parked_too, uint64_t *count) {
  Reader *reader = &lists->reader;
  reader_rest(reader);
  buffer_put(&reader->low, list);
  buffer_put(&reader->high, list);
  if (parked_too) {
    key_pass_prefix(&reader->high);
  } else {
    buffer_put(&reader->high, (Bytes){(const uint8_t[]){KEY_BLOB, PARKED}, 2});
  }
  if (reader->low.failed || reader->high.failed) return SQLITE_NOMEM;
  LS_TRY(store_begin(lists->table->store));
  LS_TRY(reader_measure(reader, table_library(lists->table, ORDER_LIBRARY), &lists->first, count));
  *count -= lists->first;
  lists->list_size = list.size;
  return SQLITE_OK;
}

static int label_for_place(Lists *lists, uint64_t count, uint64_t place, uint64_t *label) {
  const Labels labels = {count, read_row_label, write_row_label, lists};
  return labels_make_room(&labels, LS_MIN(place - 1, count), label);
}

static Bytes list_of_written_row(const Lists *lists) {
  return list_of_key(&lists->table->schema, row_order_key(&lists->table->writer.row));
}

static Value *written_label(const Lists *lists) {
  return &lists->table->writer.values[lists->table->schema.manual];
}

int list_make_room(Lists *lists, uint64_t place) {
  uint64_t count = 0;
  uint64_t label = 0;
  buffer_clear(&lists->label);
  uint8_t *digits = buffer_room(&lists->label, LABEL_SIZE);
  if (!digits) return SQLITE_NOMEM;
  LS_TRY(take_list(lists, list_of_written_row(lists), true, &count));
  const int status = label_for_place(lists, count, place, &label);
  *written_label(lists) = value_of_label(digits, label);
  lists_rest(lists);
  return status;
}

int list_park(Lists *lists, uint64_t place, Bytes old_order_key) {
  uint8_t start[1 + sizeof place] = {PARKED};
  store_u64(start + 1, place);
  buffer_clear(&lists->label);
  buffer_put(&lists->label, (Bytes){start, sizeof start});
  buffer_put(&lists->label, old_order_key);
  LS_TRY(buffer_status(&lists->label));
  *written_label(lists) = (Value){.type = SQLITE_BLOB, .bytes = buffer_bytes(&lists->label)};
  return roster_add(&lists->parked, list_of_written_row(lists), (Bytes){NULL, 0});
}

static int read_parked_place(Lists *lists, uint64_t row, uint64_t *place) {
  const Schema *schema = &lists->table->schema;
  Value label;
  LS_TRY(go_to_row(lists, row));
  LS_TRY(
      row_read(schema, &lists->reader, &schema->columns[schema->manual], &lists->scratch, &label));
  if (label.type != SQLITE_BLOB || label.bytes.size <= sizeof *place) return malformed_label(lists);
  *place = load_u64(label.bytes.data + 1);
  return SQLITE_OK;
}

/* The first parked row always follows those that are placed. */
static int place_parked_in(Lists *lists, Bytes list) {
  uint64_t all = 0;
  uint64_t count = 0;
  LS_TRY(take_list(lists, list, true, &all));
  LS_TRY(take_list(lists, list, false, &count));
  for (uint64_t place = 0; count < all; count++) {
    uint64_t wanted = 0;
    uint64_t label = 0;
    LS_TRY(read_parked_place(lists, count, &wanted));
    place = LS_MIN(LS_MAX(wanted, place + 1), count + 1);
    LS_TRY(label_for_place(lists, count, place, &label));
    LS_TRY(change_label(lists, count, label));
  }
  return SQLITE_OK;
}

int lists_place_parked(Lists *lists) {
  Roster *parked = &lists->parked;
  int status = roster_sort(parked);
  for (size_t i = 0; i < parked->count && status == SQLITE_OK; i++) {
    if (roster_has_later(parked, i)) continue;
    status = place_parked_in(lists, sort_row_key(roster_entry(parked, i)));
  }
  roster_recycle(parked);
  lists_rest(lists);
  return status;
}
