#include "array/shelve.h"

#include "array/spills.h"

/* So many rows from one mark to the next get another between them. */
enum { MARK_SPACING_MAX = MARK_SPACING + MARK_SPACING / 2 };

/* Shelves grow by whole steps, so that the holes that they leave fit each other. */
enum { GROWTH_STEP = SHELF_WEIGHT / 8 };

/* What a row may take over from the one before. */
typedef struct Likeness {
  size_t shared;
  Sizes sizes;
} Likeness;

#define STANDING_ALONE ((Likeness){0, {UINT32_MAX, 0}})

static Sizes sizes_of(Cell cell) {
  return (Sizes){(uint32_t)cell.key.size, (uint32_t)cell.payload.size};
}

/* Writes all of a row but its payload. */
static LS_INLINE uint8_t *write_row_start(uint8_t *to, Cell cell, Likeness likeness) {
  const size_t shared = LS_MIN(likeness.shared, SHARED_MAX);
  const size_t payload = cell.payload.size;
  const bool resized = cell.key.size != likeness.sizes.key || payload != likeness.sizes.payload;
  *to++ = (uint8_t)(resized ? shared | SIZES_FOLLOW : shared);
  if (resized) {
    *to++ = (uint8_t)cell.key.size;
    if (payload >= 0x80) *to++ = (uint8_t)(payload | 0x80);
    *to++ = (uint8_t)(payload >= 0x80 ? payload >> 7 : payload);
  }
  return bytes_copy(to, bytes_after(cell.key, shared));
}

/* Adds a mark after `mark`. */
static void add_mark(Shelf *shelf, uint32_t mark, uint32_t rank, size_t offset) {
  for (uint32_t i = shelf->mark_count++; i > mark + 1; i--) {
    shelf->mark_ranks[i] = shelf->mark_ranks[i - 1];
    shelf->mark_offsets[i] = shelf->mark_offsets[i - 1];
  }
  shelf->mark_ranks[mark + 1] = (uint8_t)rank;
  shelf->mark_offsets[mark + 1] = (uint16_t)offset;
}

static void drop_mark(Shelf *shelf, uint32_t mark) {
  for (shelf->mark_count--; mark < shelf->mark_count; mark++) {
    shelf->mark_ranks[mark] = shelf->mark_ranks[mark + 1];
    shelf->mark_offsets[mark] = shelf->mark_offsets[mark + 1];
  }
}

/* The rank at which the next mark stands, or the end. */
static uint32_t rank_past_mark(const Shelf *shelf, uint32_t mark) {
  return mark + 1 < shelf->mark_count ? shelf->mark_ranks[mark + 1] : shelf->slots.rows;
}

Shelf *shelf_build(const Cell *cells, uint32_t rows, Spread spread) {
  uint8_t bytes[SHELF_WEIGHT_MAX + SHELF_SLOTS];
  Shelf header = {.slots = slots_spread(rows, spread), .mark_count = 1};
  uint8_t *to = bytes;
  for (uint32_t row = 0; row < rows; row++) {
    Likeness likeness = STANDING_ALONE;
    if (row % MARK_SPACING > 0) {
      const Cell before = cells[row - 1];
      likeness = (Likeness){bytes_shared(before.key, cells[row].key), sizes_of(before)};
    } else if (row > 0 && header.mark_count < MARKS_MAX) {
      add_mark(&header, header.mark_count - 1U, row, (size_t)(to - bytes));
    }
    to = bytes_copy(write_row_start(to, cells[row], likeness), cells[row].payload);
    header.weight += (uint16_t)cell_weight(cells[row]);
  }
  header.size = header.capacity = (uint16_t)(to - bytes);
  Shelf *shelf = shelf_new(header.slots, header.size);
  if (!shelf) return NULL;
  *shelf = header;
  bytes_copy(shelf->bytes, (Bytes){bytes, header.size});
  return shelf;
}

static int make_room(Shelf **home, size_t size) {
  if (size <= (*home)->capacity) return LS_OK;
  const size_t capacity = size / GROWTH_STEP * GROWTH_STEP + GROWTH_STEP;
  Shelf *grown = ls_realloc(*home, sizeof *grown + capacity + OVERREACH);
  if (!grown) return LS_NOMEM;
  grown->capacity = (uint16_t)capacity;
  *home = grown;
  return LS_OK;
}

/* Puts `bytes` in place of those from `start` to `end`. The marks after `mark` follow them. */
static LS_INLINE void splice_bytes(Shelf *shelf, uint32_t start, uint32_t end, Bytes bytes,
                                   uint32_t mark, int rows) {
  const int growth = (int)bytes.size - (int)(end - start);
  memmove(shelf->bytes + start + bytes.size, shelf->bytes + end, shelf->size - end);
  bytes_copy(shelf->bytes + start, bytes);
  shelf->size = (uint16_t)(shelf->size + growth);
  shelf->is_remembered = false;
  for (mark++; mark < shelf->mark_count; mark++) {
    shelf->mark_ranks[mark] = (uint8_t)(shelf->mark_ranks[mark] + rows);
    shelf->mark_offsets[mark] = (uint16_t)(shelf->mark_offsets[mark] + growth);
  }
}

/* The new row and the one after it are written anew. Either may get a mark. */
int shelf_insert(Shelf **home, const Spot *spot, Cell cell, Counters *counters) {
  const Shelf *old = *home;
  const uint32_t rank = spot->rank;
  const uint32_t mark = shelf_mark_of(old, rank > 0 ? rank - 1 : 0);
  const uint32_t behind = rank - old->mark_ranks[mark];
  const uint32_t ahead = rank_past_mark(old, mark) - rank;
  const bool marks = behind + ahead >= MARK_SPACING_MAX && old->mark_count < MARKS_MAX;
  const bool marks_new = marks && behind >= ahead;

  uint8_t bytes[2 * (ROW_HEADER_MAX + KEY_MAX) + PAYLOAD_MAX];
  const Likeness likeness = {spot->matched, spot->before};
  uint8_t *to = write_row_start(bytes, cell, rank == 0 || marks_new ? STANDING_ALONE : likeness);
  to = bytes_copy(to, cell.payload);
  const uint32_t next_start = spot->start + (uint32_t)(to - bytes);
  uint32_t end = spot->start;
  int shared = -1;
  if (spot_is_row(old, spot)) shared = (int)bytes_shared(cell.key, spot_cell(old, spot).key);
  if (ahead > 0) {
    const Likeness next = {(size_t)shared, sizes_of(cell)};
    to = write_row_start(to, spot_cell(old, spot), marks && !marks_new ? STANDING_ALONE : next);
    end = spot->end - spot->sizes.payload;
  }

  const Bytes written = {bytes, (size_t)(to - bytes)};
  LS_TRY(make_room(home, old->size - (end - spot->start) + written.size));
  Shelf *shelf = *home;
  splice_bytes(shelf, spot->start, end, written, mark, 1);
  if (marks) add_mark(shelf, mark, rank + !marks_new, marks_new ? spot->start : next_start);
  if (shelf->spills) spills_insert(shelf->spills, rank);
  shelf->weight += (uint16_t)cell_weight(cell);
  slots_insert(&shelf->slots, rank, leaning_of(rank > 0 ? (int)spot->matched : -1, shared),
               counters);
  return LS_OK;
}

static uint32_t shared_at(const Shelf *shelf, const Spot *spot) {
  return shelf->bytes[spot->start] & ~(uint32_t)SIZES_FOLLOW;
}

/* The next row takes over what the removed one spelt out, so it never needs more room than both. */
void shelf_remove(Shelf *shelf, Spot *spot) {
  const uint32_t rank = spot->rank;
  const uint32_t mark = shelf_mark_of(shelf, rank);
  const bool is_marked = shelf->mark_ranks[mark] == rank;
  const bool is_last_of_mark = rank + 1 == rank_past_mark(shelf, mark);
  const uint32_t start = spot->start;
  shelf->weight -= (uint16_t)cell_weight(spot_cell(shelf, spot));

  uint8_t bytes[2 * (ROW_HEADER_MAX + KEY_MAX)];
  uint8_t *to = bytes;
  uint32_t end = spot->end;
  if (!is_last_of_mark) {
    Likeness likeness = {shared_at(shelf, spot), spot->before};
    spot_step(shelf, spot);
    likeness.shared = LS_MIN(likeness.shared, shared_at(shelf, spot));
    to = write_row_start(to, spot_cell(shelf, spot), is_marked ? STANDING_ALONE : likeness);
    end = spot->end - spot->sizes.payload;
  }

  splice_bytes(shelf, start, end, (Bytes){bytes, (size_t)(to - bytes)}, mark, -1);
  if (is_marked && is_last_of_mark && shelf->mark_count > 1) drop_mark(shelf, mark);
  if (shelf->spills) spills_remove(shelf->spills, rank);
  slots_remove(&shelf->slots, rank);
}

void shelf_overwrite(Shelf *shelf, const Spot *spot, Bytes payload) {
  assert(payload.size == spot->sizes.payload);
  bytes_copy(shelf->bytes + spot->end - payload.size, payload);
  if (shelf->spills) spills_forget(shelf->spills, spot->rank);
}
