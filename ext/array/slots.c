#include "array/slots.h"

enum { WIDE_GAP = 16 }; /* so many gaps in a row were left for a hot spot */

static void flip_slot(Slots *slots, uint32_t slot) {
  slots->occupied[slot / 64] ^= UINT64_C(1) << (slot % 64);
}

/* One past the last slot before `slot` whose bit, inverted by `flip`, is set; or 0. */
static LS_INLINE uint32_t scan_down(const Slots *slots, uint32_t slot, uint64_t flip) {
  while (slot > 0) {
    const uint32_t last = slot - 1;
    const uint64_t word = (slots->occupied[last / 64] ^ flip) << (63 - last % 64);
    if (word) return slot - (63 - bits_highest(word));
    slot = last & ~63U;
  }
  return 0;
}

/* The first gap at or after `slot`; slots->count or more if there is none. */
static uint32_t next_gap(const Slots *slots, uint32_t slot) {
  for (; slot < slots->count; slot = (slot | 63) + 1) {
    const uint64_t word = ~slots->occupied[slot / 64] >> (slot % 64);
    if (word) return slot + bits_lowest(word);
  }
  return slot;
}

/* The slot of the row that has `rank` rows before it, or the end. */
static uint32_t slot_of_rank(const Slots *slots, uint32_t rank) {
  if (rank == slots->rows) return slots->count;
  uint32_t i = 0;
  for (uint32_t rows = 0; (rows = bits_count(slots->occupied[i])) <= rank; i++) rank -= rows;
  return 64 * i + bits_select(slots->occupied[i], rank);
}

Slots slots_spread(uint32_t rows, Spread spread) {
  Slots slots = {.count = (uint16_t)spread.slots, .rows = (uint16_t)rows};
  const uint32_t step = ((spread.slots - spread.hot_gaps) << 16) / LS_MAX(rows, 1);
  for (uint32_t row = 0; row < rows; row++) {
    const uint32_t even = (step / 2 + row * step) >> 16;
    flip_slot(&slots, even + (row >= spread.hot_row ? spread.hot_gaps : 0));
  }
  return slots;
}

uint8_t *slots_write_bitmap(const Slots *slots, uint8_t *to) {
  for (size_t i = 0; i < slots_bitmap_size(slots->count); i++) {
    *to++ = (uint8_t)(slots->occupied[i / 8] >> (8 * (i % 8)));
  }
  return to;
}

bool slots_read_bitmap(Slots *slots, uint32_t count, Bytes bitmap) {
  *slots = (Slots){.count = (uint16_t)count};
  uint8_t padded[8 * SLOT_WORDS] = {0};
  memcpy(padded, bitmap.data, LS_MIN(bitmap.size, sizeof padded));
  for (size_t i = 0; i < SLOT_WORDS; i++) {
    slots->occupied[i] = load_little_u64(padded + 8 * i);
    slots->rows += (uint16_t)bits_count(slots->occupied[i]);
  }
  return scan_down(slots, SHELF_SLOTS, 0) <= count;
}

/* Which of the gaps from `low` up to `high` a new row takes. */
static uint32_t choose_gap(const Slots *slots, uint32_t low, uint32_t high, Leaning leaning) {
  const bool in_a_run = low == 0 || high == slots->count || high - low > WIDE_GAP;
  if (!in_a_run || leaning == LEANS_NOWHERE) return (low + high - 1) / 2;
  return leaning == LEANS_BACK ? low : high - 1;
}

/* Shifts the neighbours of `slot` as far as the nearest gap, unless that is too far. */
static bool shift_to_gap(Slots *slots, uint32_t slot, Counters *counters) {
  const uint32_t right = next_gap(slots, slot);
  const uint32_t left = scan_down(slots, slot, UINT64_MAX); /* one past that gap */
  const uint32_t right_moves = right < slots->count ? right - slot : UINT32_MAX;
  const uint32_t left_moves = left > 0 ? slot - left : UINT32_MAX;
  const uint32_t moves = LS_MIN(left_moves, right_moves);
  if (moves > SHIFT_LIMIT) return false;
  flip_slot(slots, right_moves <= left_moves ? right : left - 1);
  counters->moves += moves;
  counters->max_shift = LS_MAX(counters->max_shift, moves);
  return true;
}

void slots_insert(Slots *slots, uint32_t rank, Leaning leaning, Counters *counters) {
  const uint32_t high = slot_of_rank(slots, rank);
  const uint32_t low = scan_down(slots, high, 0);
  const uint32_t rows = ++slots->rows;
  if (low < high) {
    flip_slot(slots, choose_gap(slots, low, high, leaning));
  } else if (!shift_to_gap(slots, high, counters)) {
    /* Spread the shelf afresh, with half of the gaps where the crowding is. */
    counters->rebalances++;
    counters->rebalance_moves += rows - 1;
    const uint32_t hot_row = rank + (leaning != LEANS_FORWARD);
    *slots = slots_spread(rows, (Spread){slots->count, hot_row, (slots->count - rows) / 2});
  }
}

void slots_remove(Slots *slots, uint32_t rank) {
  flip_slot(slots, slot_of_rank(slots, rank));
  slots->rows--;
}
