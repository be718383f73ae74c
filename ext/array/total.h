/*
 * Measures and their exact totals. A measure is a number that a row carries to be added up:
 *
 *   0      NULL      nothing
 *   1..8   integer   that many bytes, big-endian, two's complement
 *   9      real      its 64 bits, big-endian
 *
 * A total is a row of lanes, each a plain sum. The first five count kinds of measure. The others
 * are the digits of one fixed-point number that spans every real, with the carries left undone. So
 * totals add and subtract lane by lane, in any order, and never round.
 */
#ifndef LIBRARYSORT_TOTAL_H
#define LIBRARYSORT_TOTAL_H

#include "base/bytes.h"

enum { MEASURES_MAX = 32, MEASURE_REAL = 9, MEASURE_SIZE_MAX = 9 };

enum {
  LANE_VALUES, /* measures that are not NULL */
  LANE_REALS,
  LANE_NEGATIVES,
  LANE_PLUS_INFINITIES,
  LANE_MINUS_INFINITIES,
  LANE_DIGITS,
  DIGIT_BITS = 28,               /* leaves a lane room for the carries of 2^35 rows */
  LANE_UNITS = LANE_DIGITS + 39, /* the digit of 2^0, so the lowest reaches below 2^-1074 */
  LANES = LANE_UNITS + 39,       /* and the highest past 2^1024, by those 35 bits */
  MEASURE_SHARES_MAX = 3 + 3     /* three counts and three digits */
};

/* What a measure adds to one lane. */
typedef struct Share {
  uint32_t lane;
  int64_t amount;
} Share;

/* All zeros is the total of nothing. */
typedef struct Total {
  uint32_t low; /* the digits outside these lanes are zero */
  uint32_t end;
  int64_t lanes[LANES];
} Total;

/* The size of the first `count` measures, or SIZE_MAX if they are malformed. */
static inline size_t measures_size(Bytes measures, uint32_t count) {
  size_t size = 0;
  for (; count > 0; count--) {
    if (size >= measures.size || measures.data[size] > MEASURE_REAL) return SIZE_MAX;
    size += 1 + (size_t)LS_MIN(measures.data[size], 8);
  }
  return size <= measures.size ? size : SIZE_MAX;
}

/* One of a row's measures, which are well formed. */
static inline const uint8_t *measure_at(Bytes measures, uint32_t index) {
  return measures.data + measures_size(measures, index);
}

/* Fills up to MEASURE_SHARES_MAX shares, and returns how many. */
LS_INTERNAL uint32_t measure_shares(const uint8_t *measure, Share *shares);

LS_INTERNAL void total_add_share(Total *total, Share share);
/* `sign` is 1 to add, and -1 to subtract. */
LS_INTERNAL void total_add_measure(Total *total, const uint8_t *measure, int sign);
LS_INTERNAL void total_add(Total *total, const Total *other, int sign);

/* The sum of measures that are all integers. Returns whether it fits. */
LS_INTERNAL bool total_integer(const Total *total, int64_t *sum);
/* The sum, correctly rounded. With infinities of both signs it is NaN. */
LS_INTERNAL double total_real(const Total *total);

#endif
