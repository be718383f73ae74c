#include "functions/integers.h"

#include "functions/frame.h"
#include "functions/json.h"

#define INTEGERS_BIAS (UINT64_C(1) << 63)

void integers_start(Integers *integers) {
  integers->numbers = integers->few;
  integers->capacity = LS_COUNT(integers->few);
}

void integers_free(Integers *integers) {
  if (integers->capacity > LS_COUNT(integers->few)) ls_free(integers->numbers);
  integers->numbers = NULL;
  integers->count = integers->capacity = 0;
}

static LS_NOINLINE int integers_grow(Integers *integers, sqlite3 *db) {
  const size_t most = (size_t)sqlite3_limit(db, SQLITE_LIMIT_LENGTH, -1) / INTEGER_TEXT_MAX;
  const size_t capacity = LS_MIN(2 * integers->capacity, most);
  if (capacity <= integers->capacity) return SQLITE_OK;
  const bool few = integers->numbers == integers->few;
  uint64_t *numbers = ls_realloc(few ? NULL : integers->numbers, capacity * sizeof *numbers);
  if (!numbers) return SQLITE_NOMEM;
  if (few) memcpy(numbers, integers->few, sizeof integers->few);
  integers->numbers = numbers;
  integers->capacity = capacity;
  return SQLITE_OK;
}

LS_INLINE int integers_add(Integers *integers, const Value *value, sqlite3 *db, bool *added) {
  const uint64_t number =
      value->type == SQLITE_INTEGER ? (uint64_t)value->integer + INTEGERS_BIAS : 0;
  *added = false;
  if (number == 0) {
    if (value->type != SQLITE_NULL) return SQLITE_OK;
    integers->has_nulls = true;
  }
  if (integers->count == integers->capacity) LS_TRY(integers_grow(integers, db));
  *added = integers->count < integers->capacity;
  if (*added) integers->numbers[integers->count++] = number;
  return SQLITE_OK;
}

LS_INLINE Value integers_value(const Integers *integers, size_t index) {
  const uint64_t number = integers->numbers[index];
  return (Value){.type = number ? SQLITE_INTEGER : SQLITE_NULL,
                 .integer = (int64_t)(number - INTEGERS_BIAS)};
}

/* Moves the NULLs to the start or the end, and returns how many there are. */
static size_t integers_set_nulls_aside(Integers *integers, bool to_end) {
  uint64_t *numbers = integers->numbers;
  size_t kept = 0;
  for (size_t i = 0; i < integers->count; i++) {
    numbers[kept] = numbers[i];
    kept += numbers[i] != 0;
  }
  const size_t nulls = integers->count - kept;
  if (!to_end) memmove(numbers + nulls, numbers, kept * sizeof *numbers);
  memset(numbers + (to_end ? kept : 0), 0, nulls * sizeof *numbers);
  return nulls;
}

int integers_write(Integers *integers, const Order *order, Buffer *out) {
  const size_t count = integers->count;
  const bool to_end = order->nulls_last != order->descending;
  const size_t nulls = integers->has_nulls ? integers_set_nulls_aside(integers, to_end) : 0;
  LS_TRY(sort_numbers(integers->numbers + (to_end ? 0 : nulls), count - nulls, frame_seed(count)));
  buffer_room(out, count * INTEGER_TEXT_MAX); /* pages that stay untouched cost nothing */
  for (size_t i = 0; i < count && !out->failed; i++) {
    const Value value = integers_value(integers, order->descending ? count - 1 - i : i);
    if (i > 0) buffer_put_byte(out, ',');
    json_put(out, &value);
  }
  return SQLITE_OK;
}
