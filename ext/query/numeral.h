/*
 * Ruling out text that cannot equal a number. '125', ' 0125.0' and '1.25e2' lie far apart in a key,
 * but all have the number's significant digits. So none starts as '13' or '12a' does, and a search
 * for them passes whole runs of keys in one seek.
 */
#ifndef LIBRARYSORT_NUMERAL_H
#define LIBRARYSORT_NUMERAL_H

#include "value/key.h"

enum { NUMERAL_DIGITS = 12 };

/* All zeros is no number, and rules nothing out. */
typedef struct Numeral {
  Value number;
  /* The digits from just below and just above, since 124.99999999999999999 reads as 125 too. */
  char digits[2][NUMERAL_DIGITS];
} Numeral;

/* Asks SQLite, which alone knows how it reads and prints a real. The owner sets `db`. */
typedef struct Sieve {
  sqlite3 *db;
  sqlite3_stmt *statement;
  Buffer scratch;
} Sieve;

LS_INTERNAL void sieve_free(Sieve *sieve);

LS_INTERNAL Numeral numeral_of(sqlite3_value *number, const KeyOrder *order);

/* How many of a text field's first bytes show that it is not the number; or 0 if it may be. */
LS_INTERNAL size_t numeral_rules_out(const Numeral *numeral, Bytes field, bool descending);

/* How text spells a number. */
typedef enum Spelling {
  SPELLING_NONE,
  SPELLING_OTHER,   /* it reads as the number */
  SPELLING_INEXACT, /* SQLite would write the number so, as 'Inf' or with digits lost */
  SPELLING_PLAIN    /* both */
} Spelling;

/* Whether a whole text field may equal the number. */
LS_INTERNAL int numeral_sift(const Numeral *numeral, Bytes field, const KeyOrder *order,
                             Sieve *sieve, Spelling *spelling);

#endif
