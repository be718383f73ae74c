/* Every pattern of places keeps the labels in order, for little relabelling and never much at once.
 */
#include "array/labels.h"
#include "support/allocator.h"
#include "support/check.h"

#ifdef LIBRARYSORT_TINY
enum { ROWS = 2000, BOUNDED = false }; /* so many that the reserve runs out */
#else
enum { ROWS = 1 << 17, BOUNDED = true };
#endif

/* A gap buffer, since most patterns keep to one place. */
typedef struct List {
  uint64_t *slots;
  uint64_t capacity;
  uint64_t count;
  uint64_t split; /* the rows from this one on are at the end of the slots */
  uint64_t writes;
  uint64_t random;
} List;

static uint64_t *slot_of(const List *list, uint64_t row) {
  CHECK(row < list->count);
  return &list->slots[row < list->split ? row : row + list->capacity - list->count];
}

static int read_row(void *list, uint64_t row, uint64_t *label) {
  *label = *slot_of(list, row);
  return LS_OK;
}

static int write_row(void *owner, uint64_t row, uint64_t label) {
  List *list = owner;
  CHECK(label > (row > 0 ? *slot_of(list, row - 1) : 0));
  CHECK(label < (row + 1 < list->count ? *slot_of(list, row + 1) : LABEL_LIMIT));
  *slot_of(list, row) = label;
  list->writes++;
  return LS_OK;
}

static void split_at(List *list, uint64_t row) {
  const uint64_t hole = list->capacity - list->count;
  uint64_t *low = list->slots + LS_MIN(row, list->split);
  if (row < list->split) memmove(low + hole, low, (list->split - row) * sizeof *low);
  if (row > list->split) memmove(low, low + hole, (row - list->split) * sizeof *low);
  list->split = row;
}

/* Returns how many other rows it relabelled. */
static uint64_t insert_row(List *list, uint64_t row) {
  const Labels labels = {list->count, read_row, write_row, list};
  const uint64_t writes = list->writes;
  uint64_t label = 0;
  CHECK(labels_make_room(&labels, row, &label) == LS_OK);
  split_at(list, row);
  list->split++;
  list->count++;
  write_row(list, row, label);
  return --list->writes - writes;
}

static uint64_t random_below(List *list, uint64_t limit) {
  return random_next(&list->random) % limit;
}

typedef enum Pattern {
  LAST,
  FIRST,
  SECOND,
  BEFORE_LAST,
  MIDDLE,
  THIRD,
  EITHER_SIDE, /* of the row before */
  NEAR_TOP,
  NEAR_MIDDLE,
  TIGHTEST, /* the narrowest of the gaps nearby */
  ANYWHERE,
  PATTERNS
} Pattern;

static uint64_t tightest_near(const List *list, uint64_t row) {
  uint64_t best = row;
  uint64_t least = UINT64_MAX;
  for (uint64_t i = row > 8 ? row - 8 : 1; i < LS_MIN(row + 8, list->count); i++) {
    const uint64_t gap = *slot_of(list, i) - *slot_of(list, i - 1);
    if (gap < least) best = i;
    least = LS_MIN(least, gap);
  }
  return best;
}

static uint64_t next_row(List *list, Pattern pattern, uint64_t previous) {
  const uint64_t count = list->count;
  switch (pattern) {
  case LAST: return count;
  case FIRST: return 0;
  case SECOND: return 1;
  case BEFORE_LAST: return count - (count > 0);
  case MIDDLE: return count / 2;
  case THIRD: return count / 3;
  case EITHER_SIDE: return previous + random_below(list, 2);
  case NEAR_TOP: return random_below(list, 10);
  case NEAR_MIDDLE: return count / 2 + random_below(list, 1000);
  case TIGHTEST: return tightest_near(list, previous);
  default: return random_below(list, count + 1);
  }
}

/* For each insert. A run needs next to none, whichever way it grows. */
static uint64_t relabellings_allowed(Pattern pattern) {
  return pattern <= THIRD && BOUNDED ? 1 : 10;
}

static void check_pattern(Pattern pattern, uint64_t appended, uint64_t inserts) {
  List list = {.capacity = appended + inserts};
  list.slots = calloc(list.capacity, sizeof *list.slots);
  CHECK(list.slots);
  while (list.count < appended) insert_row(&list, list.count);
  list.writes = 0;
  uint64_t most = 0;
  for (uint64_t row = appended / 2; list.count < list.capacity;) {
    row = next_row(&list, pattern, row);
    row = LS_MIN(row, list.count);
    const uint64_t relabelled = insert_row(&list, row);
    most = LS_MAX(most, relabelled);
  }
  CHECK(most <= 2 * (uint64_t)LABELS_A_WRITE || !BOUNDED);
  CHECK(list.writes <= inserts * relabellings_allowed(pattern));
  free(list.slots);
}

static void check_damage(void) {
  uint64_t damaged[][4] = {{5, 5, 5, 5}, {9, 8, 7, 6}, {0, 1, 2, 3}, {1, 2, 3, LABEL_LIMIT}};
  for (size_t i = 0; i < LS_COUNT(damaged); i++) {
    List list = {damaged[i], .capacity = 4, .count = 4};
    const Labels labels = {list.count, read_row, write_row, &list};
    uint64_t label = 0;
    CHECK(labels_make_room(&labels, 2, &label) == LS_CORRUPT);
  }
}

/* An argument asks for longer lists. */
int main(int argc, char **argv) {
  const uint64_t rows = argc > 1 ? strtoull(argv[1], NULL, 10) : ROWS;
  for (Pattern pattern = 0; pattern < PATTERNS; pattern++) {
    const uint64_t inserts = pattern == ANYWHERE ? LS_MIN(rows, ROWS / 4) : rows;
    check_pattern(pattern, 0, inserts);
    check_pattern(pattern, inserts, inserts);
  }
  check_damage();
  return 0;
}
