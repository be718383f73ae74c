#include "array/total.h"

#include <math.h>

enum { REAL_LEAST_EXPONENT = -1074, UNITS_BIT = (LANE_UNITS - LANE_DIGITS) * DIGIT_BITS };

#define DIGIT_MASK ((UINT64_C(1) << DIGIT_BITS) - 1)

/* Cuts magnitude * 2^exponent, which spans at most three digits, into shares. */
static LS_INLINE uint32_t digit_shares(uint64_t magnitude, int exponent, bool negative,
                                       Share *shares) {
  const uint32_t bit = (uint32_t)(exponent + UNITS_BIT);
  uint32_t count = 0;
  uint32_t shift = bit % DIGIT_BITS;
  if (negative) shares[count++] = (Share){LANE_NEGATIVES, 1};
  for (uint32_t lane = LANE_DIGITS + bit / DIGIT_BITS; magnitude; lane++, shift = 0) {
    const int64_t digit = (int64_t)(magnitude << shift & DIGIT_MASK);
    if (digit) shares[count++] = (Share){lane, negative ? -digit : digit};
    magnitude >>= DIGIT_BITS - shift;
  }
  return count;
}

static uint32_t real_shares(uint64_t bits, Share *shares) {
  const uint64_t hidden_bit = UINT64_C(1) << 52;
  const int biased = (int)(bits >> 52 & 0x7FF);
  const bool negative = bits > UINT64_C(1) << 63; /* which -0.0 is not */
  shares[0] = (Share){LANE_REALS, 1};
  if (biased == 0x7FF) {
    shares[1] = (Share){negative ? LANE_MINUS_INFINITIES : LANE_PLUS_INFINITIES, 1};
    return 2 + digit_shares(0, 0, negative, shares + 2);
  }
  const uint64_t significand = bits % hidden_bit + (biased ? hidden_bit : 0);
  const int exponent = REAL_LEAST_EXPONENT + LS_MAX(biased - 1, 0);
  return 1 + digit_shares(significand, exponent, negative, shares + 1);
}

uint32_t measure_shares(const uint8_t *measure, Share *shares) {
  const uint32_t size = measure[0];
  if (size == 0) return 0;
  shares[0] = (Share){LANE_VALUES, 1};
  if (size == MEASURE_REAL) return 1 + real_shares(load_u64(measure + 1), shares + 1);
  const uint64_t word = bytes_word((Bytes){measure + 1, size}, 0);
  const bool negative = word >> 63;
  return 1 + digit_shares((negative ? 0 - word : word) >> (64 - 8 * size), 0, negative, shares + 1);
}

/* Wraps round, so that the lanes of a damaged table give a wrong sum and nothing worse. */
static int64_t lane_sum(int64_t a, int64_t b, int sign) {
  return (int64_t)((uint64_t)a + (uint64_t)b * (uint64_t)sign);
}

static LS_INLINE void add_to_lane(Total *total, uint32_t lane, int64_t amount, int sign) {
  total->lanes[lane] = lane_sum(total->lanes[lane], amount, sign);
  if (lane < LANE_DIGITS) return;
  total->low = total->end ? LS_MIN(total->low, lane) : lane;
  total->end = LS_MAX(total->end, lane + 1);
}

void total_add_share(Total *total, Share share) {
  add_to_lane(total, share.lane, share.amount, 1);
}

void total_add_measure(Total *total, const uint8_t *measure, int sign) {
  Share shares[MEASURE_SHARES_MAX];
  const uint32_t count = measure_shares(measure, shares);
  for (uint32_t i = 0; i < count; i++) add_to_lane(total, shares[i].lane, shares[i].amount, sign);
}

void total_add(Total *total, const Total *other, int sign) {
  for (uint32_t i = 0; i < LANE_DIGITS; i++) add_to_lane(total, i, other->lanes[i], sign);
  for (uint32_t i = other->low; i < other->end; i++) add_to_lane(total, i, other->lanes[i], sign);
}

/* The sum's magnitude, with the carries done. The highest digit is not zero. */
typedef struct Magnitude {
  uint32_t low;
  uint32_t end;
  bool negative;
  uint32_t digits[LANES + 2];
} Magnitude;

/* Does the carries of the sum times `sign`, and returns whether that is below zero. */
static bool carry_digits(const Total *total, int sign, Magnitude *magnitude) {
  int64_t carry = 0;
  magnitude->low = magnitude->end = total->low;
  for (uint32_t lane = total->low; lane < total->end + 2; lane++) {
    if (lane < total->end) carry = lane_sum(carry, total->lanes[lane], sign);
    const int64_t digit = (int64_t)((uint64_t)carry & DIGIT_MASK);
    magnitude->digits[lane] = (uint32_t)digit;
    if (digit) magnitude->end = lane + 1;
    carry = (carry - digit) / ((int64_t)1 << DIGIT_BITS);
  }
  return carry < 0;
}

static void take_magnitude(const Total *total, Magnitude *magnitude) {
  magnitude->negative = carry_digits(total, 1, magnitude);
  if (magnitude->negative) carry_digits(total, -1, magnitude);
}

/* The 64 highest bits, the last of them set if any lower one is. Sets that bit's exponent. */
static uint64_t leading_bits(const Magnitude *magnitude, int *exponent) {
  uint32_t lane = magnitude->end - 1;
  int room = 63 - (int)bits_highest(magnitude->digits[lane]);
  uint64_t bits = (uint64_t)magnitude->digits[lane] << room;
  *exponent = ((int)lane - LANE_UNITS) * DIGIT_BITS - room;
  while (lane-- > magnitude->low) {
    const uint64_t digit = magnitude->digits[lane];
    room -= DIGIT_BITS;
    const int lost = LS_MIN(LS_MAX(-room, 0), DIGIT_BITS);
    bits |= digit >> lost << LS_MAX(room, 0) | (digit >> lost << lost != digit);
  }
  return bits;
}

/* The usual case: integers of up to two digits, whose sum is far from overflowing. */
static bool sum_small_integers(const Total *total, int64_t *sum) {
  const int64_t limit = INT64_C(1) << 61;
  const int64_t low = total->lanes[LANE_UNITS];
  const int64_t high = total->lanes[LANE_UNITS + 1];
  if (total->low < LANE_UNITS || total->end > LANE_UNITS + 2) return false;
  if (low < -limit || low > limit) return false;
  if (high < -(limit >> DIGIT_BITS) || high > limit >> DIGIT_BITS) return false;
  *sum = high * (INT64_C(1) << DIGIT_BITS) + low;
  return true;
}

bool total_integer(const Total *total, int64_t *sum) {
  if (sum_small_integers(total, sum)) return true;
  Magnitude magnitude;
  take_magnitude(total, &magnitude);
  *sum = 0;
  if (magnitude.end == magnitude.low) return true;
  int exponent = 0;
  const uint64_t bits = leading_bits(&magnitude, &exponent);
  if (exponent > 0 || exponent < -63) return false;
  const uint64_t whole = bits >> -exponent;
  *sum = (int64_t)(magnitude.negative ? 0 - whole : whole);
  return whole <= (uint64_t)INT64_MAX + magnitude.negative;
}

/* As ldexp(), which some systems keep in a library of its own. */
static double times_power_of_two(double real, int exponent) {
  for (; exponent > 60; exponent -= 60) real *= 0x1p60;
  for (; exponent < -60; exponent += 60) real *= 0x1p-60;
  const double factor = (double)(UINT64_C(1) << (exponent < 0 ? -exponent : exponent));
  return exponent < 0 ? real / factor : real * factor;
}

double total_real(const Total *total) {
  const bool above = total->lanes[LANE_PLUS_INFINITIES] != 0;
  const bool below = total->lanes[LANE_MINUS_INFINITIES] != 0;
  if (above && below) return NAN;
  if (above || below) return above ? INFINITY : -INFINITY;
  int64_t sum = 0;
  if (sum_small_integers(total, &sum)) return (double)sum;
  Magnitude magnitude;
  take_magnitude(total, &magnitude);
  if (magnitude.end == magnitude.low) return 0;
  int exponent = 0;
  const double leading = (double)leading_bits(&magnitude, &exponent);
  return times_power_of_two(magnitude.negative ? -leading : leading, exponent);
}
