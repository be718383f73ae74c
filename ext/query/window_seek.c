#include "query/window_seek.h"

#include "store/evict.h"

#include <math.h>

/* A test on the running total from the table's first row, which turns true within a partition. */
typedef struct Passing {
  Total before;   /* the total of the rows before the partition */
  int64_t values; /* how many of the partition's measures are not NULL */
  Threshold threshold;
} Passing;

WindowSeek window_seek_all(uint32_t index) {
  return (WindowSeek){index, {1, POSITION_LIMIT}, {-INFINITY, true}, {INFINITY, false}};
}

static void narrow_sum(WindowSeek *seek, Step step, const Value *value) {
  const double number = value->type == SQLITE_INTEGER ? (double)value->integer : value->real;
  /* From 2^53, integers that differ may be one real. */
  const bool strict = (step == STEP_ABOVE || step == STEP_BELOW) && number < 0x1p53;
  if (step != STEP_BELOW && step != STEP_UP_TO && number >= seek->from.number) {
    seek->from = (Threshold){number, !strict};
  }
  if (step != STEP_ABOVE && step != STEP_FROM && number <= seek->until.number) {
    seek->until = (Threshold){number, strict};
  }
}

int window_seek_narrow(WindowSeek *seek, const Schema *schema, Bound bound) {
  const WindowColumn *window = &schema->windows[seek->index];
  if (window_ranks(window)) return positions_narrow(&seek->ranks, bound, window->affinity);
  Value value;
  LS_TRY(value_read(&value, bound.argument, AFFINITY_NONE));
  if (value.type == SQLITE_NULL) seek->ranks.last = 0;
  if (value_is_number(&value)) narrow_sum(seek, bound.step, &value);
  return SQLITE_OK;
}

/* Outside the partition the sum may fall, so there the count of values gives the answer. */
static bool total_passes(const Total *running, void *context) {
  const Passing *passing = context;
  Total total = *running;
  total_add(&total, &passing->before, -1);
  const int64_t values = total.lanes[LANE_VALUES];
  if (values <= 0 || values > passing->values) return values > 0;
  const double sum = total_real(&total);
  return passing->threshold.inclusive ? sum >= passing->threshold.number
                                      : sum > passing->threshold.number;
}

static bool count_reaches(const Total *running, void *context) {
  return running->lanes[LANE_VALUES] >= *(const int64_t *)context;
}

static Store *pane_store(const Pane *pane) {
  return pane->partition.scout.reader.store;
}

static int total_before(const Pane *pane, uint64_t position, Total *total) {
  return total_of_rows(pane_store(pane), pane->window->measure, (Stretch){0, position}, total);
}

/* Finds the partition's first row that passes, or else its end. */
static int find_passing(const Pane *pane, TotalTest *passes, void *context, uint64_t *position) {
  Store *store = pane_store(pane);
  const Stretch partition = pane->partition.known;
  LS_TRY(store_begin(store));
  LS_TRY(library_first_passing(&store->libraries[ORDER_LIBRARY], pane->window->measure, passes,
                               context, position));
  *position = LS_MAX(partition.first, LS_MIN(*position, partition.end));
  return SQLITE_OK;
}

/* Moves a position in the partition, or at its end, to the first of its peers or past the last. */
static int move_over_peers(Pane *pane, bool forwards, uint64_t *position) {
  Walker *walker = &pane->partition.scout;
  if (*position >= pane->partition.known.end) return SQLITE_OK;
  LS_TRY(walker_go(walker, *position, false));
  LS_TRY(group_enter(&pane->peers, walker->reader.key, *position));
  return forwards ? group_end(&pane->peers, position) : group_first(&pane->peers, position);
}

static int pass_sum(Pane *pane, Passing *passing, Threshold threshold, uint64_t *position) {
  passing->threshold = threshold;
  LS_TRY(find_passing(pane, total_passes, passing, position));
  return pane->window->end.kind == EDGE_PEERS ? move_over_peers(pane, false, position) : SQLITE_OK;
}

/* Leaves the whole partition, if its sum ever falls. */
static int seek_sums(const WindowSeek *seek, Pane *pane, Stretch *rows) {
  Passing passing;
  Total through;
  LS_TRY(total_before(pane, rows->first, &passing.before));
  LS_TRY(total_before(pane, rows->end, &through));
  total_add(&through, &passing.before, -1);
  if (through.lanes[LANE_NEGATIVES] != 0) return SQLITE_OK;
  passing.values = through.lanes[LANE_VALUES];
  LS_TRY(pass_sum(pane, &passing, seek->from, &rows->first));
  return seek->until.number == INFINITY ? SQLITE_OK
                                        : pass_sum(pane, &passing, seek->until, &rows->end);
}

/* Finds the marked row of the partition's group with this dense rank. */
static int find_mark(const Pane *pane, int64_t rank, uint64_t *position) {
  Total before;
  LS_TRY(total_before(pane, pane->partition.known.first, &before));
  int64_t marks = (int64_t)((uint64_t)before.lanes[LANE_VALUES] + (uint64_t)rank);
  return find_passing(pane, count_reaches, &marks, position);
}

/* Finds the first row of the partition whose rank is above `rank`, or else its end. */
static int pass_rank(Pane *pane, int64_t rank, uint64_t *position) {
  const Stretch partition = pane->partition.known;
  *position = LS_MIN(partition.first + (uint64_t)rank, partition.end);
  if (rank == 0 || *position == partition.end) return SQLITE_OK;
  if (pane->window->function == WINDOW_ROW_NUMBER) return SQLITE_OK;
  --*position;
  if (pane->window->function == WINDOW_DENSE_RANK) LS_TRY(find_mark(pane, rank, position));
  return move_over_peers(pane, true, position);
}

static int seek_ranks(const WindowSeek *seek, Pane *pane, Stretch *rows) {
  LS_TRY(pass_rank(pane, seek->ranks.first - 1, &rows->first));
  return pass_rank(pane, seek->ranks.last, &rows->end);
}

int window_seek_rows(const WindowSeek *seek, Windows *windows, Bytes prefix, Stretch *rows) {
  Pane *pane = NULL;
  *rows = (Stretch){0, 0};
  if (seek->ranks.first > seek->ranks.last) return SQLITE_OK;
  LS_TRY(windows_pane(windows, seek->index, &pane));
  LS_TRY(group_enter(&pane->partition, prefix, NO_POSITION));
  LS_TRY(group_rows(&pane->partition, rows));
  if (rows->first >= rows->end) return SQLITE_OK;
  LS_TRY(window_ranks(pane->window) ? seek_ranks(seek, pane, rows) : seek_sums(seek, pane, rows));
  if (rows->first >= rows->end) return SQLITE_OK;
  if (rows->first == pane->partition.known.first) rows->first = 0;
  if (rows->end == pane->partition.known.end) rows->end = NO_POSITION;
  return SQLITE_OK;
}
