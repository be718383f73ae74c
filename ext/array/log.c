#include "array/log.h"

#include "array/shelve.h"

enum { FEW_CHANGES = 64 };

void change_put(Buffer *out, const Change *change) {
  const Cell cell = change->cell;
  uint8_t *to =
      buffer_room(out, 2 + 2 + VARINT_MAX + cell.key.size + cell.payload.size + change->lost.size);
  if (!to) return;
  *to++ = (uint8_t)change->kind;
  *to++ = (uint8_t)change->shelf_index;
  if (change->kind == CHANGE_WRITTEN) {
    store_u32(to, change->checksum);
    to += 4;
  } else {
    *to++ = (uint8_t)(change->kind == CHANGE_INSERT ? cell.key.size : change->rank);
    to = varint_write(to, change_rows(change) < 0 ? change->weight : cell.payload.size);
    to = bytes_copy(bytes_copy(bytes_copy(to, cell.key), cell.payload), change->lost);
    if (key_is_long(cell.key)) *to++ = (uint8_t)change->rank;
  }
  out->size = (size_t)(to - out->data);
}

static LS_INLINE void take_inserted(Input *input, Change *change) {
  const size_t key_size = input_byte(input);
  const size_t payload_size = (size_t)input_varint(input, PAYLOAD_MAX);
  change->cell.key = input_bytes(input, key_size);
  change->cell.payload = input_bytes(input, payload_size);
  change->weight = cell_weight(change->cell);
  if (key_size > KEY_INLINE) change->rank = input_byte(input);
  input->failed |= key_size > KEY_MAX;
}

LS_INLINE bool change_take(Input *input, uint32_t measures, Change *change) {
  const uint32_t kind = input_byte(input);
  *change = (Change){.kind = (ChangeKind)LS_MIN(kind, CHANGE_WRITTEN)};
  change->shelf_index = input_byte(input);
  if (kind >= CHANGE_WRITTEN) {
    change->checksum = input_u32(input);
    return kind == CHANGE_WRITTEN && !input->failed;
  }
  if (kind == CHANGE_INSERT) {
    take_inserted(input, change);
  } else {
    change->rank = input_byte(input);
    const uint32_t size = (uint32_t)input_varint(input, CELL_MAX);
    if (kind == CHANGE_REPLACE) change->cell.payload = input_bytes(input, size);
    if (kind != CHANGE_REPLACE) change->weight = size;
    change->lost = input_bytes(input, measures_size(input->rest, measures));
  }
  return !input->failed &&
         (kind > CHANGE_REPLACE || cell_measures(change->cell, measures, &change->gained) == LS_OK);
}

static int replay_insert(const Change *change, Shelf **home) {
  const Shelf *shelf = *home;
  Counters counted_already = {0};
  Spot spot;
  if (shelf->slots.rows == shelf->slots.count || shelf->weight >= SHELF_WEIGHT ||
      change->rank > shelf->slots.rows) {
    return LS_CORRUPT;
  }
  if (key_is_long(change->cell.key)) {
    shelf_aim(shelf, change->cell.key, change->rank, &spot);
  } else if (shelf_search(shelf, change->cell.key, &spot)) {
    return LS_CORRUPT;
  }
  return shelf_insert(home, &spot, change->cell, &counted_already);
}

int change_replay(const Change *change, Shelf **shelf) {
  if (change->kind == CHANGE_WRITTEN) return LS_OK;
  if (change->kind == CHANGE_INSERT) return replay_insert(change, shelf);
  if (change->rank >= (*shelf)->slots.rows) return LS_CORRUPT;
  Spot spot;
  shelf_select(*shelf, change->rank, &spot);
  if (change->kind == CHANGE_REPLACE) {
    if (change->cell.payload.size != spot.sizes.payload) return LS_CORRUPT;
    shelf_overwrite(*shelf, &spot, change->cell.payload);
  } else {
    if (change->weight != cell_weight(spot_cell(*shelf, &spot))) return LS_CORRUPT;
    shelf_remove(*shelf, &spot);
  }
  return LS_OK;
}

void log_free(Log *log) {
  buffer_free(&log->bytes);
  buffer_free(&log->links);
}

static const Link *link_of(const Log *log, uint32_t number) {
  return (const Link *)(const void *)log->links.data + (number - 1);
}

LS_INLINE int log_link(Log *log, size_t offset, uint32_t *last) {
  const Link link = {(uint32_t)offset, *last};
  buffer_put(&log->links, (Bytes){(const uint8_t *)&link, sizeof link});
  LS_TRY(buffer_take_status(&log->links));
  *last = (uint32_t)(log->links.size / sizeof link);
  return LS_OK;
}

int log_append(Log *log, const Change *change, uint32_t *last) {
  const size_t offset = log->bytes.size;
  change_put(&log->bytes, change);
  LS_TRY(buffer_take_status(&log->bytes));
  return log_link(log, offset, last);
}

uint32_t log_get(const Log *log, uint32_t number, uint32_t measures, Change *change) {
  const Link *link = link_of(log, number);
  Input input = {.rest = bytes_after(buffer_bytes(&log->bytes), link->offset)};
  change_take(&input, measures, change);
  return link->before;
}

bool log_ends_with(const Log *log, uint32_t last, ChangeKind kind) {
  return last > 0 && log->bytes.data[link_of(log, last)->offset] == kind;
}

int log_visit(const Log *log, uint32_t last, uint32_t measures, ChangeVisitor *visit,
              void *context) {
  size_t count = 0;
  for (uint32_t at = last; log_is_ahead(log, at); at = link_of(log, at)->before) count++;
  uint32_t few[FEW_CHANGES];
  uint32_t *numbers = count <= FEW_CHANGES ? few : ls_malloc(count * sizeof *numbers);
  if (!numbers) return LS_NOMEM;
  for (size_t i = count; i-- > 0; last = link_of(log, last)->before) numbers[i] = last;
  int status = LS_OK;
  for (size_t i = 0; i < count && status == LS_OK; i++) {
    Change change;
    log_get(log, numbers[i], measures, &change);
    status = visit(&change, context);
  }
  if (numbers != few) ls_free(numbers);
  return status;
}
