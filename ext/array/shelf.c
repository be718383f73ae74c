#include "array/shelf.h"

#include "array/spills.h"

Shelf *shelf_new(Slots slots, size_t capacity) {
  Shelf *shelf = ls_malloc(sizeof *shelf + capacity + OVERREACH);
  if (!shelf) return NULL;
  *shelf = (Shelf){.slots = slots, .capacity = (uint16_t)capacity, .mark_count = 1};
  return shelf;
}

void shelf_free(Shelf *shelf) {
  if (!shelf) return;
  spills_free(shelf->spills);
  ls_free(shelf);
}

size_t shelf_memory(const Shelf *shelf) {
  if (!shelf) return 0;
  return sizeof *shelf + shelf->capacity + OVERREACH + spills_memory(shelf->spills);
}

static LS_INLINE void mark_if_due(Shelf *shelf, uint32_t rank, size_t offset) {
  const uint32_t count = shelf->mark_count;
  if (count == MARKS_MAX || rank <= shelf->mark_ranks[count - 1] + MARK_SPACING / 4U) return;
  shelf->mark_ranks[count] = (uint8_t)rank;
  shelf->mark_offsets[count] = (uint16_t)offset;
  shelf->mark_count++;
}

/* Passes the rows from `at` that keep these sizes, and counts them. May end beyond the shelf. */
static LS_INLINE size_t pass_like_rows(const Shelf *shelf, size_t at, Sizes sizes, uint32_t *rank) {
  const size_t most_shared = LS_MIN(sizes.key, SIZES_FOLLOW - 1U);
  for (; at < shelf->size && shelf->bytes[at] <= most_shared; ++*rank) {
    at = at + 1 + sizes.key + sizes.payload - shelf->bytes[at];
  }
  return at;
}

/* Weighs and marks the rows, and returns whether each lies within the shelf and the limits. */
static bool index_rows(Shelf *shelf) {
  Sizes sizes = {0, 0};
  uint32_t rank = 0;
  uint32_t weight = 0;
  size_t at = 0;
  while (at < shelf->size) {
    const uint8_t *row = shelf->bytes + at;
    if (*row < SIZES_FOLLOW) return false;
    if (*row == SIZES_FOLLOW) mark_if_due(shelf, rank, at);
    const uint32_t key_before = sizes.key;
    const uint32_t shared = row_take_header(&row, &sizes);
    const uint32_t size = sizes.key + sizes.payload;
    if (shared > LS_MIN(key_before, sizes.key) || sizes.key > KEY_MAX ||
        sizes.payload > PAYLOAD_MAX) {
      return false;
    }
    const uint32_t first = rank++;
    at = pass_like_rows(shelf, (size_t)(row - shelf->bytes) + size - shared, sizes, &rank);
    weight += (rank - first) * LS_MAX(CELL_OVERHEAD + size, LEAST_WEIGHT);
  }
  shelf->weight = (uint16_t)weight;
  return at == shelf->size && rank == shelf->slots.rows && weight <= SHELF_WEIGHT_MAX;
}

int shelf_read(Slots slots, Bytes rows, Shelf **shelf) {
  if (rows.size > SHELF_WEIGHT_MAX + SHELF_SLOTS) return LS_CORRUPT;
  Shelf *read = shelf_new(slots, rows.size);
  if (!read) return LS_NOMEM;
  read->size = (uint16_t)rows.size;
  memset(bytes_copy(read->bytes, rows), 0, OVERREACH);
  if (!index_rows(read)) {
    ls_free(read);
    return LS_CORRUPT;
  }
  *shelf = read;
  return LS_OK;
}

void shelf_select(const Shelf *shelf, uint32_t rank, Spot *spot) {
  const uint32_t mark = shelf_mark_of(shelf, rank);
  spot->rank = shelf->mark_ranks[mark];
  spot->end = shelf->mark_offsets[mark];
  spot->sizes = (Sizes){0, 0};
  spot_read(shelf, spot);
  while (spot->rank < rank) spot_step(shelf, spot);
}

/* Of a spot, the trail keeps the key and then all that stands before it. */
static LS_INLINE void push_spot(Buffer *trail, const Spot *spot) {
  const size_t size = spot->sizes.key + offsetof(Spot, key);
  uint8_t *to = buffer_room(trail, size + OVERREACH);
  if (!to) return;
  memcpy(to, spot->key, OVERREACH);
  if (spot->sizes.key > OVERREACH) memcpy(to, spot->key, spot->sizes.key);
  memcpy(to + spot->sizes.key, spot, offsetof(Spot, key));
  trail->size += size;
}

static LS_INLINE void pop_spot(Buffer *trail, Spot *spot) {
  const uint8_t *end = trail->data + trail->size - offsetof(Spot, key);
  memcpy(spot, end, offsetof(Spot, key));
  bytes_copy(spot->key, (Bytes){end - spot->sizes.key, spot->sizes.key});
  trail->size -= spot->sizes.key + offsetof(Spot, key);
}

void spot_step_back(const Shelf *shelf, Spot *spot, Buffer *trail) {
  if (trail->size > 0) {
    pop_spot(trail, spot);
    return;
  }
  const uint32_t rank = spot->rank - 1;
  shelf_select(shelf, shelf->mark_ranks[shelf_mark_of(shelf, rank)], spot);
  for (; spot->rank < rank; spot_step(shelf, spot)) push_spot(trail, spot);
  if (trail->failed) buffer_clear(trail);
}

void shelf_aim(const Shelf *shelf, Bytes key, uint32_t rank, Spot *spot) {
  shelf_select(shelf, rank > 0 ? rank - 1 : 0, spot);
  spot->matched = 0;
  if (rank == 0) return;
  spot->matched = (uint32_t)bytes_shared(spot_cell(shelf, spot).key, key);
  spot_step(shelf, spot);
}

/*
 * Whether a marked row's key is below `key`, which is padded with zeros. One that is a prefix of
 * `key` is read on into its payload, and may seem not to be. The walk then only starts sooner.
 */
static LS_INLINE bool is_mark_below(const Shelf *shelf, uint32_t mark, Bytes key) {
  const uint8_t *row = shelf->bytes + shelf->mark_offsets[mark];
  const uint8_t *own = row + 3 + (row[2] >> 7);
  size_t at = 0;
  while (load_u64(own + at) == load_u64(key.data + at) && at + 8 < LS_MIN(row[1], key.size))
    at += 8;
  return load_u64(own + at) < load_u64(key.data + at);
}

/* The last mark whose key is below `key`, counting the first as lowest. */
static LS_INLINE uint32_t last_mark_below(const Shelf *shelf, Bytes key) {
  uint32_t low = 0;
  for (uint32_t count = shelf->mark_count; count > 1; count -= count / 2) {
    low += count / 2 & (0U - is_mark_below(shelf, low + count / 2, key));
  }
  return low;
}

/* As first_difference(), but quicker for reading a word at a time, even past `size`. */
static LS_INLINE uint32_t shared_by_words(const uint8_t *a, const uint8_t *b, uint32_t size) {
  for (uint32_t at = 0; at < size; at += 8) {
    const uint64_t difference = load_u64(a + at) ^ load_u64(b + at);
    if (difference) return LS_MIN(at + 7 - bits_highest(difference) / 8, size);
  }
  return size;
}

/* Orders rows by how much they share with the one before, and then by their next byte, reversed. */
static LS_INLINE int32_t nearness(uint32_t shared, int32_t next_byte) {
  return (int32_t)shared * 257 - next_byte;
}

/*
 * No key is spelt out on the way. A row that shares more with the one before than `key` did is
 * below `key` too, as is one that shares as much and goes on with a lower byte. Any other starts as
 * `key` does, and only its rest needs comparing. So the spot's key can start as a copy of `key`.
 */
bool shelf_search(const Shelf *shelf, Bytes key, Spot *spot) {
  store_u64(bytes_copy(spot->key, key), 0);
  key.data = spot->key;
  const uint32_t mark = last_mark_below(shelf, key);
  const uint8_t *row = shelf->bytes + shelf->mark_offsets[mark];
  uint32_t rank = shelf->mark_ranks[mark];
  uint32_t matched = 0;
  int32_t surely_below = INT32_MAX;
  Sizes before = {0, 0};
  bool found = false;
  for (; rank < shelf->slots.rows; rank++) {
    const uint8_t *at = row;
    Sizes sizes = before;
    const uint32_t shared = row_take_header(&at, &sizes);
    if (nearness(shared, *at) <= surely_below) {
      const uint32_t shorter = LS_MIN(sizes.key, (uint32_t)key.size);
      const uint32_t same = shared + shared_by_words(at, key.data + shared, shorter - shared);
      found = same == sizes.key && same == key.size;
      if (same == key.size || (same < sizes.key && at[same - shared] > key.data[same])) break;
      matched = same;
      surely_below = nearness(matched, key.data[matched]);
    }
    before = sizes;
    row = at + (sizes.key + sizes.payload - shared);
  }
  spot->rank = rank;
  spot->end = (uint32_t)(row - shelf->bytes);
  spot->matched = matched;
  spot->sizes = before;
  spot_read(shelf, spot);
  return found;
}
