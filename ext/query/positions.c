#include "query/positions.h"

/* The integers around a value, which are one if it is whole. Text and blobs are above all. */
static Positions positions_around(const Value *value) {
  double number = (double)POSITION_LIMIT;
  if (value->type == SQLITE_INTEGER) number = (double)value->integer;
  if (value->type == SQLITE_FLOAT) number = value->real;
  number = LS_MAX(0, LS_MIN(number, (double)POSITION_LIMIT));
  const int64_t whole = (int64_t)number;
  return (Positions){whole, whole + ((double)whole < number)};
}

int positions_narrow(Positions *positions, Bound bound, Affinity affinity) {
  Value value;
  LS_TRY(value_read(&value, bound.argument, affinity));
  const Positions around = positions_around(&value);
  Positions allowed = {around.last, around.first};
  if (bound.step == STEP_ABOVE) allowed = (Positions){around.first + 1, POSITION_LIMIT};
  if (bound.step == STEP_FROM) allowed.last = POSITION_LIMIT;
  if (bound.step == STEP_BELOW) allowed = (Positions){1, around.last - 1};
  if (bound.step == STEP_UP_TO) allowed.first = 1;
  positions->first = LS_MAX(positions->first, allowed.first);
  positions->last = value.type == SQLITE_NULL ? 0 : LS_MIN(positions->last, allowed.last);
  return SQLITE_OK;
}
