#include "array/labels.h"

enum {
  RUN_GROWTH = 4, /* the k-th row of a run takes about 1 / (4 k) of the gap that is left */
  LOPSIDED = 64   /* a row moves across a gap that is so many times as wide as the one needed */
};

/* A list as seen from either end, with a row of label 0 before it and one of LABEL_LIMIT after. */
typedef struct Line {
  const Labels *labels;
  bool mirrored;
  int64_t gap; /* the row that follows the gap which is wanted */
} Line;

/* The widths of that gap and of its neighbours, which are 0 past the ends. */
typedef struct Gaps {
  uint64_t before;
  uint64_t wanted;
  uint64_t after;
  uint64_t start; /* the label below the wanted one */
} Gaps;

static Line mirror_of(Line line) {
  return (Line){line.labels, !line.mirrored, (int64_t)line.labels->count - line.gap};
}

static uint64_t row_of(Line line, int64_t row) {
  return line.mirrored ? line.labels->count - 1 - (uint64_t)row : (uint64_t)row;
}

static int line_read(Line line, int64_t row, uint64_t *label) {
  *label = row < 0 ? 0 : LABEL_LIMIT;
  if (row < 0 || (uint64_t)row >= line.labels->count) return LS_OK;
  LS_TRY(line.labels->read(line.labels->owner, row_of(line, row), label));
  if (*label == 0 || *label >= LABEL_LIMIT) return LS_CORRUPT;
  if (line.mirrored) *label = LABEL_LIMIT - *label;
  return LS_OK;
}

static int line_write(Line line, int64_t row, uint64_t label) {
  return line.labels->write(line.labels->owner, row_of(line, row),
                            line.mirrored ? LABEL_LIMIT - label : label);
}

static int measure_gaps(Line line, Gaps *gaps) {
  uint64_t labels[4];
  for (int i = 0; i < 4; i++) LS_TRY(line_read(line, line.gap - 2 + i, &labels[i]));
  *gaps = (Gaps){labels[1] - labels[0], labels[2] - labels[1], labels[3] - labels[2], labels[1]};
  return labels[0] <= labels[1] && labels[1] < labels[2] && labels[2] <= labels[3] ? LS_OK
                                                                                   : LS_CORRUPT;
}

/* How far into a gap the next row goes, if the one before it went `last` into its own. */
static uint64_t step_into(uint64_t gap, uint64_t last) {
  const uint64_t ratio = last ? LS_MIN(gap / last, gap / 2) : 0;
  return LS_MAX(gap / LS_MAX(1 + ratio + LS_MIN(ratio, RUN_GROWTH), 2), 1);
}

/* A stretch of rows, from one that keeps its label, and the spacing that they would have if even.
 */
typedef struct Vicinity {
  int64_t first;
  uint64_t label;
  uint64_t spacing;
} Vicinity;

/* The smallest stretch around the gap that is sparse enough, or the whole list. */
static int find_vicinity(Line line, uint64_t unit, Vicinity *around) {
  const int64_t count = (int64_t)line.labels->count;
  for (int64_t reach = 2;; reach *= 2) {
    const int64_t last = LS_MIN(line.gap - 1 + reach, count);
    uint64_t end = 0;
    around->first = LS_MAX(line.gap - reach, -1);
    LS_TRY(line_read(line, around->first, &around->label));
    LS_TRY(line_read(line, last, &end));
    around->spacing = (end - around->label) / (uint64_t)(last - around->first);
    if (around->spacing / unit >= 4 * (uint64_t)reach) return LS_OK;
    if (around->first < 0 && last == count) return LS_OK;
  }
}

/* Whether a row's label is higher than an even spread would give it. */
static int stands_high(Line line, const Vicinity *around, int64_t row, bool *high) {
  uint64_t label = 0;
  LS_TRY(line_read(line, row, &label));
  *high = label - around->label > (uint64_t)(row - around->first) * around->spacing;
  return LS_OK;
}

/* Bisects for a row that stands high after one that does not. The last before the gap does. */
static int find_room(Line line, const Vicinity *around, int64_t *row) {
  int64_t low = around->first;
  for (*row = line.gap - 1; *row - low > 1;) {
    const int64_t middle = low + (*row - low) / 2;
    bool high = false;
    LS_TRY(stands_high(line, around, middle, &high));
    *(high ? row : &low) = middle;
  }
  return LS_OK;
}

/* Lowers the labels from that row on to half the even spacing, which carries the room along. */
static int carry_room(Line line, const Vicinity *around, uint64_t *allowance) {
  int64_t row = 0;
  uint64_t lowered = 0;
  LS_TRY(find_room(line, around, &row));
  LS_TRY(line_read(line, row - 1, &lowered));
  do {
    uint64_t label = 0;
    LS_TRY(line_read(line, row, &label));
    if (label <= lowered) return LS_CORRUPT;
    if (label - lowered <= around->spacing / 2) break;
    lowered += around->spacing / 2;
    LS_TRY(line_write(line, row, lowered));
  } while (--*allowance > 0 && ++row < line.gap);
  return LS_OK;
}

static int draw_from_below(Line line, uint64_t unit, uint64_t *allowance) {
  Vicinity around;
  LS_TRY(find_vicinity(line, unit, &around));
  if (around.spacing < 2) return LS_CORRUPT;
  while (*allowance > 0) {
    bool high = false;
    LS_TRY(stands_high(line, &around, line.gap - 1, &high));
    if (!high) break;
    LS_TRY(carry_room(line, &around, allowance));
  }
  return LS_OK;
}

/* Widens the gap to at least `width`, unless that takes more relabelling than is allowed. */
static int widen(Line line, uint64_t width, uint64_t allowance, Gaps *gaps) {
  for (int side = 0; side < 2 && gaps->wanted < width && allowance > 0; side++) {
    LS_TRY(draw_from_below(side ? mirror_of(line) : line, width, &allowance));
    LS_TRY(measure_gaps(line, gaps));
  }
  return LS_OK;
}

/* A row that joined one run may turn out to belong to the run on the other side of its wide gap. */
static int cross_wide_gap(Line line, Gaps *gaps) {
  const bool downwards = gaps->before > gaps->after;
  const uint64_t wide = downwards ? gaps->before : gaps->after;
  if (wide / LOPSIDED < gaps->wanted) return LS_OK;
  const uint64_t move = wide - step_into(wide, gaps->wanted);
  LS_TRY(downwards ? line_write(line, line.gap - 1, gaps->start - move)
                   : line_write(line, line.gap, gaps->start + gaps->wanted + move));
  return measure_gaps(line, gaps);
}

int labels_make_room(const Labels *labels, uint64_t row, uint64_t *label) {
  const Line line = {labels, false, (int64_t)row};
  Gaps gaps;
  LS_TRY(measure_gaps(line, &gaps));
  LS_TRY(cross_wide_gap(line, &gaps));
  LS_TRY(widen(line, LABEL_RESERVE, LABELS_A_WRITE, &gaps));
  LS_TRY(widen(line, 2, UINT64_MAX, &gaps));
  if (gaps.wanted < 2) return LS_CORRUPT;
  const bool from_below = gaps.after == 0 || (gaps.before != 0 && gaps.before <= gaps.after);
  const uint64_t step = step_into(gaps.wanted, from_below ? gaps.before : gaps.after);
  *label = gaps.start + (from_below ? step : gaps.wanted - step);
  return LS_OK;
}
