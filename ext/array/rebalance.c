#include "array/rebalance.h"

#include "array/pieces.h"
#include "array/reshape.h"
#include "array/shelve.h"

/* The spreading factor, as a fraction: so many slots for so many rows. */
typedef struct Factor {
  uint64_t slots;
  uint64_t rows;
} Factor;

/* One rebalance: a window's rows in order, and the shelves made for them so far. */
typedef struct Move {
  Cell *cells;
  uint8_t *keys; /* room for theirs, spelt out */
  uint32_t rows;
  uint32_t new_row; /* the index of the row being inserted, or UINT32_MAX */
  Entry *shelves;   /* room for one a row */
  uint32_t shelf_count;
  uint32_t placed; /* rows on those shelves */
} Move;

typedef enum Manner { SPREAD_EVENLY, SPREAD_AND_MARK_HOT, GROW_AT_HOT_SPOT } Manner;

static uint64_t divide_up(uint64_t a, uint64_t b) {
  return (a + b - 1) / b;
}

static uint32_t weight_of_rows(const Move *move, uint32_t end) {
  uint32_t weight = 0;
  for (uint32_t row = move->placed; row < end; row++) weight += cell_weight(move->cells[row]);
  return weight;
}

/* Makes the next shelf, of the rows up to `end`. */
static int add_shelf(Move *move, uint32_t end, uint32_t weight, Spread spread) {
  const Cell *cells = move->cells + move->placed;
  Entry entry = {.rows = end - move->placed, .slots = spread.slots, .unwritten = true};
  entry.weight = (uint16_t)weight;
  entry.hot = move->new_row >= move->placed && move->new_row < end;
  entry.shelf = shelf_build(cells, entry.rows, spread);
  if (!entry.shelf) return LS_NOMEM;
  if (move->placed > 0) {
    /* The shortest string that separates it from the shelf before. */
    const Bytes first = cells[0].key;
    entry_set_separator(&entry, bytes_first(first, bytes_shared(cells[-1].key, first) + 1));
  }
  move->shelves[move->shelf_count++] = entry;
  move->placed = end;
  return LS_OK;
}

/* Spreads the rows up to `end` over shelves of equal weight, each with room to fill its slots. */
static int spread_rows(Move *move, uint32_t end, Factor factor) {
  uint32_t remaining = weight_of_rows(move, end);
  uint64_t shelves = divide_up(remaining * factor.slots, SHELF_WEIGHT * factor.rows);
  for (; move->placed < end; shelves--) {
    const uint64_t share = divide_up(remaining, shelves);
    uint32_t weight = 0;
    uint32_t row = move->placed;
    while (weight < share) weight += cell_weight(move->cells[row++]);
    const uint64_t slots = divide_up((row - move->placed) * factor.slots, factor.rows);
    LS_TRY(add_shelf(move, row, weight, (Spread){.slots = (uint32_t)LS_MIN(slots, SHELF_SLOTS)}));
    remaining -= weight;
  }
  return LS_OK;
}

/* Puts the rows up to `end`, the new one among them, on a shelf with most gaps beside that one. */
static int add_hot_shelf(Move *move, uint32_t end, Factor otherwise) {
  const uint32_t rows = end - move->placed;
  const uint32_t weight = weight_of_rows(move, end);
  if (weight >= SHELF_WEIGHT) return spread_rows(move, end, otherwise);
  const Cell *cell = move->cells + move->new_row;
  const int before = move->new_row > 0 ? (int)bytes_shared(cell[-1].key, cell->key) : -1;
  const int after = move->new_row + 1 < move->rows ? (int)bytes_shared(cell->key, cell[1].key) : -1;
  Spread spread = {.slots = SHELF_WEIGHT * rows / LS_MAX(weight, 1)};
  spread.hot_row = move->new_row - move->placed + (leaning_of(before, after) != LEANS_FORWARD);
  spread.hot_gaps = (spread.slots - rows) * 3 / 4;
  return add_shelf(move, end, weight, spread);
}

/* Parts the new row and a margin around it from the larger side, which is left behind. */
static int grow_at_hot_spot(Move *move, Factor behind) {
  const uint32_t margin = move->rows / 16 + 1;
  if (move->new_row >= move->rows / 2) {
    LS_TRY(spread_rows(move, move->new_row > margin ? move->new_row - margin : 1, behind));
    return add_hot_shelf(move, move->rows, behind);
  }
  LS_TRY(add_hot_shelf(move, LS_MIN(move->new_row + 1 + margin, move->rows - 1), behind));
  return spread_rows(move, move->rows, behind);
}

static void gather_shelf(const Shelf *shelf, Move *move) {
  Spot spot;
  for (shelf_select(shelf, 0, &spot); spot_is_row(shelf, &spot); spot_step(shelf, &spot)) {
    const Cell cell = spot_cell(shelf, &spot);
    move->cells[move->rows++] = (Cell){{move->keys, cell.key.size}, cell.payload};
    move->keys = bytes_copy(move->keys, cell.key);
  }
}

static int gather_rows(Library *library, Section window, const Place *place, const Cell *cell,
                       Move *move) {
  const Stack *stack = stack_at(library, window.stack_index);
  for (uint32_t i = window.first; i < window.first + window.count; i++) {
    Entry *entry = &stack->shelves->entries[i];
    LS_TRY(need_shelf(library, stack, entry));
    if (cell && i == place->shelf_index) move->new_row = move->rows + place->spot.rank;
    gather_shelf(entry->shelf, move);
  }
  if (!cell) return LS_OK;
  Cell *at = move->cells + move->new_row;
  memmove(at + 1, at, (move->rows++ - move->new_row) * sizeof *at);
  *at = *cell;
  return LS_OK;
}

static int make_shelves(Move *move, Factor factor, Manner manner) {
  if (move->rows == 0) return add_shelf(move, 0, 0, (Spread){.slots = EMPTY_SLOTS});
  if (manner == GROW_AT_HOT_SPOT && move->rows > 1) return grow_at_hot_spot(move, factor);
  if (manner != SPREAD_AND_MARK_HOT) move->new_row = UINT32_MAX;
  return spread_rows(move, move->rows, factor);
}

static Factor window_load(const Directory *stack, Section window) {
  Factor load = {0, 0};
  for (uint32_t i = window.first; i < window.first + window.count; i++) {
    load.slots += stack->entries[i].slots;
    load.rows += stack->entries[i].rows;
  }
  return load;
}

/* Makes room for a window's rows and one more, in the one allocation `shelves`. */
static Move move_for(const Directory *stack, Section window) {
  const size_t rows = (size_t)window_load(stack, window).rows + 1;
  size_t weight = CELL_MAX;
  for (uint32_t i = 0; i < window.count; i++) weight += stack->entries[window.first + i].weight;
  /* No shelf is empty, and all but three weigh a tenth of the limit: a spreading factor of 10. */
  const size_t shelves = LS_MIN(rows, 10 * weight / SHELF_WEIGHT + 3);
  Move move = {.shelves = ls_malloc(shelves * sizeof(Entry) + rows * sizeof(Cell) + weight),
               .new_row = UINT32_MAX};
  if (!move.shelves) return move;
  move.cells = (Cell *)(move.shelves + shelves);
  move.keys = (uint8_t *)(move.cells + rows);
  return move;
}

/* Spreads a window's rows afresh, and with them `cell` at `place` unless it is NULL. */
static int rebalance(Library *library, Section window, const Place *place, const Cell *cell,
                     Factor factor, Manner manner) {
  const Directory *stack = shelves_of(library, window.stack_index);
  Move move = move_for(stack, window);
  if (!move.shelves) return LS_NOMEM;
  int status = gather_rows(library, window, place, cell, &move);
  if (status == LS_OK) status = make_shelves(&move, factor, manner);
  if (status == LS_OK) {
    library->counters.rebalances++;
    library->counters.rebalance_moves += move.rows;
    entry_set_separator(&move.shelves[0], entry_separator(&stack->entries[window.first]));
    status = replace_shelves(library, window, move.shelves, move.shelf_count);
  } else {
    for (uint32_t i = 0; i < move.shelf_count; i++) shelf_free(move.shelves[i].shelf);
  }
  ls_free(move.shelves);
  return status;
}

/* How a round starts: 2 + 2 epsilon slots a row. */
static Factor round_factor(const Library *library) {
  return (Factor){2 * (uint64_t)(EPSILON_UNIT + library->epsilon), EPSILON_UNIT};
}

/*
 * The smallest aligned window around `place` that is sparse enough. The whole stack needs epsilon
 * spare slots a row, one shelf half as many, and the sizes between need something between.
 */
static Section sparse_window(const Library *library, const Place *place, Factor *load) {
  const Directory *stack = shelves_of(library, place->stack_index);
  const uint64_t height = bits_highest(stack->count) + 1;
  for (uint32_t level = 0;; level++) {
    const uint32_t first = place->shelf_index >> level << level;
    const Section window = {place->stack_index, first, LS_MIN(1U << level, stack->count - first)};
    *load = window_load(stack, window);
    load->rows++;
    const uint64_t spare = library->epsilon * (height + level) / (2 * height);
    const bool sparse = load->rows * (EPSILON_UNIT + spare) <= load->slots * EPSILON_UNIT;
    if (sparse || window.count == stack->count) return window;
  }
}

int rebalance_to_insert(Library *library, const Place *place, Cell cell) {
  const Directory *stack = shelves_of(library, place->stack_index);
  const Factor start = round_factor(library);
  if (stack->entries[place->shelf_index].hot) {
    const Section shelf = {place->stack_index, place->shelf_index, 1};
    const Factor behind = {start.slots * 5, start.rows * 9}; /* see is_crowded() */
    return rebalance(library, shelf, place, &cell, behind, GROW_AT_HOT_SPOT);
  }
  if (exceeds_round(library, stack->rows + 1, stack->slots)) {
    const Section whole = {place->stack_index, 0, stack->count};
    return rebalance(library, whole, place, &cell, start, SPREAD_EVENLY);
  }
  Factor load = start;
  const Section window = sparse_window(library, place, &load);
  if (load.slots * start.rows > start.slots * load.rows) load = start;
  return rebalance(library, window, place, &cell, load, SPREAD_AND_MARK_HOT);
}

int rebalance_after_remove(Library *library, const Place *place) {
  const uint32_t index = place->stack_index;
  const Directory *stack = shelves_of(library, index);
  if (stack->rows == 0 && library->stacks->count > 1) return drop_stack(library, index);
  if (stack->count > 1 && stack->entries[place->shelf_index].rows == 0) {
    LS_TRY(replace_shelves(library, (Section){index, place->shelf_index, 1}, NULL, 0));
    stack = shelves_of(library, index);
  } else if (exceeds_round(library, 4 * stack->rows, stack->slots)) {
    return LS_OK;
  }
  /* Half as dense as a round starts: go back a round. */
  if (stack->slots > EMPTY_SLOTS && !exceeds_round(library, 4 * stack->rows, stack->slots)) {
    const Section whole = {index, 0, stack->count};
    LS_TRY(rebalance(library, whole, place, NULL, round_factor(library), SPREAD_EVENLY));
  }
  return merge_if_short(library, index);
}
